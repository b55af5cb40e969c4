"""The treatment groups: their labels, their order and the reference."""

from dataclasses import replace

import numpy as np

from reportgen.load import limits
from reportgen.load.labels import Levels, read_levels
from reportgen.load.periods import arm_column
from reportgen.load.reading import Reading
from reportgen.load.slips import check_groups
from reportgen.load.subjects import ALL
from reportgen.load.table import DataColumn, Ints
from reportgen.load.words import fold, offer, quoted, some
from reportgen.study.naming import setting


def read_groups(reading: Reading, counts: Ints | None) -> Ints:
    """Each row's position in the groups, which are recorded with the reference."""
    analysis = reading.analysis
    is_adam = reading.table.first_of("AVAL", "CNSR", "PARAMCD")
    usual = arm_column(reading) if is_adam and analysis.group is None else None
    column = reading.role("group", usual)
    if column is None:
        unnamed = analysis.group is None and not usual
        if unnamed and (analysis.groups or analysis.reference):
            reading.problems.append(f"groups and reference need a column, {setting('group')}.")
        elif unnamed and analysis.group_labels:
            reading.problems.append(f"group_labels needs a column, {setting('group')}.")
        reading.filled.update(groups=(ALL,), reference=None)
        return np.zeros(len(reading.rows), np.intp)
    if (count := int(np.count_nonzero(reading.cells(column).sizes))) > 20 * limits.MAX_GROUPS:
        return _too_many(reading, column, count)  # without the work of comparing their spellings
    levels = read_levels(reading, column, analysis.groups, na_is_label=True)
    if len(levels.values) > limits.MAX_GROUPS:
        return _too_many(reading, column, len(levels.values))
    reading.need(column, levels.codes < 0)
    levels = _as_listed(reading, column, _relabelled(reading, column, levels))
    reading.filled.update(
        groups=tuple(levels.labels), reference=_reference(reading, column, levels)
    )
    check_groups(reading, column, levels, levels.sizes(counts))
    reading.note(
        "Groups", f"{column.name}, ordered {levels.basis}" if levels.basis else column.name
    )
    pairs = zip(levels.values, levels.labels, strict=True)
    if renamed := [f"{value} = {label}" for value, label in pairs if value != label]:
        reading.note("Group labels", "; ".join(renamed))
    return levels.codes


def lacks_arms(reading: Reading) -> bool:
    """Whether an ADaM file is pooled only because its arms were not found."""
    is_adam = all(map(reading.table.first_of, ("USUBJID", "PARAMCD")))
    return is_adam and reading.analysis.group is None and not reading.filled["group"]


def _too_many(reading: Reading, column: DataColumn, count: int) -> Ints:
    reading.problems.append(
        f"Column {quoted(column.name)} has {count:,} different values, and the limit is "
        f"{limits.MAX_GROUPS} groups. Check {setting('group')}, or keep some with "
        f"{setting('where')}."
    )
    return np.zeros(len(reading.rows), np.intp)


def _is_elsewhere(reading: Reading, column: DataColumn, name: str) -> bool:
    """Whether a group that this analysis lacks is in the file all the same, so not a slip."""
    labels = reading.analysis.group_labels
    names = {fold(name)} | {fold(value) for value in labels if fold(labels[value]) == fold(name)}
    return any({fold(text), fold(column.shown(text))} & names for text in column.cells.texts)


def _unknown(reading: Reading, column: DataColumn, levels: Levels, name: str, key: str) -> None:
    row = f"row of {code}" if (code := reading.filled.get("name")) else "row"
    reading.problems.append(
        f"{key} names {quoted(name)}, which no analysed {row} has in column {quoted(column.name)}."
        + offer(name, levels.labels, "groups")
    )


def _relabelled(reading: Reading, column: DataColumn, levels: Levels) -> Levels:
    labels = list(levels.labels)
    for value, label in reading.analysis.group_labels.items():
        if (position := levels.find(value)) is not None:
            labels[position] = label.strip() or labels[position]
        elif not _is_elsewhere(reading, column, value):
            _unknown(reading, column, levels, value, "group_labels")
    if len(set(labels)) == len(labels):
        return replace(levels, labels=labels)
    # Several values under one label are pooled into one group.
    pooled = list(dict.fromkeys(labels))
    members = [
        [v for v, own in zip(levels.values, labels, strict=True) if own == p] for p in pooled
    ]
    codes = np.array([*map(pooled.index, labels), -1], np.intp)[levels.codes]
    return Levels([", ".join(values) for values in members], pooled, codes, levels.basis)


def _as_listed(reading: Reading, column: DataColumn, levels: Levels) -> Levels:
    if not reading.analysis.groups:
        return levels
    order: list[int] = []
    for name in reading.analysis.groups:
        position = levels.find(name)
        if position in order:
            reading.problems.append(f"groups lists {quoted(name)} twice. Remove one.")
        elif position is not None:
            order.append(position)
        elif _is_elsewhere(reading, column, name):
            reading.note("Group without subjects", name)
        else:
            _unknown(reading, column, levels, name, "groups")
    unlisted = [i for i in range(len(levels.values)) if i not in order]
    reading.reject(
        column,
        np.isin(levels.codes, unlisted),
        "has a value that groups does not list",
        f"Correct it, add {some(quoted(levels.labels[i]) for i in unlisted)} to groups, "
        f"or leave those rows out with {setting('where')}.",
    )
    order += unlisted
    return Levels(
        [levels.values[i] for i in order],
        [levels.labels[i] for i in order],
        np.append(np.argsort(order), -1)[levels.codes],
        "as the study lists them",
    )


def _reference(reading: Reading, column: DataColumn, levels: Levels) -> str | None:
    name, alone = reading.analysis.reference, len(levels.labels) < 2
    position = 0 if name is None else levels.find(name)
    if name is not None and position is None:
        if not (alone and _is_elsewhere(reading, column, name)):
            _unknown(reading, column, levels, name, setting("reference"))
        return None
    return None if alone else levels.labels[position or 0]
