"""Read a result table: the product's own, or another programmer's in the same columns."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen.archive.contents import opened
from reportgen.errors import InputError
from reportgen.load.formats import Request, read_table
from reportgen.load.numbers import parse
from reportgen.load.table import StoredNumber
from reportgen.load.words import trim
from reportgen.study.data import Data
from reportgen.study.text import decode, read_bytes

KEYS = ("analysis", "group", "reference", "estimand", "at", "given", "method", "level")
VALUES = ("estimate", "lower", "upper", "p_value")
FLAGS = "flags"

_NUMBERS = ("at", "level", *VALUES)
# Elsewhere a reference of NA may be a group's name.
_ONE_GROUP = (
    "subjects",
    "events",
    "at-risk",
    "survival",
    "quantile",
    "follow-up",
    "rmst",
    "incidence",
)
# As SAS, R and spreadsheets write a number that is not there, and SAS an infinite one.
_SPECIAL = {
    **dict.fromkeys(("", ".", "na", "ne", "n/a", "#n/a", "nan", "null"), math.nan),
    **dict.fromkeys(("i", ".i", "inf", "+inf", "infinity", "∞"), math.inf),
    **dict.fromkeys(("-inf", "-infinity", "-∞"), -math.inf),
}
_TEXT_SUFFIXES = ("", ".csv", ".tsv", ".txt", ".json")
_TOP = 2**14  # characters among which the header is looked for


@dataclass(frozen=True)
class ResultFile:
    origin: str
    columns: tuple[str, ...]  # those of the result table's that it has
    rows: list[dict[str, Any]]


def read_results(path: Path) -> ResultFile:
    """From a CSV or JSON file, a build folder, an archive, or any format of data file."""
    if path.is_dir() or path.suffix.lower() == ".zip":
        with opened(path) as contents:
            return parse_results(contents.read(contents.outputs + "results.csv"), str(path))
    content = read_bytes(path)
    if not content or path.suffix.lower() in _TEXT_SUFFIXES:
        return parse_results(content, str(path))
    table = read_table(Request(path, Data(file=path.name), (*KEYS, *VALUES), "results"))
    lines = [
        (number, [column.cells.at(position) for column in table.columns])
        for position, number in enumerate(table.row_numbers.tolist())
    ]
    return _results(table.names, lines, str(path))


def parse_results(content: bytes, origin: str) -> ResultFile:
    text, _ = decode(content, origin, "Save it as UTF-8.")
    is_json = re.match(r"\s*\[(?![A-Za-z])", text)
    try:
        lines = _json_lines(text) if is_json else csv_lines(text)
    except (csv.Error, ValueError, TypeError, LookupError, AttributeError) as error:
        raise InputError(f"{origin} cannot be read as a CSV or JSON table ({error}).") from error
    top = next((i for i, line in enumerate(lines) if "estimand" in map(_name, line)), 0)
    return _results((lines or [[]])[top], list(enumerate(lines, 1))[top + 1 :], origin)


def _name(cell: str) -> str:
    return "_".join(trim(cell).lower().replace("-", " ").replace(".", " ").split())


def _results(names: list[str], lines: list[tuple[int, list[str]]], origin: str) -> ResultFile:
    header = [_name(name) for name in names]
    columns = tuple(name for name in (*KEYS, *VALUES, FLAGS) if name in header)
    if "estimand" not in columns or not set(columns) & set(VALUES):
        raise InputError(
            f"{origin} is not a result table. It must have the column estimand, and "
            f"one or more of {', '.join(VALUES)}."
        )
    if repeated := [name for name in columns if header.count(name) > 1]:
        raise InputError(f"{origin} has more than one column {repeated[0]}. Keep one of them.")
    numbers = (
        cell
        for _, cells in lines
        for name, cell in zip(header, cells, strict=False)
        if name in _NUMBERS
    )
    marks = _decimal_marks(numbers)
    rows = [
        _row(header, cells, columns, marks, f"{origin}, row {number}")
        for number, cells in lines
        if any(map(str.strip, cells))
    ]
    return ResultFile(origin, columns, rows)


def _decimal_marks(cells: Iterable[str]) -> str:
    """Both marks, the likelier first: 1,719 is read as the table's other numbers are written."""
    commas = (cell for cell in map(trim, cells) if "," in cell and math.isnan(parse(cell, ".")))
    return ",." if any(not math.isnan(parse(cell, ",")) for cell in commas) else ".,"


def csv_lines(text: str) -> list[list[str]]:
    """The separator is the header's, which may stand under a title or a sep= line."""
    header = re.search(r"""(?im)^(.*[,;\t|])?[ "]*estimand[ "]*[,;\t|\r\n].*""", text[:_TOP])
    separator = max(",;\t|", key=(header[0] if header else text.partition("\n")[0]).count)
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))


def _json_lines(text: str) -> list[list[str]]:
    rows = json.loads(text)
    names = list(dict.fromkeys(name for row in rows for name in row))
    return [names, *(["" if row.get(k) is None else str(row[k]) for k in names] for row in rows)]


def _row(
    header: list[str], cells: list[str], columns: tuple[str, ...], marks: str, place: str
) -> dict[str, Any]:
    if len(cells) < len(header) or any(cells[len(header) :]):
        raise InputError(
            f"{place} has {len(cells)} cells under {len(header)} column names. Export it again."
        )
    row = {name: _trimmed(cells[header.index(name)]) for name in columns}
    if row.get("reference") == "NA" and row["estimand"].lower() in _ONE_GROUP:
        row["reference"] = ""
    return {
        name: _number(text, name, marks, place) if name in _NUMBERS else _label(text, name)
        for name, text in row.items()
    }


def _trimmed(cell: str) -> str:
    return cell if isinstance(cell, StoredNumber) else trim(cell)


def _number(text: str, column: str, marks: str, place: str) -> float:
    number = _SPECIAL.get(text.lower().replace("−", "-"))
    if number is None:
        readings = (
            parse(text, mark) for mark in ("." if isinstance(text, StoredNumber) else marks)
        )
        number = next((each for each in readings if not math.isnan(each)), None)
    if number is None:
        raise InputError(
            f"{place}: {column} is {text!r}. Write a number, inf for a limit that is not reached, "
            "or nothing for what is not estimable."
        )
    # A level in per cent would match no row, and --common would then pass over every interval.
    return number / 100 if column == "level" and 1 < number < 100 else number


def _label(text: str, column: str) -> str:
    if text == "NA" and column in ("given", "method", FLAGS):  # R's way to leave it empty
        return ""
    if column == FLAGS:
        return ";".join(sorted(filter(None, map(str.strip, text.split(";")))))
    # The apostrophe keeps a spreadsheet from running a label as a formula.
    return text.lower() if column in ("estimand", "method") else text.removeprefix("'")
