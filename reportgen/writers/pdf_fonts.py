"""Make the copies of a font, in a PDF joined from several, into one.

Each copy has the whole font's file, but the widths and the text of only the glyphs that it used.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pikepdf

_BLOCKS = re.compile(rb"\d+ beginbfchar.*endbfchar\n?", re.S)
_PAIR = re.compile(rb"^(<[0-9a-f]+>) (<[0-9a-f]*>)$", re.M)
_PAIRS_IN_A_BLOCK = 100  # the most that a CMap allows


def share_fonts(pdf: pikepdf.Pdf) -> None:
    tables: dict[tuple[int, int], Any] = {}
    for page in pdf.pages:
        owners = [page.obj, *page.Resources.get("/XObject", {}).values()]
        fonts = (each.Resources.get("/Font") for each in owners if "/Resources" in each)
        tables |= {table.objgen: table for table in fonts if table is not None}
    copies: dict[tuple[str, bytes], list[Any]] = defaultdict(list)
    for table in tables.values():
        for name, font in sorted(table.items()):
            if font.Subtype == "/Type0":  # A bitmap font is another kind, and is not whole.
                copies[name, _file_digest(font)].append(table)
    for (name, _), holders in copies.items():
        shared = _merged([table[name] for table in holders])
        for table in holders:
            table[name] = shared


def _file_digest(font: Any) -> bytes:
    descriptor = font.DescendantFonts[0].FontDescriptor
    file = descriptor.FontFile2 if "/FontFile2" in descriptor else descriptor.FontFile3
    return hashlib.sha256(file.read_raw_bytes()).digest()


def _merged(fonts: Sequence[Any]) -> Any:
    """The first, with the glyphs of them all."""
    widths: dict[int, Any] = {}
    texts: dict[bytes, bytes] = {}
    for font in reversed(fonts):
        runs = list(font.DescendantFonts[0].W)
        for start, run in zip(runs[::2], runs[1::2], strict=True):
            widths |= dict(enumerate(run, start))
        blocks = _BLOCKS.search(font.ToUnicode.read_bytes())
        texts |= dict(_PAIR.findall(blocks[0] if blocks else b""))
    first = fonts[0]
    first.DescendantFonts[0].W = [each for n in sorted(widths) for each in (n, [widths[n]])]
    cmap = _BLOCKS.sub(b"", first.ToUnicode.read_bytes())
    first.ToUnicode.write(cmap.replace(b"endcmap", _blocks(texts) + b"endcmap"))
    return first


def _blocks(texts: dict[bytes, bytes]) -> bytes:
    lines = [b"%s %s\n" % pair for pair in sorted(texts.items())]
    starts = range(0, len(lines), _PAIRS_IN_A_BLOCK)
    blocks = (lines[start : start + _PAIRS_IN_A_BLOCK] for start in starts)
    return b"".join(b"%d beginbfchar\n%sendbfchar\n" % (len(b), b"".join(b)) for b in blocks)
