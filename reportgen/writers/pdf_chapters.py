"""One PDF from chapters that were laid out apart.

Long contents are one more chapter, laid out once the others' pages are known. The report's frame
comes last: the first page, any short contents, and a blank sheet for each page of each chapter. So
it has the running heads and the page numbers, and is given the chapters' anchors, links and
bookmarks. Each chapter's pages are then printed on their sheets.
"""

import gc
import io
import json
import re
from collections.abc import Sequence
from contextlib import ExitStack
from html import unescape
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pikepdf

from reportgen.writers.embed import MEDIA_TYPES
from reportgen.writers.parts import with_sections
from reportgen.writers.pdf import saved_for_submission
from reportgen.writers.pdf_fonts import share_fonts
from reportgen.writers.templates import Templates
from reportgen.writers.typesetter import typesetter

# A chapter's PDF, and for each page its size and the places of its anchors, links and bookmarks.
LaidOut = dict[str, bytes]
Anchors = Sequence[Sequence[str]]  # those of each page

_LINK = re.compile(r"""\bhref=["']#([^"']*)["']""")
_FRAMES = {"document.html", "chapter.html"}
# CSS under which a page depends on those before it, or a chapter may not start a page of its own;
# and CSS outside the stylesheets, which would not reach the chapters.
_ACROSS_CHAPTERS = re.compile(
    rb"@page\s*(?!landscape\s*\{)[^\s{]|string-set|counter-(?:reset|increment|set)"
    rb"|target-(?:counter|text)|running\(|new-page|<style",
    re.I,
)


def divisible(templates: Templates) -> bool:
    """Whether the own templates that were read let the chapters be laid out apart."""
    return not any(
        name in _FRAMES or _ACROSS_CHAPTERS.search(content)
        for name, content in templates.own.items()
        if Path(name).suffix.lower() not in MEDIA_TYPES
    )


def lay_out_chapter(html: str, fonts: Sequence[Path]) -> LaidOut:
    with typesetter(fonts) as setter:
        document = setter.lay_out(html)
        pages = [_taken_places(page) for page in document.pages]
        pdf = setter.write(document)
        del document
        gc.collect(0)  # Its boxes refer to each other, and would pile up chapter upon chapter.
    return {"pdf": pdf, "pages": json.dumps(pages).encode()}


def front_places(frame: str, fonts: Sequence[Path]) -> LaidOut:
    """The frame's own pages, measured but not drawn."""
    return _measured(with_sections(_numbered(frame, []), _sheet()), fonts, spare=1)


def contents_places(frame: str, contents: str, fonts: Sequence[Path]) -> LaidOut:
    """The contents before their numbers are known, to learn how many pages they take."""
    return _measured(with_sections(frame, _numbered(contents, [])), fonts)


def _measured(html: str, fonts: Sequence[Path], spare: int = 0) -> LaidOut:
    with typesetter(fonts) as setter:
        pages = setter.lay_out(html).pages
        return {"pages": json.dumps(list(map(_taken_places, pages[: len(pages) - spare]))).encode()}


def anchors_by_page(*chapters: LaidOut) -> Anchors:
    return [list(page["anchors"]) for page in _pages(chapters)]


def lay_out_contents(
    frame: str, contents: str, places: tuple[Anchors, Anchors, Anchors], fonts: Sequence[Path]
) -> LaidOut:
    """`places` are the anchors of the pages before the contents, of its own, and of those after."""
    before, own, after = places
    while True:
        numbered = _numbered(contents, [*before, *own, *after])
        laid_out = lay_out_chapter(with_sections(frame, numbered), fonts)
        # They were measured with the shortest numbers, and longer ones can only add pages.
        if len(found := anchors_by_page(laid_out)) <= len(own):
            return laid_out
        own = found


def _numbered(html: str, pages: Anchors) -> str:
    """Each link, with the first page on which its anchor stands."""
    numbers = {name: n for n, names in reversed(list(enumerate(pages, 1))) for name in names}

    def with_page(link: re.Match[str]) -> str:
        return f'{link[0]} data-page="{numbers.get(unescape(link[1]), 1)}"'

    return _LINK.sub(with_page, html)


def bind_chapters(
    frame: str, front: Anchors, chapters: Sequence[LaidOut], fonts: Sequence[Path]
) -> bytes:
    """`front` are the anchors of the frame's own pages, as measured."""
    pages, after = _pages(chapters), anchors_by_page(*chapters)
    sheets = "".join(_sheet(page["landscape"]) for page in pages)
    with typesetter(fonts) as setter:
        while True:  # again only if longer page numbers have added a page
            document = setter.lay_out(with_sections(_numbered(frame, [*front, *after]), sheets))
            first = len(document.pages) - len(pages)
            if first <= len(front):
                break
            front = [list(page.anchors) for page in document.pages[:first]]
        for sheet, page in zip(document.pages[first:], pages, strict=True):
            _give_places(sheet, page)
        blank = setter.write(document)
    with ExitStack() as held:
        pdf, *sources = (
            held.enter_context(pikepdf.open(io.BytesIO(content)))
            for content in (blank, *(chapter["pdf"] for chapter in chapters))
        )
        printed = (page for source in sources for page in source.pages)
        underlay = pdf.make_stream(b"/Frame Do\n")
        for empty, filled in zip(pdf.pages[first:], printed, strict=True):
            print_on(empty.obj, filled.obj, pdf, underlay)
        share_fonts(pdf)
        return saved_for_submission(pdf)


def _taken_places(page: Any) -> dict[str, Any]:
    """The links are taken away, since most lead out of the chapter."""
    links, page.links = page.links, []
    return {
        "landscape": page.width > page.height,
        "anchors": page.anchors,
        "links": [link[:3] for link in links if link[0] != "attachment"],
        "bookmarks": page.bookmarks,
    }


def _pages(chapters: Sequence[LaidOut]) -> list[dict[str, Any]]:
    return [page for chapter in chapters for page in json.loads(chapter["pages"])]


def _sheet(landscape: bool = False) -> str:
    turned = ' class="landscape"' if landscape else ""
    return f'<div{turned} style="break-before: page; height: 1px"></div>'


def _give_places(sheet: Any, page: dict[str, Any]) -> None:
    sheet.anchors = page["anchors"]
    sheet.bookmarks = page["bookmarks"]
    # WeasyPrint notes each link's annotation on its box, which is long gone.
    sheet.links += [(*link, SimpleNamespace()) for link in page["links"]]


def print_on(sheet: Any, page: Any, pdf: pikepdf.Pdf, underlay: pikepdf.Object) -> None:
    """What the sheet had becomes a form under the page. Neither stream is opened."""
    frame = sheet.Contents
    frame.Type, frame.Subtype = pikepdf.Name.XObject, pikepdf.Name.Form
    frame.BBox, frame.Resources = sheet.MediaBox, sheet.Resources
    resources = pikepdf.Dictionary(dict(pdf.copy_foreign(page.Resources).items()))
    resources.XObject = pikepdf.Dictionary({**dict(resources.XObject.items()), "/Frame": frame})
    sheet.Resources = resources
    sheet.Contents = pikepdf.Array([underlay, pdf.copy_foreign(page.Contents)])
    for key in ("/Pattern", "/Shading"):  # a PDF/A checker takes an empty one for a use
        if key in resources and not len(resources[key]):
            del resources[key]
