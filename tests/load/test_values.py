"""Times, dates and event codes."""

from datetime import date, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.load import load_frame
from reportgen.load.subjects import Exclusion
from reportgen.study.data import Data
from reportgen.study.model import Analysis
from tests.load.helpers import ROLES, decision, load, refusal

PLAIN = {"time": "time", "event": "event"}
DATED = {"start": "start", "end": "end", "event": "event"}


def ones(text):
    return "|".join("1" for _ in text.split("|"))


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        ("1,5|1,234", {}, [1.5, 1.234]),
        ("1,234.5|1,234", {}, [1234.5, 1234]),
        ("1.234,5|1.234", {}, [1234.5, 1234]),
        ("1 234|1'234|1e3| .5 |+2", {}, [1234, 1234, 1000, 0.5, 2]),
        ("１０|２．５", {}, [10, 2.5]),
        ("1.234|7", {}, [1.234, 7]),
        ("1,234|7", {"decimal": "."}, [1234, 7]),
        ("1,234|7", {"decimal": ","}, [1.234, 7]),
        ("6.25|1.005|0.5", {"round_time": 1}, [6.3, 1.0, 0.5]),
        ("1.005|2.675", {"round_time": 2}, [1.01, 2.68]),
        ("0.5|2.5|2.4999", {"round_time": 0}, [1, 3, 2]),
        ("14", {"data_unit": "days", "unit": "weeks"}, [2]),
        ("487", {"data_unit": "days", "unit": "months"}, [16]),
        ("2", {"data_unit": "years", "unit": "days"}, [730.5]),
        ("14", {"unit": "months"}, [14]),
    ],
)
def test_times(table, cells, options, expected):
    assert load(table(time=cells, event=ones(cells)), **PLAIN, **options).time.tolist() == expected


def test_a_number_that_reads_two_ways_is_asked(table, save):
    message = refusal(table(time="7|1,234", event="1|1"), **PLAIN)
    assert "row 3 ('1,234')" in message and "--decimal" in message and "1.234" in message
    assert "--decimal" in refusal(save("time;event\n1.234;1\n950;0\n"), **PLAIN)


def test_all_problems_come_in_one_message(table):
    path = table(id="a|b|c|a|e", time="x|-1||4|1_0", event="1|0|1|7|0", arm="A|A|B|B|")
    message = refusal(path, **ROLES, covariates="age")
    for words in (
        "7 problems",
        "'a' (rows 2, 5)",
        "not a number in rows 2 ('x'), 6 ('1_0')",
        "negative in row 3 ('-1')",
        "'time' is missing in row 4",
        "unknown code in row 5 ('7')",
        "'arm' is missing in row 6",
        "no column 'age'",
    ):
        assert words in message


def test_missing_values_are_excluded_only_on_request_and_listed(table):
    path = table(id="01|02|03|04|05", time="1|.|3|-99|5", event="1|NA|0|1|1", arm="A|C|A|A|.")
    subjects = load(path, **ROLES, exclude_missing=True, missing_values=-99)
    assert subjects.log.excluded == (
        Exclusion(3, "02", "time and event are missing"),
        Exclusion(5, "04", "time is missing"),
        Exclusion(6, "05", "arm is missing"),
    )
    assert (subjects.log.rows_read, subjects.log.removed[0][1], len(subjects.time)) == (5, 3, 2)
    assert subjects.analysis.groups == ("A",)
    assert "1 (1 row)" in decision(subjects, "Event coding")


def test_exclusion_does_not_hide_a_wrong_value(table):
    assert "not a number" in refusal(table(time="1|x", event="1|1"), **PLAIN, exclude_missing=True)
    assert "No row is left" in refusal(table(time=".", event="1"), **PLAIN, exclude_missing=True)


def test_plus_marks_a_censored_time(table):
    assert load(table(time="6|12+|7.5 +"), time="time").event.tolist() == [True, False, False]
    assert "contradicts" in refusal(table(time="6|12+", event="1|1"), **PLAIN)
    assert "--event" in refusal(table(time="6|12"), time="time")


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        ("0|1|2", {"censor": "event"}, "100"),
        ("1|2|2", {"event_values": 2}, "011"),
        ("0|1|2", {"event_values": 2}, "001"),
        ("0|1|2", {"event_values": [1, 2]}, "011"),
        ("0|1|2", {"event_values": 1, "censored_values": [0, 2]}, "010"),
        ("Dead|alive| DEAD.", {}, "101"),
        ("Relapse|No relapse|relapse ", {"event_values": "RELAPSE"}, "101"),
        ("Death|Alive|Lost to follow-up", {"event_values": "death"}, "100"),
        ("None|Death|Relapse|Death|Relapse", {"censored_values": "None"}, "01111"),
        ("TRUE|FALSE", {"event_values": 1}, "10"),
        ("0|0", {"event_values": 1}, "00"),
    ],
)
def test_event_codes(table, cells, options, expected):
    options = options if "censor" in options else {"event": "event", **options}
    events = load(table(time=ones(cells), event=cells), time="time", **options).event
    assert "".join(str(int(event)) for event in events) == expected


@pytest.mark.parametrize(
    ("cells", "options", "words"),
    [
        ("1|2|2", {}, "'1' (1 row), '2' (2 rows)"),
        ("1|2|2", {}, "--event-value"),
        ("1|2|2", {"event_values": "yes"}, "never 'yes'"),
        ("1|2|2", {"censor": "event"}, "no 0"),
        ("0|-1|0.5", {"censor": "event"}, "rows 3 ('-1'), 4 ('0.5')"),
        ("Dead|Daed|Alive", {"event_values": "Dead"}, "row 3 ('Daed')"),
        ("Dead|Daed", {"event_values": "Dead"}, "row 3 ('Daed')"),
        ("Dead|Deceased|Deceased|Alive", {"event_values": "Dead"}, "'Deceased'"),
        ("Dead|Unknown|Unknown", {"event_values": "Dead"}, "'Unknown'"),
        ("1|0|11|11", {"event_values": 1}, "--censored-value"),
        ("Dead|Alive", {"event_values": "Death"}, "never 'Death'"),
        ("a|b|c", {"event_values": "a", "censored_values": "b"}, "row 4 ('c')"),
        ("a|b", {"event_values": "a", "censored_values": ["a", "b"]}, "in both"),
    ],
)
def test_doubtful_event_codes_are_asked(table, cells, options, words):
    options = options if "censor" in options else {"event": "event", **options}
    assert words in refusal(table(time=ones(cells), event=cells), time="time", **options)


def test_cnsr_is_not_taken_for_an_event_column(table):
    assert "--censor" in refusal(table(time="1|2", CNSR="0|1"), time="time", event="CNSR")


FORMS = [
    *(
        lambda day, form=form: day.strftime(form)
        for form in (
            "%Y-%m-%d", "%Y-%m-%dT23:59:00+02:00", "%Y%m%d", "%Y/%m/%d", "%d%b%Y", "%d-%b-%y",
            "%d%b%Y:00:00:00", "%A, %B %d, %Y", "%d/%m/%Y", "%d.%m.%y", "%m/%d/%y 12:00 AM",
        )
    ),
    lambda day: str((day - date(1899, 12, 30)).days),
]  # fmt: skip


@given(
    st.lists(st.tuples(st.dates(date(1970, 1, 1), date(2040, 1, 1)), st.integers(0, 4000))),
    st.sampled_from(FORMS),
    st.booleans(),
)
def test_dates_in_any_form_give_the_days_between(spans, form, plus_one):
    spans = [(date(1990, 5, 15), 0), *spans]
    cells = [(form(day), form(day + timedelta(days)), 1) for day, days in spans]
    frame = pd.DataFrame(cells, columns=["start", "end", "event"])
    (subjects,) = load_frame(frame, Analysis(**DATED, plus_one=plus_one))
    assert subjects.time.tolist() == [days + plus_one for _, days in spans]
    assert ("+ 1" in decision(subjects, "Time")) == plus_one


def test_dates_that_read_two_ways_are_asked(table):
    path = table(start="01/01/2024|01/02/2024", end="01/01/2024|01/03/2024", event="1|1")
    assert "'01/02/2024' in row 3" in refusal(path, **DATED)
    assert "--date-order day-first" in refusal(path, **DATED)
    assert load(path, **DATED, date_order="day-first").time.tolist() == [0, 29]
    frame, order = pd.read_csv(path), Data(file="-", date_order="month-first")
    assert load_frame(frame, Analysis(**DATED), order)[0].time.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ("13/01/2024", "02/14/2024", "not in one order"),
        ("20-01-15", "21-03-16", "year-first"),
        ("2024-02-30", "2024-03-01", "row 2 ('2024-02-30')"),
        ("2024-02", "2024-03-01", "not a whole, real date"),
        ("1990", "1995", "not a whole, real date"),
        ("2024-03-02", "2024-03-01", "is before 'start'"),
        ("2024-03-02", "", "'end' is missing"),
    ],
)
def test_wrong_dates(table, start, end, words):
    assert words in refusal(table(start=start, end=end, event="1"), **DATED)


def test_potential_follow_up(table):
    path = table(
        start="2024-01-01|2024-01-08",
        end="2024-01-08|2024-01-22",
        event="1|0",
        days="7|14",
        most="21|14",
    )
    by_column = {"time": "days", "event": "event", "unit": "weeks"}
    for options in (
        {**DATED, "unit": "weeks", "cutoff": "2024-01-22"},
        {**by_column, "start": "start", "cutoff": "2024-01-22"},
        {**by_column, "potential": "most"},
    ):
        subjects = load(path, **options)
        assert (subjects.time.tolist(), subjects.potential.tolist()) == ([1, 2], [3, 2])
    assert "passes the cut-off" in refusal(path, **DATED, cutoff="2024-01-21")
    assert "shorter than the time" in refusal(path, time="most", event="event", potential="days")


def test_a_count_column_stands_for_subjects(table):
    path = table(time="1|2|3", event="1|1|0", n="2|0|3", age="50|60|70")
    subjects = load(path, **PLAIN, count="n", covariates="age")
    assert subjects.time.tolist() == [1, 1, 3, 3, 3]
    assert subjects.columns["age"].tolist() == [50, 50, 70, 70, 70]
    assert subjects.log.removed == (("n is 0", 1),)
    path = table(time="1|2|.|4", event="1|1|0|1", n="2|0|3|.")
    assert load(path, **PLAIN, count="n", exclude_missing=True).time.tolist() == [1, 1]
    for count, words in (("1.5", "whole number"), ("1e30", "limit"), ("0", "no subjects")):
        assert words in refusal(table(time="1", event="1", n=count), **PLAIN, count="n")


@pytest.mark.parametrize(
    ("name", "unit"),
    [("os_months", "months"), ("Time (days)", "days"), ("time", None), ("os_5_years", None)],
)
def test_the_unit_comes_from_the_column_s_name_or_stays_unknown(table, name, unit):
    assert load(table(**{name: "1"}, event="1"), time=name, event="event").analysis.unit == unit


def test_a_title_loses_a_unit_that_is_no_longer_true(table):
    path = table(PARAMCD="R", PARAM="Days to relapse", AVAL="14", CNSR="0")
    assert load(path).analysis.title == "Days to relapse"
    subjects = load(path, unit="weeks")
    assert (subjects.analysis.title, subjects.time.tolist()) == ("Time to relapse", [2])


def test_durations_in_a_frame_are_days():
    frame = pd.DataFrame({"time": pd.to_timedelta([36, 168], unit="h"), "event": 1})
    (subjects,) = load_frame(frame, Analysis(**PLAIN))
    assert (subjects.time.tolist(), subjects.analysis.unit) == ([1.5, 7], "days")
