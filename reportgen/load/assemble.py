"""From the selected rows of one analysis to its subjects."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from reportgen.load import limits
from reportgen.load.covariates import read_covariates
from reportgen.load.events import read_events
from reportgen.load.flags import check_flags
from reportgen.load.groups import lacks_arms, read_groups
from reportgen.load.identifiers import check_subjects, identifier_source
from reportgen.load.labels import read_levels
from reportgen.load.layout import Layout
from reportgen.load.numbers import missing_numbers, read_numbers
from reportgen.load.reading import Reading
from reportgen.load.subjects import Exclusion, ReadingLog, Subjects
from reportgen.load.table import Bools, DataColumn, Ints
from reportgen.load.times import read_times
from reportgen.load.units import without_stale_unit
from reportgen.load.words import plural, quoted, some, trim
from reportgen.study.naming import setting

DEFAULT_NAME = "main"
DEFAULT_TITLE = "Time to event"


def assemble(selected: Reading, several: bool) -> tuple[Subjects | None, list[str]]:
    """The subjects, or else the problems. `several` says that this is one parameter of many."""
    selected = _without_zero_counts(selected)
    if not len(selected.rows):
        return None, ["Every count is 0, so there are no subjects."]
    reading, subjects = _attempt(selected, np.ones(len(selected.rows), bool), "", several)
    excluded: tuple[Exclusion, ...] = ()
    if reading.gaps and reading.analysis.exclude_missing:
        lacking = np.any([missing for _, missing in reading.gaps], axis=0)
        names = some(dict.fromkeys(column.name for column, _ in reading.gaps))
        if lacking.all():
            return None, [*reading.problems, f"No row is left once those that lack {names} go."]
        excluded = _exclusions(reading, lacking)
        # Read again, so that the groups and every count are those of the rows that stay.
        reading, subjects = _attempt(selected, ~lacking, f"Missing value in {names}", several)
    for column, missing in reading.gaps:
        cure = f"Fill it in, or leave such rows out with {setting('exclude_missing', 'true')}."
        reading.reject(column, missing, "is missing", cure)
    if reading.problems or subjects is None:
        return None, reading.problems
    return replace(subjects, log=replace(subjects.log, excluded=excluded)), []


def _attempt(
    selected: Reading, keep: Bools, reason: str, several: bool
) -> tuple[Reading, Subjects | None]:
    reading = selected.narrowed(keep, reason)
    counts = _counts(reading)
    check_subjects(reading)
    time, potential = read_times(reading)
    kinds = _text_column(reading, "description", "EVNTDESC")
    reasons = _text_column(reading, "censoring_reason", "CNSDTDSC")
    event, competing = read_events(reading, [column for column in (kinds, reasons) if column])
    group = read_groups(reading, counts)
    columns = read_covariates(reading)
    labels = _labels(reading)
    _check_roles(reading)
    if reading.problems or reading.gaps:
        return reading, None
    _name(reading, several)
    check_flags(reading)
    each = slice(None) if counts is None else np.repeat(np.arange(len(counts)), counts)
    return reading, Subjects(
        analysis=reading.analysis.model_copy(update=reading.filled),
        time=time[each],
        event=event[each],
        group=group[each],
        columns=columns.iloc[each].reset_index(drop=True),
        log=_log(reading),
        labels=labels,
        description=None if kinds is None else _texts(reading, kinds)[each],
        potential=None if potential is None else potential[each],
        lacks_arms=lacks_arms(reading),
        competing=None if competing is None else competing[each],
        censoring_reason=None if reasons is None else _texts(reading, reasons)[each],
        identify=identifier_source(reading, each),
        doubts=(*reading.table.doubts, *reading.doubts),
        layout=_layout(reading),
        adsl_layout=reading.table.adsl_layout,
    )


def _check_roles(reading: Reading) -> None:
    for first, second in (("time", "event"), ("time", "censor"), ("start", "end")):
        if (name := reading.filled.get(first)) and name == reading.filled.get(second):
            reading.problems.append(
                f"Column {quoted(name)} is named by both {setting(first)} and {setting(second)}. "
                "Give each its own column."
            )


def _without_zero_counts(reading: Reading) -> Reading:
    aside = reading.aside()
    counts = _counts(aside)
    if counts is None or counts.all():
        return reading
    return reading.narrowed(counts != 0, f"{aside.filled['count']} is 0")


def _counts(reading: Reading) -> Ints | None:
    """How many subjects each row of grouped data stands for."""
    column = reading.role("count")
    if column is None:
        return None
    counts = read_numbers(reading, column)
    missing_numbers(reading, column, counts)
    whole = np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts))
    reading.reject(
        column,
        ~whole & np.isfinite(counts),
        "is not a whole number of subjects",
        "Correct it; weights are not supported.",
    )
    counts = np.where(whole, np.minimum(counts, limits.MAX_ROWS + 1), 1)
    total = int(counts.sum())
    if total > limits.MAX_ROWS:
        reading.problems.append(
            f"Column {quoted(column.name)} adds up to more than {limits.MAX_ROWS:,} subjects, "
            f"which is the limit. Check {setting('count')}."
        )
    rows = plural(len(counts), "row")
    reading.note("Counts", f"{column.name}: {rows} for {plural(total, 'subject')}")
    return counts.astype(np.intp)


def _text_column(reading: Reading, key: str, usual_name: str) -> DataColumn | None:
    usual = reading.optional(usual_name)
    return reading.role(key, usual.name if usual else None)


def _texts(reading: Reading, column: DataColumn) -> pd.Categorical:
    # Spellings are merged unasked: no estimate depends on them.
    return read_levels(reading.aside(), column).categorical()


def _name(reading: Reading, several: bool) -> None:
    analysis, code = reading.analysis, reading.filled.get("name")
    parameter = reading.optional("PARAM") if code else None
    texts = reading.cells(parameter).counts() if parameter else {}
    time = reading.used.get(reading.filled.get("time") or "")
    found = max(sorted(filter(None, texts)), key=texts.__getitem__, default=code)
    if not found and time and not re.fullmatch(r"(?i)analysis value|time( \(\w+\))?", time.label):
        found = time.label
    title = without_stale_unit(reading, found or "") or DEFAULT_TITLE
    name = code or DEFAULT_NAME
    if analysis.name:
        name = f"{analysis.name}-{code}" if several else analysis.name
    if analysis.title:
        title = f"{analysis.title}: {title}" if several else analysis.title
    reading.filled.update(name=name, title=title)


def _labels(reading: Reading) -> dict[str, str]:
    labels = {name: column.label for name, column in reading.used.items() if column.label}
    if (time := reading.filled.get("time")) in labels:
        labels[time] = without_stale_unit(reading, labels[time])
    for name, label in reading.analysis.column_labels.items():
        if column := reading.column("column_labels", name):
            labels[column.name] = label
    return labels


def _log(reading: Reading) -> ReadingLog:
    table = reading.table
    return ReadingLog(
        rows_read=len(table.row_numbers) + sum(count for _, count in table.skipped),
        removed=(*table.skipped, *reading.removed),
        decisions=(*table.decisions, *reading.decisions),
    )


def _layout(reading: Reading) -> Layout:
    subject = reading.filled.get("subject")
    of_text = (c for c in reading.used.values() if c.numbers is None and c.name != subject)
    texts = (trim(text) for c in of_text if not c.typed for text in c.cells.texts if len(text) < 9)
    missing = {text for text in texts if text and reading.is_missing(text)}
    missing -= set(reading.filled["groups"])
    missing |= set(reading.data.missing_values or ())
    return replace(
        reading.table.layout, missing_values=tuple(sorted(missing)), **reading.conventions
    )


def _exclusions(reading: Reading, lacking: Bools) -> tuple[Exclusion, ...]:
    subject = reading.used.get(reading.filled.get("subject") or "")
    exclusions = []
    for index in np.flatnonzero(lacking):
        position = reading.rows[index]
        names = dict.fromkeys(column.name for column, missing in reading.gaps if missing[index])
        exclusions.append(
            Exclusion(
                row=int(reading.table.row_numbers[position]),
                subject=trim(subject.cells.at(position)) if subject else "",
                reason=f"{' and '.join(names)} {'is' if len(names) == 1 else 'are'} missing",
            )
        )
    return tuple(exclusions)
