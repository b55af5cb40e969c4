"""Tables in the appendix's PDF, and how any table is broken into pages."""

import io
from dataclasses import replace

import pdfplumber
import pikepdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.outputs.document import (
    Bar,
    Cell,
    Document,
    Heading,
    Row,
    Scale,
    Section,
    Table,
    heading_row,
)
from reportgen.outputs.pagination import figure_room, paginate
from reportgen.writers.html import to_html
from reportgen.writers.notebook import notebook_table
from reportgen.writers.pdf import to_pdf
from reportgen.writers.templates import Templates
from tests.api.test_release_1_0 import RELEASED
from tests.writers.samples import SUMMARY, figure

SCALE = Scale(((0.25, "10"), (0.75, "30")))
PLOTTED = Table(
    "Plotted",
    [Heading("Row", "left"), Heading("", "plot", scale=SCALE)],
    [Row(["One", Cell(plot=Bar(0.25, 0.75, 0.5))])],
)


def appendix(*blocks, templates=None):
    document = Document("Appendix", "A trial", "P-1", [Section("Results", blocks, new_page=True)])
    return to_pdf(to_html(document, templates))


@pytest.mark.parametrize("folded", [False, True])
def test_a_continued_table_repeats_its_caption_and_is_listed_once(folded):
    rows = [Row([f"Row {number}"]) for number in range(130)]
    content = appendix(Table("Many rows", [Heading("Head", "left")], rows, ["A note."], folded))
    contents, *texts = (page.extract_text() for page in pdfplumber.open(io.BytesIO(content)).pages)
    assert len(texts) == 3
    assert "Table 1.1. Many rows\nHead\nRow 0\n" in texts[0]
    assert all("Table 1.1. Many rows (continued)\nHead\nRow" in text for text in texts[1:])
    assert "Row 129\nA note." in texts[-1]
    assert next(line for line in contents.splitlines() if "Many rows" in line).endswith("2")
    with pikepdf.open(io.BytesIO(content)) as pdf, pdf.open_outline() as outline:
        assert [each.title for each in outline.root[-1].children] == ["Table 1.1. Many rows"]


@pytest.mark.parametrize("folder", [None, RELEASED / "own"], ids=["shipped", "of release 1.0"])
def test_a_bar_ends_under_the_ticks_of_its_scale(folder):
    page = pdfplumber.open(io.BytesIO(appendix(PLOTTED, templates=Templates(folder)))).pages[1]
    labels = [page.search(label)[0] for label in ("10", "30")]
    left, right = ((each["x0"] + each["x1"]) / 2 for each in labels)
    assert right - left > 150
    bars = [each for each in page.lines if each["x0"] == pytest.approx(left, abs=1)]
    assert max(each["x1"] for each in bars) == pytest.approx(right, abs=1)
    (dot,) = page.curves
    assert (dot["x0"] + dot["x1"]) / 2 == pytest.approx((left + right) / 2, abs=1)


def test_a_notebook_shows_the_bars():
    assert notebook_table(PLOTTED).count("<svg") == 2


@settings(max_examples=25, deadline=None)
@given(st.lists(st.integers(0, 70), max_size=6), st.booleans())
def test_each_row_is_on_one_page_under_the_heading_of_its_block(sizes, landscape):
    rows = []
    for block, size in enumerate(sizes):
        rows += [heading_row(f"B{block}")] * bool(size)
        rows += [Row([f"B{block} row {row}"], indent=True) for row in range(size)]
    table = Table("", [Heading("", "left")], rows)
    sheets = paginate(replace(SUMMARY, blocks=[table], landscape=landscape)).sheets
    pages = [[each.cells[0].cell.text for each in sheet.table.grid.rows] for sheet in sheets]
    printed = [text for page in pages for text in page if "continued" not in text]
    assert printed == [getattr(row.cells[0], "text", row.cells[0]) for row in rows]
    for page in filter(None, pages):
        assert " row " not in page[0] and page[1].startswith(page[0][:2])
        assert " row " in page[-1]


def test_a_drawing_is_shrunk_only_to_make_room_for_footnotes():
    roomy = figure("Drug")
    crowded = replace(roomy, footnotes=["A line."] * 15)
    assert paginate(roomy).sheets[0].figure.height == 3 * 72
    room = figure_room(crowded, crowded.blocks[0].notes)[1]
    assert paginate(crowded).sheets[0].figure.height == pytest.approx(72 * room)
    assert room < 3


def test_a_line_break_in_a_title_or_footnote_starts_a_line():
    (sheet,) = paginate(replace(SUMMARY, titles=["One\nTwo"], footnotes=["Three\r\nFour\n"])).sheets
    assert [*sheet.titles[1:], *sheet.notes[1:]] == ["One", "Two", "Three", "Four"]


def test_no_line_ends_early_before_an_italic():
    """At one of these widths, the words before the italic fit only without their last space."""
    text = "One two three four five six <i>x</i> seven"
    html = "".join(
        f'<p style="margin: 0; width: {width}px">{text}</p>' for width in range(140, 190)
    )
    pages = pdfplumber.open(io.BytesIO(to_pdf(html))).pages
    lines = [line for page in pages for line in page.extract_text(x_tolerance=1).splitlines()]
    assert " ".join(lines) == " ".join(["One two three four five six x seven"] * 50)
    assert len(lines) == 100
