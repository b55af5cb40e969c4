"""The small pieces of RTF 1.9. All text enters the file through `escaped`."""

import re
import struct

from reportgen.outputs.page import STYLE, Type
from reportgen.text.inline import spans_of
from reportgen.writers.characters import by_direction, legible
from reportgen.writers.office import twips

COLOURS = ("#000000", STYLE.shade, STYLE.alert, STYLE.alert_shade)
_SPECIAL = re.compile(r"[\\{}]|[^ -~]")
_SCRIPTS = {"sub": r"\sub", "sup": r"\super"}
_HEX_DIGITS_A_LINE = 128


def escaped(text: str) -> str:
    r"""Seven-bit text: any other character is `\uN`, then `?` for a reader without Unicode."""
    return _SPECIAL.sub(_escape, legible(str(text)))


def _escape(match: re.Match[str]) -> str:
    if match[0] in "\\{}":
        return "\\" + match[0]
    # N is a signed UTF-16 unit, so a character beyond U+FFFF takes two.
    units = struct.iter_unpack(">h", match[0].encode("utf-16-be"))
    return "".join(rf"\u{unit}?" for (unit,) in units)


def runs(text: str) -> str:
    """A text of the document model. A link leads nowhere in a file of one output, so is plain."""
    pieces = []
    for span in spans_of(text):
        # RTF has one level of scripts, so a script on a script stays on the level of the first.
        script = _SCRIPTS[span.scripts[0]] if span.scripts else ""
        formats = r"\b" * span.bold + r"\i" * span.italic + script
        for piece, from_right in by_direction(span.text):
            words = r"\rtlch" * from_right + formats
            pieces.append(f"{{{words} {escaped(piece)}}}" if words else escaped(piece))
    return "".join(pieces)


def font(kind: Type, exact: bool = True) -> str:
    """The start of a paragraph. Lines of a fixed height make every program find the same pages."""
    size = round(2 * kind.size)
    line = rf"\sl-{twips(kind.line)}\slmult0" if exact else ""
    return rf"\pard\plain{line}\f0\fs{size}\af0\afs{size}"


def paragraph(kind: Type, content: str = "", formats: str = "") -> str:
    return f"{font(kind)}{formats} {content}\\par\n"


def field(instruction: str, shown: str) -> str:
    return rf"{{\field{{\*\fldinst {instruction}}}{{\fldrslt {shown}}}}}"


def rule(points: float) -> str:
    return rf"\brdrs\brdrw{twips(points)}"


def colour(css: str) -> int:
    """Its number in the colour table."""
    return COLOURS.index(css) + 1


def picture(png: bytes, width: float, height: float, description: str) -> str:
    """Shown at this size in points."""
    columns, rows = struct.unpack(">II", png[16:24])
    described = rf"{{\*\picprop{{\sp{{\sn wzDescription}}{{\sv {escaped(description)}}}}}}}"
    size = rf"\picw{columns}\pich{rows}\picwgoal{twips(width)}\pichgoal{twips(height)}"
    digits = png.hex("\n", -_HEX_DIGITS_A_LINE // 2)
    return f"{{\\pict{described}\\pngblip{size}\n{digits}}}"
