"""Types, display formats and missing codes, as SAS, Stata, SPSS, JSON and Parquet declare them."""

import json
from datetime import date
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

from reportgen.load.formats import Request, read_table
from reportgen.study.data import Data
from tests.load.helpers import decision, load, refusal

DATED = {"start": "start", "end": "end", "event": "event"}
PLAIN = {"time": "time", "event": "event"}
SAS_DAY = (date(2021, 3, 4) - date(1960, 1, 1)).days
SPSS_SECOND = (date(2021, 3, 4) - date(1582, 10, 14)).days * 86_400

# From the categories of SAS's reference, "Formats and Informats".
SAS_DATES = """B8601DA E8601DA IS8601DA DATE9 DAY DDMMYY10 DDMMYYP10 DOWNAME JULDAY JULIAN MMDDYY8
MMDDYYS10 MMYY MMYYN MONNAME MONTH MONYY7 NENGO MINGUO PDJULG QTR QTRR WEEKDATE WEEKDATX WEEKDAY
WEEKU WEEKV WORDDATE WORDDATX YEAR4 YYMM YYMMD YYMMDD10 YYMMDDN8 YYMON YYQ YYQC YYQR YYQRS YYWEEKW
NLDATE NLDATEMN NLDATEYW EURDFDD EURDFDE EURDFWKX DEUDFMY HDATE"""
SAS_DATETIMES = """B8601DN B8601DT B8601DX B8601DZ B8601LX E8601DN E8601DT19 E8601DX E8601DZ E8601LX
IS8601DN IS8601DT IS8601DZ DATEAMPM DATETIME20 DTDATE9 DTMONYY DTWKDATX DTYEAR DTYYQC MDYAMPM NLDATM
NLDATMAP NLDATMDT EURDFDT"""
SAS_TIMES = (
    "B8601LZ B8601TM B8601TZ E8601LZ E8601TM E8601TZ HHMM HOUR MMSS TIME8 TIMEAMPM TOD NLTIME"
)


def written(path, columns, formats=None, **options):
    write = {".xpt": "xport", ".dta": "dta", ".sav": "sav"}[path.suffix]
    frame = pd.DataFrame(columns)
    getattr(pyreadstat, f"write_{write}")(frame, str(path), variable_format=formats, **options)
    return path


def columns_under(path, formats, value):
    names = {f"c{i}": each for i, each in enumerate(formats)}
    written(path, {name: [float(value), None] for name in names}, names)
    table = read_table(Request(path, Data(file="-")))
    return dict(zip(formats, table.columns, strict=True))


@pytest.mark.parametrize(
    ("name", "formats", "value", "text"),
    [
        ("a.xpt", SAS_DATES, SAS_DAY, "2021-03-04"),
        ("a.xpt", SAS_DATETIMES, SAS_DAY * 86_400 + 86_399, "2021-03-04 23:59:59"),
        ("a.xpt", "DATE9 TOD8", SAS_DAY * 86_400, "2021-03-04"),
        ("a.xpt", "BEST12 DATEF DAYS YEARS TIMEPT DATETIME20", SAS_DAY, str(SAS_DAY)),
        ("a.dta", "%td %d %tdDD/NN/CCYY %-tdMon_dd,_CCYY", SAS_DAY, "2021-03-04"),
        ("a.dta", "%tc %tC %tcCCYY-NN-DD_HH:MM %tcHH:MM", SAS_DAY * 86_400_000, "2021-03-04"),
        (
            "a.sav",
            "DATE11 ADATE10 EDATE10 SDATE10 JDATE7 QYR8 MOYR8 WKYR10 DATETIME20",
            SPSS_SECOND,
            "2021-03-04",
        ),
    ],
)
def test_every_format_of_a_date(tmp_path, name, formats, value, text):
    columns = columns_under(tmp_path / name, formats.split(), value)
    found = {each: (column.cells.at(0), column.cells.at(1)) for each, column in columns.items()}
    assert found == dict.fromkeys(columns, (text, ""))


@pytest.mark.parametrize(
    ("name", "formats", "value"),
    [
        ("a.xpt", SAS_TIMES, 129_600),
        ("a.sav", "TIME8 DTIME11", 129_600),
        ("a.dta", "%tcHH:MM:SS", 1.296e8),
    ],
)
def test_a_format_of_time_declares_seconds(tmp_path, name, formats, value):
    columns = columns_under(tmp_path / name, formats.split(), value).values()
    assert {(column.numbers[0], column.unit) for column in columns} == {(129_600, "seconds")}


def test_wrong_formats_stop_nothing(tmp_path):
    columns = {"time": [10.0, 60.0], "event": 1.0, "far": [1e15, -1e15], "start": [3.0, 4.0]}
    formats = {"time": "DATE9", "event": "DATETIME20", "far": "DATE9", "start": "DATE9"}
    path = written(tmp_path / "a.xpt", columns, formats)
    assert load(path, **PLAIN).time.tolist() == [10, 60]
    assert load(path, **DATED | {"end": "time"}).time.tolist() == [7, 56]
    assert "not a whole, real date" in refusal(path, **DATED | {"end": "far"})


def test_the_missing_codes_of_spss(tmp_path):
    columns = {"time": [1, 2, 999], "event": 1, "age": [-8, 50, 60], "site": ["A", "X", "B"]}
    missing = {"time": [999], "age": [{"lo": -9, "hi": -1}], "site": ["X"]}
    path = written(tmp_path / "a.sav", columns, missing_ranges=missing)
    assert "'time' is missing in row 3" in refusal(path, **PLAIN)
    subjects = load(path, **PLAIN, covariates=["age", "site"], exclude_missing=True)
    assert subjects.columns.isna().to_numpy().tolist() == [[True, False], [False, True]]
    assert decision(subjects, "Missing values of age").startswith("-8")


def test_the_lettered_missing_values_of_stata(tmp_path):
    columns = {"time": [1, 2, 3], "event": 1, "stage": pd.Series([1, "a", 2], dtype=object)}
    labels = {"stage": {1: "Early", 2: "Late", "a": "Refused"}}
    options = {"missing_user_values": {"stage": ["a"]}, "variable_value_labels": labels}
    stage = load(written(tmp_path / "a.dta", columns, **options), **PLAIN, strata="stage").columns
    assert stage["stage"].cat.codes.tolist() == [0, -1, 1]
    assert stage["stage"].cat.categories.tolist() == ["Early", "Late"]


@pytest.mark.parametrize(
    ("about", "values", "times"),
    [
        ({"dataType": "decimal"}, ["1,400", "1,234.5", "1.400", "NA"], [1400, 1234.5, 1.4]),
        ({"dataType": "decimal"}, ["1,400", "2,5", None], [1.4, 2.5]),
        ({"dataType": "integer"}, [3, "4", "", "."], [3, 4]),
        ({"dataType": "double"}, [1.5, "NaN", float("nan")], [1.5]),
        ({"dataType": "integer", "displayFormat": "TIME8."}, [43_200], [0.5]),
        ({"dataType": "durationDatetime"}, ["P2D", "PT12H", ""], [2, 0.5]),
    ],
)
def test_the_types_of_dataset_json(save, about, values, times):
    columns = [{"name": "time", **about}, {"name": "event", "dataType": "boolean"}, {"name": "x"}]
    rows = [[value, True, {"unused": [1]}] for value in values]
    path = save(json.dumps({"columns": columns, "rows": rows}), "a.json")
    assert load(path, **PLAIN, unit="days", exclude_missing=True).time.tolist() == times


def test_a_word_among_declared_numbers_is_no_stratum_unseen(save):
    columns = [{"name": name, "dataType": "integer"} for name in ("time", "event", "site")]
    rows = [[1, 1, site] for site in (1, 2, "None", "UNK")]
    path = save(json.dumps({"columns": columns, "rows": rows}), "a.json")
    read = load(path, **PLAIN, subgroups="site")
    assert read.columns["site"].isna().sum() == 1 and "holds 'UNK'" in read.doubts[0]
    settled = load(path, **PLAIN, subgroups="site", missing_values="UNK")
    assert (settled.columns["site"].isna().sum(), settled.doubts) == (2, ())


def test_a_type_that_the_values_belie_is_told(tmp_path):
    frame = pd.DataFrame({"time": [10.0, 150.0], "event": 1.0})
    pyreadstat.write_xport(frame, str(path := tmp_path / "a.xpt"), variable_format={"time": "TIME"})
    assert "no time reaches one day" in load(path, **PLAIN, unit="days").doubts[0]
    assert load(path, **PLAIN, unit="days", data_unit="seconds").doubts == ()


def test_the_types_of_parquet(tmp_path):
    columns = {
        "id": pa.array([2**60, 2**60 + 1, None]),
        "time": pa.array([Decimal("1.400"), Decimal(200), Decimal(3)]),
        "event": [True, False, True],
        "arm": pa.array(["B", "A", "B"]).dictionary_encode(),
        "lists": [[1], [], None],
        "far": pa.array([2**31 - 1] * 3, pa.date32()),
        "zoned": pa.array([1, 2, 3], pa.timestamp("s", "Nowhere/Known")),
    }
    pq.write_table(pa.table(columns), path := tmp_path / "a.parquet")
    subjects = load(path, **PLAIN, group="arm")
    assert (subjects.time.tolist(), subjects.analysis.groups) == ([1.4, 200, 3], ("B", "A"))
    assert "several values in a row" in refusal(path, **PLAIN, strata="lists")
    pd.DataFrame({"event": 1}, pd.RangeIndex(1, 4, name="time")).to_parquet(path)
    assert load(path, **PLAIN).time.tolist() == [1, 2, 3]
