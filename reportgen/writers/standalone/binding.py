"""One PDF with every output, made from their own PDFs, so that nothing is laid out twice."""

import io
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pikepdf

from reportgen.outputs.document import Document
from reportgen.outputs.page import Page, Paper
from reportgen.outputs.pagination import running_text
from reportgen.writers.html import render
from reportgen.writers.pdf import saved_for_submission
from reportgen.writers.pdf_chapters import print_on
from reportgen.writers.pdf_fonts import share_fonts
from reportgen.writers.templates import Templates
from reportgen.writers.typesetter import typesetter


def bind_pdfs(
    singles: Sequence[bytes],
    title: str,
    protocol: str = "",
    status: str = "",
    paper: Paper = "letter",
    templates: Templates | None = None,
    fonts: Sequence[Path] = (),
) -> bytes:
    """With linked contents and bookmarks. Each page keeps its output's "Page x of y", and gets the
    number that it has in this file as well."""
    with ExitStack() as held:
        sources = [held.enter_context(pikepdf.open(io.BytesIO(each))) for each in singles]
        identifier = running_text(protocol, Page(paper, landscape=False))
        variables = {
            "document": Document("Tables and figures", title, identifier, (), (), status, paper),
            "outputs": [_about(source) for source in sources],
            "items": [],
        }
        with typesetter(fonts) as setter:
            frame = setter.write(setter.lay_out(render("outputs.html", variables, templates)))
        pdf = held.enter_context(pikepdf.open(io.BytesIO(frame)))
        pages = [page for source in sources for page in source.pages]
        underlay = pdf.make_stream(b"/Frame Do\n")
        for sheet, page in zip(pdf.pages[len(pdf.pages) - len(pages) :], pages, strict=True):
            print_on(sheet.obj, page.obj, pdf, underlay)
        share_fonts(pdf)
        return saved_for_submission(pdf)


def _about(single: pikepdf.Pdf) -> dict[str, Any]:
    turned = [page.MediaBox[2] > page.MediaBox[3] for page in single.pages]
    return {"heading": str(single.docinfo.get("/Title", "")), "landscape": turned}
