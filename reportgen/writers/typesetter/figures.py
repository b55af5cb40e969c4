"""Paint the product's own figures straight into the PDF.

WeasyPrint sets an SVG's text a letter at a time, which leaves Arabic unjoined and turns it and
Hebrew round, and it is slow over hundreds of markers. So each figure is handed to it as one element
of a kind that is registered here. Other SVG, such as a sponsor's logo, is still WeasyPrint's.
"""

import re
from base64 import b64decode, b64encode
from math import cos, inf, radians, sin
from typing import Any

from tinycss2.color4 import parse_color
from weasyprint.css.properties import INITIAL_VALUES
from weasyprint.draw.text import draw_emojis, draw_first_line
from weasyprint.matrix import Matrix
from weasyprint.svg import TAGS
from weasyprint.svg.text import Style, TextBox
from weasyprint.text.line_break import split_first_line

from reportgen.outputs.page import STYLE
from reportgen.writers import plots
from reportgen.writers.drawings.flat import OPENING
from reportgen.writers.drawings.shapes import Label, Shape, read_drawing

_ELEMENT = "reportgen-figure"
_FIGURE = re.compile(rf"({OPENING}[^>]*>).*?</svg>", re.S)
# What a browser takes from a plot's attributes and from the page.
_PLOT_STYLE = (
    f' style="display: block; width: 100%; height: {plots.HEIGHT}pt" overflow="visible"'
    f' font-family="STIXGeneral" font-size="{STYLE.table.size}pt"'
)
_OPERATORS = {"M": "m", "L": "l", "C": "c", "z": "h"}
_CAPS, _JOINS = ("butt", "round", "square"), ("miter", "round", "bevel")


def set_figures_aside(html: str) -> str:
    def packed(figure: re.Match[str]) -> str:
        return f'{figure[1]}<{_ELEMENT} data="{b64encode(figure[0].encode()).decode()}"/></svg>'

    return _FIGURE.sub(packed, html).replace(plots.OPENING, plots.OPENING + _PLOT_STYLE)


def _draw(svg: Any, node: Any, _: float) -> None:
    for shape in read_drawing(b64decode(node.get("data"))).shapes:
        with svg.stream.stacked():
            if isinstance(shape, Label):
                _write(svg, shape)
            else:
                _paint(svg.stream, shape)


def _paint(stream: Any, shape: Shape) -> None:
    style, fill, stroke = shape.style, shape.paint("fill"), shape.paint("stroke")
    if not (fill or stroke):
        return
    if shape.clip:
        stream.rectangle(*shape.clip)
        stream.clip()
        stream.end()
    if fill:
        _set_colour(stream, *fill)
    if stroke:
        _set_colour(stream, *stroke, stroke=True)
        stream.set_line_width(float(style.get("stroke-width", 1)))
        stream.set_line_cap(_CAPS.index(style.get("stroke-linecap", "butt")))
        stream.set_line_join(_JOINS.index(style.get("stroke-linejoin", "round")))
        stream.set_dash(shape.dashes, float(style.get("stroke-dashoffset", 0)))
    path = " ".join(
        " ".join([*(f"{value:.2f}" for value in values), _OPERATORS[command]])
        for command, values in shape.outline
    )
    path += " B" if fill and stroke else " f" if fill else " S"
    markers = [f"q 1 0 0 1 {x:.2f} {y:.2f} cm {path} Q" for x, y in shape.places]
    stream.stream.append(("\n".join(markers) or path).encode())


def _write(svg: Any, label: Label) -> None:
    style = Style(INITIAL_VALUES)
    style.font_config = svg.font_config
    style.update(
        font_family=("STIXGeneral", "DejaVu Sans"),
        font_style="italic" if label.italic else "normal",
        font_weight=label.weight,
        font_size=label.size,
    )
    layout, _, _, width, _, _ = split_first_line(label.text, style, svg.context, inf, 0)
    layout.reactivate(style)
    along, across = cos(radians(label.angle)), sin(radians(label.angle))
    x, y = label.x - along * width * label.anchor, label.y - across * width * label.anchor
    _set_colour(svg.stream, *label.ink)
    svg.stream.begin_text()
    place = Matrix(along, across, across, -along, x, y)
    emojis = draw_first_line(svg.stream, TextBox(layout, style), "none", "none", place)
    svg.stream.end_text()
    draw_emojis(svg.stream, style, x, y, emojis)


def _set_colour(stream: Any, colour: str, opacity: float, stroke: bool = False) -> None:
    parsed = parse_color(colour)
    parsed.alpha = opacity
    stream.set_color(parsed, stroke)


TAGS[_ELEMENT] = _draw
