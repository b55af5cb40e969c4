"""What Word and RTF share: the cells of a table, with their formats settled.

Lengths are in points, unless they are called twips.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

from reportgen.outputs.document import Cell, Scale
from reportgen.outputs.fonts import text_width
from reportgen.outputs.grid import INDENT, Grid, PlacedCell, PlacedRow
from reportgen.outputs.page import STYLE
from reportgen.text.inline import lines_of
from reportgen.writers.plots import plot_png

_SCRIPT_SIZE = 0.62  # of a superscript, which Word sets at about two thirds and LibreOffice at 0.58

Role = Literal["text", "head", "spanner", "subheading", "alert"]
# The space above and below the text of each kind of cell.
SPACING: dict[Role, tuple[float, float]] = {
    "text": (STYLE.cell_end, STYLE.cell_end),
    "alert": (STYLE.cell_end, STYLE.cell_end),
    "subheading": (STYLE.subheading_top, STYLE.cell_end),
    "head": (STYLE.head_end, STYLE.head_end),
    "spanner": (STYLE.head_end, 0),
}
_ROLES: dict[str, Role] = {"heading": "subheading", "alert": "alert"}


def twips(points: float) -> int:
    return round(20 * points)


@dataclass(frozen=True)
class OfficeCell:
    cell: Cell
    twips: int  # its width
    role: Role
    align: Literal["left", "center"]
    left: float = 0  # indents
    right: float = 0
    fill: str = ""

    @property
    def underlined(self) -> bool:
        """By a rule of its paragraph's, which stops short of the next spanner's."""
        return self.role == "spanner" and bool(self.cell.text) and self.cell.span > 1

    @property
    def lines(self) -> Sequence[str]:
        """Only a heading keeps its line breaks."""
        return lines_of(self.cell.text) if self.role in ("head", "spanner") else [self.cell.text]

    @property
    def description(self) -> str:
        """Of its picture."""
        if isinstance(self.cell.plot, Scale):
            return "Axis: " + ", ".join(label for _, label in self.cell.plot.ticks)
        return "The interval of this row, drawn"

    @property
    def picture(self) -> bytes | None:
        """A PNG file as wide as the cell."""
        return plot_png(self.cell.plot, self.twips / 20) if self.cell.plot else None


@dataclass(frozen=True)
class OfficeRow:
    cells: list[OfficeCell]
    repeated: bool = False  # on each page
    ruled_above: bool = False
    ruled_below: bool = False


class OfficeTable:
    """A table on the same grid as the HTML's, stretched to `width`."""

    def __init__(self, grid: Grid, width: float) -> None:
        self._grid = grid
        self.columns = [twips(each * width / grid.width) for each in grid.widths]
        self.rows = [*self._head(), *map(self._row, grid.rows)]

    def _head(self) -> list[OfficeRow]:
        headings = [
            OfficeCell(each.cell, width, "head", "left" if each.align == "left" else "center")
            for each, width in zip(self._grid.headings, self.columns, strict=True)
        ]
        above = self._grid.spanners
        spanners = [
            OfficeCell(cell, self._width(start, cell), "spanner", "center", left=2, right=2)
            for cell, start in zip(above, _starts(above), strict=False)
        ]
        rows = [OfficeRow(spanners, repeated=True)] if spanners else []
        return [*rows, OfficeRow(headings, repeated=True, ruled_below=True)]

    def _row(self, placed: PlacedRow) -> OfficeRow:
        starts = _starts([each.cell for each in placed.cells])
        cells = [self._cell(placed, *pair) for pair in zip(placed.cells, starts, strict=False)]
        return OfficeRow(cells, ruled_above=placed.row.kind == "total")

    def _cell(self, placed: PlacedRow, each: PlacedCell, start: int) -> OfficeCell:
        cell, kind, size = each.cell, placed.row.kind, STYLE.table.size
        shade = STYLE.shade if cell.shaded or kind == "shaded" else ""
        fill = STYLE.alert_shade if kind == "alert" else shade
        width, role, side = self._width(start, cell), _ROLES.get(kind, "text"), STYLE.cell_side
        if each.align == "left" and kind != "gap":
            indent = INDENT * size if placed.row.indent and not start else 0
            return OfficeCell(cell, width, role, "left", indent, fill=fill)
        if each.align != "number":
            return OfficeCell(cell, width, role, "center", fill=fill)
        # An indent lines the points up. A decimal tab would depend on the reader's decimal mark.
        shift = size * (each.offset + _SCRIPT_SIZE * text_width(cell.marks))
        left, right = max(shift, 0) - side, max(-shift, 0) - side
        return OfficeCell(cell, width, role, "center", left, right, fill)

    def _width(self, start: int, cell: Cell) -> int:
        return sum(self.columns[start : start + cell.span])


def _starts(cells: list[Cell]) -> list[int]:
    return list(accumulate((cell.span for cell in cells), initial=0))
