"""Competing events, reasons for censoring, identifiers and columns to adjust for."""

import pickle

import pytest

from tests.load.helpers import decision, load, refusal


@pytest.fixture
def adtte(table):
    return table(
        USUBJID="a|b|c|d|e",
        AVAL="1|2|3|4|5",
        CNSR="0|0|1|2|1",
        EVNTDESC="Relapse|Death|Last visit|Transplant|Last visit",
        CNSDTDSC="||Alive|Transplant date|New therapy",
        AGE="50|60|70|55|65",
        SITE="1|2|1|2|1",
    )


def outcomes(subjects):
    return "".join(
        "-EC"[e + 2 * c] for e, c in zip(subjects.event, subjects.competing, strict=True)
    )


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([2], "EE-C-"),
        (["death"], "EC---"),
        (["Transplant", "Death"], "EC-C-"),
        (["New therapy", 2], "EE-CC"),
    ],
)
def test_a_code_or_a_description_marks_the_competing_event(adtte, values, expected):
    subjects = load(adtte, competing_values=values)
    assert outcomes(subjects) == expected
    assert not subjects.doubts


@pytest.mark.parametrize(
    ("status", "options"),
    [
        ("1|0|2|1", {"competing_values": 2}),
        ("1|0|2|1", {"competing_values": 2, "event_values": 1}),
        ("2|0|1|2", {"competing_values": 1, "event_values": 2}),
        ("2|0|1|2", {"competing_values": 1, "censored_values": 0}),
        ("pcm|censor|death|pcm", {"competing_values": "death", "event_values": "pcm"}),
    ],
)
def test_an_event_column_with_three_outcomes(table, status, options):
    subjects = load(table(time="1|2|3|4", status=status), time="time", event="status", **options)
    assert outcomes(subjects) == "E-CE"
    assert decision(subjects, "Competing events").endswith("(1 row)")


def test_a_cause_that_never_occurs_is_a_doubt(adtte):
    subjects = load(adtte, competing_values="Deaht")
    assert outcomes(subjects) == "EE---"
    assert "Did you mean 'Death'" in subjects.doubts[0]


def test_the_event_cannot_compete_with_itself(adtte, table):
    assert "marks the event" in refusal(adtte, competing_values=0)
    path = table("plain.csv", time="1|2", status="0|1")
    for options in ({}, {"event_values": 1}):
        message = refusal(path, time="time", event="status", competing_values=1, **options)
        assert "marks the event" in message


def test_reasons_and_identifiers(adtte):
    subjects = load(adtte, where={"SITE": 1})
    assert subjects.competing is None
    assert list(subjects.censoring_reason[1:]) == ["Alive", "New therapy"]
    assert list(pickle.loads(pickle.dumps(subjects)).identifiers) == ["a", "c", "e"]
    unnamed = load(adtte, censoring_reason="", subject="", where={"SITE": 1})
    assert unnamed.censoring_reason is None
    assert list(unnamed.identifiers) == ["2", "4", "6"]


def test_columns_to_adjust_for_load_like_covariates(adtte):
    subjects = load(adtte, adjust=["age", "site"], categorical="site")
    assert subjects.analysis.adjust == ("AGE", "SITE")
    assert subjects.columns.dtypes.astype(str).tolist() == ["float64", "category"]
