"""The fonts inside an HTML file, cut down to the alphabets and signs that reports use."""

import io
from base64 import b64encode
from functools import cache
from pathlib import Path

from reportgen.outputs.fonts import TEXT_FONTS

# Any other character is left to the browser's fonts.
_RANGES = (
    (0x0020, 0x017F),  # Latin
    (0x0300, 0x030C),  # accents, such as an estimate's hat
    (0x0391, 0x03C9),  # Greek
    (0x2010, 0x2033),  # dashes and quotation marks
    (0x2190, 0x2193),  # arrows
    (0x2208, 0x222B),  # operators
    (0x2248, 0x2265),  # relations
    (0x22EE, 0x22EF),  # dots
)


@cache
def screen_fonts() -> list[tuple[str, str, str]]:
    """The weight, the style and the Base64 content of each."""
    return [(*face, b64encode(_subset(path)).decode()) for face, path in TEXT_FONTS.items()]


def _subset(path: Path) -> bytes:
    """As WOFF. Browsers go by a font's content, so an older template may still call it TTF."""
    from fontTools import subset
    from fontTools.ttLib import TTFont

    options = subset.Options(layout_features=["kern", "mark"], name_IDs=["*"])
    options.drop_tables += ["FFTM"]
    font, file = TTFont(path, recalcTimestamp=False, recalcBBoxes=False), io.BytesIO()
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=[code for first, last in _RANGES for code in range(first, last + 1)])
    cutter.subset(font)
    font.flavor = "woff"
    font.save(file)
    return file.getvalue()
