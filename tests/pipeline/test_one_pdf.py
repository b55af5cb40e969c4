"""Chapters that were laid out apart make the PDF that one layout of the whole HTML makes."""

import io
import re
import shutil
import subprocess

import pdfplumber
import pikepdf
import pytest

import reportgen
from reportgen.outputs.document import Document
from reportgen.pipeline.store import STORE
from reportgen.shipped import DATA
from reportgen.writers.html import chapter_frame
from reportgen.writers.pdf import to_pdf
from reportgen.writers.pdf_chapters import divisible, lay_out_contents
from reportgen.writers.templates import Templates


def printed(content, last=None):
    """Each page's size and characters, in their places."""
    with pdfplumber.open(io.BytesIO(content)) as pdf:
        return [
            (page.width, sorted((round(c["top"]), round(c["x0"]), c["text"]) for c in page.chars))
            for page in pdf.pages[:last]
        ]


def navigation(content):
    def place(destination):
        return pikepdf.Page(destination[0]).index, round(destination[2]), round(destination[3])

    def marks(items):
        return [(each.title, place(each.destination), marks(each.children)) for each in items]

    with pikepdf.open(io.BytesIO(content)) as pdf:
        names = {key: place(each) for key, each in pikepdf.NameTree(pdf.Root.Names.Dests).items()}
        links = [
            [(str(link.Dest), [round(x) for x in link.Rect]) for link in page.get("/Annots", [])]
            for page in pdf.pages
        ]
        linked = {name: names[name] for page in links for name, _ in page}
        return linked, links, marks(pdf.open_outline().root)


def test_it_is_the_whole_layout(original):
    """The study's own templates change the margins, turn some pages and print a second number."""
    out = original / "out"
    assert len(list((out / STORE).glob("pages/*"))) > 2
    whole = to_pdf((out / "appendix.html").read_text(encoding="utf-8"))
    bound = (out / "appendix.pdf").read_bytes()
    assert printed(bound) == printed(whole)
    assert navigation(bound) == navigation(whole)


def test_and_so_it_is_when_long_contents_have_pages_of_their_own(tmp_path):
    shutil.copy(DATA / "leukemia" / "leukemia.csv", tmp_path)
    keys = 'time = "weeks"\nevent = "relapse"\nmethods = "peto"\nsections = []\nat = []\n'
    analyses = "".join(f'[[analysis]]\nname = "a{number}"\n' for number in range(10))
    study = tmp_path / "study.toml"
    study.write_text(f'[data]\nfile = "leukemia.csv"\n[defaults]\n{keys}{analyses}')
    reportgen.build(study, tmp_path / "out")
    assert list((tmp_path / "out" / STORE).glob("contents/*"))
    whole = to_pdf((tmp_path / "out" / "appendix.html").read_text(encoding="utf-8"))
    bound = (tmp_path / "out" / "appendix.pdf").read_bytes()
    assert printed(bound, last=4) == printed(whole, last=4)
    assert navigation(bound) == navigation(whole)


def test_each_font_is_there_once(original):
    with pikepdf.open(original / "out" / "appendix.pdf") as pdf:
        dictionaries = (each for each in pdf.objects if isinstance(each, pikepdf.Dictionary))
        names = [str(each.FontName) for each in dictionaries if "/FontName" in each]
    assert len(names) == len(set(names)) >= 3


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("extra.css", "@page :first { margin-top: 8cm }"),
        ("extra.css", "@page wide { size: a3 }"),
        ("extra.css", "h2 { string-set: chapter content() }"),
        ("extra.css", "figure { counter-increment: pictures }"),
        ("extra.css", ".new-page { break-before: auto }"),
        ("title.html", "<style>td { color: red }</style>"),
        ("document.html", '{% include "shipped/document.html" %}'),
    ],
)
def test_templates_that_tie_the_chapters_together(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    templates = Templates(tmp_path)
    templates.overrides()
    assert not divisible(templates)


@pytest.mark.skipif(not shutil.which("verapdf"), reason="veraPDF is not installed")
def test_verapdf_passes_it_as_pdf_a_2b(original, leukemia_build):
    files = [*original.glob("out/**/*.pdf"), leukemia_build / "appendix.pdf"]
    command = ["verapdf", "--flavour", "2b", "--format", "text", "--verbose", *map(str, files)]
    report = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    assert [line.split()[0] for line in report.splitlines()] == ["PASS"] * len(files), report


def test_contents_that_outgrow_their_measure_get_the_right_numbers():
    frame = chapter_frame(Document("", "", "", []), Templates())
    lines = "".join(f'<li><a href="#s{n}">Line</a></li>' for n in range(70))
    places = [["top"]], [[]], [[f"s{n}"] for n in range(70)]
    laid_out = lay_out_contents(frame, f"<nav><ol>{lines}</ol></nav>", places, ())
    with pdfplumber.open(io.BytesIO(laid_out["pdf"])) as pdf:
        assert len(pdf.pages) == 2
        text = " ".join(page.extract_text() for page in pdf.pages)
    assert re.findall(r"\d+", text) == [str(page) for page in range(4, 74)]
