"""The product's fonts: STIX, with DejaVu for what STIX lacks. Both come with matplotlib."""

import io
import os
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from html import escape
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

from reportgen.errors import InputError

_FOLDER = Path(matplotlib.get_data_path()) / "fonts" / "ttf"

# By CSS weight and style.
TEXT_FONTS = {
    ("normal", "normal"): _FOLDER / "STIXGeneral.ttf",
    ("normal", "italic"): _FOLDER / "STIXGeneralItalic.ttf",
    ("bold", "normal"): _FOLDER / "STIXGeneralBol.ttf",
    ("bold", "italic"): _FOLDER / "STIXGeneralBolIta.ttf",
}
FALLBACK_FONTS = (_FOLDER / "DejaVuSans.ttf", _FOLDER / "DejaVuSans-Bold.ttf")

# The study's fonts come before DejaVu, and a family that is not here falls back on STIX.
_FONTCONFIG = """<fontconfig>
<dir>{folder}/fonts</dir>
<cachedir>{folder}/cache</cachedir>
<match>
  <test name="family"><string>DejaVu Sans</string></test>
  <edit name="family" mode="prepend" binding="strong"><string>STIXGeneral</string>{own}</edit>
</match>
<match>
  <edit name="family" mode="append_last" binding="strong">
    <string>STIXGeneral</string>{own}<string>DejaVu Sans</string>
  </edit>
</match>
</fontconfig>
"""
_ENVIRONMENT_LOCK = threading.RLock()


def text_width(text: str) -> float:
    """In ems, in the regular face."""
    return sum(map(_advance, text))


@cache
def _advance(character: str) -> float:
    font = _regular()
    if not font.get_char_index(ord(character)):
        return 1
    return font.load_char(ord(character)).linearHoriAdvance / 65536 / 100


@cache
def _regular() -> FT2Font:
    font = FT2Font(str(TEXT_FONTS["normal", "normal"]))
    font.set_size(100, 72)
    return font


@contextmanager
def only_these_fonts(extra: Sequence[Path] = ()) -> Iterator[None]:
    """Hide the system's fonts from Pango, which would take any missing character from them."""
    own = [_single_font(path) for path in extra]
    shipped = [path.read_bytes() for path in (*TEXT_FONTS.values(), *FALLBACK_FONTS)]
    families = "".join(f"<string>{escape(family)}</string>" for family, _ in own)
    with tempfile.TemporaryDirectory(prefix="reportgen-") as name, _ENVIRONMENT_LOCK:
        (Path(name) / "fonts").mkdir()
        for number, content in enumerate([*shipped, *(content for _, content in own)]):
            (Path(name) / "fonts" / f"{number:03}.ttf").write_bytes(content)
        settings = Path(name) / "fonts.conf"
        settings.write_text(_FONTCONFIG.format(folder=escape(name), own=families), "utf-8")
        before = os.environ.get("FONTCONFIG_FILE")
        os.environ["FONTCONFIG_FILE"] = str(settings)
        try:
            yield
        finally:
            if before is None:
                del os.environ["FONTCONFIG_FILE"]
            else:
                os.environ["FONTCONFIG_FILE"] = before


def _single_font(path: Path) -> tuple[str, bytes]:
    """A font's family, and the font as a PDF can hold it: a collection's first, a WOFF unpacked."""
    from fontTools.ttLib import TTFont

    content = path.read_bytes()
    try:
        font = TTFont(io.BytesIO(content), fontNumber=0, recalcTimestamp=False)
        family = str(font["name"].getDebugName(16) or font["name"].getDebugName(1))
        if content.startswith((b"ttcf", b"wOF")):
            font.flavor, buffer = None, io.BytesIO()
            font.save(buffer)
            content = buffer.getvalue()
    except Exception as error:  # a damaged font raises errors of many kinds
        raise InputError(
            f"{path}, named by fonts, cannot be read as a font. Name a .ttf, .otf or .ttc file."
        ) from error
    return family, content
