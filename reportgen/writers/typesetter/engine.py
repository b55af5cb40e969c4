"""The one call of WeasyPrint, with the checks that nothing was left off a page."""

import gc
import logging
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from reportgen.errors import InputError
from reportgen.writers.typesetter.captions import move_captions, unmark_first_pages
from reportgen.writers.typesetter.fonts import (
    LOCK,
    WholeFonts,
    compress_fonts_once,
    font_configuration,
    shipped_configuration,
)
from reportgen.writers.typesetter.parsing import fill_pattern_cache
from reportgen.writers.typesetter.spaces import set_last_spaces_apart
from reportgen.writers.typesetter.stylesheets import take_stylesheets

_PICTURE_CURE = (
    "Check that each picture in the template folder is whole, and refers to no other file."
)
_BROWSER_STYLE = re.compile(r'<style media="(?:screen|print" class="browser)">.*?</style>', re.S)
_VARIANT = "pdf/a-2b"


class Typesetter:
    def __init__(self, fonts: Sequence[Path], held: ExitStack) -> None:
        self._fonts, self._held = fonts, held
        self._shared: Any = None

    def lay_out(self, html: str) -> Any:
        """WeasyPrint's document, with its pages and their anchors."""
        html = _BROWSER_STYLE.sub("", html)
        configuration = self._configuration(changed="@font-face" in html.lower())

        from weasyprint import HTML
        from weasyprint.urls import URLFetcher

        from reportgen.writers.typesetter.figures import set_figures_aside

        fill_pattern_cache()
        fetcher = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
        with _every_picture_drawn():
            source = HTML(string=set_figures_aside(html), url_fetcher=fetcher)
            set_last_spaces_apart(source.etree_element)
            moved = move_captions(source.etree_element)
            sheets = take_stylesheets(source.etree_element)
            document = source.render(configuration, stylesheets=sheets, pdf_variant=_VARIANT)
        if moved:
            unmark_first_pages(document)
        document.metadata.attachments = []
        return document

    def write(self, document: Any) -> bytes:
        document.fonts = WholeFonts()
        with _every_picture_drawn():
            pdf: bytes = document.write_pdf(finisher=compress_fonts_once, pdf_variant=_VARIANT)
        if missing := sorted({code for font in document.fonts.values() for code in font.missing}):
            raise InputError(_no_glyph(missing))
        return pdf

    def _configuration(self, changed: bool) -> Any:
        """A stylesheet that declares a font changes the configuration, so it gets its own."""
        if changed:
            return self._held.enter_context(font_configuration(self._fonts))
        if not self._fonts:
            return shipped_configuration()
        self._shared = self._shared or self._held.enter_context(font_configuration(self._fonts))
        return self._shared


@contextmanager
def typesetter(fonts: Sequence[Path] = ()) -> Iterator[Typesetter]:
    """`fonts` serve the characters that the product's own lack."""
    with LOCK, ExitStack() as held, _collector_paused():
        yield Typesetter(fonts, held)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The boxes of a layout all live until it ends, so looking for garbage among them is waste."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def _every_picture_drawn() -> Iterator[None]:
    """WeasyPrint only logs a picture that it cannot draw, and leaves a gap."""
    from weasyprint.urls import FatalURLFetchingError

    failures: list[logging.LogRecord] = []

    def note(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR and "image" in str(record.msg):
            failures.append(record)
        return True

    logger = logging.getLogger("weasyprint")
    logger.addFilter(note)
    try:
        yield
    except FatalURLFetchingError as error:
        raise InputError(f"{str(error)[:200]}. {_PICTURE_CURE}") from None
    finally:
        logger.removeFilter(note)
    if failures:
        reason = re.sub(r";base64,.*", "", failures[0].getMessage())[:200]
        raise InputError(f"A picture cannot be put in the PDF ({reason}). {_PICTURE_CURE}")


def _no_glyph(codes: Sequence[int]) -> str:
    shown = ", ".join(
        f"{chr(code)!r} (U+{code:04X} {unicodedata.name(chr(code), 'without a name')})"
        for code in codes[:6]
    )
    more = f" and {len(codes) - 6} more" if len(codes) > 6 else ""
    return (
        f"No font of the PDF has {shown}{more}. Change that text, or name a font file that has "
        'it in the study file, as fonts = ["NotoSansJP-Regular.ttf"] under [report].'
    )
