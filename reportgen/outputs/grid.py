"""Lay a table out: column widths, orientation, and the padding that aligns decimal points.

Widths are settled here, from the font's own metrics, because a table with fixed columns is laid out
much faster, and so that HTML, PDF and Word agree. All lengths are in ems of the table's text.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from reportgen.outputs.document import Cell, Heading, Row, Table
from reportgen.outputs.fonts import text_width
from reportgen.outputs.page import PAPERS, STYLE, Page

# What fits on every paper, so that the paper does not change a table's layout.
PORTRAIT_WIDTH, LANDSCAPE_WIDTH = (
    min(Page(paper, landscape).text_width for paper in PAPERS) / STYLE.table.size - 0.45
    for landscape in (False, True)
)
# A table with no more rows and lines than these is kept on one page, and so is such a block.
_WHOLE_ROWS, _WHOLE_LINES = 14, 24
_WHOLE_BLOCK = 14
_MARK_SIZE, _MARK_GAP = 0.75, 0.075
GUTTER = 0.6
INDENT = 0.9
# A text column is not squeezed below this unless all its text is shorter.
_NARROWEST_TEXT = 11.0
_LONG_LABEL = 20.0
_NARROWEST_PLOT = 4.5
_LONGEST_UNBROKEN = 7.0
_FRACTION = re.compile(r"(?<=\d)(\.\d+)?[^\d]*$")
_PLAIN_NUMBER = re.compile(r"[−<>+]?[\d,]+(\.\d+)?[+%]?")


@dataclass(frozen=True)
class PlacedCell:
    cell: Cell
    align: str
    pad: float = 0  # to the right of a number that is set against the right edge
    offset: float = 0  # to the left of a centred one, or to its right if negative

    @property
    def shift(self) -> float:
        """The offset of a number that is centred with its footnote letters."""
        marks = _marks_width(self.cell.marks) if self.align == "number" else 0
        return round(self.offset + marks, 2)

    @property
    def looks(self) -> str:
        """Its classes in the stylesheet, where a plain number needs none."""
        own = [self.align] * (self.align != "number")
        return " ".join(own + ["strong"] * self.cell.strong + ["shaded"] * self.cell.shaded)


@dataclass(frozen=True)
class PlacedRow:
    row: Row
    cells: list[PlacedCell]


@dataclass(frozen=True)
class Grid:
    landscape: bool
    widths: list[float]
    spanners: list[Cell]  # the row above the headings; empty if there is none
    headings: list[PlacedCell]
    rows: list[PlacedRow]
    lines: int  # about how many the rows and notes take
    needed: list[float]  # the least width of each column

    @property
    def long(self) -> bool:
        """Too long to be worth keeping on one page."""
        return len(self.rows) > _WHOLE_ROWS or self.lines > _WHOLE_LINES

    @property
    def width(self) -> float:
        return sum(self.widths)

    @property
    def kept(self) -> list[bool]:
        """Whether each row must stay on the page of the next."""
        if not self.long:
            return [index < len(self.rows) - 1 for index in range(len(self.rows))]
        return self.kept_in_blocks

    @property
    def kept_in_blocks(self) -> list[bool]:
        """A table breaks between its blocks, or well inside one that is too long to keep whole."""
        starts = [
            index
            for index, (placed, following) in enumerate(pairwise(self.rows))
            if placed.row.kind == "heading" or (following.row.indent and not placed.row.indent)
        ]
        sizes = (end - start for start, end in pairwise(sorted({0, *starts, len(self.rows)})))
        return [
            index < size - 1 and (size <= _WHOLE_BLOCK or index < 2 or index >= size - 3)
            for size in sizes
            for index in range(size)
        ]


def lay_out(table: Table, landscape: bool | None = None) -> Grid:
    """Unless `landscape` says which way the page lies, it is turned for a table that needs it."""
    spread = [_spread(row, len(table.headings)) for row in table.rows]
    columns = [
        [cell.text for cells in spread if (cell := cells.get(index)) and cell.span == 1]
        for index in range(len(table.headings))
    ]
    fractions = [max(map(_fraction, texts), default=0) for texts in columns]
    bodies = [
        _body_width(heading, texts, fraction)
        for heading, texts, fraction in zip(table.headings, columns, fractions, strict=True)
    ]
    least, most = _width_ranges(table, bodies, _mark_room(table, spread, bodies, fractions))
    landscape = sum(least) > PORTRAIT_WIDTH if landscape is None else landscape
    widths = _widths(table, least, most, LANDSCAPE_WIDTH if landscape else PORTRAIT_WIDTH)

    def place(index: int, cell: Cell) -> PlacedCell:
        align = table.headings[index].align
        if cell.plot:
            return PlacedCell(cell, "plot")
        if align == "left" or (cell.span > 1 and index == 0):
            return PlacedCell(cell, "left")
        if align in ("centre", "plot") or cell.span > 1:
            return PlacedCell(cell, "centre")
        centring = (widths[index] - bodies[index]) / 2
        right = fractions[index] - _fraction(cell.text)
        left = bodies[index] - right - text_width(cell.text)
        return PlacedCell(cell, align, round(centring + right, 2), left - right if cell.text else 0)

    rows = [
        PlacedRow(row, [place(index, cell) for index, cell in cells.items()])
        for row, cells in zip(table.rows, spread, strict=True)
    ]
    runs = groupby(heading.above for heading in table.headings)
    spanners = [Cell(text, span=len(list(run))) for text, run in runs]
    spanners = spanners if any(cell.text for cell in spanners) else []
    headings = list(map(_placed_heading, table.headings))
    return Grid(landscape, widths, spanners, headings, rows, _lines(table, spread, widths), least)


def _placed_heading(heading: Heading) -> PlacedCell:
    align = "plot" if heading.scale else "left" if heading.align == "left" else "centre"
    return PlacedCell(Cell(heading.text, plot=heading.scale), align)


def _marks_width(marks: str) -> float:
    return _MARK_SIZE * text_width(marks) + _MARK_GAP if marks else 0


def with_columns(table: Table, columns: Sequence[int]) -> Table:
    """The table with only these columns. A cell that spans any of them stays."""

    def narrowed(row: Row) -> Row:
        if row.kind in ("heading", "gap"):
            return row
        cells = (
            replace(cell, span=span)
            for start, cell in _spread(row, len(table.headings)).items()
            if (span := sum(start <= column < start + cell.span for column in columns))
        )
        return replace(row, cells=list(cells))

    headings = [table.headings[column] for column in columns]
    return replace(table, headings=headings, rows=[narrowed(row) for row in table.rows])


def _lines(table: Table, spread: list[dict[int, Cell]], widths: list[float]) -> int:
    def lines(text: str, width: float) -> int:
        return 1 + int(1.05 * text_width(text) / width)

    rows = (
        max(lines(cell.text, sum(widths[at : at + cell.span])) for at, cell in cells.items())
        for cells in spread
    )
    return sum(rows) + sum(lines(note, 0.9 * sum(widths)) for note in table.notes)


def _spread(row: Row, size: int) -> dict[int, Cell]:
    """A row's cells by the column in which each starts, filled to the table's width."""
    cells = [Cell(each) if isinstance(each, str) else each for each in row.cells]
    if row.kind == "gap":
        return {0: Cell("⋮", span=size)}
    if row.kind == "heading":
        return {0: Cell(cells[0].text, cells[0].marks, span=size)}
    spread, index = {}, 0
    for cell in cells:
        spread[index] = cell
        index += cell.span
    return spread | {spare: Cell() for spare in range(index, size)}


def _fraction(text: str) -> float:
    """The width of what follows a number's units digit."""
    tail = _FRACTION.search(text) if _PLAIN_NUMBER.fullmatch(text) else None
    return text_width(tail[0]) if tail else 0


def _body_width(heading: Heading, texts: list[str], fraction: float) -> float:
    if heading.align == "plot":
        return max([_NARROWEST_PLOT, *map(text_width, texts)])
    if heading.align == "number":
        return max((text_width(t) - _fraction(t) for t in texts), default=0) + fraction
    widest = max((text_width(text) for text in texts), default=0)
    # A label may be bold, and indented.
    return 1.06 * widest + INDENT if heading.align == "left" else widest


def _mark_room(
    table: Table, spread: list[dict[int, Cell]], bodies: list[float], fractions: list[float]
) -> list[float]:
    """What each column needs for its footnote letters, which hang to the right of a number."""
    room = [0.0] * len(bodies)
    for cells in spread:
        for index, cell in cells.items():
            if not cell.marks or cell.span > 1:
                continue
            marks = _marks_width(cell.marks)
            if table.headings[index].align == "number":  # centred, so needed on both sides
                needed = 2 * (marks - fractions[index] + _fraction(cell.text)) - GUTTER / 4
            else:
                needed = text_width(cell.text) + marks - bodies[index]
            room[index] = max(room[index], needed)
    return room


def _width_ranges(
    table: Table, bodies: list[float], marks: list[float]
) -> tuple[list[float], list[float]]:
    """The least that each column needs, and the most that it can use."""
    least, most = [], []
    above = [heading.above for heading in table.headings]
    for heading, body, room in zip(table.headings, bodies, marks, strict=True):
        head = heading.text
        own = heading.above if above.count(heading.above) == 1 else ""
        words = (text_width(each, bold=True) for each in re.split("[ \n]", f"{own} {head}"))
        word = min(max(words), _LONGEST_UNBROKEN)
        floor = min(body, _NARROWEST_TEXT) if heading.align == "left" else body
        least.append(max(floor + room, word) + GUTTER)
        line = max(map(text_width, head.split("\n")))
        most.append(max(body + room, word, min(1.08 * line, 12)) + GUTTER)
    return least, most


def _widths(table: Table, least: list[float], most: list[float], room: float) -> list[float]:
    if sum(least) > room:
        return [width * room / sum(least) for width in least]
    # Labels that fit on a line come before headings that do.
    labels = [
        high if heading.align == "left" and high <= _LONG_LABEL else low
        for heading, low, high in zip(table.headings, least, most, strict=True)
    ]
    if sum(labels) <= room:
        least = labels
    elif labels != least:
        most = labels
    if sum(most) > room:
        share = (room - sum(least)) / (sum(most) - sum(least))
        return [low + share * (high - low) for low, high in zip(least, most, strict=True)]
    plots = [heading.align == "plot" for heading in table.headings]
    takers = plots if any(plots) else [True] * len(most)
    spare = (room - sum(most)) / sum(takers)
    return [width + spare * takes for width, takes in zip(most, takers, strict=True)]
