"""Make a table of a DataFrame, which is what most formats' libraries return."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import time
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.load.formats.grid import column_name
from reportgen.load.limits import check_rows
from reportgen.load.table import Cells, DataColumn, DataTable, Reliability, cells_of, text_of
from reportgen.load.words import fold, trim


def frame_table(frame: pd.DataFrame, origin: object) -> DataTable:
    check_rows(len(frame), origin)
    named_index = [name for name in frame.index.names if name and name not in frame.columns]
    frame = frame.reset_index(named_index) if named_index else frame
    columns = [series_column(str(name), frame.iloc[:, i]) for i, name in enumerate(frame.columns)]
    return table_of(columns, len(frame), origin)


def table_of(columns: Iterable[DataColumn], length: int, origin: object) -> DataTable:
    """A table of a format that has no lines, so that its first observation is row 1."""
    check_rows(length, origin)
    every = tuple(columns)
    if not (length and every):
        raise InputError(f"{origin} has no rows of data.")
    return DataTable(str(origin), every, np.arange(length) + 1)


def labelled(
    column: DataColumn, label: str | None, codes: Mapping[Any, str] | None = None
) -> DataColumn:
    value_labels = {fold(text_of(c)): trim(t) for c, t in (codes or {}).items() if trim(t)}
    return replace(column, label=trim(label or ""), value_labels=value_labels)


def unreadable(name: str, length: int, fault: str, cure: str) -> DataColumn:
    """A column that stops a run only if an analysis needs it."""
    blank = Cells(np.zeros(length, np.int8), [""])
    return DataColumn(column_name(name), lambda: blank, judge=lambda: Reliability(fault, cure))


def series_column(name: str, values: "pd.Series[Any]") -> DataColumn:
    name = column_name(name)
    if isinstance(values.dtype, pd.CategoricalDtype):
        order = tuple(text_of(level) for level in values.cat.categories.tolist())
        return DataColumn(name, partial(cells_of, values), order=order, typed=True)
    if (seconds := _seconds(values)) is not None:
        days = seconds / 86_400
        read = partial(cells_of, days)
        return DataColumn(name, read, numbers=days, typed=True, unit="days", is_duration=True)
    if values.dtype.kind not in "iuf":
        return DataColumn(name, partial(cells_of, values), typed=True)
    numbers = values.to_numpy(np.float64, na_value=np.nan, copy=True)
    if values.dtype.kind == "f" and (size := getattr(values.dtype, "itemsize", 8)) < 8:
        # The single-precision 0.1 means 0.1, not 0.100000001.
        numbers = numbers.astype(f"f{size}").astype(str).astype(np.float64)
    exact = numbers if values.dtype.kind == "f" else values
    return DataColumn(name, partial(cells_of, exact), numbers=numbers, typed=True)


def _seconds(values: "pd.Series[Any]") -> Any:
    """The length of each duration, if that is what the values are."""
    if values.dtype.kind == "m":
        return values.dt.total_seconds().to_numpy(np.float64, na_value=np.nan)
    if values.dtype != object:
        return None
    kind = pd.api.types.infer_dtype(values.dropna())
    if kind == "time":  # as R's hms comes back from Parquet
        values = values.map(time.isoformat, na_action="ignore")
    elif kind not in ("timedelta", "timedelta64"):
        return None
    try:
        return _seconds(pd.to_timedelta(values))
    except (ValueError, OverflowError):
        return None
