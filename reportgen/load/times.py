"""Each subject's time, from a column or from two dates, and how long it could have been."""

import numpy as np

from reportgen.load.dates import day_number, read_dates
from reportgen.load.durations import as_numbers
from reportgen.load.numbers import missing_numbers, read_numbers
from reportgen.load.reading import Reading
from reportgen.load.table import Bools, DataColumn, Floats
from reportgen.load.unit_words import DAYS_IN
from reportgen.load.units import converted, rescaled, unit_of
from reportgen.load.words import quoted, some, trim
from reportgen.study.naming import setting

CENSOR_MARK = "+"


def read_times(reading: Reading) -> tuple[Floats, Floats | None]:
    """The times and the potential follow-up, both in the unit of the report."""
    unit: str | None
    if reading.analysis.end:
        times, unit = _between_dates(reading), "days"
    else:
        times, unit = _from_column(reading)
    potential = _potential(reading, times, unit)
    if potential is not None:
        potential = converted(reading, potential, unit)
    if np.signbit(times).any():
        times = times + 0.0  # turns −0 into 0
    return converted(reading, times, unit), potential


def marked_censored(reading: Reading) -> Bools | None:
    """Which times are written as 12+, or stored so, as in R's Surv; None if none is."""
    column = reading.used.get(reading.filled.get("time") or "")
    if column and column.censored is not None:
        return reading.own(column.censored)
    if column is None or column.numbers is not None or not any(map(_marked, column.cells.texts)):
        return None
    return reading.cells(column).where(_marked)


def _marked(text: str) -> bool:
    return trim(text).endswith(CENSOR_MARK)


def _unknown(reading: Reading) -> Floats:
    return np.full(len(reading.rows), np.nan)


def _from_column(reading: Reading) -> tuple[Floats, str | None]:
    survival = [column.name for column in reading.table.columns if column.censored is not None]
    usual = reading.table.first_of("AVAL") or (survival[0] if len(survival) == 1 else None)
    column = reading.role("time", usual)
    if column is None:
        if not reading.analysis.time and not usual:
            reading.problems.append(
                f"The times are not named, and there is no AVAL. Name their column with "
                f"{setting('time')}, or two of dates with {setting('start')} and {setting('end')}. "
                f"The columns are {some(map(quoted, reading.table.names), 30)}."
            )
        return _unknown(reading), None
    column = as_numbers(reading, column)
    times = read_numbers(reading, column, CENSOR_MARK)
    missing_numbers(reading, column, times)
    reading.reject(
        column,
        times < 0,
        "is negative",
        f"Correct the time; if it is a code for missing, list it in {setting('missing_values')}.",
    )
    reading.note("Time", column.name)
    return times, unit_of(reading, column, times)


def _between_dates(reading: Reading) -> Floats:
    start, end = reading.role("start"), reading.role("end")
    if reading.analysis.data_unit not in (None, "days"):
        reading.problems.append(
            f"Times from dates are in days. Remove {setting('data_unit')}; "
            f"{setting('unit')} chooses the unit to report."
        )
    if DAYS_IN[reading.analysis.unit or "days"] < 1:
        reading.problems.append(
            f"Times from dates are whole days, so {setting('unit')} cannot be "
            f"{reading.analysis.unit}. Name a column of such times with {setting('time')}."
        )
    if not (start and end):
        return _unknown(reading)
    first, last = read_dates(reading, [start, end])
    reading.reject(end, last < first, f"is before {quoted(start.name)}", "Correct the dates.")
    added = " + 1, in days" if reading.analysis.plus_one else ", in days, with no day added"
    reading.note("Time", f"{end.name} − {start.name}{added}")
    return last - first + reading.analysis.plus_one


def _potential(reading: Reading, times: Floats, unit: str | None) -> Floats | None:
    if reading.analysis.cutoff:
        return _until_cutoff(reading, times, unit)
    column = reading.role("potential")
    if column is None:
        return None
    found = len(reading.problems)
    column = as_numbers(reading, column)
    potential = read_numbers(reading, column)
    time = reading.used.get(reading.filled.get("time") or "")
    if column.unit and unit in DAYS_IN and not (time and time.unit == column.unit):
        potential = rescaled(potential, column.unit, unit)
    cure = f"Correct it, or remove {setting('potential')}."
    if len(reading.problems) == found:
        reading.reject(column, np.isnan(potential) & ~np.isnan(times), "is missing", cure)
    reading.reject(column, potential < times * (1 - 1e-9), "is shorter than the time", cure)
    reading.note("Potential follow-up", column.name)
    return potential


def _until_cutoff(reading: Reading, times: Floats, unit: str | None) -> Floats | None:
    """The time from each start date to the cut-off, in the unit of the file."""
    cutoff = reading.analysis.cutoff
    start = reading.role("start", reading.table.first_of("STARTDT"))
    if start is None or cutoff is None:
        if not reading.analysis.start:
            reading.problems.append(f"cutoff needs the column of start dates, {setting('start')}.")
        return None
    if unit not in DAYS_IN:
        reading.problems.append(f"cutoff needs the unit of the times, {setting('data_unit')}.")
        return None
    first = _start_dates(reading, start)
    days = day_number(cutoff) - first + reading.analysis.plus_one
    # A time that was rounded in the file, or counted with the extra day, may overshoot a little.
    slack = 0 if reading.analysis.end else max(DAYS_IN[unit], 1)
    reading.reject(
        start,
        (days < 0) | (times * DAYS_IN[unit] > days + slack),
        f"starts a follow-up that passes the cut-off of {cutoff}",
        f"Correct the data, or {setting('cutoff')}.",
    )
    added = " + 1" if reading.analysis.plus_one else ""
    reading.note("Potential follow-up", f"{cutoff} − {start.name}{added}, and at least the time")
    return np.maximum(days / DAYS_IN[unit], times)


def _start_dates(reading: Reading, start: DataColumn) -> Floats:
    end = reading.used.get(reading.filled.get("end") or "")
    if end:  # already read and checked, together with the end dates
        return read_dates(reading.aside(), [start, end])[0]
    return read_dates(reading, [start])[0]
