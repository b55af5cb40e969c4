"""The fast way through a large delimited file: pandas' parser, if every line is one full row.

pandas pads short rows and does not say on which line a row began. So its result is used only
when counting the line feeds and the separators proves that neither matters.
"""

import io
import re
import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.load.formats import grid
from reportgen.load.formats.request import Request
from reportgen.load.formats.totals import has_label
from reportgen.load.layout import Layout
from reportgen.load.table import HANDFUL, Cells, DataColumn, DataTable, Note, cells_of, is_whole

NUMBER = re.compile(r"-?\d+(\.\d*)?([eE][-+]?\d+)?", re.ASCII)
FEW = 20  # distinct values in the first rows, up to which a column is taken to hold codes
SPARE, WIDEST = 3, 48  # bytes: left free in a cell of fixed width, and in the widest one
PIECE = 2**18
WORD = re.compile(r"(?i)^(?!\s*[-+]?(?:true|false|nan|inf)).*[a-df-z]")


def regular_table(
    request: Request,
    raw: bytes,
    lines: int,
    separator: str,
    top: Sequence[Sequence[str]],
    notes: list[Note],
    as_saved: bool,
) -> DataTable | None:
    """The table, or None if the file needs the slower reader.

    `raw` has `lines` line feeds, and `top` holds its first rows.
    """
    if separator == " " or not separator.isascii() or (request.data.header_row or 0) > len(top):
        return None
    header = grid.header_position(request, top, range(1, len(top) + 1))
    names, sample = top[header], top[header + 1 :]
    if "\n" in "".join(map("".join, top)) or {len(names)} != set(map(len, sample)):
        return None
    start = 0
    for _ in range(header + 1):
        start = raw.index(b"\n", start) + 1
    trailing = len(raw[-999:]) - len(raw[-999:].rstrip(b"\n"))
    last = raw[-9999:].rstrip(b"\n").rpartition(b"\n")[2].decode(errors="replace")
    if has_label(last.replace('"', "").split(separator)):
        return None
    count = lines - header - trailing
    commas = grid.has_comma_decimals(top, separator)
    plan = _plan(sample, plain_numbers=not commas and request.data.decimal != ",")
    parse = partial(_parse, separator=separator, width=len(names))

    def from_memory(**options: Any) -> pd.DataFrame | None:
        stream = io.BytesIO(raw)
        stream.seek(start)
        return parse(stream, nrows=count, **options)

    if as_saved and not header and trailing < 2:  # given a path, pandas 3.1 uses several cores
        frame = parse(request.path.absolute(), header=0, compression=None, dtype=plan)
    else:
        frame = from_memory(dtype=plan)
    if frame is None or len(frame) != count or f'{separator} "'.encode() in raw[:65536]:
        return None
    parsed = [_values(frame[i], plan.get(i)) for i in range(len(names))]
    columns = [
        _column(n, parsed[i], partial(from_memory, usecols=[i])) for i, n in enumerate(names)
    ]
    found = occurrences(raw, separator, start)
    if raw.find(b'"', start) >= 0:
        found -= sum(_within_cells(c, parsed[i], separator) for i, c in enumerate(columns))
    if found != count * (len(names) - 1) or _has_empty_row(columns, count):
        return None
    return DataTable(
        origin=str(request.path),
        columns=tuple(column for column in columns if column.name),
        row_numbers=np.arange(header + 2, header + 2 + count),
        decisions=(*notes, *grid.layout_notes(header + 1)),
        comma_decimals=commas,
        layout=Layout(header_row=header + 1, last_row=header + 1 + count),
        doubts=grid.above_header(request, top, range(1, len(top) + 1), header),
    )


def occurrences(raw: bytes, character: str, start: int = 0) -> int:
    """As `bytes.count`, but several times quicker, in pieces that stay in the cache."""
    codes = np.frombuffer(raw, np.uint8)
    pieces = (codes[at : at + PIECE] for at in range(start, len(codes), PIECE))
    return sum(int(np.count_nonzero(piece == ord(character))) for piece in pieces)


def _plan(sample: Sequence[Sequence[str]], plain_numbers: bool) -> dict[int, Any]:
    """How to parse each column: as codes, as text or, by leaving it to pandas, as numbers.

    Short text is kept as bytes of a fixed width, which spares making a string for every cell.
    """
    types: dict[int, Any] = {}
    for position, cells in enumerate(zip(*sample, strict=True)):
        distinct = set(cells)
        is_coded = len(distinct) <= min(FEW, len(cells) / 10)
        if is_coded and any(map(WORD.search, distinct)):
            types[position] = "category"  # which, without a word, pandas would turn into numbers
        elif is_coded or not plain_numbers or not all(map(NUMBER.fullmatch, distinct)):
            width = ((max(len(cell.encode()) for cell in distinct) + SPARE) // 8 + 1) * 8
            types[position] = f"S{width}" if width <= WIDEST else object
    return types


def _parse(source: Any, separator: str, width: int, **options: Any) -> pd.DataFrame | None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # such a column is read again
        try:
            frame: pd.DataFrame = pd.read_csv(
                source,
                sep=separator,
                names=list(range(width)),
                na_filter=False,
                skip_blank_lines=False,
                **options,
            )
        except (ValueError, OverflowError):
            return None
    return frame


def _values(values: "pd.Series[Any]", planned: object) -> Any:
    """A parsed column as a Categorical or a NumPy array."""
    if planned == "category":
        return values.array
    return np.ascontiguousarray(values, planned if isinstance(planned, str) else None)


def _column(name: str, values: Any, parse: Any) -> DataColumn:
    def as_typed() -> Cells:
        return cells_of(parse(dtype=object).iloc[:, 0].to_numpy())

    name = grid.column_name(name)
    if isinstance(values, pd.Categorical):
        cells = Cells(values.codes, values.categories.tolist())
        return DataColumn(name, lambda: cells)
    if values.dtype.kind in "if":
        return DataColumn(name, as_typed, numbers=values.astype(np.float64, copy=False))
    if values.dtype.kind == "S":
        read = partial(_byte_cells, values) if is_whole(values) else as_typed
        return DataColumn(name, read, prefixes=values)
    return DataColumn(name, lambda: cells_of(values) if _is_text(values) else as_typed())


def _is_text(values: Any) -> bool:
    return values.dtype == object and pd.api.types.infer_dtype(values) == "string"


def _byte_cells(values: NDArray[np.bytes_]) -> Cells:
    if values.itemsize > 8 and not values.view(np.uint8)[8 :: values.itemsize].any():
        values = values.astype("S8")
    if values.itemsize > 8:
        codes, distinct = pd.factorize(values.astype(object))
    else:
        codes, words = _factorize(values.view(np.uint64))
        distinct = words.view(values.dtype)
    return Cells(codes, [text.decode() for text in distinct.tolist()])


def _factorize(words: NDArray[np.uint64]) -> tuple[NDArray[Any], NDArray[np.uint64]]:
    """As `pd.factorize`, but without hashing if the first rows show all of a few values."""
    first = np.unique(words[:1000])
    if len(first) <= HANDFUL:
        codes = np.full(len(words), -1, np.int8)
        for code, word in enumerate(first, 1):
            codes += (words == word) * np.int8(code)
        if codes.min() >= 0:
            return codes, first
    return pd.factorize(words)


def _within_cells(column: DataColumn, values: Any, separator: str) -> int:
    """How many separators stand inside this column's quoted cells."""
    if column.numbers is not None:
        return 0
    if values.dtype.kind == "S" and is_whole(values):
        return int(np.count_nonzero(values.view(np.uint8) == ord(separator)))
    if _is_text(values):
        return "".join(values).count(separator)
    inside = [text.count(separator) for text in column.cells.texts]
    return int(column.cells.spread(inside, int).sum()) if any(inside) else 0


def _has_empty_row(columns: Sequence[DataColumn], count: int) -> bool:
    """Whether some row is empty but for its first cell, as a note under the table is."""
    others = columns[1:] or columns
    if any(column.numbers is not None for column in others):
        return False  # a column that pandas read as numbers has no blanks
    blank = np.ones(count, bool)
    for column in reversed(others):
        blank &= column.cells.where(lambda text: not text.strip())
        if not blank.any():
            return False
    return True
