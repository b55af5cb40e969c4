"""Small studies with outputs, and what those outputs print."""

import re
from html import unescape

from lxml import html

from reportgen.pipeline import stages
from reportgen.shipped import DATA
from reportgen.study.read import open_source

# The veterans trial, in which SAS's and R's digits are well known.
ANALYSIS = """
[[analysis]]
name = "{name}"
title = "Overall survival"
subject = "subject"
time = "days"
unit = "days"
event = "died"
group = "treatment"
reference = "Standard"
at = [90]
methods = ["greenwood-log-log"]
sections = {sections}
{more}
"""


def analysis(name="os", more="", sections="[]"):
    return ANALYSIS.format(name=name, more=more, sections=sections)


def output(kind, more="", formats='["html"]'):
    return f'[[output]]\nkind = "{kind}"\nformats = {formats}\n{more}\n'


def write_study(folder, *tables, report="bound = []", data=None):
    folder.mkdir(parents=True, exist_ok=True)
    content = data or (DATA / "veterans" / "veterans.csv").read_text()
    (folder / "trial.csv").write_text(content, encoding="utf-8")
    text = f'[report]\n{report}\n[data]\nfile = "trial.csv"\n' + "".join(tables)
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def made(study):
    """The files of outputs/, by name."""
    stages.outputs(open_source(study), study.parent / "build")
    return files_in(study.parent / "build")


def files_in(build):
    folder = build / "outputs"
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _tree(page):
    tree = html.fromstring(page.decode())
    for unread in tree.xpath("//style | //sup"):
        unread.drop_tree()
    for line_break in tree.iter("br"):
        line_break.tail = " " + (line_break.tail or "")
    return tree


def _words(text):
    return " ".join(text.split())


def text_of(page):
    return _words(" ".join(_tree(page).itertext()))


def rows_of(page):
    return [[_words(cell.text_content()) for cell in row] for row in _tree(page).iter("tr")]


def lines_of(figure):
    """The texts that a figure's canvas holds, line by line and from the left."""
    lines = {}
    for text in sorted(figure.texts, key=lambda text: text.get_position()[0]):
        lines.setdefault(round(-text.get_position()[1], 6), []).append(text.get_text())
    return [lines[height] for height in sorted(lines)]


def texts_of(svg):
    return [unescape(text) for text in re.findall(r"<text[^>]*>([^<]*)</text>", svg.decode())]
