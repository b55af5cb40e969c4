"""What users wrote against release 1.0.0 keeps working. `release-1.0/` holds it, and never changes.

There: a study and the results that 1.0.0 gave for it, the Makefile that its `init` wrote, and its
templates, as a sponsor would have copied them to edit.
"""

import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import reportgen
from reportgen.shipped import DATA
from tests.support import run_command

RELEASED = Path(__file__).with_name("release-1.0")
SMALL = """
[report]
title = "A trial"
sponsor = "A sponsor"
protocol = "P-1"
numbering = "14.2"
{more}
[data]
file = "leukemia.csv"
[[analysis]]
time = "weeks"
event = "relapse"
group = "treatment"
methods = ["greenwood-log-log"]
sections = []
"""
EVERY_VARIABLE = """
<p id="facts">{{ document.kind }}|{{ document.title }}|{{ document.status }}|{{ document.paper }}|
{{- document.numbering }}|{{ document.identifier }}|{{ dict(document.facts)["Sponsor"] }}</p>
{% for item in items %}
<p>{{ item.kind }}|{{ item.label }}|{{ item.anchor }}|{{ item.depth }}</p>
{% if item.kind == "table" %}<p>columns {{ lay_out(item.block).widths|length }}</p>{% endif %}
{% if item.kind == "figure" %}{{ figure_svg(item.block.name, "own-" ~ item.anchor) }}{% endif %}
{% endfor %}
{{ formula_svg("x^2") }}
{% for weight, style, data in screen_fonts %}<p>font {{ weight }} {{ style }}</p>{% endfor %}
"""


def small_study(folder, more=""):
    shutil.copy(DATA / "leukemia" / "leukemia.csv", folder)
    (folder / "study.toml").write_text(SMALL.format(more=more), encoding="utf-8")
    return folder / "study.toml"


def test_every_stored_number_stays(tmp_path):
    shutil.copy(RELEASED / "study.toml", tmp_path)
    shutil.copy(DATA / "veterans" / "veterans.csv", tmp_path)
    now = run_command("analyze", tmp_path / "study.toml", "--format", "csv")
    (tmp_path / "now.csv").write_text(now.stdout, encoding="utf-8")
    compared = run_command("diff", RELEASED / "results.csv", tmp_path / "now.csv", "--common")
    assert compared.returncode == 0, compared.stdout

    def keys(text):
        return {tuple(line.split(",")[:8]) for line in text.splitlines()}

    assert keys((RELEASED / "results.csv").read_text(encoding="utf-8")) <= keys(now.stdout)


def test_its_makefile_builds_packs_and_verifies(tmp_path):
    small_study(tmp_path)
    shutil.copy(RELEASED / "Makefile", tmp_path)
    make = ["make", "-C", tmp_path, f"REPORTGEN={shlex.quote(sys.executable)} -m reportgen"]
    done = subprocess.run([*make, "-j2", "appendix", "verify"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "same bytes" in done.stdout + done.stderr
    assert subprocess.run([*make, "-q", "appendix"], capture_output=True).returncode == 0


def test_the_documented_template_variables(tmp_path):
    study = small_study(tmp_path, 'templates = "own"')
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "title.html").write_text(EVERY_VARIABLE, encoding="utf-8")
    reportgen.build(study, tmp_path / "out")
    html = (tmp_path / "out" / "appendix.html").read_text(encoding="utf-8")
    assert "Statistical appendix|A trial|draft|letter|14.2|P-1|A sponsor" in html
    for piece in ("<p>section|1|", "<p>table|Table 14.2.1.1|", "<p>figure|Figure 14.2.1.1|"):
        assert piece in html
    for piece in ("<p>paragraph|", "<p>formula|", "columns 3", "font bold italic"):
        assert piece in html


@pytest.mark.parametrize("names", [("document.html",), ("table.html", "figure.html"), "all"])
def test_copies_of_its_templates_give_a_whole_appendix(names, tmp_path):
    import pdfplumber

    study = small_study(tmp_path, 'templates = "own"')
    (tmp_path / "own").mkdir()
    for path in (RELEASED / "own").iterdir():
        if names == "all" or path.name in names:
            shutil.copy(path, tmp_path / "own")
    reportgen.build(study, tmp_path / "out")
    with pdfplumber.open(tmp_path / "out" / "appendix.pdf") as pdf:
        pages = [page.extract_text() for page in pdf.pages]
    assert all(f"Page {n} of {len(pages)}" in page for n, page in enumerate(pages, 1))
    text = "\n".join(pages)
    assert text.count("A sponsor") == 1
    for piece in ("Contents", "23 (13, NE)", "Kaplan–Meier estimates", "Provenance"):
        assert piece in text
