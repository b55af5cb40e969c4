"""Lay the HTML out as a PDF that is fit for a submission: PDF/A-2b, linearized, whole fonts."""

import io
import re
import shutil
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from typing import Any

import pikepdf

from reportgen.writers.typesetter import only_these_fonts, typesetter

_INSTALL_PANGO = {
    "apt-get": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "sudo dnf install pango",
    "zypper": "sudo zypper install libpango-1_0-0",
    "pacman": "sudo pacman -S pango",
    "apk": "sudo apk add pango",
}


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
        # Only Homebrew's own Python looks for libraries where Homebrew puts them.
        return 'brew install pango && export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib"'
    if sys.platform == "win32":
        return "pacman -S mingw-w64-ucrt-x86_64-pango  (in an MSYS2 shell)"
    return _INSTALL_PANGO[next(filter(shutil.which, _INSTALL_PANGO), "apt-get")]


def to_pdf(html: str, fonts: Sequence[Path] = ()) -> bytes:
    """`fonts` serve the characters that the product's own lack."""
    with typesetter(fonts) as setter:
        return for_submission(setter.write(setter.lay_out(html)))


def for_submission(content: bytes) -> bytes:
    with pikepdf.open(io.BytesIO(content)) as pdf:
        return saved_for_submission(pdf)


def saved_for_submission(pdf: pikepdf.Pdf) -> bytes:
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
    return _with_hints_closed(result.getvalue())


def _with_hints_closed(content: bytes) -> bytes:
    """Add the line end that qpdf omits when the linearization hints end in a line feed by chance.

    PDF/A requires it. A space of the stream's dictionary makes the room, so that no offset moves.
    """
    start = int(re.findall(rb"/H \[ (\d+)", content[:1024])[0])
    opening = content.index(b" >>\nstream\n", start)
    end = opening + len(b" >>\nstream\n") + int(content[start:opening].rpartition(b"/Length")[2])
    if not content.startswith(b"endstream", end):
        return content
    return content[:opening] + content[opening + 1 : end] + b"\n" + content[end:]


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
