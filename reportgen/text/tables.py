"""Tables as text: CSV and JSON at full precision, and aligned columns for reading."""

import io
import json
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

# Before 3.1, pandas reads the last digit of a number exactly only on request.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
EXACT_FLOATS: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}

_ROWS_AT_ONCE = 50_000
# A spreadsheet would run such a cell as a formula, so it gets an apostrophe in front. So does a
# cell that starts with one already, which lets reading undo it. A signed number is harmless.
_NEEDS_GUARD = re.compile(r"(?![+-]\d+(\.\d+)?$)\s*[=+\-@]|['\t\r]")


def text_columns(frame: pd.DataFrame) -> list[str]:
    return [str(name) for name, kind in frame.dtypes.items() if kind.kind not in "biuf"]


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8, with empty cells for what is not estimable and `inf` for what is not reached."""
    chunks = [_lines([[_text_cell(str(name)) for name in frame.columns]])]
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        part = frame.iloc[start : start + _ROWS_AT_ONCE]
        chunks.append(_lines(zip(*(_cells(part[name]) for name in frame.columns), strict=True)))
    return b"".join(chunks)


def from_csv(content: bytes, text: Iterable[str]) -> pd.DataFrame:
    """Read what `to_csv` wrote; `text` names the columns that are not numbers."""
    labels = list(text)
    frame: pd.DataFrame = pd.read_csv(
        io.BytesIO(content),
        dtype=dict.fromkeys(labels, object),
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        **EXACT_FLOATS,
    )
    guarded = b"'" in content
    for name in labels:
        words = frame[name].fillna("").astype(str)
        frame[name] = words.str.removeprefix("'") if guarded else words
    return frame


def to_json(frame: pd.DataFrame) -> str:
    """A list of rows. JSON has no NaN or infinity: they are null and the string "inf"."""
    rows = [_json_row(row) for row in frame.to_dict("records")]
    return json.dumps(rows, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def aligned(frame: pd.DataFrame) -> str:
    """For reading: numbers to six digits, and no column that is empty throughout."""
    columns = []
    for name, values in frame.items():
        cells = [_readable(value) for value in values.tolist()]
        if any(cells) or not cells:
            pad = str.rjust if values.dtype.kind in "fiu" else str.ljust
            width = max(map(len, [str(name), *cells]))
            columns.append([pad(cell, width) for cell in (str(name), "-" * width, *cells)])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def _readable(value: Any) -> str:
    if not isinstance(value, float):
        return " ".join(str(value).split())
    if not math.isfinite(value):
        return "" if math.isnan(value) else "NE"
    return f"{value:.0f}" if abs(value) >= 1e5 else f"{value:.6g}"


def _json_row(row: Mapping[Any, Any]) -> dict[str, Any]:
    return {
        key: (_number_cell(value) or None)
        if isinstance(value, float) and not math.isfinite(value)
        else value
        for key, value in row.items()
    }


def _lines(rows: Iterable[Iterable[str]]) -> bytes:
    return ("\n".join(map(",".join, rows)) + "\n").encode()


def _cells(column: "pd.Series[Any]") -> list[str]:
    # Most columns repeat a few values, and formatting is the cost.
    codes, values = pd.factorize(column, use_na_sentinel=False)
    kind = column.dtype.kind
    cell = _number_cell if kind == "f" else str if kind in "biu" else _text_cell
    cells = [cell(value) for value in values.tolist()]
    return [cells[code] for code in codes.tolist()]


def _number_cell(value: Any) -> str:
    return "" if value != value else repr(value + 0.0).removesuffix(".0")


def _text_cell(value: Any) -> str:
    text = "" if pd.isna(value) else str(value)
    if _NEEDS_GUARD.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text
