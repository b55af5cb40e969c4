"""What the display formats of SAS, Stata and SPSS declare a number to be."""

import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from reportgen.load.table import Cells, DataColumn, Dated, Floats, cells_of, text_of

DAY = 86_400
EPOCH_1960 = -3653  # day 0 of SAS and Stata, counted from 1970
EPOCH_1582 = -141_428  # of SPSS
# A column with no value above this is more likely a count of days than dates before 1980.
LONGEST_COUNT = 7305
DAYS_WRITTEN = (-719_162, 2_932_896)  # the years 1 to 9999


@dataclass(frozen=True)
class Clock:
    """Ticks counted from a day or, with no `epoch`, a duration."""

    per_day: int
    epoch: int | None


SAS_DATE, SAS_DATETIME, SECONDS = Clock(1, EPOCH_1960), Clock(DAY, EPOCH_1960), Clock(DAY, None)
_LANGUAGE = "[A-Z]{3}"  # as in EURDFDT, DEUDFDT and FRADFDT
SAS_FORMATS = {
    SAS_DATETIME: r"DATETIME|DATEAMPM|MDYAMPM|DT(?:DATE|MONYY|WKDATX|YEAR|YYQC|WEEKV)|NLDATM[A-Z]*"
    rf"|(?:[BE]|IS)8601(?:D[NTXZ]|LX)|{_LANGUAGE}DFDT|JDATEMDT|YMDDTTM|ANYDTDTM",
    SECONDS: r"TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|NLTIME|NLTIMAP|(?:[BE]|IS)8601(?:T[MXZ]|LZ)"
    r"|JTIME(?:H|HM|HMS|HW|MW|SW)|ANYDTTME",
    SAS_DATE: r"DATE|DAY|DOWNAME|JULDAY|JULIAN|PDJUL[GI]|MONNAME|MONTH|MONYY|QTRR?|YEAR|YYMON"
    r"|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|YYQZ|WEEKDAT[EX]|WEEKDAY|(?:YY)?WEEK[UVW]"
    r"|WORDDAT[EX]|NLDATE[A-Z]*|(?:[BE]|IS)8601DA|NENGO|MINGUO|HDATE|HEBDATE|ANYDTDTE"
    rf"|{_LANGUAGE}DF(?:DD|DE|DN|DWN|MN|MY|WDX|WKX)|JDATE[A-Z]+|JNENGO[A-Z]*",
}
SPSS_FORMATS = {
    Clock(DAY, EPOCH_1582): "[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR",
    SECONDS: "[DM]?TIME",
}


def _named(formats: dict[Clock, str], display: str) -> Clock | None:
    name = display.strip().upper().rstrip("0123456789.")
    return next((clock for clock, names in formats.items() if re.fullmatch(names, name)), None)


sas_clock = partial(_named, SAS_FORMATS)
spss_clock = partial(_named, SPSS_FORMATS)


def stata_clock(display: str) -> Clock | None:
    """Weeks, months, quarters and years are left as the numbers that they are."""
    if re.match(r"%-?t?d", display):
        return SAS_DATE
    if found := re.match(r"%-?t[cC](.*)", display):
        only_time = found[1] and not re.sub(
            r"H[Hh]|h[Hh]|MM|mm|SS|ss|\.s+|[AaPp]\.?[Mm]|\W|_", "", found[1]
        )
        return Clock(1000 * DAY, None if only_time else EPOCH_1960)
    return None


def on_clock(column: DataColumn, clock: Clock | None) -> DataColumn:
    """A column of numbers as the dates or the durations that its format declares."""
    numbers = column.numbers
    if clock is None or numbers is None:
        return column
    largest = np.max(np.abs(numbers), initial=0, where=np.isfinite(numbers))
    if clock.epoch is None:
        if largest > 1e9 * clock.per_day / DAY:  # a date and time, of which only the time is shown
            return on_clock(column, Clock(clock.per_day, column.epoch or EPOCH_1582))
        seconds = numbers / (clock.per_day / DAY)
        return replace(column, read=partial(cells_of, seconds), numbers=seconds, unit="seconds")
    if clock.per_day > 1 and largest < DAY + LONGEST_COUNT:
        return column  # all on the clock's first day, so the format is wrong
    if clock == SAS_DATE and largest > 1e8:
        clock = SAS_DATETIME  # which the format would print as asterisks
    days = numbers / clock.per_day + (clock.epoch or 0)
    if clock.per_day == 1 and largest < LONGEST_COUNT:
        return replace(column, read=partial(_count_cells, numbers, clock))
    return replace(column, read=partial(date_cells, days), numbers=None, value_labels={})


def date_cells(days: Floats) -> Cells:
    """Days since 1970, with their fractions, as written dates."""
    distinct, codes = np.unique(days, return_inverse=True)
    return Cells(codes, _dates(distinct))


def _dates(days: Floats) -> list[str]:
    real = (days >= DAYS_WRITTEN[0]) & (days <= DAYS_WRITTEN[1])
    seconds = np.floor(np.where(real, days, 0) * DAY + 1e-3).astype("datetime64[s]")
    written = (str(each).replace("T", " ").removesuffix(" 00:00:00") for each in seconds)
    return [
        text if is_real else "" if np.isnan(day) else "beyond the calendar"
        for text, is_real, day in zip(written, real, days, strict=True)
    ]


def _count_cells(numbers: Floats, clock: Clock) -> Cells:
    distinct, codes = np.unique(numbers, return_inverse=True)
    pairs = zip(distinct, _dates(distinct + (clock.epoch or 0)), strict=True)
    return Cells(codes, [Dated(text_of(number), day) if day else "" for number, day in pairs])
