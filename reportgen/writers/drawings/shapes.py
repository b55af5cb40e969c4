"""Read a stored figure back into shapes and labels.

This reads the part of SVG that matplotlib and `flat` write, and refuses anything else. Lengths are
in points, with the origin at the top left.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring

from reportgen.writers.characters import legible

_NUMBER = re.compile(r"-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")
_COMMAND = re.compile(r"([MLHVQCz])([^MLHVQCz]*)")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_REFERENCE = "{http://www.w3.org/1999/xlink}href"
_STYLING = ("fill", "stroke", "opacity", "font", "text-anchor")

Style = dict[str, str]
Point = tuple[float, float]
Box = tuple[float, ...]  # x, y, width and height
# A command, M, L, C or z, with the coordinates of its points.
Outline = list[tuple[str, list[float]]]


@dataclass(frozen=True)
class Shape:
    outline: Outline
    style: Style
    clip: Box | None = None
    places: list[Point] = field(default_factory=list)  # of a marker, which is drawn at each

    def paint(self, part: str) -> tuple[str, float] | None:
        """The colour and opacity of its "fill" or its "stroke", if it has one."""
        return _paint(self.style, part)

    @property
    def dashes(self) -> list[float]:
        return _numbers(self.style.get("stroke-dasharray", ""))


@dataclass(frozen=True)
class Label:
    text: str
    x: float
    y: float  # of the baseline
    style: Style
    angle: float = 0  # in degrees, clockwise

    @property
    def size(self) -> float:
        return _numbers(self.style["font-size"])[0]

    @property
    def weight(self) -> int:
        return int(self.style.get("font-weight", 400))

    @property
    def italic(self) -> bool:
        return self.style.get("font-style") == "italic"

    @property
    def anchor(self) -> float:
        """The share of its length that lies before `x`."""
        return {"start": 0, "middle": 0.5, "end": 1}[self.style.get("text-anchor", "start")]

    @property
    def ink(self) -> tuple[str, float]:
        return _paint(self.style, "fill") or ("#000000", 0)


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    shapes: list[Shape | Label]


def read_drawing(svg: bytes) -> Drawing:
    root = fromstring(_CONTROL.sub(lambda match: legible(match[0]), svg.decode()))
    named = {node.attrib["id"]: node for node in root.iter() if "id" in node.attrib}
    _, _, width, height = _numbers(root.attrib["viewBox"])
    shapes: list[Shape | Label] = []
    for shape in _shapes(root, named, {}, None):
        if shapes and isinstance(shape, Shape) and _same_marker(last := shapes[-1], shape):
            assert isinstance(last, Shape)
            last.places.extend(shape.places)
        else:
            shapes.append(shape)
    return Drawing(width, height, shapes)


def _same_marker(first: Shape | Label, second: Shape) -> bool:
    return (
        isinstance(first, Shape)
        and bool(first.places and second.places)
        and (first.outline, first.style, first.clip) == (second.outline, second.style, second.clip)
    )


def _shapes(
    node: Element, named: dict[str, Element], style: Style, clip: Box | None
) -> Iterator[Shape | Label]:
    style = style | _style(node)
    tag = node.tag.rpartition("}")[2]
    if clipped := node.get("clip-path"):
        box = named[clipped.removeprefix("url(#").removesuffix(")")][0]
        clip = tuple(float(box.attrib[key]) for key in ("x", "y", "width", "height"))
    if tag == "text" and not len(node):
        yield from _label(node, style)
    elif "transform" in node.attrib or "url(" in style.get("fill", ""):
        raise NotImplementedError(f"SVG's {tag} cannot be drawn with a transform or a pattern.")
    elif tag in ("svg", "g"):
        for child in node:
            yield from _shapes(child, named, style, clip)
    elif tag == "use":
        marker = named[(node.get("href") or node.attrib[_REFERENCE])[1:]]
        place = (float(node.get("x", 0)), float(node.get("y", 0)))
        if outline := _outline(marker.get("d", "")):
            yield Shape(outline, style | _style(marker), clip, [place])
    elif tag == "path" and (outline := _outline(node.get("d", ""))):
        yield Shape(outline, style, clip)
    elif tag not in ("path", "defs", "metadata"):
        raise NotImplementedError(f"SVG's {tag} cannot be drawn.")


def _style(node: Element) -> Style:
    attributes = {name: value for name, value in node.items() if name.startswith(_STYLING)}
    return attributes | _declarations(node.get("style", ""))


@lru_cache(maxsize=256)
def _declarations(text: str) -> Style:
    pairs = (each.partition(":") for each in text.split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if value}


def _paint(style: Style, part: str) -> tuple[str, float] | None:
    colour = style.get(part, "#000000" if part == "fill" else "none")
    opacity = float(style.get("opacity", 1)) * float(style.get(f"{part}-opacity", 1))
    return None if colour == "none" or not opacity else (colour, opacity)


def _label(node: Element, style: Style) -> Iterator[Label]:
    x, y, angle = float(node.get("x", 0)), float(node.get("y", 0)), 0.0
    for name, arguments in re.findall(r"(\w+)\(([^)]*)\)", node.get("transform", "")):
        if name == "translate":
            x, y = _numbers(arguments)
        elif name == "rotate":  # always about the label's own anchor
            angle = _numbers(arguments)[0]
        else:
            raise NotImplementedError(f"SVG's {name} cannot be drawn.")
    if text := re.sub(r"[ \t\r\n]+", " ", node.text or "").strip(" "):
        yield Label(text, x, y, style, angle)


def _numbers(text: str) -> list[float]:
    return [float(each) for each in _NUMBER.findall(text)]


@lru_cache(maxsize=32)  # a marker comes hundreds of times
def _outline(path: str) -> Outline:
    outline: Outline = []
    x = y = 0.0
    for command, arguments in _COMMAND.findall(path):
        values = [float(each) for each in arguments.split()]
        if command in "HV":
            command, values = "L", [values[0], y] if command == "H" else [x, values[0]]
        elif command == "Q":
            (a, b), end = values[:2], values[2:]
            controls = (
                (x + 2 * a) / 3,
                (y + 2 * b) / 3,
                (end[0] + 2 * a) / 3,
                (end[1] + 2 * b) / 3,
            )
            command, values = "C", [*controls, *end]
        outline.append((command, values))
        x, y = values[-2:] or (x, y)
    return outline
