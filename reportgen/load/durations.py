"""Times that carry their unit in each cell: `12 days`, `36:00:00`, or ISO 8601's `P12D`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from reportgen.load.numbers import looks_numeric
from reportgen.load.reading import Reading
from reportgen.load.table import Cells, DataColumn, text_of
from reportgen.load.unit_words import SECONDS_IN, unit_named
from reportgen.load.words import trim

_NUMBER = r"\d+(?:\.\d+)?"
WITH_WORD = re.compile(r"(?P<number>[\d.,]*\d) ?(?P<word>[^\d\s+:]+)(?P<mark> ?\+)?")
CLOCK = re.compile(  # as pandas and Python print a duration
    rf"(?:(?P<days>\d+) days?,? ?)?(?:(?P<hours>\d+):(?P<minutes>\d\d):(?P<seconds>{_NUMBER}))?"
)
ISO_8601 = re.compile(
    rf"P(?=.)(?:(?P<years>{_NUMBER})Y)?(?:(?P<months>{_NUMBER})M)?(?:(?P<weeks>{_NUMBER})W)?"
    rf"(?:(?P<days>{_NUMBER})D)?"
    rf"(?:T(?:(?P<hours>{_NUMBER})H)?(?:(?P<minutes>{_NUMBER})M)?(?:(?P<seconds>{_NUMBER})S)?)?"
)


def as_numbers(reading: Reading, column: DataColumn) -> DataColumn:
    """The column as numbers in one unit if every cell names one, and otherwise as it is."""
    if column.numbers is not None:
        return column
    texts = column.cells.texts
    present = (trim(text) for text in texts if not reading.is_missing(text))
    first = next(present, "0")
    if looks_numeric(first.rstrip(" +")):
        return column
    held = [first, *present]
    found = _in_one_unit(held) or _in_days(held)
    if found is None:
        return column
    unit, number_of = found
    reading.conventions["durations"] = True
    numbers = ["" if reading.is_missing(text) else number_of(trim(text)) for text in texts]
    cells = Cells(column.cells.codes, numbers)
    return replace(column, read=lambda: cells, unit=unit, is_duration=True, prefixes=None)


def _in_one_unit(texts: Sequence[str]) -> tuple[str, Callable[[str], str]] | None:
    matches = [WITH_WORD.fullmatch(text) for text in texts]
    units = {unit_named(match["word"]) if match else None for match in matches}
    unit = units.pop()
    if units or unit is None:
        return None
    return unit, lambda text: WITH_WORD.sub(r"\g<number>\g<mark>", text)


def _in_days(texts: Sequence[str]) -> tuple[str, Callable[[str], str]] | None:
    days = {}
    for text in texts:
        match = CLOCK.fullmatch(text) or ISO_8601.fullmatch(text)
        if not match:
            return None
        parts = match.groupdict("0").items()
        seconds = sum(float(number) * SECONDS_IN[unit] for unit, number in parts)
        days[text] = text_of(seconds / SECONDS_IN["days"])
    return "days", days.__getitem__
