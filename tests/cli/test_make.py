"""The Makefile's dependency graph, on a copy of the checkout with two tiny studies."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
STUDY = """
[data]
file = "{file}"
[[analysis]]
time = "time"
event = "event"
methods = ["greenwood-log-log"]
sections = []
"""
ROWS = "time,event\n1,1\n2,0\n3,1\n"
STAGES = ["compute", "figures", "render"]


def write_study(folder, file="trial.csv"):
    folder.mkdir(parents=True)
    (folder / "study.toml").write_text(STUDY.format(file=file))
    (folder / file).write_text(ROWS)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("project")
    shutil.copy(CHECKOUT / "Makefile", root)
    for name in ("templates", "tools", "requirements", "reportgen"):
        shutil.copytree(CHECKOUT / name, root / name, ignore=shutil.ignore_patterns("__pycache__"))
    (root / ".venv").mkdir()
    (root / ".venv" / ".runtime").touch()
    (root / ".venv" / ".pango").touch()
    write_study(root / "data" / "one")
    write_study(root / "data" / "two")
    done = make(root, "-j2")
    assert done.returncode == 0, done.stderr
    return root


def make(root, *arguments):
    command = ["make", f"REPORTGEN={sys.executable} -m reportgen", *arguments]
    return subprocess.run(command, cwd=root, capture_output=True, text=True, check=False)


def planned(root, *arguments):
    """The stages that make would run, by study."""
    plan = {}
    commands = make(root, "-n", *arguments).stdout
    for stage, name in re.findall(r"reportgen (\w+) .* --out build/(\S+)", commands):
        plan.setdefault(name, []).append(stage)
    return plan


def test_a_second_make_does_nothing(project):
    assert (project / "build" / "two" / "appendix.pdf").read_bytes().startswith(b"%PDF")
    assert make(project, "-q").returncode == 0


@pytest.mark.parametrize(
    ("changed", "plan"),
    [
        ("templates/style.css", {"one": ["render"], "two": ["render"]}),
        ("reportgen/outputs/figures/style.py", {"one": STAGES[1:], "two": STAGES[1:]}),
        ("data/one/trial.csv", {"one": STAGES}),
        ("data/two/study.toml", {"two": STAGES}),
    ],
)
def test_a_change_rebuilds_only_what_depends_on_it(project, changed, plan):
    assert planned(project, "--what-if", changed) == plan


def test_a_deleted_output_is_made_again(project):
    pdf = project / "build" / "one" / "appendix.pdf"
    aside = pdf.rename(project / "aside.pdf")
    plan = planned(project)
    aside.rename(pdf)
    assert plan == {"one": ["render"]}


def test_a_study_elsewhere_and_its_failure(project):
    folder = project / "my $trial #1, 50% 'q'"
    write_study(folder, "the data (v2).csv")
    study = f"STUDY={folder / 'study.toml'}"
    assert make(project, study).returncode == 0
    out = project / "build" / "my-trial-1-50-q"
    good = (out / "results.csv").read_bytes()
    assert make(project, "-q", study).returncode == 0

    (folder / "the data (v2).csv").write_text(ROWS + "-1,1\n")
    assert make(project, study).returncode == 2
    assert (out / "results.csv").read_bytes() == good
    assert planned(project, study) == {out.name: STAGES}


def test_another_study_of_the_same_name_is_not_taken_as_built(project):
    write_study(project / "elsewhere" / "one")
    assert planned(project, "STUDY=elsewhere/one/study.toml") == {"one": STAGES}


def test_make_outputs_sees_new_data_after_a_whole_build(project, tmp_path):
    write_study(tmp_path / "trial")
    study = tmp_path / "trial" / "study.toml"
    asked = '[report]\nbound = []\n[[output]]\nkind = "summary"\nformats = "rtf"\n'
    study.write_text(study.read_text() + asked)
    assert make(project, f"STUDY={study}").returncode == 0
    assert make(project, "-q", "outputs", f"STUDY={study}").returncode == 0
    results, table = (
        project / "build" / "trial" / name for name in ("results.csv", "outputs/t-1.rtf")
    )
    before = results.read_bytes(), table.read_bytes()
    (tmp_path / "trial" / "trial.csv").write_text(ROWS + "4,1\n")
    assert make(project, "outputs", f"STUDY={study}").returncode == 0
    assert results.read_bytes() == before[0]
    assert table.read_bytes() != before[1]
