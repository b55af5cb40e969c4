"""A figure as a bitmap, and as vector outlines that need no font, for Word, RTF and PNG files."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager, get_font
from matplotlib.path import Path as Curve
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox

from reportgen.outputs.figures.style import styled, svg
from reportgen.writers.characters import by_direction
from reportgen.writers.drawings.shapes import Drawing, Label, Outline, Shape, read_drawing

DOTS_PER_INCH = 300
_CAPS: dict[str, Any] = {"butt": "butt", "round": "round", "square": "projecting"}
_CODES = {"M": Curve.MOVETO, "L": Curve.LINETO, "C": Curve.CURVE4, "z": Curve.CLOSEPOLY}
_FAMILIES = ("STIXGeneral", "DejaVu Sans")
_LEFT_TO_RIGHT_MARK = "\u200e"


class Layer(NamedTuple):
    """A drawing, scaled and then moved to this place."""

    drawing: Drawing
    x: float = 0
    y: float = 0
    scale: float = 1


@dataclass(frozen=True)
class Picture:
    width: float  # in points
    height: float
    png: bytes
    svg: bytes


def picture(stored: bytes, fonts: Sequence[Path] = ()) -> Picture:
    """`fonts` are extra font files, for the characters that the product's lack."""
    layer = Layer(read_drawing(stored))
    with styled():
        outlines = svg(_figure([layer], fonts))
    return Picture(layer.drawing.width, layer.drawing.height, png(stored, fonts), outlines)


def png(stored: bytes, fonts: Sequence[Path] = ()) -> bytes:
    return bitmap([Layer(read_drawing(stored))], fonts)


def bitmap(layers: Sequence[Layer], fonts: Sequence[Path] = ()) -> bytes:
    """A PNG file, of the size of the first layer."""
    file = io.BytesIO()
    with styled():
        figure = _figure(layers, fonts)
        figure.savefig(file, format="png", dpi=DOTS_PER_INCH, metadata={"Software": None})
    return file.getvalue()


def _figure(layers: Sequence[Layer], fonts: Sequence[Path]) -> Figure:
    base = layers[0].drawing
    figure = Figure(figsize=(base.width / 72, base.height / 72))
    first, *rest = _FAMILIES
    figure.add_artist(_Painter(layers, (first, *map(_family, fonts), *rest)))
    return figure


def _family(font: Path) -> str:
    """Make a font file known to matplotlib, and give the name by which to ask for it."""
    if all(known.fname != str(font) for known in fontManager.ttflist):
        fontManager.addfont(font)
    return get_font(font).family_name


class _Painter(Artist):
    """Paints all the shapes, which is several times faster than an artist for each."""

    def __init__(self, layers: Sequence[Layer], families: tuple[str, ...]) -> None:
        super().__init__()
        self._layers, self._families = layers, families

    def draw(self, renderer: RendererBase) -> None:
        dots = float(renderer.points_to_pixels(1))  # type: ignore[arg-type]
        height = self._layers[0].drawing.height
        for drawing, x, y, scale in self._layers:
            upright = Affine2D().scale(scale).translate(x, y - height).scale(dots, -dots)
            for shape in drawing.shapes:
                if isinstance(shape, Label):
                    _write(renderer, shape, upright, self._families)
                else:
                    _paint(renderer, shape, upright, scale)


def _paint(renderer: RendererBase, shape: Shape, upright: Affine2D, scale: float) -> None:
    style, stroke, fill = shape.style, shape.paint("stroke"), shape.paint("fill")
    pen = renderer.new_gc()
    pen.set_snap(False)
    pen.set_foreground(to_rgba(*stroke or ("none", 0)))
    pen.set_linewidth(scale * float(style.get("stroke-width", 1)) if stroke else 0)
    pen.set_capstyle(_CAPS[style.get("stroke-linecap", "butt")])
    pen.set_joinstyle(style.get("stroke-linejoin", "round"))  # type: ignore[arg-type]
    if shape.dashes:
        offset = scale * float(style.get("stroke-dashoffset", 0))
        pen.set_dashes(offset, [scale * each for each in shape.dashes])
    if shape.clip:
        corners = upright.transform(Bbox.from_bounds(*shape.clip).get_points())
        pen.set_clip_rectangle(Bbox([corners.min(axis=0), corners.max(axis=0)]))
    points, codes = _points(shape.outline)
    for place in shape.places or [(0, 0)]:
        renderer.draw_path(pen, Curve(points + place, codes), upright, fill and to_rgba(*fill))


def _points(outline: Outline) -> tuple[Any, list[Any]]:
    values = [value for _, coordinates in outline for value in coordinates or (0, 0)]
    codes = [_CODES[command] for command, each in outline for _ in range(len(each) // 2 or 1)]
    return np.reshape(values, (-1, 2)), codes


def _write(renderer: RendererBase, label: Label, upright: Affine2D, fonts: tuple[str, ...]) -> None:
    letters, width = _letters(label.text, fonts, label.italic, label.weight)
    scale = label.size / text_to_path.FONT_SCALE
    place = Affine2D().translate(-width * label.anchor, 0).scale(scale, -scale)
    place.rotate_deg(label.angle).translate(label.x, label.y)
    pen = renderer.new_gc()
    pen.set_snap(False)
    pen.set_linewidth(0)
    renderer.draw_path(pen, letters, place + upright, to_rgba(*label.ink))


@lru_cache(maxsize=2000)
def _letters(text: str, fonts: tuple[str, ...], italic: bool, weight: int) -> tuple[Curve, float]:
    """A text's outline and its length, at matplotlib's own size for outlines."""
    font = FontProperties(
        family=list(fonts),
        style="italic" if italic else "normal",
        weight=weight,
        size=text_to_path.FONT_SCALE,
    )
    # As in the tables, a label that starts in Arabic or Hebrew still stands in an English line.
    if any(from_right for _, from_right in by_direction(text)):
        text = _LEFT_TO_RIGHT_MARK + text
    width, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
    # Not `TextPath`, which may take a label's dollar signs for a formula.
    corners, codes = text_to_path.get_text_path(font, text, ismath=False)
    return Curve(corners, codes), width
