"""Groups, covariates, filters and ADaM's conventions."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.errors import InputError
from reportgen.load import load_frame
from reportgen.study.model import Analysis
from tests.load.helpers import ROLES, decision, load, load_all, refusal, rows


@pytest.fixture
def arms(table):
    def arms(cells, **columns):
        ones = "|".join("1" for _ in cells.split("|"))
        return table(time=ones, event=ones, arm=cells, **columns)

    return arms


@pytest.mark.parametrize(
    ("cells", "options", "groups", "of_rows"),
    [
        ("Arm 10|arm 2|Arm 1", {}, ("Arm 1", "arm 2", "Arm 10"), [2, 1, 0]),
        ("10|2.5|-1", {}, ("-1", "2.5", "10"), [2, 1, 0]),
        ("1.0|0.0|1", {"reference": 1}, ("0", "1"), [1, 0, 1]),
        ("007|010", {}, ("007", "010"), [0, 1]),
        ("None|NA|EU", {}, ("EU", "NA", "None"), [2, 1, 0]),
        ("a|b|c", {"groups": ["C", "a", "b"]}, ("c", "a", "b"), [1, 2, 0]),
        ("a|A |A ", {"similar_labels": "merge"}, ("A",), [0, 0, 0]),
        ("Drug|Drug | Drug", {}, ("Drug",), [0, 0, 0]),
        ("Arm A|Arm  A|arm a|Arm A", {}, ("Arm A",), [0, 0, 0, 0]),
        ("a|A", {"similar_labels": "keep"}, ("A", "a"), [1, 0]),
        ("drug|DRUG|x", {"groups": ["x", "Drug"]}, ("x", "Drug"), [1, 1, 0]),
        ("1|0", {"group_labels": {"0": "Z", "1": "A"}}, ("Z", "A"), [1, 0]),
        ("1|0", {"group_labels": {"0": "Z"}, "groups": [1, "Z"]}, ("1", "Z"), [0, 1]),
        ("0|1|2", {"group_labels": {"1": "Any", "2": "Any"}}, ("0", "Any"), [0, 1, 1]),
    ],
)
def test_groups(arms, cells, options, groups, of_rows):
    subjects = load(arms(cells), **ROLES, **options)
    assert (subjects.analysis.groups, subjects.group.tolist()) == (groups, of_rows)


@pytest.mark.parametrize(
    ("cells", "options", "words"),
    [
        ("A|a|A", {}, "'A' (2 rows), 'a' (1 row); see row 3"),
        ("1|01", {}, "--similar-labels"),
        ("0|1|NA", {}, "missing in row 4"),
        ("A|NA", {"missing_values": "NA"}, "missing in row 3"),
        ("Drug|Placebo", {"reference": "Placbo"}, "Did you mean 'Placebo'?"),
        ("A|B|C", {"groups": ["A", "B"]}, "does not list in row 4 ('C')"),
        ("A|B", {"groups": ["A", "B", "D"]}, "groups names 'D'"),
        ("A|B", {"groups": ["A", "B", "A"]}, "twice"),
        ("A|B", {"group_labels": {"C": "x"}}, "group_labels names 'C'"),
        ("A|B", {"where": {"arm": "C"}}, "The values are 'A', 'B'"),
    ],
)
def test_doubtful_groups_are_asked(arms, cells, options, words):
    assert words in refusal(arms(cells), **ROLES, **options)


@given(st.permutations(range(6)))
def test_labels_stay_with_their_rows_in_any_order(order):
    known = [(1.0, True, "Z"), (2.0, False, "Z"), (3.0, True, "Z"), (4.0, True, "A")]
    known = [[*known, (5.0, False, "M"), (6.0, True, "M")][i] for i in order]
    frame = pd.DataFrame(known, columns=["time", "event", "arm"], index=order)
    (subjects,) = load_frame(frame, Analysis(**ROLES))
    assert rows(subjects) == known
    assert (subjects.analysis.groups, subjects.analysis.reference) == (("A", "M", "Z"), "A")


def test_a_frame_gets_the_same_checks_and_is_not_shared():
    frame = pd.DataFrame({"time": [1.0, 2.0], "event": pd.array([True, None], "boolean")})
    with pytest.raises(InputError, match="'event' is missing in row 2"):
        load_frame(frame, Analysis(time="time", event="event"))
    frame["event"] = [True, False]
    (subjects,) = load_frame(frame, Analysis(time="time", event="event"))
    assert not np.shares_memory(subjects.time, frame["time"].to_numpy())
    found = subjects.analysis
    assert (found.name, found.groups, found.reference) == ("main", ("all",), None)


def test_covariates_strata_and_profiles(arms):
    path = arms("A|A|B", AGE="50|NA|61,5", site="02|01|.", stage="3|1|1", sex="F|NA|M ")
    subjects = load(
        path,
        **ROLES,
        covariates=["age", "stage", "SEX"],
        strata="site",
        categorical="Stage",
        given={"Age": 55, "sex": "f"},
    )
    columns = subjects.columns
    np.testing.assert_array_equal(columns["AGE"], [50, np.nan, 61.5])
    assert columns["site"].cat.categories.tolist() == ["01", "02"]
    assert columns["site"].cat.codes.tolist() == [1, 0, -1]
    assert columns["stage"].tolist() == ["3", "1", "1"]
    assert columns["sex"].cat.codes.tolist() == [0, -1, 1]
    assert subjects.analysis.covariates == ("AGE", "stage", "sex")
    assert subjects.analysis.given == ({"AGE": "55", "sex": "F"},)


def test_north_america_is_not_missing(arms):
    path = arms("A|B", region="NA|EU", smoker="NA|Yes")
    subjects = load(path, **ROLES, strata=["region", "smoker"])
    assert subjects.columns.isna().sum().to_dict() == {"region": 0, "smoker": 1}
    assert not load(path, **ROLES, strata="smoker", missing_values=[]).columns.isna().any().any()


def test_one_slip_does_not_make_a_covariate_categorical(arms):
    message = refusal(arms("A|A|B", age="50|6O|70"), **ROLES, covariates="age")
    assert "row 3 ('6O')" in message and "--categorical" in message


def test_a_column_called_id_is_checked_unless_the_study_says_not(arms):
    path = arms("A|B", ID="1|1")
    assert 'subject = ""' in refusal(path, **ROLES)
    assert len(load(path, **ROLES, subject="").time) == 2


ADTTE = {
    "USUBJID": "01|02|03|01|02|03",
    "PARAMCD": "PFS|PFS|PFS|OS|OS|OS",
    "PARAM": "|".join(["Progression (days)"] * 3 + ["Survival (days)"] * 3),
    "AVAL": "7|14|21|28|35|42",
    "CNSR": "0|1|2|0|0|1",
    "EVNTDESC": "PD|Ongoing|Lost|Death|Death|",
}
ADSL = {
    "USUBJID": "03|02|01|04",
    "TRT01P": "Active|Placebo|Active|Placebo",
    "TRT01PN": "2|1|2|1",
    "ITTFL": "Y|Y|N|Y",
    "AGE": "73|62|51|40",
}


def test_each_parameter_is_an_analysis(table):
    survival, progression = load_all(table(**ADTTE), unit="weeks")
    assert (survival.analysis.name, survival.analysis.title) == ("OS", "Survival")
    assert rows(progression) == [(1, True, "all"), (2, False, "all"), (3, False, "all")]
    assert progression.description.tolist() == ["PD", "Ongoing", "Lost"]
    assert (survival.log.rows_read, survival.log.removed) == (6, (("PARAMCD is not OS", 3),))
    ordered = load_all(table(**ADTTE, PARAMN="1|1|1|2|2|2"), name="itt")
    assert [subjects.analysis.name for subjects in ordered] == ["itt-PFS", "itt-OS"]
    assert ordered[0].analysis.title == "Progression (days)"


def test_a_subject_twice_in_one_parameter_is_named(table):
    path = table(**ADTTE | {"USUBJID": "01|02|03|01|02|02"})
    assert "'02' (rows 6, 7)" in refusal(path)
    assert load(path, where={"paramcd": "pfs"}).analysis.name == "PFS"


def test_adsl_gives_arms_flags_and_covariates(table):
    table("adsl.csv", **ADSL)
    where = {"PARAMCD": "OS", "ITTFL": "Y"}
    subjects = load(table(**ADTTE), adsl="adsl.csv", where=where, covariates="AGE")
    assert rows(subjects) == [(35, True, "Placebo"), (42, False, "Active")]
    assert subjects.analysis.groups == ("Placebo", "Active")
    assert subjects.analysis.reference == "Placebo"
    assert subjects.columns["AGE"].tolist() == [62, 73]
    assert subjects.log.removed == (("PARAMCD is not OS", 3), ("ITTFL is not Y", 1))
    assert "1 of them" in decision(subjects, "ADSL")
    assert load(table(**ADTTE), adsl="adsl.csv", where=where, group="").analysis.groups == ("all",)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"USUBJID": "03|02|1|04"}, "rows 2 ('01'), 5 ('01')"),
        ({"USUBJID": "03|02|01|01"}, "'01' (rows 4, 5)"),
        ({"TRT01P": "Active||Active|Placebo"}, "missing in row 3 of "),
    ],
)
def test_adsl_problems(table, change, words):
    table("adsl.csv", **ADSL | change)
    assert words in refusal(table(**ADTTE), adsl="adsl.csv")


def test_avalu(table):
    plain = {name: cells for name, cells in ADTTE.items() if name != "PARAM"}
    path = table(**plain, AVALU="WEEKS|Weeks|week|DAYS|DAYS|DAYS")
    assert [subjects.time[0] for subjects in load_all(path, unit="days")] == [28, 49]
    assert "AVALU says" in refusal(path, data_unit="days")
    assert "more than one unit" in refusal(table(**plain, AVALU="d|d|d|d|d|weeks"))
    assert "cannot be converted" in refusal(table(**plain, AVALU="c|c|c|c|c|c"), unit="days")


def test_two_analyses_of_one_name_are_refused(table, save):
    table(**ADTTE)
    study = '[data]\nfile = "trial.csv"\n' + '[[analysis]]\nwhere = { PARAMCD = "OS" }\n' * 2
    assert "More than one analysis is named 'OS'" in refusal(save(study, "study.toml"))


def test_column_labels(table):
    path = table(**ADTTE, KPS="60|70|80|60|70|80")
    first, _ = load_all(path, covariates="KPS", column_labels={"kps": "Karnofsky score"})
    assert first.labels["KPS"] == "Karnofsky score"
    assert "no column 'kp', named by" in refusal(path, column_labels={"kp": "Karnofsky score"})
