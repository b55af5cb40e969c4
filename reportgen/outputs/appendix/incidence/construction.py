"""How each group's cumulative incidence and its limits were reached."""

import numpy as np
import pandas as pd

from reportgen.analysis.incidence.curves import COLUMNS
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import NO_LIMIT, confidence
from reportgen.outputs.appendix.columns import column_key, column_text
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.document import Heading, Row, Table, heading_row
from reportgen.outputs.groups import group_name
from reportgen.stats.arrays import TOLERANCE, Ints
from reportgen.stats.method import Column
from reportgen.text.notation import typeset

# A group with more event times than this prints its first ones and those just before a landmark.
PRINTED_WHOLE_UP_TO = 25
_FIRST, _BEFORE_LANDMARK = 3, 2


def _tables(view: View) -> list[Table]:
    sides = [side for side in ("lower", "upper") if view.settings.sides in (side, "two-sided")]
    limits = [Column(side, side.capitalize(), "", 4) for side in sides]
    columns = [Column("time", "$t$", "", None), *COLUMNS, *limits]
    rows: list[Row] = []
    for group in view.groups:
        table = view.table("life-table", group=group)
        table = table[table["events"] + table["competing"] > 0]
        if len(table):
            rows += [heading_row(group_name(view, group)), *_rows(view, table, columns)]
    if not rows:
        return []
    headings = [
        Heading(typeset(each.symbol), above=confidence(view, view.level) * (each in limits))
        for each in columns
    ]
    left_out = "Times without an event of either kind are left out"
    if any(row.kind == "gap" for row in rows):
        left_out += ", and so are those marked by dots"
    notes = [
        typeset(f"$t$: {view.in_unit('time')}; ") + column_key(COLUMNS),
        "Shaded: the last event up to a landmark. " * any(row.kind == "shaded" for row in rows)
        + f"{left_out}; {view.path('life-table')} has every row.",
    ]
    return [Table(CONSTRUCTION.title, headings, rows, notes)]


def _rows(view: View, table: pd.DataFrame, columns: list[Column]) -> list[Row]:
    landmarks = np.multiply(view.settings.at or (), 1 + TOLERANCE)
    ends = np.searchsorted(table["time"].to_numpy(), landmarks, "right") - 1
    rows, previous = [], -1
    for position in _printed(len(table), ends):
        if position > previous + 1:
            rows.append(Row(kind="gap"))
        record, previous = table.iloc[position], position
        cells = [
            NO_LIMIT if np.isnan(record[each.key]) else column_text(view, each, record[each.key])
            for each in columns
        ]
        rows.append(Row(cells, "shaded" if position in ends else "plain"))
    return rows


def _printed(size: int, ends: Ints) -> list[int]:
    if size <= PRINTED_WHOLE_UP_TO:
        return list(range(size))
    before = {end - back for end in ends for back in range(_BEFORE_LANDMARK) if end >= back}
    return sorted({*range(_FIRST), *before, size - 1})


CONSTRUCTION = AppendixOutput(
    "construction-incidence",
    "table",
    "Construction: cumulative incidence",
    _tables,
    otherwise="No subject had an event of either kind.",
)
