"""Merged cells, formulas and number formats, in each kind of workbook."""

import re
import shutil
import struct
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from reportgen.load.warnings import doubts
from tests.load.helpers import ROLES, load, refusal, rows

DAYS = [0.5, 1, 59, 60, 61, 400.25]
EXPECTED = [(time, True, arm) for time, arm in zip(DAYS, "AAABBB", strict=True)]
FORMATS = ["[h]:mm:ss", "h:mm", "yyyy-mm-dd", "d-mmm"]


def workbook(*lines):
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append(line)
    return book


def laid_out():
    """A merged title, a header of two rows, merged arms, and times shown as dates."""
    body = (
        [arm, time, 1] for time, arm in zip(DAYS, ["A", None, None, "B", None, None], strict=True)
    )
    book = workbook(["Synthetic trial"], ["arm", "time", "event"], [], *body)
    for cells in ("A1:C1", "A2:A3", "B2:B3", "C2:C3", "A4:A6", "A7:A9"):
        book.active.merge_cells(cells)
    for row in range(4, 10):
        book.active.cell(row, 2).number_format = "[h]:mm:ss" if row < 6 else "yyyy-mm-dd hh:mm"
    return book


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize("shown_as", FORMATS)
def test_a_count_shown_as_a_date_is_its_stored_number(tmp_path, shown_as, mac):
    book = laid_out()
    for row in range(4, 10):
        book.active.cell(row, 2).number_format = shown_as
    if mac:
        book.epoch = CALENDAR_MAC_1904
    book.save(path := tmp_path / "a.xlsx")
    assert rows(load(path, **ROLES)) == EXPECTED


def test_the_same_in_an_xls_file():
    """`laid_out` with a column of formulas, written once with xlwt."""
    path = Path(__file__).with_name("laid-out.xls")
    assert rows(load(path, **ROLES)) == EXPECTED
    assert "never calculated" in refusal(path, **ROLES, strata="site", exclude_missing=True)


@pytest.fixture
def copied(tmp_path):
    return lambda name: Path(shutil.copy(Path(__file__).with_name(name), tmp_path))


def test_the_same_in_an_ods_file(copied):
    def cell(kind, value, more=""):
        name = {"float": "value", "string": "string-value"}.get(kind, f"{kind}-value")
        return f'<table:table-cell office:value-type="{kind}" office:{name}="{value}" {more}/>'

    rest = cell("float", 1) + '<table:table-cell table:formula="of:=1+1"/>'
    covered = "<table:covered-table-cell/>"
    lines = [
        "".join(cell("string", name) for name in ("arm", "time", "event", "site")),
        cell("string", "A", 'table:number-rows-spanned="3"') + cell("time", "PT12H00M00S") + rest,
        covered + cell("time", "PT240H00M00S") + rest,
        covered + cell("date", "1900-02-28") + rest,
    ]
    body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    path = copied("synthetic.ods")
    edited(path, "content.xml", rb"(?s)<table:table-row.*</table:table-row>", body.encode())
    assert rows(load(path, **ROLES)) == [(0.5, True, "A"), (10, True, "A"), (60, True, "A")]
    assert "never calculated" in refusal(path, **ROLES, strata="site")


def test_merged_cells_in_an_xlsb_file(copied):
    path, end_of_cells = copied("synthetic.xlsb"), b"\x92\x01\x00"
    merge = b"\xb0\x01\x10" + struct.pack("<4I", 1, 2, 3, 3)
    edited(path, "xl/worksheets/sheet1.bin", end_of_cells, end_of_cells + merge)
    assert [arm for _, _, arm in rows(load(path, **ROLES))][:2] == ["Placébo", "Placébo"]


def test_an_early_date_is_still_a_date(tmp_path):
    book = workbook(["start", "end", "event"], [date(1920, 1, 1), date(1930, 1, 1), 1])
    book.save(path := tmp_path / "a.xlsx")
    assert load(path, start="start", end="end", event="event").time.tolist() == [3653]
    assert "--start" in refusal(path, time="end", event="event")


def edited(path, member, pattern, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[member] = re.sub(pattern, new, parts[member])
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


@pytest.mark.parametrize("result", [b"<v/>", b"<v>0</v>"])
def test_a_formula_without_a_result_stops_only_a_run_that_needs_it(tmp_path, result):
    lines = (["arm", "time", "event", "site"], ["A", 1, 1, "=1+1"], ["A", 2, 1, "=1+2"])
    workbook(*lines, ["Total", "=SUM(B2:B3)", "=SUM(C2:C3)"]).save(path := tmp_path / "a.xlsx")
    edited(path, "xl/worksheets/sheet1.xml", rb"<v ?/>|<v></v>", result)
    assert load(path, **ROLES).time.tolist() == [1, 2]
    message = refusal(path, **ROLES, strata="site", exclude_missing=True)
    assert "never calculated, in rows 2 ('=1+1')" in message


def test_a_calculated_formula_is_its_result(tmp_path):
    workbook(["AVAL", "CNSR", "event"], ["=2+3", "=1-1", 1]).save(path := tmp_path / "a.xlsx")
    edited(path, "xl/worksheets/sheet1.xml", rb"3</f>(<v ?/>|<v></v>)", b"3</f><v>5</v>")
    assert "out of date" in doubts(load(path, event="event"))[0]
    edited(path, "xl/worksheets/sheet1.xml", rb"<v ?/>|<v></v>", b"<v>0</v>")
    edited(path, "xl/workbook.xml", rb'fullCalcOnLoad="1"', b"")
    assert (rows(load(path)), doubts(load(path))) == ([(5, True, "all")], [])
