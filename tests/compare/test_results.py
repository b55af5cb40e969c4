"""The comparisons' result rows."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import beta

import reportgen
from tests.support import parse

VETERANS = pd.read_csv(Path(__file__).parents[2] / "data/veterans/veterans.csv")
COLUMNS = {"time": "days", "event": "died", "group": "treatment", "reference": "Standard"}
NUMBERS = ["estimate", "lower", "upper"]


def veterans(data=VETERANS, **settings):
    usual = {"methods": ["su-wei", "chen-chang-stratified"], "quantiles": 0.5, "at": []}
    return reportgen.analyze(data, **(COLUMNS | usual | settings)).table


def groups(settings=None, **samples):
    parts = [
        pd.DataFrame(dict(zip(["time", "event"], parse(times), strict=True))).assign(arm=name)
        for name, times in samples.items()
    ]
    settings = {"methods": "su-wei", **(settings or {})}
    data = pd.concat(parts, ignore_index=True)
    return reportgen.analyze(data, time="time", event="event", group="arm", **settings).table


def rows(table, **match):
    return table[(table[list(match)] == pd.Series(match)).all(axis=1)]


def one(table, **match):
    (row,) = rows(table, **match).itertuples()
    return row


def test_median_follow_up_is_not_the_median_time():
    assert one(groups(A="1 2 3 10+ 20+"), estimand="follow-up").estimate == 15


def test_restricted_mean_and_its_horizon():
    samples = {"A": "1 2 4+", "B": "1 3 5 7"}
    default = one(groups(**samples), estimand="rmst-difference")
    assert (default.at, default.estimate) == (4, pytest.approx(3 - 7 / 3))
    late = groups({"horizon": 8}, **samples)
    assert one(late, estimand="rmst", group="B").estimate == 4
    assert one(late, estimand="rmst-difference").flags == "beyond-follow-up"
    assert np.isnan(one(late, estimand="rmst-difference").estimate)
    carried = one(groups({"horizon": 8, "convention": "r"}, **samples), estimand="rmst", group="A")
    assert (carried.estimate, carried.flags) == (pytest.approx(11 / 3), "beyond-follow-up")


@pytest.mark.parametrize(
    ("other", "reason"), [("1+ 2+ 3+", "no-events"), ("10 11 12", "no-maximum")]
)
def test_a_hazard_ratio_that_is_not_estimable_says_why(other, reason):
    table = groups(A="1 2 3", B=other)
    assert np.isnan(one(table, method="cox").estimate)
    assert one(table, method="cox").flags == reason
    assert one(table, method="log-rank").p_value < 1


def test_a_landmark_beyond_follow_up():
    table = groups({"at": 5}, A="1 2 4+", B="1 3 6 7")
    row = one(table, method="wald")
    assert np.isnan([row.estimate, row.lower, row.p_value]).all()
    assert row.flags == "beyond-follow-up"


@pytest.mark.parametrize(("convention", "ratio"), [("sas", 1.179622), ("r", 1.184196)])
def test_the_convention_picks_the_ties(convention, ratio):
    # coxph(Surv(time, status) ~ trt + strata(celltype), veteran), with each rule for ties.
    table = veterans(strata="cell_type", convention=convention)
    assert one(table, method="cox-stratified").estimate == pytest.approx(ratio, abs=1e-6)


def test_each_group_is_compared_on_its_own_and_the_reference():
    settings = {"group": "cell_type", "reference": "large", "at": 90}
    every = veterans(**settings)
    alone = veterans(VETERANS[VETERANS.cell_type.isin(["large", "adeno"])], **settings)
    for method in ("log-rank", "cox", "su-wei", "melded"):
        assert_allclose(*(rows(t, group="adeno", method=method)[NUMBERS] for t in (every, alone)))
    # survdiff(Surv(time, status) ~ celltype, veteran)
    assert one(every, group="all").estimate == pytest.approx(25.4037, abs=1e-4)


def test_a_subgroup_is_the_analysis_of_its_subjects():
    inside = rows(veterans(subgroups="prior_therapy"), given="prior_therapy=Yes")
    alone = veterans(where={"prior_therapy": "Yes"})
    assert list(inside["flags"]) == ["subgroup"] * 2
    for row in inside.itertuples():
        same = one(alone, method=row.method, estimand=row.estimand)
        assert_allclose(
            [row.estimate, row.lower, row.upper], [same.estimate, same.lower, same.upper]
        )


def test_a_categorical_covariate_is_its_indicators():
    marks = pd.get_dummies(VETERANS.cell_type, dtype=int)[["large", "smallcell", "squamous"]]
    named = veterans(covariates="cell_type", given={"cell_type": "large"})
    profile = {"large": 1, "smallcell": 0, "squamous": 0}
    coded = veterans(VETERANS.join(marks), covariates=list(marks), given=profile)
    found = [rows(each, method="chen-chang-stratified") for each in (named, coded)]
    assert_allclose(found[0][NUMBERS], found[1][NUMBERS])
    assert set(found[0].given) == {"cell_type=large"}


def test_the_default_profile():
    table = veterans(covariates=["age", "prior_therapy"])
    expected = f"age={VETERANS.age.mean():.10g},prior_therapy=No"
    assert set(rows(table, method="chen-chang-stratified").given) == {expected}


def test_missing_values_leave_subjects_out_of_the_models_only():
    holed = VETERANS.assign(age=VETERANS.age.mask(VETERANS.subject <= 5))
    settings = {"covariates": "age", "given": {"age": 60}}
    table, complete = veterans(holed, **settings), veterans(holed.dropna(), **settings)
    adjusted = rows(table, method="chen-chang-stratified")
    assert_allclose(adjusted[NUMBERS], rows(complete, method="chen-chang-stratified")[NUMBERS])
    assert set(adjusted["flags"]) == {"subjects-left-out"}
    assert_allclose(
        rows(table, method="su-wei")[NUMBERS], rows(veterans(), method="su-wei")[NUMBERS]
    )


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        (0.1, "collinear"),
        (2 * VETERANS.age, "collinear"),
        ((VETERANS.treatment == "Test") * 1, "collinear"),
        (1 - VETERANS.died, "no-maximum"),
        (VETERANS.subject.where(VETERANS.treatment == "Test"), "no-subjects"),
    ],
)
def test_a_model_without_a_fit_gives_empty_cells_with_the_reason(extra, reason):
    methods = ["chen-chang-stratified", "chen-chang-unstratified", "wald-adjusted"]
    table = veterans(VETERANS.assign(x=extra), covariates=["age", "x"], methods=methods)
    # The comparisons, and the quantiles of the reference, which has no fit in any of these.
    found = table[table.method.isin(methods) & ((table.reference != "") | (table.group != "Test"))]
    assert len(found) == 8
    assert found[NUMBERS].isna().all(axis=None)
    assert all(reason in flags.split(";") for flags in found["flags"])


def test_the_model_follows_the_test_unless_it_is_set():
    flipped = VETERANS.karnofsky.where(VETERANS.treatment == "Test", 120 - VETERANS.karnofsky)
    data = VETERANS.assign(flipped=flipped)

    def chosen(**settings):
        return one(veterans(data, **settings), method="equal-coefficients").flags

    assert chosen(covariates="karnofsky") == "stratified-chosen"
    assert chosen(covariates="flipped") == "unstratified-chosen"
    assert chosen(covariates="flipped", model="stratified") == "stratified-chosen"


def test_a_profile_outside_the_data_is_flagged():
    table = veterans(covariates="age", given=[{"AGE": 60}, {"age": 95}])
    found = rows(table, method="chen-chang-stratified", estimand="quantile-difference")
    assert ["extrapolated" in flags for flags in found["flags"]] == [False, True]


def test_the_bootstrap_depends_on_the_seed_and_not_on_row_order():
    def limits(data=VETERANS, **settings):
        table = veterans(data, methods="bootstrap", covariates="age", resamples=200, **settings)
        return rows(table, estimand="quantile-difference")[["lower", "upper"]].to_numpy()

    first = limits()
    assert first.shape == (2, 2)
    assert (limits(VETERANS[::-1]) == first).all()
    assert (limits(reference="Test") == -first[:, ::-1]).all()
    assert (limits(seed=2) != first).any()


def test_comparisons_stay_two_sided():
    tables = veterans(at=90), veterans(at=90, sides="lower")
    pd.testing.assert_frame_equal(*(rows(each, reference="Standard") for each in tables))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"covariates": "age", "given": {"ages": 1}}, "Did you mean 'age'"),
        ({"centre": {"age": 1}}, "covariates"),
        ({"covariates": "age", "given": {"age": "old"}}, "give a number"),
        ({"covariates": "cell_type", "given": {"cell_type": "big"}}, "'large'"),
        ({"subgroups": "subject"}, "bands"),
    ],
)
def test_a_wrong_setting_names_its_cure(settings, words):
    with pytest.raises(reportgen.InputError, match=words):
        veterans(**settings)


@pytest.mark.parametrize("unit", [0.1, 1 / 7, 1 / 30.4375, 1e-12])
def test_wald_limits_do_not_depend_on_the_unit_of_time(unit):
    """With whole weeks, the ends of the density's window fall exactly on event times."""
    weeks = VETERANS.assign(days=np.ceil(VETERANS["days"] / 7))
    settings = {"covariates": "karnofsky", "methods": ["wald-conditional", "wald-adjusted"]}
    settings["quantiles"] = [0.25, 0.5, 0.75]
    whole, converted = (
        rows(veterans(data, **settings), estimand="quantile-ratio")[NUMBERS]
        for data in (weeks, weeks.assign(days=weeks["days"] * unit))
    )
    assert whole.notna().all(axis=None)
    assert_allclose(converted, whole, 1e-9)


def test_melded_limits_follow_the_grouping():
    """Against no event among 4, whose upper beta is 1, the lower limit is Clopper-Pearson's."""
    samples = {"A": "9 9 9 9", "B": "1 3 3 9 9 9"}
    for grouping, alive in ((0, 5), (1, 3)):
        table = groups({"at": 2.5, "grouping": grouping}, **samples)
        assert one(table, method="melded", estimand="survival-difference").lower == pytest.approx(
            beta.ppf(0.025, alive, 7 - alive) - 1
        )


def test_the_test_of_equal_coefficients_says_that_it_left_subjects_out():
    gaps = VETERANS.assign(karnofsky=VETERANS["karnofsky"].mask(VETERANS.index < 3))
    for data, expected in ((VETERANS, False), (gaps, True)):
        row = one(veterans(data, covariates="karnofsky"), method="equal-coefficients")
        assert ("subjects-left-out" in row.flags) == expected


def test_an_interval_that_excludes_its_estimate_is_flagged():
    """600 of 1,000 at one time: Kaplan-Meier is 0.4, but exp(-0.6) is 0.55."""
    time = np.repeat([1, 2], [600, 400])
    methods = ["greenwood-log-log", "strawderman-wells"]
    table = reportgen.intervals(time, time == 1, at=1, quantiles=0.5, methods=methods).table
    flagged = table[table["flags"].str.contains("estimate-outside")]
    assert flagged["estimand"].tolist() == ["quantile", "survival"]
    assert set(flagged["method"]) == {"strawderman-wells"}
