"""Settings and files that would give a plausible, wrong appendix if nothing were said."""

import pytest

from reportgen.load.warnings import doubts
from tests.load.helpers import load, refusal

ROLES = {"time": "time", "event": "event"}
DATES = {"start": "start", "end": "end", "event": "event"}


@pytest.mark.parametrize(
    ("options", "said", "settled_by"),
    [
        (ROLES | {"unit": "months"}, "longest is 730 months", {"data_unit": "months"}),
        ({"time": "time", "event": "censor"}, "1 or yes in column", {"event_values": [1]}),
        ({"time": "time", "censor": "event"}, "0 in column 'event'", {"censor": "censor"}),
        (ROLES | {"strata": ["arm"]}, "nothing uses strata", {"group": "censor"}),
        (ROLES | {"alternative": "better"}, "nothing uses alternative", {"group": "arm"}),
        (ROLES | {"levels": [0.05]}, "write 0.95", {"levels": [0.8]}),
    ],
)
def test_a_likely_slip_is_followed_with_a_warning(table, options, said, settled_by):
    path = table(time="30|730", event="1|0", censor="0|1", arm="A|B")
    (doubt,) = doubts(load(path, **options))
    assert said in doubt
    assert doubts(load(path, **options | settled_by)) == []


def test_a_plausible_unit_is_not_doubted(table):
    assert doubts(load(table(time="3|60", event="1|0"), **ROLES, unit="months")) == []


def test_an_adam_file_is_not_pooled_in_silence(table):
    path = table(USUBJID="1|2", PARAMCD="OS|OS", AVAL="3|4", CNSR="0|1", ARM="A|B")
    assert "all subjects are one group" in doubts(load(path))[0]
    assert doubts(load(path, group="")) == doubts(load(path, group="ARM")) == []


def test_a_column_of_survivors_is_asked_about(table):
    path = table(time="1|2", Alive="1|0")
    assert "--event-value" in refusal(path, time="time", event="alive")
    assert load(path, time="time", event="alive", event_values=[0]).event.tolist() == [False, True]


def test_a_filter_does_not_merge_labels_that_are_one_number(table):
    path = table(time="1|2|3|4", event="1|1|1|1", cohort="1.1|1.10|2|2.0")
    first = ROLES | {"where": {"cohort": "1.1"}}
    assert "'1.1' and '1.10'" in refusal(path, **first)
    assert load(path, **first, similar_labels="keep").time.tolist() == [1]
    assert load(path, **ROLES, where={"cohort": "2"}).time.tolist() == [3, 4]


@pytest.mark.parametrize(
    ("start", "end", "is_told"),
    [("22:00", "00:00", True), ("18:30", "00:00", True), ("15:00", "15:00", False),
     ("09:00", "00:00", False), ("00:00", "23:59", False)],
)  # fmt: skip
def test_a_midnight_that_a_time_zone_moved(table, start, end, is_told):
    path = table(start=f"2020-01-01 {start}:00", end=f"2020-02-01 {end}:00", event="1")
    assert bool(doubts(load(path, **DATES))) == is_told


def test_the_day_numbers_of_sas_are_not_taken_for_excels(table):
    """1 January 2020 is day 21915 in SAS and 43831 in Excel."""
    assert "SAS's" in refusal(table(start="21915", end="2020-01-31", event="1"), **DATES)
    assert load(table(start="43831", end="2020-01-31", event="1"), **DATES).time.tolist() == [30]
    numbers = table(start="21915", end="21945", event="1")
    assert load(numbers, **DATES).time.tolist() == [30]
    assert "SAS's" in refusal(numbers, **DATES, cutoff="2020-12-31")


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("time,event\n1,1\n0,0\n", {"time": "event"}, "named by both"),
        ("time,event\n1,1\ntime,event\n2,0\n", {}, "names are repeated"),
        ("time,event\ndays,\n1,1\n2,0\n", {}, "labels or units"),
        ("time,event\n2020-01-31,1\n", {}, "--start"),
        ("time,event\n1,1\n", {"group_labels": {"0": "Placebo"}}, "needs a column"),
        ("time,event\n1,1\n", {"where": {"event": []}}, "lists no value"),
        ("time,event\n1,1\n", {"levels": ["95%"]}, "levels (--level) must be a number"),
        ("time,event\n1,1\n", {"at": ["6,12"]}, "repeat the option"),
        ('[data]\nfile = "a.csv"\n', {}, "must end in .toml"),
    ],
)
def test_the_message_names_the_real_cause(save, text, options, said):
    assert said in refusal(save(text, "trial.txt"), **ROLES | options)
