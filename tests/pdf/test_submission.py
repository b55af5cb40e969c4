"""Each point that a regulator asks of a PDF, on a built file with six groups and long labels."""

import io
import re

import pdfplumber
import pikepdf
import pikepdf.pdfa
import pytest
from lxml import html

from reportgen.outputs.document import Document, Heading, Row, Section, Table
from reportgen.outputs.fonts import FALLBACK_FONTS, TEXT_FONTS
from reportgen.pipeline.reports import report_files
from tests.pdf.studies import LABELS, PROTOCOL

CM = 72 / 2.54
PRINTED_ENTRIES = "//nav//li[not(@hidden)]/a"


@pytest.fixture(scope="module")
def page_source(crowded):
    return html.parse(crowded.with_suffix(".html"))


def dictionaries(pdf):
    return [each for each in pdf.objects if isinstance(each, pikepdf.Dictionary)]


def destinations(pdf):
    return dict(pikepdf.NameTree(pdf.Root.Names.Dests).items())


def bookmarks(items, level=1):
    for item in items:
        yield level, item
        yield from bookmarks(item.children, level + 1)


def squeezed(text):
    return "".join(text.split())


def text_of(page):
    return squeezed("".join(each["text"] for each in page.chars))


def points(character):
    """Its size, whichever way it is turned."""
    upright = abs(character["matrix"][1]) < 1e-6
    return round(character["height"] if upright else character["width"], 1)


def test_it_is_pdf_a_2b(crowded, pdf):
    assert pikepdf.pdfa.validate_written(crowded, "2b").findings == []
    assert pdf.open_metadata().pdfa_status == "2B"
    assert "1.4" <= pdf.pdf_version <= "1.7"


def test_it_is_linearized(pdf):
    assert pdf.is_linearized
    assert pdf.check_linearization(io.StringIO())


def test_no_security_scripts_or_attachments(pdf):
    keys = {key for each in dictionaries(pdf) for key in each}
    assert not keys & {"/JS", "/JavaScript", "/AA", "/EF", "/EmbeddedFiles", "/AcroForm"}
    assert not pdf.is_encrypted
    assert not pdf.attachments


def test_no_date_is_recorded(pdf):
    assert not [key for key in [*pdf.docinfo, *pdf.open_metadata()] if "Date" in key]


def test_fonts_are_whole_and_only_those_given(crowded, pdf):
    own = crowded.parents[1] / "boxes.ttf"
    given = {path.read_bytes() for path in (*TEXT_FONTS.values(), *FALLBACK_FONTS, own)}
    fonts = [each for each in dictionaries(pdf) if each.get("/Type") == "/FontDescriptor"]
    embedded = {each.FontFile2.read_bytes() for each in fonts}
    assert own.read_bytes() in embedded
    assert embedded <= given
    assert not [each for each in fonts if "+" in str(each.FontName)]


def test_paper(pages):
    sizes = {(round(page.width), round(page.height)) for page in pages}
    assert (595, 842) in sizes
    assert sizes <= {(595, 842), (842, 595)}


def test_nothing_leaves_the_margins(pages):
    assert beyond_the_margins(pages) == []


@pytest.mark.parametrize(("paper", "size"), [("letter", (792, 612)), ("a4", (842, 595))])
def test_nor_when_a_wide_table_turns_the_page(paper, size):
    headings = [Heading("Group", "left"), *(Heading("Limit", above=LABELS[1]),) * 10]
    table = Table(LABELS[1], headings, [Row([label, *["−1,234.567"] * 10]) for label in LABELS[:4]])
    document = Document("Report", "Title", PROTOCOL * 2, [Section("Wide", [table])], paper=paper)
    with pdfplumber.open(io.BytesIO(report_files(document, "r")["r.pdf"])) as opened:
        assert (round(opened.pages[-1].width), round(opened.pages[-1].height)) == size
        assert beyond_the_margins(opened.pages) == []


def beyond_the_margins(pages):
    outside = []
    for page in pages:
        left, top = (CM, 2.5 * CM) if page.width > page.height else (2.5 * CM, CM)
        outside += [
            (page.page_number, each["text"])
            for each in page.chars
            if not (left <= each["x0"] <= each["x1"] <= page.width - CM)
            or not (top <= each["top"] <= each["bottom"] <= page.height - CM)
        ]
    return outside


def test_text_is_9_to_12_points(pages, page_source):
    """But for indices and footnote letters, which are three quarters of their line's size."""
    raised = set("".join(each.text_content() for each in page_source.xpath("//sub | //sup")))
    sizes = {(points(each), each["text"]) for page in pages for each in page.chars}
    odd = {(size, text) for size, text in sizes if not 9 <= size <= 12}
    assert not {(size, text) for size, text in odd if text not in raised or not 5 <= size < 9}


@pytest.mark.parametrize(
    ("words", "least", "most"),
    [("With the event", 9, 10), ("CI: confidence interval", 10, 10)],
    ids=["table", "footnote"],
)
def test_sizes_by_role(pages, words, least, most):
    page = next(page for page in pages if squeezed(words) in text_of(page))
    sizes = {points(each) for each in page.search(words)[0]["chars"]}
    assert least <= min(sizes) <= max(sizes) <= most


def test_every_page_has_the_identifier_the_status_and_its_own_number(pdf, pages):
    assert "/PageLabels" not in pdf.Root
    for page in pages:
        for wanted in (PROTOCOL[:40], "FINAL", f"Page{page.page_number}of{len(pages)}"):
            assert wanted in text_of(page)


def test_the_title_block(pages):
    for wanted in ("Sponsor Example Sponsor", "Data cut-off 2024-06-30", "Status Final"):
        assert wanted in pages[0].extract_text()


def test_the_contents_lead_to_the_pages_that_they_print(pdf, pages, page_source):
    places = destinations(pdf)
    linked = {str(each.Dest) for page in pdf.pages for each in page.get("/Annots", [])}
    front = pages[: pikepdf.Page(places["section-1"][0]).index]
    contents = squeezed("".join(page.extract_text() for page in front))
    entries = page_source.xpath(PRINTED_ENTRIES)
    assert len(entries) > 20
    for entry in entries:
        anchor, words = entry.get("href")[1:], squeezed(entry.text_content())
        number = pikepdf.Page(places[anchor][0]).index + 1
        label = squeezed(entry[0].text_content())
        assert anchor in linked
        assert label in text_of(pages[number - 1])
        assert re.search(rf"{re.escape(words[-12:])}\.*{number}", contents), words


def test_bookmarks_match_the_contents_and_start_closed(pdf, page_source):
    found = list(bookmarks(pdf.open_outline().root))
    titles = {squeezed(item.title).replace(".", ""): item for _, item in found}
    places = destinations(pdf)
    for entry in page_source.xpath(PRINTED_ENTRIES):
        # The contents list a table in parts once, and the bookmarks list each part.
        words, label = (
            squeezed(each.text_content()).replace(".", "") for each in (entry, entry[0])
        )
        first_parts = (item for title, item in titles.items() if title.startswith(label + "a"))
        item = titles.get(words) or next(first_parts)
        assert item.destination[0].objgen == places[entry.get("href")[1:]][0].objgen
    assert {"Table142111", "Figure142111"} <= {title[:n] for title in titles for n in (11, 12)}
    assert 3 <= max(level for level, _ in found) <= 4
    assert all(item.is_closed for _, item in found if item.children)
    assert pdf.Root.PageMode == "/UseOutlines"


def test_links_inherit_the_zoom(pdf):
    places = [item.destination for _, item in bookmarks(pdf.open_outline().root)]
    for place in [*places, *destinations(pdf).values()]:
        assert place[1] == "/XYZ"
        assert place[4] in (0, None)


def test_links_are_blue(pages):
    links = [(page, link) for page in pages for link in page.annots]
    assert links
    for page, link in links:
        colours = {
            each["non_stroking_color"]
            for each in page.chars
            if each["text"].isalpha()  # the leaders and page numbers of the contents are black
            and link["x0"] < (each["x0"] + each["x1"]) / 2 < link["x1"]
            and link["top"] < (each["top"] + each["bottom"]) / 2 < link["bottom"]
        }
        assert all(blue > 0.7 and red == green == 0 for red, green, blue in colours), link


def test_file_names_are_lower_case_with_hyphens(crowded):
    names = [path.name for path in crowded.parent.rglob("*") if ".reportgen" not in path.parts]
    assert all(re.fullmatch(r"[a-z0-9-]+(\.[a-z]+)?", name) for name in names)
