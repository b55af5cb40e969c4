"""Read a stored figure back into shapes.

This reads the part of SVG that matplotlib writes, and refuses any other element. Text becomes
outlines, because a reader's Word does not have the product's fonts.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, fromstring

from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox

from reportgen.writers.word.markup import legible

_NUMBER = re.compile(r"-?[\d.]+(?:e[-+]?\d+)?")
_CODES = {"M": Path.MOVETO, "L": Path.LINETO, "Q": Path.CURVE3, "C": Path.CURVE4}
_ANCHORS = {"start": 0, "middle": 0.5, "end": 1}
_REFERENCE = "{http://www.w3.org/1999/xlink}href"
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")

Style = dict[str, str]


@dataclass(frozen=True)
class Shape:
    """In points, with the origin at the top left."""

    path: Path
    style: Style
    clip: Bbox | None


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    shapes: list[Shape]


def read_drawing(svg: bytes, families: Sequence[str] = ()) -> Drawing:
    """`families` are the fonts to try after those that a text names."""
    root = fromstring(_CONTROL.sub(lambda match: legible(match[0]), svg.decode()))
    named = {node.attrib["id"]: node for node in root.iter() if "id" in node.attrib}
    _, _, width, height = _numbers(root.attrib["viewBox"])
    style = {"fallback": ",".join(families)}
    return Drawing(width, height, list(_shapes(root, named, Affine2D(), style, None)))


def _shapes(
    node: Element, named: dict[str, Element], place: Affine2D, style: Style, clip: Bbox | None
) -> Iterator[Shape]:
    style = style | _declarations(node.get("style", ""))
    place = _transform(node.get("transform", ""), place)
    if clipped := node.get("clip-path"):
        box = named[clipped.removeprefix("url(#").removesuffix(")")][0]
        clip = Bbox.from_bounds(*(float(box.attrib[key]) for key in ("x", "y", "width", "height")))
    moved = _transform(f"translate({node.get('x', 0)} {node.get('y', 0)})", place)
    match node.tag.rpartition("}")[2]:
        case "svg" | "g":
            for child in node:
                yield from _shapes(child, named, place, style, clip)
        case "use":
            yield from _shapes(named[node.attrib[_REFERENCE][1:]], named, moved, style, clip)
        case "path":
            if outline := node.get("d", "").strip():
                yield Shape(_path(outline).transformed(place), style, clip)
        case "text":
            if text := (node.text or "").strip():
                yield Shape(_letters(text, style).transformed(moved), style, clip)
        case "defs" | "metadata":
            pass
        case other:
            raise NotImplementedError(f"SVG's {other} cannot be drawn for Word.")


def _declarations(text: str) -> Style:
    pairs = (each.partition(":") for each in text.split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs}


def _numbers(text: str) -> list[float]:
    return [float(each) for each in _NUMBER.findall(text)]


def _transform(text: str, outer: Affine2D) -> Affine2D:
    inner = Affine2D()
    for name, arguments in reversed(re.findall(r"(\w+)\(([^)]*)\)", text)):
        first, *rest = _numbers(arguments)
        if name == "rotate":
            x, y = rest or (0, 0)
            inner.rotate_deg_around(x, y, first)
        elif name == "translate":
            inner.translate(first, rest[0] if rest else 0)
        else:
            raise NotImplementedError(f"SVG's {name} cannot be drawn for Word.")
    return Affine2D(outer.get_matrix() @ inner.get_matrix())


def _path(outline: str) -> Path:
    points: list[tuple[float, float]] = []
    codes = []
    for command, arguments in re.findall(r"([MLQCz])([^MLQCz]*)", outline):
        values = _numbers(arguments) or [0, 0]
        points += zip(values[::2], values[1::2], strict=True)
        codes += [_CODES.get(command, Path.CLOSEPOLY)] * (len(values) // 2)
    return Path(points, codes)


def _letters(text: str, style: Style) -> Path:
    families = f"{style['font-family']},{style['fallback']}".split(",")
    font = FontProperties(
        family=[name.strip(" '\"") for name in families if name],
        style="italic" if style.get("font-style") == "italic" else "normal",
        weight=int(style.get("font-weight", 400)),
        size=_numbers(style["font-size"])[0],
    )
    width, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
    start = -width * _ANCHORS[style.get("text-anchor", "start")]
    # Not `TextPath`, which may take a label's dollar signs for a formula.
    points, codes = text_to_path.get_text_path(font, text, ismath=False)
    scale = font.get_size_in_points() / text_to_path.FONT_SCALE
    return Path(points, codes).transformed(Affine2D().scale(scale, -scale).translate(start, 0))
