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
from reportgen.writers.plots import with_svg
from reportgen.writers.screen_fonts import with_screen_fonts
from reportgen.writers.templates import Templates


def output_html(paginated: Paginated, templates: Templates | None) -> str:
    return with_screen_fonts(lambda fonts: _filled(paginated, templates, False, fonts))


def output_pdf(paginated: Paginated, templates: Templates | None, fonts: Sequence[Path]) -> bytes:
    return to_pdf(_filled(paginated, templates, True, ()), fonts)


def _filled(
    paginated: Paginated, templates: Templates | None, for_pdf: bool, screen_fonts: object
) -> str:
    output = paginated.output
    # The table macro is the appendix's, so it is given an item, and asks for that item's grid.
    items, grids = list[Item | None](), dict[int, Grid]()
    for sheet in paginated.sheets:
        items.append(None)
        if placed := sheet.table:
            bare = replace(placed.table, caption="", notes=(), folded=False)
            items[-1], grids[id(bare)] = Item(bare, 1), with_svg(placed.grid)

    def lay_out(table: Table) -> Grid:
        return grids[id(table)]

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
        "screen_fonts": screen_fonts,
    }
    return render("output.html", variables, templates)
