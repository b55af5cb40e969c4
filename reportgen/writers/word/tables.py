"""A table, on the same grid as the HTML's."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from reportgen.outputs.document import Cell, Table
from reportgen.outputs.fonts import text_width
from reportgen.outputs.grid import INDENT, Grid, PlacedCell, PlacedRow
from reportgen.writers.word.markup import (
    KEEP_WITH_NEXT,
    escaped,
    paragraph,
    rule,
    run,
    runs,
    shade,
    twips,
)
from reportgen.writers.word.styles import CELL_MARGIN, LIGHT_RULE, TABLE_POINTS

_SCRIPT_SIZE = 0.62  # of a superscript, which Word sets at about two thirds and LibreOffice at 0.58
_GREY, _PINK = "E9E9E9", "FBE3E6"
_ROW_STYLES = {"heading": "TableSubheading", "alert": "TableAlert"}
_LEFT, _CENTRE, _RIGHT = (f'<w:jc w:val="{side}"/>' for side in ("left", "center", "right"))


@dataclass(frozen=True)
class TableWriter:
    table: Table
    grid: Grid
    width: float  # in points
    bookmarks: Mapping[str, str]

    def xml(self) -> str:
        columns = [self._twips(index, 1) for index in range(len(self.grid.widths))]
        title = escaped(self.table.caption[:255])
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in columns)
        kept = [*self.grid.kept[:-1], bool(self.table.notes)]
        body = map(self._row, self.grid.rows, kept)
        return (
            '<w:tbl><w:tblPr><w:tblStyle w:val="RuledTable"/>'
            f'<w:tblW w:w="{sum(columns)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            f'<w:tblCaption w:val="{title}"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>'
            f"{self._spanners()}{self._headings()}{''.join(body)}</w:tbl>"
        )

    def _spanners(self) -> str:
        # The rule is the paragraph's, so that it stops short of the next spanner's.
        ruled = (
            f"<w:pBdr>{rule('bottom', LIGHT_RULE, 1)}</w:pBdr>"
            '<w:spacing w:after="0"/><w:ind w:left="40" w:right="40"/>'
        )
        cells, index = [], 0
        for cell in self.grid.spanners:
            layout = ruled if cell.text and cell.span > 1 else '<w:spacing w:after="0"/>'
            content = paragraph("TableHeading", runs(cell.text, self.bookmarks), layout)
            cells.append(self._cell(index, cell.span, content, '<w:vAlign w:val="bottom"/>'))
            index += cell.span
        return _row(cells, repeated=True) if cells else ""

    def _headings(self) -> str:
        look = f'<w:tcBorders>{rule("bottom", LIGHT_RULE)}</w:tcBorders><w:vAlign w:val="bottom"/>'
        cells = []
        for index, heading in enumerate(self.table.headings):
            side = _LEFT if heading.align == "left" else ""
            content = paragraph("TableHeading", runs(heading.text, self.bookmarks), side)
            cells.append(self._cell(index, 1, content, look))
        return _row(cells, repeated=True)

    def _row(self, placed: PlacedRow, kept: bool) -> str:
        kind = placed.row.kind
        border = f"<w:tcBorders>{rule('top', LIGHT_RULE)}</w:tcBorders>" if kind == "total" else ""
        cells, index = [], 0
        for each in placed.cells:
            cell = each.cell
            grey = shade(_GREY) if cell.shaded or kind == "shaded" else ""
            layout = _CENTRE if kind == "gap" else self._layout(each, index, placed.row.indent)
            content = paragraph(
                _ROW_STYLES.get(kind, "TableText"), self._text(cell), KEEP_WITH_NEXT * kept + layout
            )
            look = border + (shade(_PINK) if kind == "alert" else grey)
            cells.append(self._cell(index, cell.span, content, look))
            index += cell.span
        return _row(cells)

    def _text(self, cell: Cell) -> str:
        text = runs(cell.text, self.bookmarks, "b" if cell.strong else "")
        return text + run(cell.marks, "sup", "upright")

    def _layout(self, placed: PlacedCell, index: int, indented: bool) -> str:
        if placed.align == "centre":
            return _CENTRE
        if placed.align == "left":
            indent = f'<w:ind w:left="{twips(INDENT * TABLE_POINTS)}"/>'
            return indent if indented and index == 0 else ""
        # An indent lines the points up. A decimal tab would depend on the reader's decimal mark.
        column = self.grid.widths[index]
        stretch = column * (self.width / self.grid.width - TABLE_POINTS)
        marks = _SCRIPT_SIZE * text_width(placed.cell.marks)
        right = max((placed.pad - marks) * TABLE_POINTS + stretch / 2, 0) - CELL_MARGIN
        return f'<w:ind w:left="{-twips(CELL_MARGIN)}" w:right="{twips(right)}"/>{_RIGHT}'

    def _cell(self, index: int, span: int, content: str, look: str) -> str:
        size = f'<w:tcW w:w="{self._twips(index, span)}" w:type="dxa"/>'
        joined = f'<w:gridSpan w:val="{span}"/>' if span > 1 else ""
        return f"<w:tc><w:tcPr>{size}{joined}{look}</w:tcPr>{content}</w:tc>"

    def _twips(self, index: int, span: int) -> int:
        scale = self.width / self.grid.width
        return sum(twips(scale * width) for width in self.grid.widths[index : index + span])


def _row(cells: Iterable[str], repeated: bool = False) -> str:
    return (
        f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * repeated}</w:trPr>{''.join(cells)}</w:tr>"
    )
