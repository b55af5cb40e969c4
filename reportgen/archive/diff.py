"""The results that differ between two tables."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reportgen.archive.result_files import FLAGS, KEYS, VALUES, ResultFile, csv_lines
from reportgen.errors import InputError

TOLERANCE = 1e-8
CHANGED, ADDED, REMOVED = "changed", "only in new", "only in old"

Row = dict[str, Any]
Labels = dict[str, list[str]]
_NO_VALUE: Row = {"column": "", "old": "", "new": "", "difference": math.nan}


@dataclass(frozen=True)
class TableComparison:
    differences: pd.DataFrame  # a line for each value that differs, and each row without a match
    matched: int
    not_compared: list[str]  # the columns that only one table has
    # For the old table and the new, by column: the labels that the other table never uses.
    lone_labels: tuple[Labels, Labels]


def close(old: float, new: float, tolerance: float) -> bool:
    """Absolutely below 1 and relatively above. NaN and infinity equal only themselves."""
    both_missing = math.isnan(old) and math.isnan(new)
    return both_missing or math.isclose(old, new, rel_tol=tolerance, abs_tol=tolerance)


def compare(
    old: ResultFile, new: ResultFile, tolerance: float, with_flags: bool | None = None
) -> TableComparison:
    """Flags are compared, unless `with_flags` says, if both tables record any."""
    shared = [name for name in old.columns if name in new.columns]
    keys = [name for name in KEYS if name in shared]
    values = [name for name in VALUES if name in shared]
    if not values:
        raise InputError(f"{old.origin} and {new.origin} share none of {', '.join(VALUES)}.")
    if with_flags is None:
        with_flags = all(any(row.get(FLAGS) for row in each.rows) for each in (old, new))
    if with_flags and FLAGS in shared:
        values.append(FLAGS)
    before, after = _by_key(old, keys), _by_key(new, keys)
    lines = []
    for key, row in (before | after).items():
        labels = {name: row[name] for name in keys}
        if key in before and key in after:
            lines += [labels | each for each in _changes(before[key], row, values, tolerance)]
        else:
            lines.append(labels | {"change": ADDED if key in after else REMOVED, **_NO_VALUE})
    table = pd.DataFrame(lines, columns=[*keys, "change", *_NO_VALUE])
    lone = [name for name in (*old.columns, *new.columns) if name not in shared]
    unshared = _lone_labels(old, new, keys), _lone_labels(new, old, keys)
    return TableComparison(table, len(before.keys() & after.keys()), lone, unshared)


def _lone_labels(table: ResultFile, other: ResultFile, keys: list[str]) -> Labels:
    """Why rows have no match: a group spelled another way would else go unseen with --common."""

    def labels(of: ResultFile, key: str) -> set[str]:
        return {_text(row[key]) for row in of.rows}

    lone = {key: labels(table, key) - labels(other, key) - {""} for key in keys if key != "at"}
    return {key: sorted(names) for key, names in lone.items() if names}


def row_key(row: Row, keys: Sequence[str] = KEYS) -> tuple[str, ...]:
    # A time that was computed, such as a horizon in months, may differ in its last digits.
    return tuple(f"{row[k]:.9g}" if isinstance(row[k], float) else row[k] for k in keys)


def _by_key(table: ResultFile, keys: list[str]) -> dict[tuple[object, ...], Row]:
    rows: dict[tuple[object, ...], Row] = {}
    seen: Counter[tuple[str, ...]] = Counter()
    for row in table.rows:
        key = row_key(row, keys)
        seen[key] += 1
        if seen[key] > 1 and len(keys) < len(KEYS):
            shown = ", ".join(each for each in key if each not in ("", "nan"))
            absent = ", ".join(name for name in KEYS if name not in keys)
            raise InputError(
                f"{table.origin} has several rows for {shown}. "
                f"Give both tables the columns that tell them apart, out of {absent}."
            )
        rows[*key, seen[key]] = row
    return rows


def _changes(old: Row, new: Row, columns: list[str], tolerance: float) -> list[Row]:
    lines = []
    for name in columns:
        was, now = old[name], new[name]
        if was != now and (name == FLAGS or not close(was, now, tolerance)):
            gap = now - was if name != FLAGS and math.isfinite(now - was) else math.nan
            line = {"column": name, "old": _text(was), "new": _text(now), "difference": gap}
            lines.append({"change": CHANGED, **line})
    return lines


def _text(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return "" if math.isnan(value) else repr(value).removesuffix(".0")


def same_table(old: bytes, new: bytes, tolerance: float) -> bool:
    """Whether two stored tables agree, row for row, in the columns that both have."""
    before, after = (_columns(each) for each in (old, new))
    return all(
        len(cells) == len(after[name])
        and all(_same_cell(*pair, tolerance) for pair in zip(cells, after[name], strict=True))
        for name, cells in before.items()
        if name in after
    )


def _columns(content: bytes) -> dict[str, list[str]]:
    lines = csv_lines(content.decode(errors="replace"))
    return {name: cells for name, *cells in zip(*lines, strict=False)}


def _same_cell(old: str, new: str, tolerance: float) -> bool:
    try:
        return old == new or close(float(old), float(new), tolerance)
    except ValueError:
        return False
