"""Stand-alone outputs in each format, read by other programs than the one that wrote them."""

import io
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree.ElementTree import fromstring

import docx
import pdfplumber
import pikepdf
import pytest
from lxml import html
from PIL import Image

from reportgen.errors import InputError
from reportgen.outputs.document import Heading, Paragraph, Row, Table
from reportgen.text.inline import linked
from reportgen.writers.standalone import FORMATS, bind, bind_pdfs, output_files
from reportgen.writers.templates import Templates
from tests.api.test_release_1_0 import RELEASED
from tests.writers.office import opened_in_libreoffice, with_picture
from tests.writers.samples import (
    AWKWARD,
    FOOTNOTE,
    SOURCE,
    SUMMARY,
    WIDE,
    WORDY,
    figure,
    listing,
)

PAGED = ("rtf", "docx", "pdf")
ROWS = 110


@pytest.fixture(scope="module")
def outputs():
    return {
        "summary": SUMMARY,
        "listing": listing(ROWS),
        "wide": WIDE,
        "wordy": WORDY,
        "figure": figure("Drug", AWKWARD),
    }


@pytest.fixture(scope="module")
def files(outputs):
    made = {}
    for stem, output in outputs.items():
        made |= output_files(output, stem, FORMATS if output.is_figure else [*PAGED, "html"])
    made |= {f"all.{each}": bind(list(outputs.values()), each, "A trial") for each in PAGED[:2]}
    singles = [made[f"{stem}.pdf"] for stem in outputs]
    return made | {"all.pdf": bind_pdfs(singles, "A trial", "P-001", "draft")}


@pytest.fixture(scope="module")
def opened(files, tmp_path_factory):
    wanted = {
        name: content
        for name, content in files.items()
        if name.endswith((".rtf", ".docx")) or name == "summary.html"
    }
    wanted |= {f"{each}.fodt": with_picture(files[f"figure.{each}"]) for each in ("svg", "png")}
    return opened_in_libreoffice(wanted, tmp_path_factory.mktemp("office"))


@pytest.fixture(params=PAGED)
def pages(request, files):
    """The pages of an output in one format, as a reader sees them."""

    def read(stem):
        name = f"{stem}.{request.param}"
        own = request.param == "pdf"
        return pdfplumber.open(
            io.BytesIO(files[name]) if own else request.getfixturevalue("opened")[name]
        ).pages

    return read


def text_of(page):
    return " ".join(page.extract_text(x_tolerance=1.5).replace("μ", "µ").split())


def test_every_page_repeats_the_titles_heads_and_footnotes(pages):
    texts = [text_of(page) for page in pages("listing")]
    assert len(texts) == 3
    for number, text in enumerate(texts, 1):
        top = f"P-001 DRAFT Listing 16.2.6 Overall survival {AWKWARD} Subject Time Reason S-"
        assert text.startswith(top)
        assert text.endswith(f"{FOOTNOTE} {SOURCE} Page {number} of 3")
    assert re.findall(r"S-(\d+)", " ".join(texts)) == [f"{row:04}" for row in range(ROWS)]


def test_a_table_keeps_its_text_and_lines_up_its_points(pages):
    (page,) = pages("summary")
    assert (round(page.width), round(page.height)) == (612, 792)
    for piece in ("Drug Placebo", "(N = 315) (N = 304)", f"{AWKWARD} 120.125 77.5", "located note"):
        assert piece in text_of(page)
    short, upper = (each["x0"] for each in page.search(".5", regex=False))
    assert short == pytest.approx(page.search(".125", regex=False)[0]["x0"], abs=1)
    assert upper == pytest.approx(page.search(".25", regex=False)[0]["x0"], abs=1)


def test_a_table_too_wide_for_the_page_is_parted_between_its_groups(pages):
    parts = pages("wide")
    assert [(round(page.width), round(page.height)) for page in parts] == [(842, 595)] * 2
    texts = [text_of(page) for page in parts]
    assert all(f"Part {n} of 2" in text and "R2 " in text for n, text in enumerate(texts, 1))
    assert re.findall(r"G\d", " ".join(texts)) == [f"G{group}" for group in range(8)]
    assert re.findall(r"2\.1234(\d\d)", " ".join(texts)) == [f"{each:02}" for each in range(24)]


def test_footnotes_longer_than_a_page_follow_the_table(pages):
    first, *rest = texts = [text_of(page) for page in pages("wordy")]
    assert "120.125" in first and "follow on a page of their own" in first
    assert re.findall(r"Note (\d+)\.", " ".join(rest)) == [str(number) for number in range(14)]
    assert all("Table 14.2.1.3" in text and SOURCE in text for text in texts)


def test_a_figure_is_on_its_page(pages):
    (page,) = pages("figure")
    assert (round(page.width), round(page.height)) == (792, 612)
    text = text_of(page.filter(lambda each: each.get("upright")))
    assert text.startswith("P-001 DRAFT Figure 14.2.2.1 Overall survival")
    assert text.endswith(f"{FOOTNOTE} {SOURCE} Page 1 of 1")
    drawn = page.crop((150, 160, 650, 350)).to_image(resolution=40).original.convert("RGB")
    colours = drawn.getcolors(drawn.width * drawn.height)
    assert any(red > 200 and blue < 150 for _, (red, _, blue) in colours)


def test_the_bound_file_has_every_page_in_order(pages, outputs):
    labels = [re.search(r"(Table|Listing|Figure) [\d.]+\d", text_of(p))[0] for p in pages("all")]
    counts = {"summary": 1, "listing": 3, "wide": 2, "wordy": len(pages("wordy")), "figure": 1}
    expected = [outputs[stem].label for stem, count in counts.items() for _ in range(count)]
    assert labels[-len(expected) :] == expected
    assert len(labels) - len(expected) in (0, 1)  # the PDF's contents
    assert f"age {len(labels)} of {len(labels)}" in text_of(pages("all")[-1])


def test_the_bound_pdf_has_bookmarks_contents_and_each_font_once(files, outputs):
    with pikepdf.open(io.BytesIO(files["all.pdf"])) as pdf, pdf.open_outline() as outline:
        marks = {each.title: pikepdf.Page(each.destination[0]).index + 1 for each in outline.root}
        assert len(pdf.pages[0].Annots) >= len(outputs)
        assert pdf.is_linearized
    assert list(marks) == ["Contents", *(each.heading for each in outputs.values())]
    assert list(marks.values())[:4] == [1, 2, 3, 6]
    contents = pdfplumber.open(io.BytesIO(files["all.pdf"])).pages[0].extract_text()
    assert re.findall(r"\.\. ?(\d+)$", contents, re.M) == [str(n) for n in marks.values()][1:]
    assert len(files["all.pdf"]) < 1.5 * len(files["summary.pdf"])


@pytest.mark.skipif(shutil.which("verapdf") is None, reason="veraPDF is not installed")
def test_the_pdfs_are_pdf_a(files, tmp_path):
    names = ["summary.pdf", "figure.pdf", "all.pdf"]
    for name in names:
        (tmp_path / name).write_bytes(files[name])
    command = ["verapdf", "--flavour", "2b", "--format", "text", *names]
    verdicts = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert verdicts.count("PASS") == len(names), verdicts


def test_word_has_real_tables_and_describes_its_figure(files):
    word = docx.Document(io.BytesIO(files["listing.docx"]))
    assert sum(len(table.rows) - 1 for table in word.tables) == ROWS
    assert all(table.rows[0]._tr.xpath(".//w:tblHeader") for table in word.tables)
    described = docx.Document(io.BytesIO(files["figure.docx"])).element.xpath("//wp:docPr/@descr")
    assert described == ["Two lines rise."]


def test_html_has_the_same_pages(files, opened):
    sheets = html.fromstring(files["listing.html"]).xpath("//section")
    texts = [" ".join(sheet.text_content().split()) for sheet in sheets]
    assert [text.endswith(f"{SOURCE} Page {n} of 3") for n, text in enumerate(texts, 1)] == [1] * 3
    assert all(f"Overall survival {AWKWARD}" in text for text in texts)
    assert html.fromstring(files["figure.html"]).xpath("//@aria-label") == ["Two lines rise."]
    assert "120.125" in text_of(pdfplumber.open(opened["summary.html"]).pages[0])


def test_svg_and_png_are_whole_pages(files, opened):
    root = fromstring(files["figure.svg"])
    words = [each.text for each in root.iter("{http://www.w3.org/2000/svg}text")]
    assert {"P-001", "Figure 14.2.2.1", AWKWARD, "Drug", FOOTNOTE, "Page 1 of 1"} <= set(words)
    width, height = map(float, root.get("viewBox").split()[2:])
    assert Image.open(io.BytesIO(files["figure.png"])).size == pytest.approx(
        (width * 300 / 72, height * 300 / 72), abs=1
    )
    shown = pdfplumber.open(opened["svg.fodt"]).pages[0]
    assert "Figure14.2.2.1" in "".join(each["text"] for each in shown.chars).replace(" ", "")
    assert shown.curves
    assert len(pdfplumber.open(opened["png.fodt"]).pages[0].images) == 1


def test_a_figure_of_two_pages_is_two_pictures(outputs):
    twice = replace(outputs["figure"], blocks=outputs["figure"].blocks * 2)
    assert list(output_files(twice, "f", ["svg"])) == ["f.svg", "f.page-2.svg"]


def test_a_table_is_no_picture():
    with pytest.raises(InputError, match=r"Table 14.2.1.1 has a table.*rtf, docx, pdf, html"):
        output_files(SUMMARY, "t", ["png"])


def test_a_sentence_can_stand_for_a_table_and_links_are_dropped():
    table = Table("", [Heading(linked("Head", "x"))], [Row([linked("1", "x")])], [linked("a", "x")])
    for blocks in ([Paragraph(linked("Nothing to show.", "x"))], [table]):
        page = html.fromstring(
            output_files(replace(SUMMARY, blocks=blocks), "t", ["html"])["t.html"]
        )
        assert not page.xpath("//a")
        assert ("Nothing to show." in page.text_content()) == (blocks != [table])


def test_own_rules_reach_the_outputs(tmp_path):
    (tmp_path / "extra.css").write_text(".titles::after { content: 'Confidential'; }")
    content = output_files(SUMMARY, "t", ["pdf"], Templates(tmp_path))["t.pdf"]
    assert "Confidential" in text_of(pdfplumber.open(io.BytesIO(content)).pages[0])


def test_a_stylesheet_of_release_1_0_leaves_the_pages_as_planned():
    content = output_files(listing(ROWS), "t", ["pdf"], Templates(RELEASED / "own"))["t.pdf"]
    texts = [text_of(page) for page in pdfplumber.open(io.BytesIO(content)).pages]
    assert ["Listing 16.2.6" in text and FOOTNOTE in text for text in texts] == [True] * 3


def test_another_process_gives_the_same_bytes(files, tmp_path):
    """It has another hash seed and clock, and has written nothing before."""
    script = f"""
from pathlib import Path
from reportgen.writers.standalone import FORMATS, output_files
from tests.writers.samples import AWKWARD, figure
for name, content in output_files(figure("Drug", AWKWARD), "figure", FORMATS).items():
    Path({str(tmp_path)!r}, name).write_bytes(content)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
    again = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert len(again) == len(FORMATS)
    assert [name for name in again if again[name] != files[name]] == []
