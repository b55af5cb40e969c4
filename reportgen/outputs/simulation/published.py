"""The section that sets each published cell beside ours."""

from collections.abc import Callable, Mapping

import pandas as pd

from reportgen.outputs.document import Block, Cell, Figure, Heading, Paragraph, Row, Section, Table
from reportgen.outputs.figures.simulation import AGREEMENT
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.paging import chunks, part_of
from reportgen.outputs.simulated_rates import Record
from reportgen.simulate.published import DIFFERS, STANDARD_ERRORS, agreement, table_name
from reportgen.text.numbers import percent, short

_MEASURES = {
    "error_low": "low error",
    "error_high": "high error",
    "rejected": "rejection rate",
    "mse_saving": "mean squared error saved by median-unbiased",
}
_WORDS: dict[str, Callable[[Record], str]] = {
    "scenario": lambda cell: cell["scenario"],
    "n": lambda cell: f"n = {short(cell['n'])}",
    "at": lambda cell: f"t = {short(round(cell['at'], 3))}",
    "level": lambda cell: percent(cell["level"]),
    "method": lambda cell: cell["method"],
    "given": lambda cell: cell["given"].replace(",", ", "),
    "measure": lambda cell: _MEASURES.get(cell["measure"], cell["measure"].replace("_", " ")),
}
_MOST_METHODS_ACROSS = 8


def published_section(cells: pd.DataFrame) -> Section:
    rule = (
        f"A simulated cell agrees if it lies within {STANDARD_ERRORS} standard errors of the "
        "difference between the two simulations, plus the printed rounding; a calculated one if "
        "it agrees to the printed rounding. A misprint is judged by its correction. The file "
        "published.csv holds each cell with the difference allowed."
    )
    counts = [
        Row([table_name(table), *map(str, numbers)])
        for table, *numbers in agreement(cells).itertuples(index=False)
    ]
    headings = [
        Heading("In the paper", "left"),
        *map(Heading, ("Cells", "Agree", "Misprints", "Differ")),
    ]
    blocks: list[Block] = [
        Paragraph(rule),
        Table("Agreement with the paper", headings, counts),
        Figure(AGREEMENT, "Each published cell against ours", ["Crosses: cells that differ."]),
    ]
    for table, own in cells.groupby("table", sort=False):
        blocks += _side_by_side(str(table), own)
    return Section("Published cells beside ours", blocks, new_page=True)


def _side_by_side(table: str, cells: pd.DataFrame) -> list[Table]:
    """Methods run across, as in the papers, unless there are too many."""
    varying = [key for key in _WORDS if cells[key].nunique() > 1]
    wide = cells["method"].nunique() > _MOST_METHODS_ACROSS
    across = [key for key in varying if key in (("at", "measure") if wide else ("method", "given"))]
    across = across or ["method"]
    down = [key for key in varying if key not in across]

    def label(cell: Record, keys: list[str]) -> str:
        return ", ".join(filter(None, (_WORDS[key](cell) for key in keys)))

    records = cells.to_dict("records")
    grid = {(label(cell, down), label(cell, across)): cell for cell in records}
    measure = "" if "measure" in varying else f": {label(records[0], ['measure'])}"
    parts = chunks(list(dict.fromkeys(column for _, column in grid)), 4 if wide else 5)
    return [
        _table(f"The paper's {table_name(table)}{measure}{part_of(parts, part)}", part, grid)
        for part in parts
    ]


def _table(caption: str, columns: tuple[str, ...], grid: Mapping[tuple[str, str], Record]) -> Table:
    footnotes = Footnotes()
    rows = []
    for line in dict.fromkeys(line for line, _ in grid):
        pairs = [_pair(grid.get((line, column)), footnotes) for column in columns]
        rows.append(Row([line, *(cell for pair in pairs for cell in pair)]))
    headings = [Heading(side, above=column) for column in columns for side in ("Paper", "Ours")]
    shaded = any(cell["verdict"] == DIFFERS for (_, each), cell in grid.items() if each in columns)
    notes = ["Shaded: the two differ." if shaded else "Every cell agrees.", *footnotes.notes()]
    return Table(caption, [Heading("", "left"), *headings], rows, notes)


def _pair(cell: Record | None, footnotes: Footnotes) -> list[Cell]:
    if cell is None:
        return [Cell(), Cell()]
    mark = footnotes.mark(f"A misprint for {cell['corrected']}.") if cell["corrected"] else ""
    differs = cell["verdict"] == DIFFERS
    return [
        Cell(cell["printed"], mark, shaded=differs),
        Cell(cell["ours"], strong=differs, shaded=differs),
    ]
