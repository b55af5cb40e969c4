"""Read one sheet of an Excel or OpenDocument workbook."""

import io
import re
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reportgen.errors import InputError
from reportgen.load import limits
from reportgen.load.formats import grid
from reportgen.load.formats.request import Request, readable_as
from reportgen.load.formats.sheet_parts import Parts, Range, sheet_parts, without_styles
from reportgen.load.table import (
    DataColumn,
    DataTable,
    Dated,
    Reliability,
    StoredNumber,
    Uncalculated,
    text_of,
)
from reportgen.load.words import quoted, some

Rows = list[list[str]]

DAY_0 = datetime(1899, 12, 30)
# An earlier date is more likely a count of days in a cell that has the format of a date.
FIRST_LIKELY_YEAR = 1928
ODS_SPAN = re.compile(r"PT(\d{1,9})H(\d\d)M(\d\d(?:\.\d+)?)S")  # which calamine leaves as text
RECALCULATE = "Open the workbook in a spreadsheet, recalculate it in full, and save it."


class Elapsed(StoredNumber):
    """A number of days that is shown as hours and minutes."""


class Provisional(StoredNumber):
    """The result of a formula, in a workbook that asks to be calculated again."""


def read_workbook(request: Request, raw: bytes) -> DataTable:
    with readable_as(request.path, "a workbook"):
        _check_container(request, raw)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))

        @cache
        def rows_of(name: str) -> Rows:
            sheet = book.get_sheet_by_name(name)
            if sheet.total_height * sheet.total_width > limits.MAX_SHEET_CELLS:
                raise InputError(
                    f"{request.path}: sheet {quoted(name)} spans more than "
                    f"{limits.MAX_SHEET_CELLS:,} cells, which is the limit. Save it as .csv."
                )
            merged[name] = sheet.merged_cell_ranges or []
            return _texts(sheet.to_python(skip_empty_area=False), raw, name)

        def names_in(name: str) -> list[str]:
            return rows_of(name)[grid.likely_header(request, rows_of(name))]

        merged: dict[str, list[Range]] = {}
        every = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = [
            sheet.name
            for sheet in every
            if (request.data.sheet or sheet.visible == SheetVisibleEnum.Visible)
            and any(map(grid.filled_cells, rows_of(sheet.name)))
        ]
        chosen = request.choose(sheets, names_in, "sheet")
        parts = sheet_parts(raw, chosen, [sheet.name for sheet in every].index(chosen))
    parts.merged += merged[chosen]
    return _sheet_table(request, rows_of(chosen), parts, chosen)


def _sheet_table(request: Request, rows: Rows, parts: Parts, name: str) -> DataTable:
    _mark_formulas(rows, parts)
    filled_in = _fill_merged(rows, parts.merged)
    numbers = range(1, len(rows) + 1)
    header = grid.header_position(request, rows, numbers)
    # Names that are merged downwards make a header of several rows.
    spans = (bottom for (top, _), (bottom, _) in parts.merged if top <= header < bottom)
    for row in range(header + 1, min(max(spans, default=header) + 1, len(rows))):
        rows[row] = []
    notes = [("Sheet", name)]
    if filled_in:
        notes.append(("Merged cells", "the value is read in each row that it spans"))
    table = grid.grid_table(request, rows, numbers, header, notes)
    columns = tuple(map(_declared, table.columns))
    layout = replace(table.layout, sheet=name)
    return grid.with_suspected_rows(request, replace(table, columns=columns, layout=layout))


def _texts(cells: list[list[Any]], raw: bytes, sheet: str) -> Rows:
    @cache
    def unformatted() -> list[list[Any]]:
        book = CalamineWorkbook.from_filelike(io.BytesIO(without_styles(raw)))
        return book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)

    def text(cell: Any, row: int, column: int) -> str:
        if isinstance(cell, str) and cell.startswith("PT") and (span := ODS_SPAN.fullmatch(cell)):
            cell = timedelta(hours=int(span[1]), minutes=int(span[2]), seconds=float(span[3]))
            return Elapsed(text_of(_days(cell)))
        is_early = isinstance(cell, date) and cell.year < FIRST_LIKELY_YEAR
        if not (is_early or isinstance(cell, time | timedelta)):
            return text_of(cell)
        # The date alone would not do: Excel has two calendars, and a 29 February 1900.
        number = text_of(_days(unformatted()[row][column]))
        return Dated(number, text_of(cell)) if is_early else Elapsed(number)

    return [[text(cell, i, j) for j, cell in enumerate(row)] for i, row in enumerate(cells)]


def _days(cell: Any) -> Any:
    """The number behind a cell. OpenDocument stores the date or the duration in its place."""
    if isinstance(cell, time):
        cell = datetime.combine(DAY_0, cell)
    if isinstance(cell, date):
        cell = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - DAY_0
    return cell / timedelta(days=1) if isinstance(cell, timedelta) else cell


def _mark_formulas(rows: Rows, parts: Parts) -> None:
    """A program that writes a formula cannot calculate it, and leaves no result, or a 0."""
    width = max((column + 1 for _, column in parts.formulas), default=0)
    rows += [[] for _ in range(len(rows), max((row + 1 for row, _ in parts.formulas), default=0))]
    for row in rows:
        row += [""] * (width - len(row))
    calculated = {j for i, j in parts.formulas if rows[i][j] not in ("", "0", "false")}
    for (i, j), formula in parts.formulas.items():
        if not formula.has_result or (parts.results_stale and j not in calculated):
            rows[i][j] = Uncalculated(f"={formula.text}")
        elif parts.results_stale and type(rows[i][j]) is StoredNumber:
            rows[i][j] = Provisional(rows[i][j])


def _fill_merged(rows: Rows, merged: list[Range]) -> bool:
    """Repeat a cell in the rows that it spans, but for those that hold nothing else."""
    filled_in = False
    has_data = [grid.filled_cells(row) > 0 for row in rows] if merged else []
    for (top, column), (bottom, _) in merged:
        for row in range(top + 1, min(bottom + 1, len(rows))):
            if has_data[row] and column < len(rows[top]):
                rows[row][column], filled_in = rows[top][column], True
    return filled_in


def _declared(column: DataColumn) -> DataColumn:
    is_elapsed = any(isinstance(text, Elapsed) for text in column.cells.texts)
    cells = column.cells
    unit = "days" if is_elapsed else None
    return replace(column, read=lambda: cells, unit=unit, judge=partial(_verdict, column))


def _verdict(column: DataColumn) -> Reliability:
    texts = column.cells.texts
    if formulas := frozenset(text for text in texts if isinstance(text, Uncalculated)):
        return Reliability("has formulas that were never calculated", RECALCULATE, formulas)
    if any(isinstance(text, Provisional) for text in texts):
        stale = "has formulas, whose stored results the workbook marks as out of date."
        return Reliability(doubt=f"{stale} {RECALCULATE}")
    return Reliability()


def _check_container(request: Request, raw: bytes) -> None:
    if not raw.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in raw:
            raise InputError(f"{request.path} is locked by a password. Save a copy without one.")
        return
    members = zipfile.ZipFile(io.BytesIO(raw)).infolist()
    limits.check_size(sum(member.file_size for member in members), request.path)
    names = [member.filename for member in members]
    if not any(name.lower().startswith("xl") or name == "content.xml" for name in names):
        raise InputError(
            f"{request.path} is a zip archive of {some(map(quoted, names), 4)}, not a workbook. "
            "Unpack it and name the data file."
        )
