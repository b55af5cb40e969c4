"""A figure for Word: vector outlines, and the bitmap that Word requires beside them."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager, get_font
from matplotlib.transforms import Affine2D, Bbox

from reportgen.outputs.figures.style import styled, svg
from reportgen.writers.word.shapes import Drawing, Shape, read_drawing

DOTS_PER_INCH = 300
_CAPS: dict[str, Any] = {"butt": "butt", "round": "round", "square": "projecting"}


@dataclass(frozen=True)
class Picture:
    width: float  # in points
    height: float
    png: bytes
    svg: bytes


def picture(stored: bytes, fonts: Sequence[Path] = ()) -> Picture:
    with styled():
        drawing = read_drawing(stored, [_family(path) for path in fonts])
        figure = Figure(figsize=(drawing.width / 72, drawing.height / 72))
        figure.add_artist(_Painter(drawing))
        bitmap = io.BytesIO()
        figure.savefig(bitmap, format="png", dpi=DOTS_PER_INCH, metadata={"Software": None})
        return Picture(drawing.width, drawing.height, bitmap.getvalue(), svg(figure))


def _family(font: Path) -> str:
    """Make a font file known to matplotlib, and give the name by which to ask for it."""
    if all(known.fname != str(font) for known in fontManager.ttflist):
        fontManager.addfont(font)
    return get_font(font).family_name


class _Painter(Artist):
    """Paints all the shapes, which is several times faster than an artist for each."""

    def __init__(self, drawing: Drawing) -> None:
        super().__init__()
        self._drawing = drawing

    def draw(self, renderer: RendererBase) -> None:
        scale = float(renderer.points_to_pixels(1))  # type: ignore[arg-type]
        upright = Affine2D().translate(0, -self._drawing.height).scale(scale, -scale)
        for shape in self._drawing.shapes:
            _paint(renderer, shape, upright)


def _paint(renderer: RendererBase, shape: Shape, upright: Affine2D) -> None:
    style = shape.style

    def colour(part: str, default: str) -> tuple[float, float, float, float]:
        opacity = float(style.get("opacity", 1)) * float(style.get(f"{part}-opacity", 1))
        return to_rgba(style.get(part, default), opacity)

    stroke, fill = colour("stroke", "none"), colour("fill", "black")
    pen = renderer.new_gc()
    pen.set_snap(False)
    pen.set_foreground(stroke)
    pen.set_linewidth(float(style.get("stroke-width", 1)) if stroke[3] else 0)
    pen.set_capstyle(_CAPS[style.get("stroke-linecap", "butt")])
    pen.set_joinstyle(style.get("stroke-linejoin", "round"))  # type: ignore[arg-type]
    if dashes := style.get("stroke-dasharray"):
        offset = float(style.get("stroke-dashoffset", 0))
        pen.set_dashes(offset, [float(each) for each in dashes.split(",")])
    if shape.clip is not None:
        corners = upright.transform(shape.clip.get_points())
        pen.set_clip_rectangle(Bbox([corners.min(axis=0), corners.max(axis=0)]))
    renderer.draw_path(pen, shape.path, upright, fill if fill[3] else None)
