"""Write a drawing as a light SVG, fit to stand inside an HTML page beside others."""

from collections.abc import Iterator
from hashlib import sha256
from html import escape
from itertools import groupby

from markupsafe import Markup

from reportgen.writers.characters import legible
from reportgen.writers.drawings.shapes import (
    Box,
    Drawing,
    Label,
    Outline,
    Shape,
    Style,
    read_drawing,
)

# How such a drawing starts, by which the typesetter knows it.
OPENING = '<svg class="figure"'
FONT_FAMILIES = "STIXGeneral, 'Times New Roman', 'DejaVu Sans', serif"
# The drawing's own defaults, which its parts need not repeat.
_INHERITED = {"font-size": "9px", "stroke-linejoin": "round", "stroke-linecap": "butt"}
_LEFT_OUT = {"text-anchor": "start", "stroke-dashoffset": "0", **_INHERITED}


def inline_svg(svg: bytes, anchor: str) -> Markup:
    """All the figures of a page share its ids, so each needs an anchor of its own."""
    drawing = read_drawing(svg)
    width, height = _number(drawing.width), _number(drawing.height)
    return Markup(
        f'{OPENING} width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}">'
        f"{elements(drawing, anchor)}</svg>"
    )


def elements(drawing: Drawing, anchor: str) -> str:
    """One group with all of the drawing."""
    prefix = "d" + sha256(anchor.encode()).hexdigest()[:7]
    names: dict[Box | str, str] = {}

    def name(key: Box | str) -> str:
        return names.setdefault(key, f"{prefix}{len(names)}")

    def element(shape: Shape | Label) -> str:
        if isinstance(shape, Label):
            return _text(shape)
        path, style = _path(shape.outline), _attributes(shape.style)
        if not shape.places:
            return f'<path d="{path}"{style}/>'
        places = dict.fromkeys(f'x="{_number(x)}" y="{_number(y)}"' for x, y in shape.places)
        uses = "".join(f'<use href="#{name(path)}" {place}/>' for place in places)
        return f"<g{style}>{uses}</g>"

    body = []
    for clip, shapes in groupby(drawing.shapes, key=lambda shape: getattr(shape, "clip", None)):
        inner = "".join(map(element, shapes))
        body.append(f'<g clip-path="url(#{name(clip)})">{inner}</g>' if clip else inner)
    defaults = "".join(f' {key}="{value}"' for key, value in _INHERITED.items())
    definitions = "".join(_definition(key, each) for key, each in names.items())
    return (
        f'<g font-family="{FONT_FAMILIES}"{defaults}><defs>{definitions}</defs>{"".join(body)}</g>'
    )


def _definition(key: Box | str, name: str) -> str:
    if isinstance(key, str):
        return f'<path id="{name}" d="{key}"/>'
    x, y, width, height = map(_number, key)
    rectangle = f'<rect x="{x}" y="{y}" width="{width}" height="{height}"/>'
    return f'<clipPath id="{name}">{rectangle}</clipPath>'


def _text(label: Label) -> str:
    x, y = _number(label.x), _number(label.y)
    turned = f' transform="rotate({_number(label.angle)} {x} {y})"' if label.angle else ""
    text = escape(legible(label.text), quote=False)
    return f'<text x="{x}" y="{y}"{turned}{_attributes(label.style)}>{text}</text>'


def _attributes(style: Style) -> str:
    return "".join(
        f' {name}="{escape(value)}"'
        for name, value in style.items()
        if _LEFT_OUT.get(name) != value and name not in ("font-family", "white-space")
    )


def _path(outline: Outline) -> str:
    return "".join(_commands(outline))


def _commands(outline: Outline) -> Iterator[str]:
    """A step curve needs one coordinate for each line."""
    at: list[str] = []
    previous = ""
    for command, values in outline:
        numbers = [_number(value) for value in values]
        if command != "L" or not at:
            yield command + " ".join(numbers)
        elif numbers != at or previous == "M":
            x, y = numbers
            yield f"H{x}" if y == at[1] else f"V{y}" if x == at[0] else f"L{x} {y}"
        at, previous = numbers[-2:], command


def _number(value: float) -> str:
    """To a hundredth of a point, which no printer can show."""
    return f"{round(value, 2) + 0:.2f}".rstrip("0").rstrip(".")
