"""Weigh what a file says of the unit of its times, and convert them to the unit of the report."""

from dataclasses import dataclass

import numpy as np

from reportgen.load.dates import read_dates
from reportgen.load.numbers import read_numbers
from reportgen.load.reading import Reading
from reportgen.load.table import DataColumn, Floats
from reportgen.load.unit_words import (
    DAYS_IN,
    SECONDS_IN,
    mention,
    unit_hinted,
    unit_in_name,
    unit_in_title,
    unit_named,
)
from reportgen.load.words import fold, plural, quoted, tally
from reportgen.study.naming import setting

AS_REPORTED = "the unit that the study reports"
DATE_PAIRS = (("STARTDT", "ADT"), ("STARTDTM", "ADTM"))
SAMPLE = 2000  # rows whose times are compared with their dates
MOST = 0.9  # of which this share must agree, so that one slip does not hide the unit
SPREAD = 0.02  # a month is 30, 30.4 or 30.4375 days, as the programmer chose
DIVISORS = (7, 30, 30.4, 30.44, 30.4375, 365, 365.25)  # by which programs turn days into a unit
LIFETIME = 150 * DAYS_IN["years"]


@dataclass(frozen=True)
class UnitEvidence:
    """One thing in the file that shows the unit. Dates can leave several open."""

    source: str
    units: tuple[str, ...]
    shown: str = ""

    def __str__(self) -> str:
        shown = f" ({quoted(self.shown)})" if self.shown else ""
        return f"{' or '.join(self.units)} by {self.source}{shown}"


TYPE, AVALU, DATES = "the column's type", "AVALU", "the span between its dates"


def unit_of(reading: Reading, column: DataColumn, times: Floats) -> str | None:
    """The unit of a column of times, if the study and the file agree on one."""
    evidence = _evidence(reading, column)
    fitting = [u for u in (evidence[0].units if evidence else ()) if _fits_all(u, evidence)]
    if given := reading.analysis.data_unit:
        if evidence and given not in fitting:
            _check_given(reading, column, times, given, evidence, disputed=not fitting)
        unit, basis = str(given), "as the study states"
    elif evidence and not fitting:
        reading.problems.append(
            f"The file disagrees on the unit of {quoted(column.name)}: "
            f"{'; '.join(map(str, evidence))}. Correct the file, or say which is right with "
            f"{setting('data_unit')}."
        )
        return None
    elif len(fitting) == 1:
        unit, basis = fitting[0], f"from {' and '.join(each.source for each in evidence)}"
        if [each.source for each in evidence] == [TYPE] and not column.is_duration:
            _check_type(reading, column, times, unit)
    elif reading.analysis.unit:
        unit, basis = reading.analysis.unit, AS_REPORTED
        _check_hints(reading, column, unit)
    else:
        reading.note("Unit in the file", "not stated")
        return None
    reading.note("Unit in the file", f"{unit}, {basis}")
    if unit in ("seconds", "minutes") and not (given or reading.analysis.unit):
        reading.doubt(
            f"the times are in {unit}, and are reported so. Choose the unit to report, as with "
            f"{setting('unit', 'days')}."
        )
    return unit


def _fits_all(unit: str, evidence: list[UnitEvidence]) -> bool:
    return all(unit in each.units for each in evidence)


def _check_type(reading: Reading, column: DataColumn, times: Floats, unit: str) -> None:
    """A display format may be a mistake, and dividing a difftime leaves its old unit on it."""
    wanted, glance = reading.analysis.unit or unit, times[np.isfinite(times)][:SAMPLE]
    is_divided = unit == "days" and not (_are_whole(glance * 1000) or _are_whole(glance * 24))
    divisors = (each for each in DIVISORS if is_divided and _are_whole(glance * each))
    if divisor := next(divisors, None):
        sign = f"its values are whole days divided by {divisor:g}"
    elif wanted != unit and np.nanmax(times, initial=0) * DAYS_IN[unit] < min(DAYS_IN[wanted], 1):
        sign = f"then no time reaches one {wanted[:-1] if DAYS_IN[wanted] < 1 else 'day'}"
    else:
        return
    reading.doubt(
        f"column {quoted(column.name)} is read in {unit}, as its type says, but {sign}. "
        f"Say which unit its numbers are in with {setting('data_unit')}."
    )


def _are_whole(numbers: Floats) -> bool:
    return bool(np.allclose(numbers, np.round(numbers), rtol=0, atol=1e-6))


def _check_hints(reading: Reading, column: DataColumn, assumed: str) -> None:
    titles = [_only_text(reading, "PARAM")] if fold(column.name) == "aval" else []
    for title in (*titles, column.label):
        # Times that are shorter than assumed show it by their size, and have their own doubt.
        if (unit := unit_hinted(title)) and DAYS_IN[unit] > DAYS_IN[assumed]:
            reading.doubt(
                f"the times are taken to be {assumed}, although {quoted(title)} may mean {unit}. "
                f"Say which with {setting('data_unit')}."
            )


def _check_given(
    reading: Reading,
    column: DataColumn,
    times: Floats,
    given: str,
    evidence: list[UnitEvidence],
    disputed: bool,
) -> None:
    """The study outranks a name or a label, and settles a dispute, but cannot undo a fact."""
    against = {each.source: each for each in evidence if given not in each.units}
    has_support = disputed and len(against) < len(evidence)
    said = f"{setting('data_unit')} says {given}"
    cure = f"Remove data_unit; {setting('unit')} chooses the unit to report."
    recorded = against.get(AVALU)
    if has_support:
        if DATES in against:
            reading.doubt(f"{said}, but the times are {against[DATES]}. Check the dates.")
    elif recorded and recorded.units[0] in DAYS_IN:
        reading.problems.append(
            f"AVALU says that the times are in {recorded.units[0]}, but {said}. {cure}"
        )
    elif fact := against.get(DATES) or against.get(TYPE):
        # Dividing a difftime leaves R's unit on it, so the type alone can be out of date.
        too_long = np.nanmax(times, initial=0) * DAYS_IN[given] > LIFETIME
        if fact.source == DATES or column.is_duration or too_long:
            reading.problems.append(
                f"Column {quoted(column.name)} is in {fact}, but {said}. {cure}"
            )
        else:
            reading.doubt(
                f"{said}, which is followed, but column {quoted(column.name)} is in {fact}. "
                f"If it has been converted, save it as plain numbers. If not: {cure}"
            )


def _evidence(reading: Reading, column: DataColumn) -> list[UnitEvidence]:
    if column.is_duration and column.unit:
        return [UnitEvidence(TYPE, (column.unit,))]
    is_value = fold(column.name) == "aval"
    recorded = _recorded_unit(reading) if is_value else None
    parameter = _only_text(reading, "PARAM") if is_value else ""
    named = (
        (TYPE, column.unit, ""),
        (AVALU, recorded, ""),
        ("PARAM", unit_in_title(parameter), parameter),
        ("the column's label", unit_in_title(column.label), column.label),
        ("the column's name", unit_in_name(column.name), ""),
    )
    evidence = [UnitEvidence(source, (unit,), shown) for source, unit, shown in named if unit]
    if recorded and recorded not in DAYS_IN:  # cycles, say, which the dates cannot show
        return evidence
    spans = _units_of_spans(reading, column) if is_value else ()
    return [*evidence, UnitEvidence(DATES, spans)] if spans else evidence


def _recorded_unit(reading: Reading) -> str | None:
    column = reading.optional("AVALU")
    counts = reading.cells(column).counts() if column else {}
    counts = {text: count for text, count in counts.items() if not reading.is_missing(text)}
    units = {unit_named(column.shown(text)) or fold(text) for text in counts if column}
    if len(units) > 1:
        reading.problems.append(
            f"Column 'AVALU' holds more than one unit: {tally(counts)}. "
            "Convert the times of one parameter to one unit."
        )
        return None
    return units.pop() if units else None


def _only_text(reading: Reading, name: str) -> str:
    column = reading.optional(name)
    return " ".join(map(column.shown, reading.cells(column).counts())) if column else ""


def _units_of_spans(reading: Reading, column: DataColumn) -> tuple[str, ...]:
    """The units in which the times would be those between ADaM's own dates."""
    for names in DATE_PAIRS:
        start, end = map(reading.aside().optional, names)
        if start and end:
            sample = reading.sample([column, start, end], SAMPLE)
            own, *dates = sample.table.columns
            first, last = read_dates(sample, dates)
            times, spans = read_numbers(sample, own), last - first
            known = ~np.isnan(times + spans)
            return _fitting(times[known], spans[known]) if known.any() else ()
    return ()


def _fitting(times: Floats, spans: Floats) -> tuple[str, ...]:
    if np.isin(times - spans, (0, 1)).all() and spans.max() > 1:
        return ("days",)
    step = next((10.0**-n for n in range(3) if np.array_equal(times, np.round(times, n))), 0.001)
    fitting = []
    for unit, days in DAYS_IN.items():
        excess, slack = times * days - spans, 1 + SPREAD * spans
        # The times may have been rounded down, to the nearest or up, but all in one way.
        off = (np.abs(excess - shift * step * days) - step * days / 2 for shift in (-0.5, 0, 0.5))
        if any(np.mean(each <= slack) >= MOST for each in off):
            fitting.append(unit)
    # Times that hardly vary, or spans of a day or two, fit a unit too easily to be evidence.
    return tuple(fitting) if len(np.unique(times)) > 2 and np.median(spans) > 2 else ()


def rescaled(times: Floats, unit: str, wanted: str) -> Floats:
    # A day has no exact fraction for an hour, but an exact number of seconds.
    lengths = DAYS_IN if min(DAYS_IN[unit], DAYS_IN[wanted]) >= 1 else SECONDS_IN
    return times * lengths[unit] / lengths[wanted]


def converted(reading: Reading, times: Floats, unit: str | None) -> Floats:
    """`times`, which are in `unit`, in the unit and to the precision of the report."""
    wanted, decimals = reading.analysis.unit, reading.analysis.round_time
    if unit and wanted and unit != wanted:
        if unit not in DAYS_IN:
            reading.problems.append(
                f"The times are in {quoted(unit)}, which cannot be converted to {wanted}. "
                f"If that is a unit of time, name it with {setting('data_unit')}; if not, remove "
                f"{setting('unit')}."
            )
            return times
        times = rescaled(times, unit, wanted)
        rates = [f"1 {u[:-1]} = {DAYS_IN[u]:g} days" for u in (unit, wanted) if DAYS_IN[u] > 1]
        at_rates = f", with {' and '.join(rates)}" if rates else ""
        reading.note("Conversion", f"{unit} to {wanted}{at_rates}")
    if decimals is not None:
        scale = 10.0**decimals
        # The factor lifts a half that binary arithmetic left just short, such as 1.005 × 100.
        times = np.floor(times * scale * (1 + 2**-50) + 0.5) / scale
        precision = plural(decimals, "decimal") if decimals else "whole numbers"
        reading.note("Rounding", f"times to {precision}, halves away from zero")
    known = unit if unit in DAYS_IN else None
    reading.filled.update(data_unit=known, unit=wanted or known)
    return times


def without_stale_unit(reading: Reading, title: str) -> str:
    """A title such as "Survival (days)" must not head a table of months."""
    found = mention(title)
    if found is None or found.unit == reading.filled.get("unit"):
        return title
    return (title[: found.start] + found.instead + title[found.end :]).strip()
