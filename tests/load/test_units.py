"""What a file says of its unit, and what happens when it says two things."""

from datetime import date, time, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.load import load_frame
from reportgen.load.unit_words import unit_in_name, unit_in_title, unit_named
from reportgen.load.warnings import doubts
from reportgen.study.model import Analysis
from tests.load.helpers import load, refusal

PLAIN = {"time": "time", "event": "event"}
TITLES = {
    "days": "OS (d)|OS [Days]|Zeit in Tagen|Survie (jours)|生存期（天）|Days to relapse|OS, days"
    "|Number of days to discharge|Время (дни)|Relapse in Weeks 1-24 (days)|Time (day(s))",
    "weeks": "TTP (wk)|Time (Wks.)|Tiempo en semanas|無増悪期間(週)",
    "months": "OS (mo)|OS (Mos)|PFS (months, IRC)|Überleben (Monate)|Survie en mois|生存期(个月)"
    "|全生存期間（ヶ月）|생존기간(개월)|OS (单位：月)|Time in months since entry|OS - Months"
    "|生存月数",
    "years": "OS (y)|OS (yrs)|Supervivencia (años)",
    "hours": "Time to relief (h)|Time to relief in hours",
    "minutes": "Onset (min)",
    None: "Relapse in Weeks 1-24|Relapse in Year 1|Relapse in days 1 to 28|Death within 30 days"
    "|Five-year survival|Weeks 1-24 relapse|Day 28 mortality|Event(s)|Survival (HR)|OS (Week 24)"
    "|Time to second relapse|Relapse in the first year|Survival (5 years)|Flare in an eye|OS (ITT)"
    "|Time to a fall in days with migraine|Progression (second)|Relapse in Weeks (1-24)"
    "|Time to infection (STD)",
}


@pytest.mark.parametrize("unit", TITLES)
def test_the_unit_in_a_title(unit):
    titles = TITLES[unit].split("|")
    assert {title: unit_in_title(title) for title in titles} == dict.fromkeys(titles, unit)


def test_the_unit_in_a_name_or_alone():
    names = {"os_mo": "months", "TimeYrs": "years", "Zeit_Tage": "days", "osmonths": "months"}
    names |= {"wait_hours": "hours", "t_min": None, "time_sec_cancer": None, "os_2_yr": None}
    assert {name: unit_in_name(name) for name in names} == names
    words = {"MONTH(S)": "months", "s": "seconds", "HR": "hours", "天": "days", "CYCLES": None}
    assert {word: unit_named(word) for word in words} == words


@pytest.mark.parametrize(
    ("title", "is_told"),
    [("OS months", True), ("OS (m)", True), ("总生存期/月", True), ("Death in 6 months", False),
     ("Relapse in the first two years", False), ("Time to a fall in migraine days", False)],
)  # fmt: skip
def test_a_word_that_may_be_the_unit_is_not_followed_but_told(table, title, is_told):
    path = table(AVAL="1.5|3", CNSR="0|0", PARAM=f"{title}|{title}")
    read = load(path, unit="days")
    assert (read.time.tolist(), bool(doubts(read))) == ([1.5, 3], is_told)
    assert doubts(load(path, unit="days", data_unit="months")) == []


def adtte(days, values, **columns):
    start = date(2020, 1, 1)
    ends = [start + timedelta(span - 1) for span in days]
    return pd.DataFrame({"AVAL": values, "CNSR": 0, "STARTDT": start, "ADT": ends, **columns})


@given(
    st.lists(st.integers(1, 3000), max_size=20),
    st.sampled_from(
        [("days", 1), ("weeks", 7), ("months", 30.4375), ("months", 30), ("years", 365)]
    ),
    st.sampled_from([1, 2, 12]),
)
def test_the_dates_show_the_unit_however_it_was_rounded(days, unit, decimals):
    days = [200, 700, 1500, *days]
    frame = adtte(days, [round(span / unit[1], decimals) for span in days])
    assert load_frame(frame, Analysis())[0].analysis.unit == unit[0]


@pytest.fixture
def dated(tmp_path):
    def dated(values=(10, 200, 450), **columns):
        adtte([10, 200, 450], values, PARAMCD="OS", **columns).to_csv(path := tmp_path / "a.csv")
        return path

    return dated


@pytest.mark.parametrize(
    ("columns", "shown"),
    [
        ({"AVALU": "MONTHS"}, "months by AVALU; days by the span between its dates"),
        ({"PARAM": "OS (mo)"}, "months by PARAM ('OS (mo)'); days by the span"),
        ({"AVALU": "DAYS", "PARAM": "OS (weeks)"}, "days by AVALU; weeks by PARAM"),
    ],
)
def test_a_dispute_stops_the_run_until_the_study_settles_it(dated, columns, shown):
    assert shown in refusal(dated(**columns))
    settled = load(dated(**columns), data_unit="days", group="")
    assert (settled.time.tolist(), settled.analysis.unit, doubts(settled)) == (
        [10, 200, 450],
        "days",
        [],
    )


def test_the_study_outranks_a_name_but_not_the_dates(dated, table):
    assert "days by the span" in refusal(dated(), data_unit="months")
    path = table("b.csv", os_months="14", event="1")
    assert load(path, time="os_months", event="event", data_unit="days", unit="weeks").time == [2]


def test_times_that_are_not_from_the_dates_keep_their_stated_unit(dated):
    assert load(dated((1, 30, 2), AVALU="weeks")).analysis.unit == "weeks"
    assert load(dated((1, 7, 16), AVALU="CYCLES")).analysis.unit is None


@pytest.mark.parametrize(
    ("unit", "value"), [("HOURS", "36"), ("min", "2160"), ("Seconds", "129600")]
)
def test_units_shorter_than_a_day(table, unit, value):
    path = table(AVAL=value, CNSR="0", AVALU=unit)
    assert load(path, unit="days").time.tolist() == [1.5]
    assert load(path, unit="hours").time.tolist() == [36]
    assert load(path).time.tolist() == [float(value)]
    assert bool(doubts(load(path))) == (unit != "HOURS")


@pytest.mark.parametrize(
    "cells",
    [
        "1.5 days|7 days|NA",
        "36 h|168 h|",
        "1 days 12:00:00|7 days 00:00:00|NaT",
        "1 day, 12:00:00|7 days, 0:00:00|",
        "36:00:00|168:00:00|",
        "P1DT12H|P1W|",
    ],
)
def test_cells_that_carry_their_unit(table, cells):
    subjects = load(table(time=cells, event="1|0|1"), **PLAIN, unit="days", exclude_missing=True)
    assert subjects.time.tolist() == [1.5, 7]


def test_seconds_that_have_lost_their_unit_are_doubted(table):
    path = table(time="864000", event="1")
    assert "150 years" in doubts(load(path, **PLAIN, unit="days"))[0]
    settled = load(path, **PLAIN, unit="days", data_unit="seconds")
    assert (settled.time.tolist(), doubts(settled)) == ([10], [])


def test_cells_in_two_units_are_refused(table):
    assert "'2 weeks'" in refusal(table(time="3 days|2 weeks", event="1|1"), **PLAIN)


@pytest.mark.parametrize(
    "values",
    [
        pd.to_timedelta([6, 18], unit="h").astype("timedelta64[s]"),
        pd.Series([timedelta(hours=6), timedelta(hours=18)], dtype=object),
        pd.Series([timedelta(hours=6), timedelta(hours=18)], dtype="duration[ms][pyarrow]"),
        [time(6), time(18)],
    ],
)
def test_a_duration_is_its_length_whatever_its_name(values, tmp_path):
    frame, roles = pd.DataFrame({"hours": values, "event": 1}), PLAIN | {"time": "hours"}
    frame.to_parquet(path := tmp_path / "a.parquet")
    for subjects in (*load_frame(frame, Analysis(**roles)), load(path, **roles)):
        assert (subjects.time.tolist(), subjects.analysis.unit) == ([0.25, 0.75], "days")
    assert "Remove data_unit" in refusal(path, **roles, data_unit="hours")
