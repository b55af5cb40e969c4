"""Subject identifiers: find repeats, and join a subject-level file on them."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.load.reading import ROWS_SHOWN, Reading
from reportgen.load.subjects import Deferred
from reportgen.load.table import DataColumn, DataTable, Floats, Ints, header_key
from reportgen.load.words import plural, quoted, some, trim
from reportgen.study.naming import setting

USUAL_NAMES = ("USUBJID", "SUBJID", "subject id", "subject", "patient id", "patient", "patid", "id")
MIXER = np.uint64(0x9E3779B97F4A7C15)  # any large odd number would do


def subject_column(reading: Reading) -> DataColumn | None:
    # A row of grouped data is not a subject.
    usual = None if reading.analysis.count else reading.optional(*USUAL_NAMES)
    return reading.role("subject", usual.name if usual else None)


def check_subjects(reading: Reading) -> None:
    """A subject may have only one row in an analysis."""
    column = subject_column(reading)
    if column is None:
        return
    reading.note("Subjects", f"{column.name}, checked for repeats")
    if repeats := _repeats(reading, column):
        cure = f"Remove the extra rows, or select one for each subject with {setting('where')}."
        if reading.analysis.subject is None and column.name.upper() != "USUBJID":
            cure += f" If this column does not identify subjects, set {setting('subject', '')}."
        reading.problems.append(f"Column {quoted(column.name)} repeats {repeats}. {cure}")


def identifier_source(reading: Reading, each: Ints | slice) -> Deferred:
    """How to name each subject, if that is ever asked: by identifier, or else by row."""
    column = reading.used.get(reading.filled.get("subject") or "")
    rows, row_numbers = reading.rows, reading.table.row_numbers

    def names() -> NDArray[np.object_]:
        positions = rows[each]
        if column is None:
            return row_numbers[positions].astype(str).astype(object)
        cells = column.cells.take(positions)
        return cells.spread([trim(text) for text in cells.texts], object)

    return Deferred(names)


def _all_distinct(reading: Reading, column: DataColumn) -> bool:
    """A quick proof, for the usual file, that spares the search for repeats."""
    if column.numbers is not None:
        return _distinct_numbers(reading.own(column.numbers))
    return column.prefixes is not None and _distinct_bytes(reading.own(column.prefixes))


def _distinct_numbers(numbers: Floats) -> bool:
    if (numbers[1:] > numbers[:-1]).all():
        return True
    if numbers.min() >= 0 and (largest := numbers.max()) < 10 * len(numbers):
        seen = np.zeros(int(largest) + 1, bool)  # serial numbers need no hash table
        seen[numbers.astype(np.int32)] = True
        return int(np.count_nonzero(seen)) == len(numbers)
    return len(pd.unique(numbers)) == len(numbers)


def _distinct_bytes(cells: NDArray[np.bytes_]) -> bool:
    characters = cells.view(np.int8)  # in which any byte beyond ASCII is negative
    plain = np.count_nonzero(characters > ord(" ")) == np.count_nonzero(characters)
    if not plain or (characters[:: cells.itemsize] == ord("=")).any():
        return False  # two different cells might be the same once trimmed
    if (cells[1:] > cells[:-1]).all():
        return True
    hashes = np.zeros(len(cells), np.uint64)
    for word in cells.view(np.uint64).reshape(len(cells), -1).T:
        hashes ^= word
        hashes *= MIXER
        hashes ^= hashes >> 32
    return len(pd.unique(hashes)) == len(hashes)


def _identifiers(reading: Reading, column: DataColumn) -> "pd.Series[str]":
    """Each row's identifier, or a blank, indexed by its row number."""
    cells = reading.cells(column)
    names = ["" if reading.is_missing(text) else trim(text) for text in cells.texts]
    rows = reading.table.row_numbers[reading.rows]
    return pd.Series(cells.spread(names, object), index=rows, dtype=object)


def _repeats(reading: Reading, column: DataColumn) -> str:
    """The subjects that have several rows, in words; blank if there are none."""
    if _all_distinct(reading, column):
        return ""
    names = _identifiers(reading, column)
    repeated = names[names.duplicated(keep=False) & (names != "")]
    subjects = repeated.unique()
    shown = [
        f"{quoted(name)} (rows {some(map(str, repeated.index[repeated == name]), 4)})"
        for name in subjects[:ROWS_SHOWN]
    ]
    listed = some(shown, ROWS_SHOWN, len(subjects))
    return f"{plural(len(subjects), 'subject')}: {listed}" if shown else ""


def joined(reading: Reading, adsl: DataTable) -> DataTable:
    """The table with the columns of `adsl` that it lacks. Problems go to `reading`."""
    table, other = reading.table, replace(reading.aside(), table=adsl)
    other.rows = np.arange(len(adsl.row_numbers))
    name = reading.analysis.subject or "USUBJID"
    ours, theirs = reading.column("subject", name), other.column("subject", name)
    if theirs and (repeats := _repeats(other, theirs)):
        other.problems.append(f"Column {quoted(theirs.name)} repeats {repeats}. Keep one row each.")
    reading.problems += [f"In {adsl.origin}: {problem}" for problem in other.problems]
    if not (ours and theirs) or other.problems:
        return table
    positions = _positions(_identifiers(reading, ours), _identifiers(other, theirs))
    cure = "Check that the two files are of the same study and the same data cut."
    reading.reject(ours, positions < 0, f"has a subject who is not in {adsl.origin}", cure)
    own = {header_key(name) for name in table.names}
    added = [c.joined(adsl, positions) for c in adsl.columns if header_key(c.name) not in own]
    unmatched = len(adsl.row_numbers) - len(np.unique(positions))
    summary = (
        f"{plural(len(adsl.row_numbers), 'subject')}, joined on {ours.name}; "
        f"{unmatched:,} of them have no row in the data file"
    )
    notes = [(f"ADSL {topic.lower()}", text) for topic, text in adsl.decisions]
    decisions = (*table.decisions, ("ADSL", summary), *notes)
    return replace(
        table,
        columns=(*table.columns, *added),
        decisions=decisions,
        adsl_layout=adsl.layout,
        doubts=(*table.doubts, *(f"in the subject-level file, {doubt}" for doubt in adsl.doubts)),
        comma_decimals=table.comma_decimals or adsl.comma_decimals,
    )


def _positions(wanted: "pd.Series[str]", among: "pd.Series[str]") -> Ints:
    position = {name: i for i, name in enumerate(among) if name}
    return np.array([position.get(name, -1) for name in wanted], dtype=np.intp)
