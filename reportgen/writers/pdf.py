"""Lay the HTML out as a PDF that is fit for a submission: PDF/A-2b, linearized, whole fonts."""

import gc
import io
import logging
import re
import shutil
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from functools import cache
from pathlib import Path
from typing import Any

import pikepdf

from reportgen.errors import InputError
from reportgen.outputs.fonts import only_these_fonts

_INSTALL_PANGO = {
    "apt-get": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "sudo dnf install pango",
    "zypper": "sudo zypper install libpango-1_0-0",
    "pacman": "sudo pacman -S pango",
    "apk": "sudo apk add pango",
}
_PICTURE_CURE = (
    "Check that each picture in the template folder is whole, and refers to no other file."
)
_SCREEN_STYLE = re.compile(r'<style media="screen">.*?</style>', re.S)


@cache
def pango_version() -> str | None:
    """None if the system lacks Pango, without which there can be no PDF."""
    try:
        # WeasyPrint prints advice of its own before it fails.
        with only_these_fonts(), redirect_stdout(io.StringIO()):
            from weasyprint.text.ffi import pango
    except OSError as error:
        if error.errno:  # a full disk, say; a library that will not load has no number
            raise
        return None
    number = pango.pango_version()
    return f"{number // 10000}.{number // 100 % 100}.{number % 100}"


def pango_command() -> str:
    """What installs Pango on this system."""
    if sys.platform == "darwin":
        return "brew install pango"
    if sys.platform == "win32":
        return "pacman -S mingw-w64-ucrt-x86_64-pango  (in an MSYS2 shell)"
    return _INSTALL_PANGO[next(filter(shutil.which, _INSTALL_PANGO), "apt-get")]


def to_pdf(html: str, fonts: Sequence[Path] = ()) -> bytes:
    """`fonts` serve the characters that the product's own lack."""
    with only_these_fonts(fonts), _collector_paused(), _every_picture_drawn():
        pdf = _laid_out(_SCREEN_STYLE.sub("", html))
    return _for_submission(pdf)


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
    failures: list[logging.LogRecord] = []

    def note(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR and "image" in str(record.msg):
            failures.append(record)
        return True

    logger = logging.getLogger("weasyprint")
    logger.addFilter(note)
    try:
        yield
    finally:
        logger.removeFilter(note)
    if failures:
        reason = re.sub(r";base64,.*", "", failures[0].getMessage())[:200]
        raise InputError(f"A picture cannot be put in the PDF ({reason}). {_PICTURE_CURE}")


def _laid_out(html: str) -> bytes:
    from weasyprint import HTML
    from weasyprint.urls import FatalURLFetchingError, URLFetcher

    # Subsets of fonts are not reproducible, and regulators ask for whole ones.
    options = {"pdf_variant": "pdf/a-2b", "full_fonts": True}
    fetcher = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    try:
        document = HTML(string=html, url_fetcher=fetcher).render(**options)
        document.metadata.attachments = []
        pdf: bytes = document.write_pdf(**options)
    except FatalURLFetchingError as error:
        raise InputError(f"{str(error)[:200]}. {_PICTURE_CURE}") from None
    if missing := sorted({code for font in document.fonts.values() for code in font.missing}):
        raise InputError(_no_glyph(missing))
    return pdf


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


def _for_submission(content: bytes) -> bytes:
    with pikepdf.open(io.BytesIO(content)) as pdf:
        pdf.Root.PageMode = pikepdf.Name.UseOutlines
        for each in pdf.objects:
            if isinstance(each, pikepdf.Dictionary):
                _tidy(each)
        result = io.BytesIO()
        pdf.save(
            result,
            linearize=True,
            deterministic_id=True,
            fix_metadata_version=False,
            object_stream_mode=pikepdf.ObjectStreamMode.disable,
            stream_decode_level=pikepdf.StreamDecodeLevel.none,
        )
    return result.getvalue()


def _tidy(entry: Any) -> None:
    keys = entry.keys()
    for key in keys & {"/Pattern", "/Shading"}:
        if not len(entry[key]):  # a PDF/A checker takes an empty one for a use
            del entry[key]
    for key in keys & {"/BaseFont", "/FontName"}:  # the prefix would claim that it is a subset
        entry[key] = pikepdf.Name(re.sub(r"^/[A-Z]{6}\+", "/", str(entry[key])))
    if {"/Title", "/Count", "/First"} <= keys:  # a bookmark with others under it: start closed
        entry.Count = -_children(entry)
    elif {"/Count", "/First"} <= keys:
        entry.Count = _children(entry)


def _children(bookmark: Any) -> int:
    count, child = 0, bookmark.First
    while child is not None:
        count, child = count + 1, child.get("/Next")
    return count
