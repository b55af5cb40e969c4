"""Find the rows that end in a competing event: by their event code, or by their description."""

from collections.abc import Collection, Sequence

import numpy as np

from reportgen.errors import did_you_mean
from reportgen.load.reading import Reading
from reportgen.load.table import Bools, DataColumn
from reportgen.load.words import fold, plural, quoted, some, trim
from reportgen.study.naming import setting

KEY = "competing_values"


def competing_codes(
    reading: Reading, column: DataColumn, events: Collection[str], described: Sequence[DataColumn]
) -> set[str]:
    """The codes of the event column that compete. `events` are those that mark the event."""
    codes: set[str] = set()
    for value in reading.analysis.competing_values:
        named = _named(column, value)
        if named.isdisjoint(events) and fold(value) not in events:
            codes |= named
        elif not any(_named(other, value) for other in described if other is not column):
            reading.problems.append(
                f"{quoted(value)} in column {quoted(column.name)} marks the event, so it cannot "
                f"also be in {setting(KEY)}. Name the code or the description of the event that "
                "competes with it."
            )
    return codes


def competing_rows(
    reading: Reading,
    column: DataColumn | None,
    codes: Collection[str],
    described: Sequence[DataColumn],
) -> Bools:
    """A description makes a row competing whether its code says event or censored."""
    found = [(column, set(codes))] if column else []
    for value in reading.analysis.competing_values:
        if column and _named(column, value) & set(codes):
            continue
        if places := [(one, named) for one in described if (named := _named(one, value))]:
            found += places
        else:
            _never_occurs(reading, value, [column, *described] if column else described)
    competing = np.zeros(len(reading.rows), bool)
    parts = []
    for one, named in found:
        cells = reading.cells(one)
        rows = cells.among([fold(text) in named for text in cells.texts])
        if rows.any():
            values = (one.shown(text) for text in cells.counts() if fold(text) in named)
            parts.append(f"{one.name} is {some(values)} ({plural(int(rows.sum()), 'row')})")
        competing |= rows
    reading.note("Competing events", "; ".join(parts) or "none occurred")
    return competing


def _named(column: DataColumn, value: str) -> set[str]:
    """The codes, anywhere in the file, that `value` is or labels."""
    present = {fold(text) for text in column.cells.texts if trim(text)}
    labelled = {code for code, label in column.value_labels.items() if fold(label) == fold(value)}
    return ({fold(value)} | labelled) & (present | column.value_labels.keys())


def _never_occurs(reading: Reading, value: str, columns: Sequence[DataColumn]) -> None:
    held = [one.shown(text) for one in columns for text in reading.cells(one).counts() if text]
    names = " or ".join(dict.fromkeys(one.name for one in columns)) or "the file"
    reading.doubt(
        f"{quoted(value)}, named by {setting(KEY)}, is nowhere in {names}, so no subject has that "
        f"competing event.{did_you_mean(value, held)}"
    )
