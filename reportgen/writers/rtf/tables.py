"""A table as rows of cells, whose head rows repeat if it is ever carried to another page."""

from itertools import accumulate

from reportgen.outputs.page import STYLE, Type
from reportgen.outputs.pagination import PlacedTable
from reportgen.writers import plots
from reportgen.writers.office import SPACING, OfficeCell, OfficeRow, OfficeTable, Role, twips
from reportgen.writers.rtf.markup import colour, escaped, font, picture, rule, runs

_FONTS: dict[Role, str] = {
    "head": r"\keepn\b\ab",
    "spanner": r"\keepn\b\ab",
    "subheading": r"\keepn\i\ai",
    "alert": rf"\b\ab\cf{colour(STYLE.alert)}",
}


def table_rtf(placed: PlacedTable, width: float) -> str:
    rows = OfficeTable(placed.grid, width).rows
    return "".join(_row(row, row is rows[0], row is rows[-1]) for row in rows)


def _row(row: OfficeRow, first: bool, last: bool) -> str:
    above = STYLE.heavy_rule if first else STYLE.light_rule * row.ruled_above
    below = STYLE.heavy_rule if last else STYLE.light_rule * row.ruled_below
    look = r"\clvertalb" * row.repeated + "".join(
        rf"\clbrdr{side}{rule(points)}" for side, points in (("t", above), ("b", below)) if points
    )
    edges = accumulate(each.twips for each in row.cells)
    cells = "".join(
        look + (rf"\clcbpat{colour(each.fill)}" if each.fill else "") + rf"\cellx{edge}"
        for each, edge in zip(row.cells, edges, strict=True)
    )
    side = twips(STYLE.cell_side)
    settings = rf"\trgaph{side}\trleft0\trkeep\trpaddl{side}\trpaddfl3\trpaddr{side}\trpaddfr3"
    settings += r"\trhdr" * row.repeated
    return f"\\trowd{settings}{cells}\n{''.join(map(_cell, row.cells))}\\row\n"


def _cell(each: OfficeCell) -> str:
    cell, (before, after) = each.cell, SPACING[each.role]
    layout = rf"\intbl\q{each.align[0]}\sb{twips(before)}\sa{twips(after)}"
    if each.left or each.right:
        layout += rf"\li{twips(each.left)}\ri{twips(each.right)}"
    if each.underlined:
        layout += rf"\brdrb{rule(STYLE.light_rule)}\brsp20"
    layout += _FONTS.get(each.role, "") + r"\b\ab" * cell.strong
    marks = rf"{{\b0\i0\super {escaped(cell.marks)}}}" if cell.marks else ""
    text = f"{font(STYLE.table)}{layout} " + r"\line ".join(map(runs, each.lines)) + marks
    if not (png := each.picture):
        return text + "\\cell\n"
    shown = picture(png, each.twips / 20, plots.HEIGHT, each.description)
    side = -twips(STYLE.cell_side)
    plot = rf"{font(Type(1, plots.HEIGHT), exact=False)}\intbl\li{side}\ri{side} {shown}"
    return (text + r"\par") * bool(cell.text) + plot + "\\cell\n"
