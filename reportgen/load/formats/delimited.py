"""Read CSV and its relatives, whatever the encoding, the separator and the layout."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from reportgen.errors import InputError
from reportgen.load.encodings import UTF8
from reportgen.load.formats import grid
from reportgen.load.formats.carried import Carried, carried
from reportgen.load.formats.regular import occurrences, regular_table
from reportgen.load.formats.request import Request
from reportgen.load.limits import check_rows
from reportgen.load.table import DataTable, Note
from reportgen.load.words import plural, some
from reportgen.study.data import SEPARATORS
from reportgen.study.naming import setting

SAMPLE = 2**16  # characters from which the separator and the header are found
LARGE = 2**19  # bytes from which the faster parser repays its set-up
SEP_LINE = re.compile(rb'"?sep=(.)"?[,;\t ]*\r?\n', re.IGNORECASE)
SEPARATOR_NAMES = {character: name for name, character in SEPARATORS.items()}


def read_delimited(request: Request, saved: bytes) -> DataTable:
    raw, encoding = _as_utf8(request, saved)
    lines = occurrences(raw, "\n")
    check_rows(lines - grid.TOP, request.path)
    declared = SEP_LINE.match(raw)
    if declared:
        raw = b"\n" + raw[declared.end() :]
    sample = raw[:SAMPLE].decode(errors="ignore")
    separator = request.data.separator or (declared and declared[1].decode(errors="replace"))
    separator = separator or _separator(request, sample)
    notes = [("Encoding", encoding.name), ("Separator", SEPARATOR_NAMES.get(separator, separator))]
    top = _sample_rows(sample, separator)
    table = None
    has_stray_bytes = encoding.decoder and re.search(rb"\xed[\xb2\xb3]", raw)
    if len(raw) >= LARGE and not has_stray_bytes and not request.data.last_row:
        as_saved = raw is saved and request.path.stat().st_size == len(raw)
        table = regular_table(request, raw, lines, separator, top, notes, as_saved)
    if table is None:
        table = _any_table(request, raw.decode(errors="surrogatepass"), separator, notes)
        table = replace(table, comma_decimals=grid.has_comma_decimals(top, separator))
    layout = replace(table.layout, encoding=encoding.codec, separator=separator)
    return encoding.decoded(grid.with_suspected_rows(request, replace(table, layout=layout)))


def _as_utf8(request: Request, raw: bytes) -> tuple[bytes, Carried]:
    """The file in UTF-8 with lines that end in a line feed, and its encoding as saved."""
    if raw.isascii() and b"\0" not in raw and not request.data.encoding:
        encoding = Carried("", UTF8, "UTF-8")
    else:
        encoding = carried(request, raw)
        if encoding.name != "UTF-8" or encoding.decoder:
            raw = encoding.text.encode(errors="surrogatepass")
        encoding = replace(encoding, text="")
        if b"\0" in raw:  # fixed-width exports pad a cell with zeros
            raw = re.sub(rb'(?<![\n\0])\0{1,255}(?=[,;\t|"\r\n])', b"", raw)
        if (zero := raw.find(b"\0")) >= 0:
            line = raw.count(b"\n", 0, zero) + 1
            raise InputError(f"{request.path} is damaged from row {line}. Export it again.")
    if b"\r" in raw:
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return raw.rstrip(b"\x1a") if raw.endswith(b"\x1a") else raw, encoding


def _reader(text: str, separator: str) -> Any:
    lines: Iterator[str] = io.StringIO(text)
    if separator == " ":
        lines = (line.strip(" \n") + "\n" for line in lines)
    # Spaces are skipped only where they must be, so that a label with a stray one is noticed.
    skip = separator == " " or f'{separator} "' in text[:SAMPLE]
    return csv.reader(lines, delimiter=separator, skipinitialspace=skip)


def _sample_rows(sample: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = list(islice(_reader(sample, separator), 10 * grid.TOP))
    return rows[:-1] if len(sample) > SAMPLE / 4 and len(rows) > 1 else rows  # it may be cut


def _separator(request: Request, sample: str) -> str:
    """The separator under which the header names the wanted columns and the rows fit it."""

    def merit(separator: str) -> tuple[int, bool, float, int]:
        rows = [row for row in _sample_rows(sample, separator) if row][: 2 * grid.TOP]
        if not any(map(grid.filled_cells, rows)):
            return 0, False, 0, 0
        header, *body = rows[grid.likely_header(request, rows) :]
        fitting = sum(len(row) == len(header) for row in body) / max(len(body), 1)
        # Spaces are within names more often than between them.
        splits = len(header) > 1 and separator != " "
        return request.hits(header), splits, round(fitting, 1), len(header)

    merits = {mark: merit(mark) for mark in [m for m in "\t;,|" if m in sample] or [","]}
    best = max(merits, key=merits.__getitem__)
    is_spaced = " " in sample and not merits[best][1] and merit(" ")[:3] > merits[best][:3]
    return " " if is_spaced else best


def _any_table(request: Request, text: str, separator: str, notes: list[Note]) -> DataTable:
    rows, numbers = _records(request, text, separator)
    header = grid.header_position(request, rows, numbers)
    body = [row for row in rows[header + 1 :] if row]
    if body and all(
        len(row) == len(rows[header]) + 1 and row[0] == str(i) and row[-1]
        for i, row in enumerate(body, 1)
    ):
        rows[header].insert(0, "")  # R's write.table gives its row numbers no name
    table = grid.grid_table(request, rows, numbers, header, notes)
    is_data = set(table.row_numbers.tolist())
    data = {number: row for number, row in zip(numbers, rows, strict=True) if number in is_data}
    short = _check_widths(request, rows[header], data, ends_whole=text.endswith("\n"))
    return replace(table, decisions=(*table.decisions, *short))


def _records(request: Request, text: str, separator: str) -> tuple[list[list[str]], list[int]]:
    """Every record, and the line on which it starts."""
    # A last line of its own shows whether a quote was left open: it is swallowed if so.
    reader = _reader(text.removesuffix("\n") + "\n\x1a", separator)
    rows, numbers, line = [], [], 1
    try:
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, separator):
                break
            rows.append(row)
            numbers.append(line)
            line = reader.line_num + 1
        else:
            if rows.pop() == ["\x1a"]:
                return rows, numbers[:-1]
            line = numbers[-1]
    except csv.Error:
        pass  # a cell of over 128 kB
    raise InputError(
        f"{request.path}: a quote that opens in row {line} is not closed in its cell. "
        "Close or remove it; if the file is cut short, copy it again."
    )


def _swallows_rows(row: Sequence[str], separator: str) -> bool:
    """Whether a cell of several lines is really several rows, between two stray quotes."""
    least = max(len(row) - 1, 1)
    lines = separator.join(row).split("\n")
    return separator != " " and all(line.count(separator) >= least for line in lines)


def _check_widths(
    request: Request, header: Sequence[str], rows: dict[int, list[str]], ends_whole: bool
) -> list[Note]:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    width = len(header)
    named = max(i for i, name in enumerate(header, 1) if name.strip())
    long = [number for number, row in rows.items() if "".join(row[width:]).strip()]
    short = [number for number, row in rows.items() if len(row) < named]
    if not long and any(len(row) == width and not row[-1].strip() for row in rows.values()):
        # Where the last cell may be blank, a cell too many pushes only that past the end.
        long = [number for number, row in rows.items() if len(row) > width]
    if long:
        raise InputError(
            f"{request.path} has more cells than its {plural(width, 'column name')} in "
            f"row{'s' * (len(long) > 1)} {some(map(str, long))}. Put quotes around a value that "
            f"holds the separator, or check {setting('separator')} and {setting('header_row')}."
        )
    if short and short == [max(rows)] and not ends_whole:
        raise InputError(
            f"{request.path} ends in the middle of row {short[0]}, so it may be cut short. "
            "Copy it again, or complete that row."
        )
    note = f"{some(map(str, short))}; the cells that they lack at the end are read as missing"
    return [("Short rows", note)] if short else []
