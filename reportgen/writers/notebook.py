"""A table as bare HTML, which takes a notebook's own style."""

from markupsafe import Markup

from reportgen.outputs.document import Cell, Table
from reportgen.writers.plots import lay_out_html

_CELL = Markup('<td colspan="{}" style="text-align: {}; {}">{}<sup>{}</sup></td>')


def notebook_table(table: Table) -> Markup:
    def cell(each: Cell, align: str, style: str = "") -> Markup:
        side = "left" if align == "left" else "center"
        return _CELL.format(each.span, side, style, each.text, each.marks)

    rows = [[cell(Cell(each.text), each.align, "font-weight: bold") for each in table.headings]]
    for placed in lay_out_html(table).rows:
        style = "font-style: italic" if placed.row.kind == "heading" else ""
        style = "padding-left: 1.5em" if placed.row.indent else style
        rows.append([cell(each.cell, each.align, style) for each in placed.cells])
    body = Markup("").join(Markup("<tr>{}</tr>").format(Markup("").join(row)) for row in rows)
    return Markup("<p><b>{}</b></p><table>{}</table><p><small>{}</small></p>").format(
        table.caption, body, Markup("<br>").join(table.notes)
    )
