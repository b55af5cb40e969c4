"""A column of each of R's classes, as R itself saves it."""

import subprocess
from pathlib import Path

import pytest

from reportgen.load.warnings import doubts
from tests.load.helpers import load, refusal, rows
from tests.support import needs_r

pytestmark = needs_r
DAYS = [1.5, 7, 14]
USUAL = {"time": "td", "event": "event"}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("r")
    script = Path(__file__).with_name("classes.R")
    subprocess.run(["Rscript", "--vanilla", str(script)], cwd=folder, check=True)
    return folder / "classes.rds"


@pytest.mark.parametrize(
    "name",
    [
        "ts",
        "tm",
        "th",
        "td",
        "tw",
        "hms",
        "itime",
        "hmisc",
        "measured",
        "duration",
        "period",
        "asis",
        "series",
        "scaled",
        "listed",
        "written",
        "inner.a",
    ],
)
def test_times_of_every_class(path, name):
    assert load(path, time=name, event="event", unit="days").time.tolist() == pytest.approx(DAYS)


def test_a_unit_that_arithmetic_left_behind_is_overruled_with_a_warning(path):
    subjects = load(path, time="divided", event="event", data_unit="weeks", unit="days")
    assert subjects.time.tolist() == pytest.approx(DAYS)
    assert "is in days by the column's type" in doubts(subjects)[0]
    assert "Remove data_unit" in refusal(path, time="ts", event="event", data_unit="days")


@pytest.mark.parametrize("name", ["date", "zoned", "parts", "chron", "sas"])
def test_dates_of_every_class(path, name):
    assert load(path, start="start", end=name, event="event").time.tolist() == [1, 2, 3]


def test_a_surv_is_a_time_and_an_event(path):
    expected = [(1.5, True, "all"), (7, False, "all"), (14, True, "all")]
    for roles in ({"time": "y"}, {"time": "y", "event": "y"}, {"time": "timed", "unit": "days"}):
        assert rows(load(path, **roles)) == expected
    for name in ("surv.rds", "one.rds"):
        assert rows(load(path.with_name(name))) == expected
    assert "of type 'counting'" in refusal(path, time="entry")
    assert "states.status" in refusal(path, time="states")
    roles = {"time": "states.time", "event": "states.status", "event_values": "relapse"}
    subjects = load(path, **roles, competing_values="death")
    assert (subjects.event.tolist(), subjects.competing.tolist()) == ([1, 0, 0], [0, 0, 1])


def test_missing_values_of_every_class(path):
    columns = load(path, **USUAL, covariates=["big", "ranged", "coded", "gappy", "level"]).columns
    assert columns.isna().sum(axis=1).tolist() == [0, 5, 0]
    assert columns["big"].dropna().tolist() == [5, 2**32]
    assert columns["coded"].dropna().tolist() == ["A", "b"]
    grades = load(path.with_name("foreign.rds"), strata="grade").columns["grade"]
    assert grades.isna().tolist() == [False, True, True]


def test_text_is_decoded_as_marked_or_else_asked_about(path):
    assert load(path, **USUAL, group="latin", encoding="gbk").analysis.reference == "Contrôle"
    assert "--encoding" in refusal(path, **USUAL, group="native")
    assert load(path, **USUAL, group="native", encoding="gbk").analysis.reference == "对照"


@pytest.mark.parametrize("name", ["complex", "raw", "nested", "never", "nowhere"])
def test_a_column_that_cannot_be_read_stops_only_a_run_that_needs_it(path, name):
    assert f"Column {name!r}" in refusal(path, start="start", end=name, event="event")


@pytest.mark.parametrize("name", ["list.rds", "matrix.rds"])
def test_tables_that_are_not_one_data_frame(path, name):
    assert rows(load(path.with_name(name))) == [(4, True, "all")]


def test_a_difftime_that_was_divided_is_told(path):
    assert "whole days divided by 30.4375" in doubts(load(path, time="monthly", event="event"))[0]


def test_a_surv_is_no_column_of_events(path):
    assert "--time" in refusal(path, time="td", event="y")
