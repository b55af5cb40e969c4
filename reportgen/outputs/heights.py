"""How much of a page a text, a table or a drawing takes, in points, and where a table breaks."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from reportgen.outputs.document import Cell
from reportgen.outputs.fonts import line_count
from reportgen.outputs.grid import INDENT, Grid, PlacedRow
from reportgen.outputs.page import STYLE, Page, Type
from reportgen.text.inline import Text

CONTINUED = " (continued)"
ROW_HEIGHT = STYLE.table.line + 2 * STYLE.cell_end
_VIEW_BOX = re.compile(rb'viewBox="[-\d.]+ [-\d.]+ ([\d.]+) ([\d.]+)"')


def usable_height(page: Page) -> float:
    """A little is kept free for the differences between the programs that show a page."""
    return page.text_height - STYLE.text.line


def text_height(text: str, kind: Type, width: float, bold: bool = False) -> float:
    return kind.line * line_count(text, width / kind.size, bold)


def note_height(note: str, width: float) -> float:
    return STYLE.note_gap + text_height(note, STYLE.note, width)


def drawing_size(svg: bytes) -> tuple[float, float]:
    box = _VIEW_BOX.search(svg)
    assert box
    return float(box[1]), float(box[2])


class TableHeights:
    """Of a table that is stretched to `width`."""

    def __init__(self, grid: Grid, width: float) -> None:
        self._grid = grid
        self._edges = [0, *accumulate(each * width / grid.width for each in grid.widths)]
        headings = [each.cell for each in grid.headings]
        self.head = 2 * STYLE.heavy_rule + self._head_row(headings) + self._head_row(grid.spanners)
        self.rows = [self._row(placed) for placed in grid.rows]

    @property
    def whole(self) -> float:
        return self.head + sum(self.rows)

    def pieces(self, first: float, later: float, after: float = 0) -> Iterator[tuple[Grid, float]]:
        """The rows of each page with their height, given the room on the first and on later ones.

        The last also has room for `after`. A page that starts inside a block names the block.
        """
        rows, kept = self._grid.rows, self._grid.kept_in_blocks
        start, room = 0, first
        while True:
            opening = self._opening(start)
            used = self.head + sum(map(self._row, opening))
            end = self._end(start, room - used, after, kept)
            grid = replace(self._grid, rows=[*opening, *rows[start:end]], lines=0)
            yield grid, used + sum(self.rows[start:end])
            if end >= len(rows):
                return
            start, room = end, later

    def _end(self, start: int, room: float, after: float, kept: list[bool]) -> int:
        count, end, used = len(self.rows), start, 0.0
        while end < count and used + self.rows[end] + after * (end == count - 1) <= room:
            end, used = end + 1, used + self.rows[end]
        if end == count:
            return end
        # A better place to break is not worth half a page.
        better = (at for at in range(end, (start + end) // 2, -1) if not kept[at - 1])
        end = next(better, end)
        ends_on_heading = end > start + 1 and self._grid.rows[end - 1].row.kind == "heading"
        return max(end - ends_on_heading, start + 1)

    def _opening(self, start: int) -> list[PlacedRow]:
        rows = self._grid.rows
        if not start or not rows[start].row.indent:
            return []
        head = next((each for each in reversed(rows[:start]) if not each.row.indent), None)
        if head is None:
            return []
        first = head.cells[0]
        cell = Cell(Text(first.cell.text, CONTINUED), span=len(self._grid.widths))
        row = replace(head.row, cells=[cell], kind="heading")
        return [PlacedRow(row, [replace(first, cell=cell, align="left")])]

    def _head_row(self, cells: list[Cell]) -> float:
        starts = accumulate((cell.span for cell in cells), initial=0)
        return max(map(self._head_cell, cells, starts), default=0)

    def _head_cell(self, cell: Cell, start: int) -> float:
        lines = (replace(cell, text=line) for line in cell.text.splitlines())
        text = STYLE.table.line * sum(self._lines(line, start, 0, True) for line in lines)
        return text + ROW_HEIGHT * bool(cell.plot) + 2 * STYLE.head_end

    def _row(self, placed: PlacedRow) -> float:
        kind, lines, start = placed.row.kind, 1, 0
        for each in placed.cells:
            if each.align != "number":
                indent = INDENT if placed.row.indent and not start else 0
                bold = each.cell.strong or kind == "alert"
                lines = max(lines, self._lines(each.cell, start, indent, bold))
            start += each.cell.span
        top = STYLE.subheading_top if kind in ("heading", "total") else STYLE.cell_end
        return top + lines * STYLE.table.line + STYLE.cell_end

    def _lines(self, cell: Cell, start: int, indent: float, bold: bool) -> int:
        width = self._edges[start + cell.span] - self._edges[start] - 2 * STYLE.cell_side
        text = f"{cell.text}{cell.marks}"
        return line_count(text, max(width / STYLE.table.size - indent, 1), bold)
