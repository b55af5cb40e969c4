"""Find the table in rows of cells that a person laid out: under a title, among empty rows."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from reportgen.errors import InputError
from reportgen.load.formats.request import Request
from reportgen.load.formats.totals import (
    MANY_ROWS,
    ends_unlabelled,
    has_label,
    is_summary,
    summed_column,
)
from reportgen.load.layout import Layout
from reportgen.load.table import Cells, DataColumn, DataTable, Note, cells_of
from reportgen.load.words import is_number, plural, quoted, some, trim
from reportgen.study.naming import setting

Row = Sequence[str]
NOTE = re.compile(
    r"[#*†※`]|\(\d+ rows?|(notes?|source|quelle|hinweis|anmerkung|nota|fuente|fonte|remarque|bron"
    r"|примечание|источник|注|备注|備考|出典)\s*[:：]",
    re.IGNORECASE,
)
SUMMARIES = 8  # the most rows of totals, means and the like
QUOTED = 50  # the most rows under the table that are quoted
TOP = 100  # the header is looked for among this many rows


def filled_cells(row: Row) -> int:
    return len(row) - [*map(str.strip, row)].count("")


def header_position(request: Request, rows: Sequence[Row], numbers: Sequence[int]) -> int:
    """Which row holds the column names. `numbers` are the rows as an editor shows them."""
    if stated := request.data.header_row:
        if stated not in numbers or not filled_cells(rows[numbers.index(stated)]):
            raise InputError(
                f"{request.path} has no names in row {stated}. Correct {setting('header_row')}."
            )
        return numbers.index(stated)
    return likely_header(request, rows)


def likely_header(request: Request, rows: Sequence[Row]) -> int:
    """The row that names the most wanted columns; else the first that is as full as the data."""
    top = list(islice(((i, row) for i, row in enumerate(rows) if filled_cells(row)), TOP))
    if not top:
        raise InputError(f"{request.path} is empty. Copy or export it again.")
    usual = Counter(filled_cells(row) for _, row in reversed(top)).most_common(1)[0][0]

    def merit(row: Row) -> tuple[int, bool]:
        # R and pandas leave the name of the first column blank.
        is_full = filled_cells(row) >= max(usual - (not row[0].strip()), min(usual, 2))
        return request.hits(row), is_full and not row[0].startswith("# ")

    return max(top, key=lambda item: merit(item[1]))[0]


def layout_notes(header_row: int) -> list[Note]:
    above = f"row {header_row}; the {plural(header_row - 1, 'row')} above it not read"
    return [("Header", above)] if header_row > 1 else []


def column_name(cell: str) -> str:
    return " ".join(trim(cell).split())


def grid_table(
    request: Request, rows: Sequence[Row], numbers: Sequence[int], header: int, notes: list[Note]
) -> DataTable:
    """The table whose names are in `rows[header]`."""
    names = [column_name(cell) for cell in rows[header]]
    if all(is_number(name) for name in names if name):
        raise InputError(
            f"{request.path} has no header: row {numbers[header]} holds "
            f"{some(map(quoted, names))}. Add a row of column names above it."
        )
    kept = [i for i in range(header + 1, len(rows)) if "".join(rows[i]).strip()]
    skipped = [("Empty row", kept[-1] - header - len(kept))] if kept else []
    doubts = list(above_header(request, rows, numbers, header))
    if last := request.data.last_row:
        footer = [i for i in kept if numbers[i] > last]
        skipped.append((f"Under row {last}, which the study says is the last", len(footer)))
    else:
        footer, unsure = _footer(rows, kept) if filled_cells(names) > 1 else ([], False)
        skipped.append(("Total or note under the table", len(footer)))
        doubts += _footer_doubts(request, rows, numbers, kept, footer, unsure)
    kept = kept[: len(kept) - len(footer)]
    notes = [*notes, *((f"Row {numbers[i]}, not data", _text(rows[i])) for i in footer[:QUOTED])]
    if kept and has_label(rows[kept[-1]]):
        notes.append((f"Row {numbers[kept[-1]]}, a subject", _text(rows[kept[-1]])))
    body = [rows[i] for i in kept]
    columns = [DataColumn(name, partial(_cells, body, i)) for i, name in enumerate(names) if name]
    return DataTable(
        origin=str(request.path),
        columns=tuple(columns),
        row_numbers=np.array([numbers[i] for i in kept], dtype=np.intp),
        decisions=(*notes, *layout_notes(numbers[header])),
        skipped=tuple(step for step in skipped if step[1]),
        layout=Layout(
            header_row=numbers[header],
            last_row=numbers[kept[-1]] if kept else None,
            set_aside=tuple(numbers[i] for i in footer),
        ),
        doubts=tuple(doubts),
    )


def _text(row: Row) -> str:
    return " ".join(" ".join(row).split())


def _shown(row: Row) -> str:
    """Not `quoted`, which would spell out the bytes that are still to be decoded."""
    text = _text(row)
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def above_header(
    request: Request, rows: Sequence[Row], numbers: Sequence[int], header: int
) -> tuple[str, ...]:
    """A doubt, if a row above the column names is as full as they are and holds numbers."""
    width = filled_cells(rows[header])
    full = [
        i for i in range(header) if filled_cells(rows[i]) >= width and any(map(is_number, rows[i]))
    ]
    if request.data.header_row or not full:
        return ()
    cure = f"or confirm it with {_row_setting('header_row', numbers[header])}"
    return (
        f"row {numbers[full[0]]} ({_shown(rows[full[0]])}) is not read, because the column names "
        f"are under it. Move it, {'or delete it' if request.is_adsl else cure}.",
    )


def _row_setting(key: str, number: int) -> str:
    return f"{key} = {number} (--{key.replace('_', '-')} {number})"


def _footer(rows: Sequence[Row], kept: Sequence[int]) -> tuple[list[int], bool]:
    """The last rows if they are plainly not data, and whether the one above might not be."""
    start = len(kept)
    while start > 1 and filled_cells(rows[kept[start - 1]]) == 1:
        start -= 1
    labelled = start
    while labelled > 1 and start - labelled < SUMMARIES and has_label(rows[kept[labelled - 1]]):
        labelled -= 1
    unsure = False
    for first in range(labelled, start):
        verdict = is_summary(rows[kept[first]], [rows[i] for i in kept[:first]])
        if verdict:
            return list(kept[first:]), False
        unsure = verdict is None
    for first in range(start, len(kept)):
        text = _text(rows[kept[first]])
        apart = kept[first] > kept[first - 1] + 1 and (" " in text or not text.isascii())
        if apart or NOTE.match(text) or (has_label([text]) and first == len(kept) - 1):
            return list(kept[first:]), unsure
    return [], unsure


def _footer_doubts(
    request: Request,
    rows: Sequence[Row],
    numbers: Sequence[int],
    kept: Sequence[int],
    footer: Sequence[int],
    unsure: bool,
) -> Iterator[str]:
    last = len(kept) - len(footer) - 1
    if footer:
        places = some((f"{numbers[i]} ({_shown(rows[i])})" for i in footer), 3)
        cure = (
            f"Confirm it with {_row_setting('last_row', numbers[kept[last]])}, "
            "or name a later row if it is a subject's."
        )
        yield (
            f"not read, as a total or a note under the table: row {places}. "
            f"{'Delete what is not data.' if request.is_adsl else cure}"
        )
    if unsure and not request.is_adsl:
        row = kept[last]
        yield (
            f"row {numbers[row]} ({_shown(rows[row])}) is read as a subject. "
            + _if_totals(numbers[kept[last - 1]], numbers[row])
        )


def _if_totals(before: int, row: int) -> str:
    return (
        f"If it holds totals, delete it or set {_row_setting('last_row', before)}; "
        f"if not, set last_row = {row}."
    )


def with_suspected_rows(request: Request, table: DataTable) -> DataTable:
    return _with_suspected_total(request, _with_suspected_units(table))


def _with_suspected_units(table: DataTable) -> DataTable:
    """A first row without a digit, above one that has some, stops the run; this says why."""
    if not 1 < len(table.row_numbers) <= MANY_ROWS:
        return table
    first, second = ("".join(c.cells.at(row) for c in table.columns) for row in (0, 1))
    if re.search(r"\d", first) or not re.search(r"\d", second):
        return table
    hint = f"Row {table.row_numbers[0]} may hold labels or units, and no subject. If so, delete it."
    return replace(table, hints=(*table.hints, hint))


def _with_suspected_total(request: Request, table: DataTable) -> DataTable:
    """A last row that adds up the others is kept if it has no such label, but is pointed out."""
    if request.data.last_row or request.is_adsl or len(table.row_numbers) < 2:
        return table
    before, row = table.row_numbers[-2:].tolist()
    if (column := summed_column(table)) is None:
        hint = f"Row {row} has only figures, as a row of totals does. {_if_totals(before, row)}"
        return replace(table, hints=(*table.hints, hint)) if ends_unlabelled(table) else table
    text = (
        f"{row} looks like a row of totals, since its {column.name} is the sum of those above. "
        + _if_totals(before, row)
    )
    return replace(
        table, doubts=(*table.doubts, f"row {text}"), hints=(*table.hints, f"Row {text}")
    )


def _cells(body: Sequence[Row], position: int) -> Cells:
    cells = [row[position] if position < len(row) else "" for row in body]
    return cells_of(np.array(cells, dtype=object))


def has_comma_decimals(rows: Sequence[Row], separator: str) -> bool:
    """Whether a point in a number could be a thousands mark, judging by a text's first rows."""
    cells = "\n".join(map("\n".join, rows))
    decimals = r"(?m)^ *-?(?:0{0}\d+|\d+{0}(?:\d\d?|\d{{4,}})) *$"
    if "," in cells and re.search(decimals.format(","), cells):
        return True
    return separator == ";" and not re.search(decimals.format(r"\."), cells)
