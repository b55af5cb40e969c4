"""An output as HTML and as PDF, from the template `output.html`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from reportgen.outputs.document import Document, Table
from reportgen.outputs.grid import Grid
from reportgen.outputs.outline import Item
from reportgen.outputs.pagination import Paginated
from reportgen.writers.drawings.flat import inline_svg
from reportgen.writers.html import render
from reportgen.writers.pdf import to_pdf
from reportgen.writers.plots import for_html
from reportgen.writers.screen_fonts import screen_fonts
from reportgen.writers.templates import Templates


def output_html(paginated: Paginated, templates: Templates | None) -> str:
    return _filled(paginated, templates, for_pdf=False)


def output_pdf(paginated: Paginated, templates: Templates | None, fonts: Sequence[Path]) -> bytes:
    return to_pdf(_filled(paginated, templates, for_pdf=True), fonts)


def _filled(paginated: Paginated, templates: Templates | None, for_pdf: bool) -> str:
    output = paginated.output
    # The table macro is the appendix's, so it is given an item, and asks for that item's grid.
    items, grids = list[Item | None](), dict[int, Grid]()
    for sheet in paginated.sheets:
        items.append(None)
        if placed := sheet.table:
            bare = replace(placed.table, caption="", notes=(), folded=False)
            items[-1], grids[id(bare)] = Item(bare, 1), placed.grid

    def lay_out(table: Table, scales_in_head: bool = False) -> Grid:
        return for_html(grids[id(table)], scales_in_head)

    document = Document(
        output.label, output.title, output.protocol, (), status=output.status, paper=output.paper
    )
    variables = {
        "document": document,
        "items": [],
        "output": paginated,
        "table_items": items,
        "lay_out": lay_out,
        "figure_svg": lambda name, anchor: inline_svg(output.figures[name], anchor),
        "for_pdf": for_pdf,
        "screen_fonts": [] if for_pdf else screen_fonts(),
    }
    return render("output.html", variables, templates)
