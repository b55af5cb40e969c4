"""Read CDISC Dataset-JSON: version 1.1 whole, by lines or compressed, and version 1.0."""

import json
from dataclasses import replace
from math import isnan
from typing import Any

import pandas as pd

from reportgen.errors import InputError
from reportgen.load.formats.carried import carried
from reportgen.load.formats.display import EPOCH_1960, on_clock, sas_clock
from reportgen.load.formats.frames import labelled, series_column, table_of
from reportgen.load.formats.request import Request, readable_as
from reportgen.load.layout import Layout
from reportgen.load.limits import check_rows
from reportgen.load.numbers import looks_numeric, parse
from reportgen.load.reading import is_missing_word
from reportgen.load.table import DataColumn, DataTable, Reliability, StoredNumber
from reportgen.load.words import fold, is_number, plural, quoted, some
from reportgen.study.naming import setting

NUMERIC_TYPES = ("integer", "decimal", "float", "double")


def read_json(request: Request, raw: bytes) -> DataTable:
    saved = carried(request, raw)
    with readable_as(request.path, "Dataset-JSON"):
        about, rows, expected = _parts(request, saved.text.strip())
        _check_shape(request, len(about), rows, expected)
        frame = pd.DataFrame(rows, columns=range(len(about)), dtype=object)
        columns = [_column(request, each, frame[i]) for i, each in enumerate(about)]
    table = table_of(columns, len(frame), request.path)
    notes = (("Encoding", saved.name),)
    return saved.decoded(replace(table, decisions=notes, layout=Layout(encoding=saved.codec)))


def _column(request: Request, about: dict[str, Any], values: "pd.Series[Any]") -> DataColumn:
    missing: tuple[str, ...] = ()
    verdict = Reliability()
    if about.get("dataType", about.get("type")) in NUMERIC_TYPES:
        words = {value.strip() for value in values if isinstance(value, str)}
        missing = tuple(sorted(word for word in words if word and _is_missing(word)))
        values = _numbers(request, values)
        verdict = _of_other_words(request, words - {"", *missing}, values)
    column = series_column(str(about["name"]), values)
    column = replace(column, epoch=EPOCH_1960, missing_codes=missing, judge=lambda: verdict)
    column = labelled(column, str(about.get("label") or ""))
    return on_clock(column, sas_clock(str(about.get("displayFormat") or "")))


def _is_missing(text: str) -> bool:
    return is_missing_word(text) or fold(text) == "none"


def _of_other_words(request: Request, words: set[str], values: "pd.Series[Any]") -> Reliability:
    """A word among declared numbers would otherwise become a stratum or a group unseen."""
    others = sorted(word for word in words if not looks_numeric(word))
    if not others or request.data.missing_values is not None or values.dropna().isin(others).all():
        return Reliability()
    return Reliability(
        doubt=f"is declared numeric, but holds {some(map(quoted, others), 3)}. If that means "
        f"missing, list it in {setting('missing_values')}; if not, set missing_values = []."
    )


def _numbers(request: Request, values: "pd.Series[Any]") -> "pd.Series[Any]":
    """A decimal is stored as text, with a point and perhaps commas between its thousands."""
    texts = {value for value in values if isinstance(value, str)}
    marked = {text: text.strip() for text in texts if looks_numeric(text)}
    # An export that broke the standard shows it by a number that has no other reading.
    has_commas = request.data.decimal == "," or any(isnan(parse(t, ".")) for t in marked.values())
    numbers: dict[str, str | None] = {text: None for text in texts if _is_missing(text)}
    for text, number in marked.items():
        if not (has_commas and "," in number) and is_number(plain := number.replace(",", "")):
            numbers[text] = StoredNumber(plain)
    cells = [numbers.get(value, value) if isinstance(value, str) else value for value in values]
    has_text = any(isinstance(cell, str) for cell in cells)
    return pd.Series(cells, dtype=object if has_text else None)


def _parts(request: Request, text: str) -> tuple[list[Any], list[Any], int | None]:
    """The columns, the rows, and the number of rows that the file declares."""
    top, end = json.JSONDecoder().raw_decode(text)
    if isinstance(top, dict) and (old := top.get("clinicalData") or top.get("referenceData")):
        top = next(iter(old["itemGroupData"].values()))
        top = {**top, "columns": top["items"], "rows": top.get("itemData")}
    if not isinstance(top, dict) or not _is_column_list(top.get("columns")):
        raise InputError(
            f'{request.path} is JSON, but not CDISC Dataset-JSON: it has no "columns" with names. '
            "Export it as Dataset-JSON or as CSV."
        )
    check_rows(int(top.get("records") or 0), request.path)
    lines = (line for line in text[end:].replace("\r", "\n").split("\n") if line.strip())
    rows = [*(top.get("rows") or ()), *map(json.loads, lines)]
    return top["columns"], rows, top.get("records")


def _is_column_list(columns: Any) -> bool:
    return isinstance(columns, list) and all(isinstance(c, dict) and "name" in c for c in columns)


def _check_shape(request: Request, width: int, rows: list[Any], expected: int | None) -> None:
    if expected is not None and int(expected) != len(rows):
        raise InputError(
            f"{request.path} declares {plural(int(expected), 'record')} but holds {len(rows):,}, "
            'so it may be cut short. Copy it again, or correct "records".'
        )
    uneven = [i for i, row in enumerate(rows, 1) if not isinstance(row, list) or len(row) != width]
    if uneven:
        raise InputError(
            f"{request.path} does not have one value for each of its {width} columns in "
            f"row {some(map(str, uneven))}. Export it again."
        )
