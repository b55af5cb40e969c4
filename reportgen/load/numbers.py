"""Read numbers typed with either decimal mark, and ask where one could be a thousand times off."""

import math
import re
from collections.abc import Sequence

import numpy as np

from reportgen.load.dates import looks_like_date
from reportgen.load.reading import Reading
from reportgen.load.table import Bools, Cells, DataColumn, Floats, StoredNumber
from reportgen.load.words import fold, is_number, quoted, trim
from reportgen.study.naming import setting

FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－", "0123456789.,-")  # as typed in East Asia
MARK_NAMES = {".": "point", ",": "comma"}


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '’\xa0\u202f\u2009])\d{{3}}(?:(?P=mark)\d{{3}})*"
    )
    whole = rf"(?:{grouped}|\d+)"
    return re.compile(
        rf"[-+−]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII
    )


GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def parse(text: str, decimal: str) -> float:
    """The number that `text` is under this decimal mark, or NaN if it is none."""
    text = text if text.isascii() else text.translate(FULL_WIDTH)
    match = GRAMMARS[decimal].fullmatch(text)
    if not match:
        return math.nan
    if match["mark"]:
        text = text.replace(match["mark"], "")
    number = float(text.replace(decimal, ".").replace("−", "-"))
    return number if math.isfinite(number) else math.nan


def looks_numeric(text: str) -> bool:
    return any(not math.isnan(parse(trim(text), mark)) for mark in GRAMMARS)


def read_numbers(reading: Reading, column: DataColumn, suffix: str = "", cure: str = "") -> Floats:
    """A number for each row: NaN if it is missing, or wrong and reported. `suffix` is ignored."""
    cure = cure or "Correct the value, or leave it blank if it is missing."
    if column.numbers is not None:
        if not column.typed and _may_group_thousands(column.numbers):
            _check_thousands(reading, column, column.cells.texts)
        return _stored_numbers(reading, column, reading.own(column.numbers), cure)
    cells = reading.cells(column)
    missing = [_is_missing(reading, text) for text in cells.texts]
    texts = [
        ""
        if gone
        else text
        if isinstance(text, StoredNumber)
        else trim(trim(text).removesuffix(suffix))
        for text, gone in zip(cells.texts, missing, strict=True)
    ]
    values = cells.spread(_values(reading, column, Cells(cells.codes, texts)), np.float64)
    wrong = np.isnan(values) & ~cells.among(missing)
    if wrong.any():
        reading.reject(column, wrong, "is not a number", _cause(column, cells, wrong) or cure)
    return values


def _cause(column: DataColumn, cells: Cells, wrong: Bools) -> str:
    """The cure, where the cells show that the fault is the table's and not one value's."""
    text = trim(cells.at(int(wrong.argmax())))
    if fold(text) == fold(column.name):
        return "The column names are repeated there; delete such rows."
    if wrong.all() and looks_like_date(text):
        return f"For a time between two dates, use {setting('start')} and {setting('end')}."
    return ""


def missing_numbers(reading: Reading, column: DataColumn, values: Floats) -> None:
    """Record the rows of `values` that are missing, as against wrong."""
    absent = np.isnan(values)
    if absent.any() and column.numbers is None:
        absent &= reading.cells(column).where(lambda text: _is_missing(reading, text))
    reading.need(column, absent)


def _is_missing(reading: Reading, text: str) -> bool:
    return reading.is_missing(text) or text.strip().lower() == "none"


def _stored_numbers(reading: Reading, column: DataColumn, values: Floats, cure: str) -> Floats:
    codes = [float(fold(code)) for code in reading.data.missing_values or () if is_number(code)]
    reading.reject(column, np.isinf(values), "is not a number", cure)
    return np.where(np.isin(values, codes), np.nan, values) if codes else values


def _values(reading: Reading, column: DataColumn, cells: Cells) -> Sequence[float]:
    """The number of each distinct text."""
    by_point = np.array([parse(text, ".") for text in cells.texts])
    by_comma = by_point.copy()
    for code, text in enumerate(cells.texts):
        if not text.isdecimal() and not isinstance(text, StoredNumber):
            by_comma[code] = parse(text, ",")
    only_point = ~np.isnan(by_point) & np.isnan(by_comma)
    only_comma = np.isnan(by_point) & ~np.isnan(by_comma)
    both_ways = np.abs(by_point - by_comma) > 0
    stated = reading.data.decimal
    shown = {mark for mark, only in ((".", only_point), (",", only_comma)) if only.any()}
    mark = stated or (shown.pop() if len(shown) == 1 else None)
    if mark is None and both_ways.any():
        _ask(reading, column, cells, both_ways & _in_doubt(reading, cells, mixed=bool(shown)))
        if not (shown or reading.table.comma_decimals):
            _check_thousands(reading, column, cells.texts)
    if mark == ",":
        reading.conventions["decimal"] = mark
    if mark == "," or only_comma.any() or any("," in text for text in cells.texts):
        name = MARK_NAMES[mark] if mark else "point or comma"
        reading.note("Decimal mark", f"{column.name}: {name}")
    if mark:
        return list(by_comma if mark == "," else by_point)
    return list(np.where(only_comma, by_comma, by_point))


def _check_thousands(reading: Reading, column: DataColumn, texts: Sequence[str]) -> None:
    """1.400 among 200 and 950 is read as 1.4, but is more likely 1400."""
    pointed = sorted(text for text in texts if "." in text)
    whole = [parse(text, ".") for text in texts if text.isdecimal()]
    if reading.data.decimal or not (pointed and whole) or max(whole) >= 1000:
        return
    if any(math.isnan(parse(text, ",")) or isinstance(text, StoredNumber) for text in pointed):
        return
    # Decimals that stand beside whole numbers do not end in a zero, and are about as large.
    largest = max(parse(text, ".") for text in pointed)
    if any(text.endswith("0") for text in pointed) or max(whole) > 5 * largest:
        reading.doubt(
            f"{quoted(pointed[0])} in column {quoted(column.name)} is read as "
            f"{parse(pointed[0], '.'):g}, beside whole numbers. If it is "
            f"{parse(pointed[0], ','):g}, set {setting('decimal', ',')}; if not, confirm it with "
            f"{setting('decimal', '.')}."
        )


def _may_group_thousands(numbers: Floats) -> bool:
    """A quick look, to spare a large file the reading of its numbers as text."""
    glance = numbers[:1000]
    if not ((np.round(glance, 3) == glance) & (glance < 1000)).all():
        return False
    pointed = numbers[numbers != np.floor(numbers)]
    return bool(len(pointed) and pointed.min() >= 1 and numbers.max() > 5 * pointed.max())


def _in_doubt(reading: Reading, cells: Cells, mixed: bool) -> list[bool]:
    """1,234 always is. 1.234 is only in a file that writes decimal commas, or might."""
    return [mixed or reading.table.comma_decimals or "," in text for text in cells.texts]


def _ask(reading: Reading, column: DataColumn, cells: Cells, doubtful: Sequence[bool]) -> None:
    rows = cells.spread(doubtful, bool)
    if rows.any():
        text = cells.at(int(rows.argmax()))
        reading.reject(
            column,
            rows,
            "reads two ways",
            f"With {setting('decimal', '.')} {text} is {parse(text, '.'):g}; "
            f"with {setting('decimal', ',')} it is {parse(text, ','):g}.",
        )
