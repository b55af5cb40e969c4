"""A study's own fonts and templates, on documents of one page."""

import base64
import io

import pdfplumber
import pikepdf
import pikepdf.pdfa
import pytest
from fontTools.ttLib import TTCollection
from PIL import Image

import reportgen
from reportgen import InputError
from reportgen.outputs.document import Document, Paragraph, Section
from reportgen.pipeline.reports import report_files
from reportgen.shipped import DATA
from reportgen.writers.html import to_html
from reportgen.writers.templates import Templates
from tests.pdf.studies import box_font


def saying(text):
    return Document("Report", "Title", "ID", [Section("Only", [Paragraph(text)])])


def own(folder, files):
    (folder / "own").mkdir()
    for name, content in files.items():
        (folder / "own" / name).write_bytes(
            content.encode() if isinstance(content, str) else content
        )
    return Templates(folder / "own")


def png():
    buffer = io.BytesIO()
    Image.new("RGBA", (8, 8), (200, 0, 0, 128)).save(buffer, "png")
    return buffer.getvalue()


def test_letter_is_the_default_paper():
    with pikepdf.open(io.BytesIO(report_files(saying("x"), "r")["r.pdf"])) as pdf:
        assert list(pdf.pages[0].MediaBox) == [0, 0, 612, 792]


def test_a_character_in_no_font_is_named():
    with pytest.raises(InputError, match=r"'日' \(U\+65E5.*fonts ="):
        report_files(saying("日"), "r")


@pytest.mark.parametrize("kind", ["ttc", "woff2"])
def test_collections_and_web_fonts_serve(tmp_path, kind):
    font = box_font("日")
    if kind == "ttc":
        font = TTCollection()
        font.fonts = [box_font("日"), box_font("本")]
    else:
        font.flavor = kind
    font.save(tmp_path / "font")
    (tmp_path / "r.pdf").write_bytes(
        report_files(saying("日"), "r", fonts=[tmp_path / "font"])["r.pdf"]
    )
    assert pikepdf.pdfa.validate_written(tmp_path / "r.pdf", "2b").findings == []


def test_a_file_that_is_no_font(tmp_path):
    (tmp_path / "font.ttf").write_text("words")
    with pytest.raises(InputError, match=r"font\.ttf, named by fonts"):
        report_files(saying("x"), "r", fonts=[tmp_path / "font.ttf"])


def test_the_example(tmp_path):
    reportgen.build(DATA / "own-templates" / "sponsor.toml", tmp_path)
    logo = (DATA / "own-templates" / "templates" / "logo.svg").read_bytes()
    assert base64.b64encode(logo) in (tmp_path / "appendix.html").read_bytes()
    assert pikepdf.pdfa.validate_written(tmp_path / "appendix.pdf", "2b").findings == []
    with pdfplumber.open(tmp_path / "appendix.pdf") as pdf:
        assert "study report of EX-001" in pdf.pages[0].extract_text()
        assert pdf.pages[0].curves


def test_pictures_end_up_inside_both_files(tmp_path):
    files = {
        "title.html": "<img alt='a > b' src=my%20logo.png>"
        "<p style=\"background: url('my logo.png')\">",
        "extra.css": 'h2 { background: url("my logo.png") } /* url(gone.png) */',
        "my logo.png": png(),
    }
    made = report_files(saying('url(x.png) <img src="y.png">'), "r", own(tmp_path, files))
    assert made["r.html"].count(b"data:image/png;base64," + base64.b64encode(png())) == 3
    assert b"url(x.png) &lt;img" in made["r.html"]
    with pdfplumber.open(io.BytesIO(made["r.pdf"])) as pdf:
        assert pdf.pages[0].images


@pytest.mark.parametrize(
    "text",
    [
        '<img src="https://example.invalid/logo.png">',
        '<img src="../outside.png">',
        '<img src="{folder}/outside.png">',
        '<img src="file://{folder}/outside.png">',
        '<img src="link.png">',
        '<link rel="stylesheet" href="https://example.invalid/a.css">',
        '<style>@import "https://example.invalid/a.css";</style>',
        "<style>p {{ background: url(../outside.png) }}</style>",
        '{{% include "../outside.png" %}}',
    ],
)
def test_nothing_comes_from_outside_the_folder(tmp_path, text):
    (tmp_path / "outside.png").write_bytes(png())
    templates = own(tmp_path, {"title.html": text.format(folder=tmp_path)})
    (tmp_path / "own" / "link.png").symlink_to(tmp_path / "outside.png")
    with pytest.raises(InputError, match=r"folder|outside"):
        to_html(saying("x"), templates)


def test_nor_through_a_picture(tmp_path):
    (tmp_path / "outside.png").write_bytes(png())
    logo = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">'
        f'<image width="9" height="9" href="{(tmp_path / "outside.png").as_uri()}"/></svg>'
    )
    templates = own(tmp_path, {"title.html": '<img src="logo.svg">', "logo.svg": logo})
    with pytest.raises(InputError, match="refers to no other file"):
        report_files(saying("x"), "r", templates)


def test_a_damaged_picture_is_not_left_out_in_silence(tmp_path):
    templates = own(tmp_path, {"title.html": '<img src="logo.png">', "logo.png": png()[:20]})
    with pytest.raises(InputError, match="picture"):
        report_files(saying("x"), "r", templates)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("{{ sponsr }}", "'sponsr' is undefined"),
        ("{{ document.titel }}", "titel"),
        ("{% if %}", "Expected an expression"),
        ("{{ 1 / document.sections[1:]|length }}", "ZeroDivisionError"),
        ("{% include 'gone.html' %}", "gone.html"),
        ("{{ lay_out.__globals__ }}", "unsafe"),
        ("{{ [1, 2]|random }}", "random"),
    ],
)
def test_a_mistake_is_reported_with_its_line(tmp_path, line, reason):
    templates = own(tmp_path, {"title.html": f"<p>\n</p>\n{line}\n"})
    with pytest.raises(InputError, match=rf"own.title\.html, line 3: .*{reason}"):
        to_html(saying("x"), templates)


def test_a_template_saved_on_windows(tmp_path):
    templates = own(tmp_path, {"title.html": "<p>Zürich</p>\r\n".encode("utf-16")})
    assert "<p>Zürich</p>" in to_html(saying("x"), templates)


def test_a_folder_that_replaces_nothing(tmp_path):
    with pytest.raises(InputError, match=r"Did you mean 'title\.html'"):
        own(tmp_path, {"titel.html": ""}).overrides()
    with pytest.raises(InputError, match="is not a folder"):
        Templates(tmp_path / "gone")
