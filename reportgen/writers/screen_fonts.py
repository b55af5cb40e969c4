"""The fonts inside an HTML file, cut down to the characters that it has."""

import io
import re
from base64 import b64encode
from collections.abc import Callable
from functools import lru_cache
from html import unescape
from pathlib import Path

from reportgen.outputs.fonts import TEXT_FONTS

# The weight, the style and the Base64 content of each font.
ScreenFonts = list[tuple[str, str, str]]
# Always there, so that most files share one subset, and a stylesheet may add a sign or a capital.
_COMMON = frozenset(map(chr, [*range(0x20, 0x7F), *range(0xA0, 0x100)])) | set("–—‘’“”…−≤≥χ")
_PLACE = re.compile(r"\0font-(\d)\0")


def with_screen_fonts(fill: Callable[[ScreenFonts], str]) -> str:
    """The page that `fill` makes, given fonts that are put in once its characters are known."""
    html = fill([(*face, f"\0font-{number}\0") for number, face in enumerate(TEXT_FONTS)])
    characters, files = _COMMON | set(unescape(html)), list(TEXT_FONTS.values())
    start, end, rest = html.partition("<body")  # what follows is the user's text
    return _PLACE.sub(lambda place: _subset(files[int(place[1])], characters), start) + end + rest


@lru_cache(maxsize=16)
def _subset(path: Path, characters: frozenset[str]) -> str:
    """As WOFF. Browsers go by a font's content, so older templates may still call it TTF."""
    from fontTools import subset
    from fontTools.ttLib import TTFont

    options = subset.Options(layout_features=["kern", "mark"], hinting=False, name_IDs=["*"])
    options.drop_tables += ["FFTM"]
    font, file = TTFont(path, recalcTimestamp=False, recalcBBoxes=False), io.BytesIO()
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=sorted(map(ord, characters)))
    cutter.subset(font)
    font.flavor = "woff"
    font.save(file)
    return b64encode(file.getvalue()).decode()
