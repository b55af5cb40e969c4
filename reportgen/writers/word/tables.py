"""A table, or the part of one that stands on a page."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.outputs.grid import Grid
from reportgen.outputs.page import STYLE
from reportgen.writers import plots
from reportgen.writers.office import OfficeCell, OfficeRow, OfficeTable, Role, twips
from reportgen.writers.word.markup import (
    KEEP_WITH_NEXT,
    LINE_BREAK,
    escaped,
    paragraph,
    rule,
    run,
    runs,
    shade,
)
from reportgen.writers.word.package import Package

_STYLES: dict[Role, str] = {
    "text": "TableText",
    "head": "TableHeading",
    "spanner": "TableSpanner",
    "subheading": "TableSubheading",
    "alert": "TableAlert",
}


@dataclass(frozen=True)
class TableWriter:
    package: Package
    bookmarks: Mapping[str, str]

    def xml(self, grid: Grid, width: float, title: str) -> str:
        """`width` is in points, and `title` is for a reader who cannot see the table."""
        office = OfficeTable(grid, width)
        columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in office.columns)
        heads = len(office.rows) - len(grid.rows)
        kept = [*[False] * heads, *grid.kept_in_blocks, False]
        return (
            '<w:tbl><w:tblPr><w:tblStyle w:val="RuledTable"/>'
            f'<w:tblW w:w="{sum(office.columns)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            f'<w:tblCaption w:val="{escaped(title[:255])}"/></w:tblPr>'
            f"<w:tblGrid>{columns}</w:tblGrid>{''.join(map(self._row, office.rows, kept))}</w:tbl>"
        )

    def _row(self, row: OfficeRow, kept: bool) -> str:
        sides = ["top"] * row.ruled_above + ["bottom"] * row.ruled_below
        rules = "".join(rule(side, STYLE.light_rule) for side in sides)
        borders = f"<w:tcBorders>{rules}</w:tcBorders>" if rules else ""
        low = '<w:vAlign w:val="bottom"/>' * row.repeated
        cells = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{each.twips}" w:type="dxa"/>{_span(each)}{borders}'
            f"{shade(each.fill)}{low}</w:tcPr>{self._paragraph(each, kept)}</w:tc>"
            for each in row.cells
        )
        return (
            f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * row.repeated}</w:trPr>{cells}</w:tr>"
        )

    def _paragraph(self, each: OfficeCell, kept: bool) -> str:
        cell, layout = each.cell, KEEP_WITH_NEXT * kept
        if each.underlined:
            layout += f"<w:pBdr>{rule('bottom', STYLE.light_rule, 1)}</w:pBdr>"
        if each.left or each.right:
            layout += f'<w:ind w:left="{twips(each.left)}" w:right="{twips(each.right)}"/>'
        layout += f'<w:jc w:val="{each.align}"/>'
        lines = (runs(line, self.bookmarks, "b" if cell.strong else "") for line in each.lines)
        content = LINE_BREAK.join(lines) + run(cell.marks, "sup", "upright")
        text = paragraph(_STYLES[each.role], content, layout)
        if not (png := each.picture):
            return text
        shown = self.package.picture(png, each.twips / 20, plots.HEIGHT, each.description)
        side = -twips(STYLE.cell_side)
        layout = f'{KEEP_WITH_NEXT * kept}<w:ind w:left="{side}" w:right="{side}"/>'
        return text * bool(cell.text) + paragraph("TablePlot", shown, layout)


def _span(each: OfficeCell) -> str:
    return f'<w:gridSpan w:val="{each.cell.span}"/>' if each.cell.span > 1 else ""
