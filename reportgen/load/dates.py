"""Read dates in the forms that people and programs write, as days since 1970."""

import math
import re
from collections.abc import Sequence
from datetime import date
from typing import get_args

import numpy as np

from reportgen.load.reading import Reading
from reportgen.load.table import DataColumn, Dated, Floats
from reportgen.load.words import quoted, trim
from reportgen.study.data import DateOrder
from reportgen.study.naming import setting

EXCEL_EPOCH = -25569  # 30 December 1899
# Smaller numbers are far more likely years or study days than dates before 1927.
EXCEL_SERIALS = (10_000, 73_050)
EXCEL_FORM = "Excel serial numbers"
FAR_APART = 45 * 365.25  # days: longer than a trial, shorter than from Excel's day 0 to SAS's
YEARS = range(1800, 2200)
CENTURY_PIVOT = 69  # as in POSIX: 69 is 1969, and 68 is 2068

MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
MONTHS = {
    spelling: number
    for number, name in enumerate(MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3])
} | {"sept": 9}

TIME_OF_DAY = re.compile(
    r"(?:t|:|,?\s+)(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?)\s*([ap]\.?m\.?)?"
    r"\s*(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
MIDNIGHT = "00:00:00"
EASTERN_MIDNIGHT = re.compile(r"(?:1[3-9]|2[0-3]):[03]0:00")  # in UTC
WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
GAP = r"[\s,./-]*"
DAY = r"(?P<d>\d{1,2})(?:st|nd|rd|th)?"
MONTH = r"(?P<m>[a-z]{3,9})"
CERTAIN_FORMS = {
    "year, month, day": (
        r"(?P<y>\d{4})[-/.] ?(?P<m>\d{1,2})[-/.] ?(?P<d>\d{1,2})\.?",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
    ),
    "month by name": (
        rf"{DAY}{GAP}{MONTH}{GAP}(?P<y>\d{{4}}|\d\d)",
        rf"{MONTH}{GAP}{DAY}[\s,./-]+(?P<y>\d{{4}}|\d\d)",
        rf"(?P<y>\d{{4}}){GAP}{MONTH}{GAP}{DAY}",
    ),
}
THREE_NUMBERS = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)", re.ASCII)
SERIAL = re.compile(r"-?\d{1,6}(?:[.,]\d+)?", re.ASCII)
SECONDS = re.compile(r"[1-3]\d{9}(?:\.\d+)?", re.ASCII)  # a SAS datetime that has no format


def day_number(day: date) -> int:
    return (day - date(1970, 1, 1)).days


def read_dates(reading: Reading, columns: Sequence[DataColumn]) -> list[Floats]:
    """The dates of each column, NaN if missing or wrong. The columns share one date order."""
    texts = [[_date_part(reading, text) for text in column.cells.texts] for column in columns]
    order = _order(reading, columns, texts)
    if order and any(THREE_NUMBERS.fullmatch(text) for own in texts for text in own):
        reading.conventions["date_order"] = order
    _check_time_zone(reading, columns)
    days = [_dates(reading, column, own, order) for column, own in zip(columns, texts, strict=True)]
    _check_origin(reading, columns, texts, days)
    return days


def _check_time_zone(reading: Reading, columns: Sequence[DataColumn]) -> None:
    """Midnight east of Greenwich is an hour of the day before, once the zone is lost.

    That cancels if it befell every date, but not beside a date that is still at midnight.
    """
    texts = (text for column in columns for text in column.cells.texts if text)
    clocks = {text[10:].strip(" TZ").removesuffix("+00:00") or MIDNIGHT for text in texts}
    others = sorted(clocks - {MIDNIGHT})
    if MIDNIGHT in clocks and 0 < len(others) <= 2 and all(map(EASTERN_MIDNIGHT.fullmatch, others)):
        reading.doubt(
            f"every time of day in {' and '.join(quoted(c.name) for c in columns)} is 00:00 or "
            f"{' or '.join(clock[:5] for clock in others)}, as when summer time or a time zone has "
            "moved some dates to the day before. Save them as dates without times."
        )


def _check_origin(
    reading: Reading, columns: Sequence[DataColumn], texts: Sequence[list[str]], days: list[Floats]
) -> None:
    """SAS counts days from 1960 and R from 1970, so theirs would be decades early as Excel's.

    That cancels between two such numbers, but not against a written date or the cut-off.
    """
    serials = [
        reading.cells(column).among([column.epoch is None and _is_serial(text) for text in own])
        for column, own in zip(columns, texts, strict=True)
    ]
    if not any(marked.any() for marked in serials):
        return
    cutoff = reading.analysis.cutoff
    written = [own[~marked & ~np.isnan(own)] for own, marked in zip(days, serials, strict=True)]
    latest = np.concatenate([*written, [day_number(cutoff) if cutoff else -np.inf]]).max()
    for column, own, marked in zip(columns, days, serials, strict=True):
        if marked.any() and own[marked].max() < latest - FAR_APART:
            reading.reject(
                column,
                marked,
                "has day numbers",
                "As Excel's they are over 45 years before the other dates, so they may be SAS's "
                "or R's. Export them as dates, such as 2024-01-31.",
            )


def _is_serial(text: str) -> bool:
    return bool(SERIAL.fullmatch(text)) and _parse(text, "", None)[1] == EXCEL_FORM


def looks_like_date(text: str) -> bool:
    text = TIME_OF_DAY.sub("", WEEKDAY.sub("", text.lower()))
    return bool(_parse(text, "", None)[1])


def _date_part(reading: Reading, text: str) -> str:
    """The cell without its weekday and its time of day; blank if it is missing."""
    if reading.is_missing(text):
        return ""
    text = WEEKDAY.sub("", text.date if isinstance(text, Dated) else trim(text).lower())
    if clock := TIME_OF_DAY.search(text):
        midnight = r"12[:0.]*" if (clock[2] or "").startswith("a") else r"[:0.]*"
        if not re.fullmatch(midnight, clock[1]):
            reading.note("Times of day", "ignored; whole calendar days are counted")
        return text[: clock.start()] or text
    return text


def _day(year: str, month: str, day: str) -> float:
    number = int(year)
    if len(year) <= 2:
        number += 1900 if number >= CENTURY_PIVOT else 2000
    try:
        found = date(number, int(month) if month.isdigit() else MONTHS[month], int(day))
    except (KeyError, ValueError):
        return math.nan
    return day_number(found) if found.year in YEARS else math.nan


def _in_order(match: re.Match[str], order: str) -> float:
    first, _, second, third = match.groups()
    if order == "year-first":
        return _day(first, second, third)
    return _day(third, second, first) if order == "day-first" else _day(third, first, second)


def _order(reading: Reading, columns: Sequence[DataColumn], texts: Sequence[list[str]]) -> str:
    """The order of day, month and year in dates such as 01/02/03; blank if it must be asked."""
    if reading.data.date_order:
        return reading.data.date_order
    matches = [m for own in texts for text in own if (m := THREE_NUMBERS.fullmatch(text))]
    orders = list(get_args(DateOrder))
    if not all(match[2] == "-" and len(match[4]) == 2 for match in matches):
        orders.remove("year-first")  # which is only ever written as 24-01-31
    days = {order: np.array([_in_order(match, order) for match in matches]) for order in orders}
    readable = {order: ~np.isnan(values) for order, values in days.items()}
    # A date that no order can read is a mistake, to be reported later; it is no evidence.
    evidence = np.any(list(readable.values()), axis=0)
    fitting = [order for order in orders if readable[order][evidence].all()]
    if fitting and all(np.array_equal(days[o], days[fitting[0]], True) for o in fitting):
        return str(fitting[0])
    names = " and ".join(quoted(column.name) for column in columns)
    if fitting:
        example = matches[int(np.argmax(np.abs(days[fitting[0]] - days[fitting[-1]]) > 0))]
        reading.problems.append(
            f"The dates of {names} read more than one way, as does "
            f"{_place(reading, columns, texts, example[0])}. "
            f"Set {' or '.join(setting('date_order', order) for order in fitting)}."
        )
    else:
        day, month = (
            _place(reading, columns, texts, matches[int(np.argmax(evidence & ~readable[o]))][0])
            for o in ("month-first", "day-first")
        )
        reading.problems.append(
            f"The dates of {names} are not in one order: {day} cannot be month-first, and "
            f"{month} cannot be day-first. Correct the dates, best to the form 2024-01-31."
        )
    return ""


def _place(
    reading: Reading, columns: Sequence[DataColumn], texts: Sequence[list[str]], text: str
) -> str:
    column, own = next(pair for pair in zip(columns, texts, strict=True) if text in pair[1])
    position = int(np.argmax(column.cells.codes == own.index(text)))
    numbers = column.home[1] if column.home else reading.table.row_numbers
    return f"{quoted(text)} in row {numbers[position]}"


def _parse(text: str, order: str, epoch: int | None) -> tuple[float, str]:
    """The day, and the name of the form that it was written in."""
    if match := THREE_NUMBERS.fullmatch(text):
        # With the order in doubt the run stops anyway; the cell itself is not at fault.
        return (_in_order(match, order), order) if order else (math.nan, "in doubt")
    for form, patterns in CERTAIN_FORMS.items():
        for pattern in patterns:
            if match := re.fullmatch(pattern, text, re.ASCII):
                return _day(match["y"], match["m"], match["d"]), form
    if SERIAL.fullmatch(text):
        serial = math.floor(float(text.replace(",", ".")))
        if epoch is not None and serial + epoch >= 0:  # smaller ones count years, months or weeks
            return serial + epoch, "day numbers"
        if epoch is None and EXCEL_SERIALS[0] <= serial <= EXCEL_SERIALS[1]:
            return serial + EXCEL_EPOCH, EXCEL_FORM
    if epoch is not None and SECONDS.fullmatch(text):
        return math.floor(float(text) / 86_400) + epoch, "seconds since 1960"
    return math.nan, ""


def _dates(reading: Reading, column: DataColumn, texts: list[str], order: str) -> Floats:
    cells = reading.cells(column)
    parsed = [_parse(text, order, column.epoch) for text in texts]
    days: Floats = cells.spread([day for day, _ in parsed], np.float64)
    missing = cells.spread([not text for text in texts], bool)
    in_doubt = cells.spread([form == "in doubt" for _, form in parsed], bool)
    cure = "Write it as 2024-01-31."
    if reading.data.date_order:
        cure = f"Check {setting('date_order', order)}, or write it as 2024-01-31."
    reading.reject(column, np.isnan(days) & ~missing & ~in_doubt, "is not a whole, real date", cure)
    reading.need(column, missing)
    if forms := sorted({form for day, form in parsed if not math.isnan(day)}):
        reading.note("Dates", f"{column.name}: {'; '.join(forms)}")
    if not any(re.search(r"\d{4}", text) for text in texts) and column.epoch is None:
        reading.note("Two-digit years", f"19{CENTURY_PIVOT} to 20{CENTURY_PIVOT - 1}")
    return days
