"""Read Parquet files."""

import io
import warnings
from typing import Any

import pandas as pd

from reportgen.load.encodings import Decoder, recoded_column
from reportgen.load.formats.frames import labelled, series_column, table_of, unreadable
from reportgen.load.formats.request import Request, optional_reader, readable_as
from reportgen.load.limits import check_rows, check_size
from reportgen.load.table import DataColumn, DataTable


def read_parquet(request: Request, raw: bytes) -> DataTable:
    parquet = optional_reader("pyarrow.parquet", request.path)
    with readable_as(request.path, "a Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(raw))
        about = file.metadata
        check_rows(about.num_rows, request.path)
        sizes = (about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_size(sum(sizes), request.path)
        stored = file.read(use_threads=False)
        columns = [_column(request, stored, i) for i in range(stored.num_columns)]
        columns += _counted_index(stored)
    return table_of(columns, stored.num_rows, request.path)


def _column(request: Request, stored: Any, position: int) -> DataColumn:
    field, values = stored.schema.field(position), stored.column(position)
    if hasattr(field.type, "storage_type"):  # as R's labelled vectors are
        values = values.cast(field.type.storage_type)
    try:
        column = _converted(request, field.name, values)
    except (ValueError, LookupError, OverflowError, NotImplementedError, TypeError) as error:
        fault = f"holds {field.type} that cannot be read ({str(error)[:80]})"
        return unreadable(field.name, len(values), fault, "Save it as numbers, dates or text.")
    return labelled(column, (field.metadata or {}).get(b"label", b"").decode(errors="replace"))


def _converted(request: Request, name: str, values: Any) -> DataColumn:
    import pyarrow as pa

    kind = values.type
    if pa.types.is_nested(kind):
        raise TypeError("it has several values in a row")
    if pa.types.is_binary(kind) or pa.types.is_large_binary(kind):
        return _of_bytes(request, name, values.to_pylist())
    if pa.types.is_integer(kind):  # which a missing value would turn into rounded decimals
        return series_column(name, values.to_pandas(types_mapper=pd.ArrowDtype))
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        try:
            values.validate(full=True)
        except ValueError:  # some writers store text in the machine's own encoding
            return _of_bytes(request, name, values.cast(pa.large_binary()).to_pylist())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return series_column(name, values.to_pandas())


def _of_bytes(request: Request, name: str, cells: list[bytes | None]) -> DataColumn:
    texts = pd.Series([(cell or b"").decode("latin-1") for cell in cells], dtype=object)
    decoder = Decoder(b"\n".join(filter(None, set(cells))), request.data.encoding)
    return recoded_column(series_column(name, texts), decoder, "latin-1")


def _counted_index(stored: Any) -> list[DataColumn]:
    """pandas stores an index of evenly spaced numbers as only its ends and its step."""
    indexes = (stored.schema.pandas_metadata or {}).get("index_columns", [])
    ranges = {
        str(index["name"]): range(index["start"], index["stop"], index["step"])
        for index in indexes
        if isinstance(index, dict)
        and index.get("name")
        and index["name"] not in stored.schema.names
    }
    fitting = {name: each for name, each in ranges.items() if len(each) == stored.num_rows}
    return [series_column(name, pd.Series(each)) for name, each in fitting.items()]
