"""The bars and scales that stand in a table's cells, as SVG and as small pictures."""

import io
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import accumulate

from markupsafe import Markup
from PIL import Image, ImageDraw, ImageFont

from reportgen.outputs.document import Bar, Cell, Row, Scale, Table
from reportgen.outputs.fonts import TEXT_FONTS, text_width
from reportgen.outputs.grid import Grid, PlacedCell, PlacedRow, lay_out
from reportgen.outputs.heights import ROW_HEIGHT
from reportgen.outputs.page import STYLE

# How such an SVG starts, by which the typesetter knows it.
OPENING = '<svg class="plot"'
HEIGHT = ROW_HEIGHT  # so that the guides of the rows join
_MIDDLE, _BASELINE = HEIGHT / 2, HEIGHT - 3.6
_INSET, _DOT, _ARROW, _TICK = 4.0, 1.7, 3.0, 2.0
_BAR_WIDTH, _GUIDE_WIDTH = 1.1, 0.65
_GREY = "#777777"
_DOTS_PER_POINT = 6


@dataclass(frozen=True)
class _Marks:
    """In points from the top left of the cell."""

    lines: list[tuple[float, float, float, float]] = field(default_factory=list)
    guides: list[tuple[float, float, float, float]] = field(default_factory=list)
    ticks: list[tuple[float, float, float, float]] = field(default_factory=list)
    dots: list[float] = field(default_factory=list)
    labels: list[tuple[float, str]] = field(default_factory=list)  # by their middles


def _marks(plot: Bar | Scale, width: float) -> _Marks:
    def at(position: float) -> float:
        return _INSET + position * (width - 2 * _INSET)

    marks = _Marks()
    if isinstance(plot, Scale):
        for position, label in plot.ticks:
            half = STYLE.table.size * text_width(label) / 2
            marks.ticks.append((at(position), HEIGHT - _TICK, at(position), HEIGHT))
            marks.labels.append((min(max(at(position), half), width - half), label))
        return marks
    start, end = at(plot.start), at(plot.end)
    marks.guides.extend((at(guide), 0, at(guide), HEIGHT) for guide in plot.guides)
    if end > start:
        marks.lines.append((start, _MIDDLE, end, _MIDDLE))
    elif plot.point is None:  # an interval of no length must still be seen
        marks.lines.append((start, _MIDDLE - _DOT, start, _MIDDLE + _DOT))
    if plot.open_end:
        marks.lines.extend((end - _ARROW, _MIDDLE + side, end, _MIDDLE) for side in (-2, 2))
    if plot.point is not None:
        marks.dots.append(at(plot.point))
    return marks


def for_html(grid: Grid, scales_in_head: bool = False) -> Grid:
    """Each plot as part of its cell's text, which is all that a table template has to print.

    A template that prints the table's own headings, not the grid's, gets the scales as a first row.
    """
    if not any(each.cell.plot for row in _all_cells(grid) for each in row):
        return grid

    def drawn(each: PlacedCell, start: int) -> PlacedCell:
        if not each.cell.plot:
            return each
        width = STYLE.table.size * sum(grid.widths[start : start + each.cell.span])
        text = Markup.escape(each.cell.text) + _svg(each.cell.plot, width)
        return replace(each, cell=replace(each.cell, text=text))

    def row(cells: list[PlacedCell]) -> list[PlacedCell]:
        return list(map(drawn, cells, accumulate((each.cell.span for each in cells), initial=0)))

    rows = grid.rows
    if not scales_in_head and any(each.cell.plot for each in grid.headings):
        scales = [PlacedCell(Cell(plot=each.cell.plot), each.align) for each in grid.headings]
        rows = [PlacedRow(Row(), scales), *rows]
    rows = [replace(each, cells=row(each.cells)) for each in rows]
    return replace(grid, headings=row(grid.headings), rows=rows)


def lay_out_html(table: Table, scales_in_head: bool = False) -> Grid:
    return for_html(lay_out(table), scales_in_head)


def _all_cells(grid: Grid) -> list[list[PlacedCell]]:
    return [grid.headings, *(placed.cells for placed in grid.rows)]


def _svg(plot: Bar | Scale, width: float) -> Markup:
    """In percentages, so that it stretches with its column. The numbers beside it say the same."""

    def x(points: float) -> str:
        return f"{100 * points / width:.1f}%"

    def y(points: float) -> str:
        return f"{100 * points / HEIGHT:.0f}%"

    def line(ends: tuple[float, float, float, float], look: str) -> str:
        a, b, c, d = ends
        return f'<line x1="{x(a)}" y1="{y(b)}" x2="{x(c)}" y2="{y(d)}"{look}/>'

    marks, size = _marks(plot, width), STYLE.table.size
    parts = [
        *(line(each, f' stroke="{_GREY}" stroke-width=".7"') for each in marks.guides),
        *(line(each, ' stroke="#000" stroke-width=".7"') for each in marks.ticks),
        *(line(each, ' stroke="#000" stroke-width="1.5"') for each in marks.lines),
        *(f'<circle cx="{x(each)}" cy="50%" r="2.4"/>' for each in marks.dots),
        *(
            f'<text x="{x(middle)}" y="{y(_BASELINE)}" text-anchor="middle">'
            f"{Markup.escape(label)}</text>"
            for middle, label in marks.labels
        ),
    ]
    return Markup(
        f'{OPENING} width="100%" height="{HEIGHT / size:.2f}em" aria-hidden="true">'
        f"{''.join(parts)}</svg>"
    )


@lru_cache(maxsize=1000)
def plot_png(plot: Bar | Scale, width: float) -> bytes:
    """`width` by `HEIGHT` points, clear where nothing is drawn."""
    marks, dots = _marks(plot, width), _DOTS_PER_POINT
    ink = Image.new("L", (round(dots * width), round(dots * HEIGHT)))
    pen, black = ImageDraw.Draw(ink), 255
    grey = black - int(_GREY[1:3], 16)
    kinds = (
        (marks.guides, grey, _GUIDE_WIDTH),
        (marks.ticks, black, _GUIDE_WIDTH),
        (marks.lines, black, _BAR_WIDTH),
    )
    for lines, colour, breadth in kinds:
        for ends in lines:
            pen.line([dots * each for each in ends], colour, round(dots * breadth))
    for middle in marks.dots:
        pen.circle((dots * middle, dots * _MIDDLE), dots * _DOT, black)
    for middle, label in marks.labels:
        pen.text((dots * middle, dots * _BASELINE), label, black, _font(), "ms")
    file = io.BytesIO()
    Image.merge("LA", (Image.new("L", ink.size), ink)).save(file, "png")
    return file.getvalue()


@cache
def _font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(TEXT_FONTS["normal", "normal"], _DOTS_PER_POINT * STYLE.table.size)
