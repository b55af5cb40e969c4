"""The product's fonts: STIX, with DejaVu for what STIX lacks. Both come with matplotlib."""

import re
from functools import cache, lru_cache
from itertools import accumulate
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

from reportgen.text.inline import Span

_FOLDER = Path(matplotlib.get_data_path()) / "fonts" / "ttf"

# By CSS weight and style.
TEXT_FONTS = {
    ("normal", "normal"): _FOLDER / "STIXGeneral.ttf",
    ("normal", "italic"): _FOLDER / "STIXGeneralItalic.ttf",
    ("bold", "normal"): _FOLDER / "STIXGeneralBol.ttf",
    ("bold", "italic"): _FOLDER / "STIXGeneralBolIta.ttf",
}
FALLBACK_FONTS = (_FOLDER / "DejaVuSans.ttf", _FOLDER / "DejaVuSans-Bold.ttf")

_WORDS = re.compile(r"[^ \t\n\r]+")
# Fonts and programs differ a little, and a line too many does less harm than one too few.
_ALLOWANCE = 1.02


def text_width(text: str, bold: bool = False) -> float:
    """In ems."""
    return _width(str(text), bold, False)


def span_width(span: Span) -> float:
    return _width(span.text, span.bold, span.italic)


def line_count(text: str, width: float, bold: bool = False) -> int:
    """The lines that a text takes, or a few more, when it wraps at this many ems."""
    width /= _ALLOWANCE
    if text_width(text, bold) <= width:
        return 1
    space = _advance(" ", bold)
    lines, used = 1, -space
    for word in _WORDS.findall(text):
        length = text_width(word, bold)
        if used > 0 and used + space + length > width:
            lines, used = lines + 1, -space
        used += space + length
        while used > width:  # a word longer than the line is broken, short of the line's end
            lines, used = lines + 1, used - max(width - 1, 0.5)
    return lines


def shortened(text: str, width: float) -> str:
    """The text, or as much of it as fits in this many ems, with an ellipsis."""
    if text_width(text) <= width:
        return text
    ends = accumulate(_advance(character, False) for character in text)
    return text[: sum(end <= width - 1 for end in ends)] + "…"


@lru_cache(maxsize=50_000)
def _width(text: str, bold: bool, italic: bool) -> float:
    return sum(_advance(character, bold, italic) for character in text)


@cache
def _advance(character: str, bold: bool, italic: bool = False) -> float:
    font = _face(bold, italic)
    if not font.get_char_index(ord(character)):
        return 1
    return font.load_char(ord(character)).linearHoriAdvance / 65536 / 100


@cache
def _face(bold: bool, italic: bool) -> FT2Font:
    font = FT2Font(str(TEXT_FONTS["bold" if bold else "normal", "italic" if italic else "normal"]))
    font.set_size(100, 72)
    return font
