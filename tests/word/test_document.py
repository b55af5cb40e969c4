"""The Word file, as python-docx reads it and as LibreOffice lays it out."""

import io
import re
import time
import zipfile
from dataclasses import replace

import docx
import pdfplumber
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.outputs.document import (
    Absent,
    Cell,
    Document,
    Figure,
    Formula,
    Heading,
    Paragraph,
    Row,
    Section,
    Table,
    heading_row,
)
from reportgen.outputs.figures.style import new_figure, styled, svg
from reportgen.text.inline import Text, linked, script
from reportgen.text.notation import typeset
from reportgen.writers.word import to_docx
from tests.writers.office import opened_in_libreoffice
from tests.writers.samples import SUMMARY

SMALL = Table(
    "Rates",
    [Heading("Method", "left"), Heading("Lower", above="Arm A"), Heading("Upper", above="Arm A")],
    [
        heading_row("Family"),
        Row(["First", "1.5", Cell("9.25", marks="a")], indent=True),
        Row(["Second", "120.125", "77.5"], "shaded"),
        Row(["Total", Cell("both", span=2, strong=True)], "total"),
    ],
    [
        Text("{} See {} & {}.").format(
            script("a"), linked("the method", "method-x"), linked("more", "no")
        )
    ],
)
WIDE = Table(
    "Wide",
    [Heading(f"Head{number}") for number in range(14)],
    [Row([f"{row}.1234{column:02}" for column in range(14)]) for row in range(40)],
)


PLOTTED = replace(SUMMARY.blocks[0], caption="Plotted")
LINE = Figure("line", "A line", alt="It rises.")


def report(*blocks, **fields):
    return Document("Appendix", "A trial", "P-001", [Section("Results", blocks)], **fields)


@pytest.fixture(scope="module")
def document():
    with styled():
        figure = new_figure(2)
        figure.subplots().plot([0, 1])
        drawing = svg(figure)
    method = [Paragraph(typeset("With $χ^2$ and $r_e$.")), Formula(r"\frac{a}{b}")]
    sections = [
        Section("Results", [SMALL, Section("Turned", [WIDE]), LINE], True),
        Section("Methods", [Section("X", method, anchor="method-x"), SMALL]),
    ]
    return Document(
        "Appendix",
        "A trial",
        "P-001",
        sections,
        facts=[("Sponsor", "Acme")],
        status="draft",
        paper="a4",
        numbering="14.2",
        figures={"line": drawing},
        front=[Paragraph("The answer first.")],
    )


@pytest.fixture(scope="module")
def content(document):
    return to_docx(document)


@pytest.fixture(scope="module")
def word(content):
    return docx.Document(io.BytesIO(content))


def styled_as(word, style):
    return [each.text for each in word.paragraphs if each.style.name == style]


def test_tables_are_real_with_spans_marks_and_shading(word):
    table = word.tables[0]
    assert [[cell.text for cell in row.cells] for row in table.rows] == [
        ["", "Arm A", "Arm A"],
        ["Method", "Lower", "Upper"],
        ["Family"] * 3,
        ["First", "1.5", "9.25a"],
        ["Second", "120.125", "77.5"],
        ["Total", "both", "both"],
    ]
    assert table.cell(3, 2).paragraphs[0].runs[1].font.superscript
    assert table.cell(5, 1).paragraphs[0].runs[0].bold
    assert [len(row._tr.xpath(".//w:tblHeader")) for row in table.rows] == [1, 1, 0, 0, 0, 0]
    assert [len(row._tr.xpath(".//w:shd")) for row in table.rows] == [0, 0, 0, 0, 3, 0]


def test_rules_are_horizontal(word):
    borders = "//w:tcBorders/* | //w:tblBorders/* | //w:pBdr/*"
    sides = [*word.element.xpath(borders), *word.styles.element.xpath(borders)]
    assert {side.tag.rpartition("}")[2] for side in sides} == {"top", "bottom"}


def test_headings_and_captions_have_words_own_styles(word):
    assert styled_as(word, "Heading 1") == ["1\tResults", "2\tMethods"]
    assert styled_as(word, "Caption") == [
        "Table 14.2.1.1. Rates",
        "Table 14.2.1.2. Wide",
        "Table 14.2.1.2. Wide (continued)",
        "Figure 14.2.1.1. A line",
        "Table 14.2.2.1. Rates",
    ]
    used = set(word.element.xpath("//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val"))
    assert used <= {style.style_id for style in word.styles}


def test_every_link_has_its_bookmark(word):
    assert set(word.element.xpath("//w:hyperlink/@w:anchor")) == set(
        word.element.xpath("//w:bookmarkStart/@w:name")
    )
    note = next(each for each in word.paragraphs if each.style.name == "Table Note")
    assert note.text == "a See the method & more."
    assert [link.text for link in note.hyperlinks] == ["the method"]


def test_paper_and_orientation(word):
    sizes = [(round(each.page_width.mm), round(each.page_height.mm)) for each in word.sections]
    assert sizes == [(210, 297), (297, 210), (210, 297)]
    assert word.sections[0].left_margin.cm >= 2.5 <= word.sections[1].header_distance.cm
    assert docx.Document(io.BytesIO(to_docx(report()))).sections[0].page_width.inches == 8.5


def test_the_same_bytes_on_another_day(document, content, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 4e9)
    assert to_docx(document) == content
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        assert {member.date_time for member in package.infolist()} == {(1980, 1, 1, 0, 0, 0)}
        assert b"dcterms:created" not in package.read("docProps/core.xml")


def everywhere(text):
    table = Table(text, [Heading(text, "left", text)], [Row([text])], [Text("{}").format(text)])
    document = replace(report(Section(text, [table])), title=text, facts=[(text, text)])
    word = docx.Document(io.BytesIO(to_docx(replace(document, identifier=text))))
    return {
        *(row.cells[0].text for row in word.tables[0].rows),
        *styled_as(word, "Title"),
        *styled_as(word, "Table Note"),
        word.core_properties.title,
        word.sections[0].header.paragraphs[0].text.removesuffix("\t"),
    }


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ('<b>A&amp;B</b> "$x$" </w:t>{}', '<b>A&amp;B</b> "$x$" </w:t>{}'),
        ("a\x00b\x1bc\x0bd\t\re\uffff", "a␀b␛c␋d e\ufffd"),
    ],
)
def test_users_text_stays_text(text, shown):
    assert everywhere(text) == {shown}


@settings(max_examples=12)
@given(st.text(st.characters(min_codepoint=32, max_codepoint=0xD7FF), min_size=1, max_size=20))
def test_any_printable_text_comes_back(text):
    assert everywhere(text) == {text}


def test_a_figure_is_described(word):
    assert word.element.xpath("//wp:docPr/@descr") == ["It rises."]


def test_captions_keep_their_numbers_when_fields_are_updated():
    absent = Paragraph("None to show.", stands_for=Absent("table", "1.9", "Density"))
    word = docx.Document(io.BytesIO(to_docx(report(replace(SMALL, number="1.7b"), absent))))
    assert styled_as(word, "Caption") == ["Table 1.7b. Rates"]
    assert r" SEQ Table \* ARABIC \r 7 " in word.element.xpath("//w:instrText/text()")
    assert styled_as(word, "table of figures") == ["Table 1.7b\tRates\t1", "Table 1.9\tDensity\t1"]


def test_a_turned_page_that_starts_a_section_is_counted_once():
    sections = [Section("Results", [WIDE], True), Section("Methods", [SMALL], True)]
    assert stored_pages(to_docx(replace(report(), sections=sections))) == ["2", "4", "2", "4"]


def stored_pages(content):
    """The page numbers that the contents show before any field is updated."""
    entries = docx.Document(io.BytesIO(content)).paragraphs
    listed = ("toc 1", "toc 2", "table of figures")
    return [each.text.split("\t")[-1] for each in entries if each.style.name in listed]


def test_the_contents_have_page_numbers_without_an_update(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        assert b"updateFields" not in package.read("word/settings.xml")
        assert b"w:dirty" not in package.read("word/document.xml")
    assert stored_pages(content) == ["3", "4", "6", "6", "3", "4", "6", "6"]


@pytest.fixture(scope="module")
def crowded(document):
    """Blocks of every kind and of many lengths, so that pages break at every kind of place."""
    blocks = []
    for step in range(1, 13):
        rows = [Row(["A label that wraps. " * (row % 5), "1.5"]) for row in range(7 * step % 45)]
        table = Table("Rows " * 3 * step, SMALL.headings, rows, ["A note. " * 9 * step])
        parts = [Paragraph("Some words of prose. " * 11 * step), Formula(r"\sum_j \frac{a}{b_j}")]
        blocks.append(Section(f"Part {step}", [*parts, table, *[LINE, PLOTTED] * (step % 4 == 0)]))
    return to_docx(report(*blocks, figures=document.figures))


@pytest.fixture(scope="module")
def opened(content, crowded, tmp_path_factory):
    files = {"small.docx": content, "crowded.docx": crowded}
    return opened_in_libreoffice(files, tmp_path_factory.mktemp("office"))


def test_as_libreoffice_lays_it_out(opened):
    with pdfplumber.open(opened["small.docx"]) as pdf:
        texts = [page.extract_text() for page in pdf.pages]
        assert [page.width > page.height for page in pdf.pages] == [0, 0, 0, 1, 1, 0]
        assert len(pdf.pages[5].images) == 1
        point = {text: pdf.pages[2].search(text, regex=False)[0] for text in (".125", ".25", ".5")}
        upper = pdf.pages[2].search(".5", regex=False)[1]
    for number, text in enumerate(texts, 1):
        assert text.startswith("P-001 DRAFT")
        assert text.endswith(f"Page {number} of 6")
    assert "The answer first." in texts[0] and "Contents" in texts[1]
    assert "Turned" in texts[3] and "Head13" in texts[3]
    assert "Table 14.2.1.2. Wide (continued)" in texts[4] and "Head13" in texts[4]
    assert "Table 14.2.2.1. Rates" in texts[5]
    assert point[".5"]["x0"] == pytest.approx(point[".125"]["x0"], abs=1)
    assert point[".25"]["x0"] == pytest.approx(upper["x0"], abs=1)


def test_the_stored_page_numbers_are_those_that_libreoffice_finds(opened, content, crowded):
    """It works each one out again from its own layout."""
    for name, file in {"small.docx": content, "crowded.docx": crowded}.items():
        with pdfplumber.open(opened[name]) as pdf:
            contents = "\n".join(page.extract_text() for page in pdf.pages[:2])
        assert re.findall(r"\.\. ?(\d+)$", contents, re.M) == stored_pages(file)
    assert int(max(stored_pages(crowded), key=int)) > 10
