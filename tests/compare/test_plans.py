"""What an analysis plan asks for, from the study's keys to the rows and the page."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from scipy.stats import chi2, norm
from typer.testing import CliRunner

import reportgen
from reportgen.analysis.hazards import interaction
from reportgen.analysis.verdicts import verdicts
from reportgen.cli.app import make_app
from reportgen.shipped import DATA
from tests.appendix.pages import page_of, stored_of, write_groups
from tests.compare.test_results import NUMBERS, VETERANS, groups, one, rows, veterans
from tests.stats.hazards.samples import tiny_trials
from tests.support import PLACEBO, SIX_MP

BRIEF = {"methods": ["greenwood-log-log"]}
COLUMNS = {"time": "time", "event": "event", "group": "arm"}
LEUKEMIA = {"A": PLACEBO, "B": SIX_MP}
TESTS = ["wilcoxon", "peto-peto", "fleming-harrington(0,1)", "fleming-harrington(1,0)", "max-combo"]
EVERYTHING = {"tests": TESTS, "hazard_limits": "profile", "margin": 1.3, "alternative": "better"}


def plan(data=VETERANS, **keys):
    return veterans(data, **BRIEF, **keys)


def test_new_keys_only_add_rows():
    usual = {"strata": "cell_type", "subgroups": "prior_therapy"}
    before = plan(**usual)
    after = plan(**usual, tests=TESTS, hazard_limits="profile", margin=1.3, adjust="age")
    assert len(before.merge(after)) == len(before) < len(after)


def test_one_sided_p_values_halve_on_the_side_of_the_estimate():
    keys = BRIEF | {"tests": TESTS[:-1], "hazard_limits": "profile", "reference": "A"}
    both, better, worse = (
        groups(keys | {"alternative": side}, **LEUKEMIA).dropna(subset="p_value")
        for side in ("two-sided", "better", "worse")
    )
    sided = both.estimand.isin(["equality", "hazard-ratio"])
    assert_allclose(better.p_value[sided], both.p_value[sided] / 2)
    assert_allclose(worse.p_value[sided], 1 - both.p_value[sided] / 2)
    assert set(better["flags"][sided]) == {"p-better"}
    pd.testing.assert_frame_equal(better[~sided], both[~sided])
    pd.testing.assert_frame_equal(better[NUMBERS], both[NUMBERS])


def test_a_test_of_all_groups_stays_two_sided():
    keys = {"group": "cell_type", "reference": "large", "tests": ["wilcoxon", "max-combo"]}
    both, better = (rows(plan(**keys, alternative=a), group="all") for a in ("two-sided", "better"))
    assert list(both.method) == ["log-rank", "wilcoxon"]
    pd.testing.assert_frame_equal(both, better)


@pytest.mark.parametrize("method", ["cox", "cox-profile", "cox-adjusted-profile-stratified"])
def test_a_margin_at_the_limit_has_half_the_interval_s_alpha(method):
    keys = {"hazard_limits": "profile", "adjust": "karnofsky", "strata": "cell_type", "levels": 0.9}
    ratio = one(plan(**keys), estimand="hazard-ratio", method=method)
    for side, end, toward in (("better", "upper", 1), ("worse", "lower", -1)):
        for step, verdict in ((1e-7, "met"), (-1e-7, "not-met")):
            table = plan(**keys, margin=getattr(ratio, end) + toward * step, alternative=side)
            row = one(table, estimand="non-inferiority", method=method)
            assert (row.level, getattr(row, end)) == (0.95, getattr(ratio, end))
            assert row.p_value == pytest.approx(0.05, abs=1e-6)
            assert verdict in row.flags.split(";")


@pytest.mark.parametrize(
    ("times", "goal", "keys", "flag"),
    [
        # The log-log interval for 6-MP's median is (13, NE), and for S(10) it is (0.503, 0.889).
        (SIX_MP, {"quantile": 0.5, "above": 12}, {}, "met"),
        (SIX_MP, {"quantile": 0.5, "above": 13}, {}, "not-met"),
        (SIX_MP, {"quantile": 0.5, "below": 99}, {}, "not-met"),
        (SIX_MP, {"quantile": 0.5, "below": 99}, {"primary": "simon-lee"}, "not-met"),
        (SIX_MP, {"at": 10, "above": 0.5}, {}, "met"),
        (SIX_MP, {"at": 10, "above": 0.52}, {}, "not-met"),
        (SIX_MP, {"at": 10, "above": 0.52}, {"sides": "lower"}, "met"),
        (SIX_MP, {"at": 10, "below": 0.9}, {}, "met"),
        (SIX_MP, {"at": 1, "above": 0.99}, {}, None),
        (SIX_MP, {"at": 40, "above": 0.1}, {"convention": "r"}, None),
        ("1 " + "5+ " * 30, {"quantile": 0.5, "above": 4}, {}, "met"),
        ("1 " + "5+ " * 30, {"quantile": 0.5, "above": 6}, {}, None),
    ],
)
def test_goals(times, goal, keys, flag):
    table = groups({"methods": [], "at": [], "quantiles": 0.25, "goals": goal} | keys, A=times)
    (flags,) = table["flags"][table.estimand.str.endswith("-goal")]
    assert {"met", "not-met"} & set(flags.split(";")) == {flag} - {None}


def test_every_method_s_verdict_on_a_goal(tmp_path):
    # The lower limits of 6-MP's median in Slud et al. (1984) are 13, 10 and 7.
    methods = ["brookmeyer-crowley", "simple-reflected", "transformed-reflected"]
    keys = {"methods": methods, "primary": methods[0], "goals": {"quantile": 0.5, "above": 9}}
    stored = stored_of(write_groups(tmp_path, A=SIX_MP), **COLUMNS, **keys, sections=[])
    (found,) = verdicts(stored.analyses[0])
    assert [found.by_method[each] for each in methods] == [True, True, False]
    page = page_of(stored)
    assert page.row("Summary", "Median above 9") == ["13: met"]
    assert "Median above 9: met." in page.text


def test_adjusting_leaves_out_only_what_it_must():
    rare = VETERANS.assign(kind=np.where(VETERANS.died.eq(0) & VETERANS.age.gt(55), "a", "b"))
    rare.loc[:3, "age"] = np.nan
    table = plan(rare.assign(twice=2 * rare.age), adjust=["age", "kind", "twice"])
    fitted = one(table, estimand="hazard-ratio", method="cox-adjusted")
    left = plan(rare[rare.kind.eq("b") & rare.age.notna()], adjust="age")
    expected = one(left, estimand="hazard-ratio", method="cox-adjusted")
    assert_allclose([fitted.estimate, fitted.upper], [expected.estimate, expected.upper])
    assert fitted.flags == "subjects-left-out;term-left-out;value-without-events"
    terms = rows(table, estimand="covariate-hazard-ratio").set_index("given")["flags"].to_dict()
    assert terms == {"age": "", "kind=a": "value-without-events", "twice": "collinear"}
    plain = [one(each, estimand="hazard-ratio", method="cox").estimate for each in (table, plan())]
    assert plain[0] == plain[1]


@pytest.mark.parametrize("ties", ["efron", "exact"])
def test_a_category_of_the_first_event_alone_leaves_the_adjusted_ratio(ties):
    """Its coefficient is infinite, and its subject's term of the likelihood tends to 1."""
    data = VETERANS.assign(
        days=VETERANS.days.mask(VETERANS.index == 0, 0), rare=VETERANS.index == 0
    )
    keys = {"ties": ties, "hazard_limits": "profile"}
    table, without = (
        plan(data, adjust=["rare", "age"], **keys),
        plan(data[1:], adjust="age", **keys),
    )
    for method in ("cox-adjusted", "cox-adjusted-profile"):
        found, expected = (
            rows(x, estimand="hazard-ratio", method=method) for x in (table, without)
        )
        assert_allclose(found[[*NUMBERS, "p_value"]], expected[[*NUMBERS, "p_value"]], rtol=1e-6)
        assert found["flags"].item() == "term-unbounded"
    terms = rows(table, estimand="covariate-hazard-ratio")
    assert list(terms["flags"]) == ["term-unbounded", ""]
    assert list(terms.estimate.isna()) == [True, False]


@pytest.mark.parametrize("code", [1e11, 3.4e38])
def test_an_extreme_value_does_not_pass_for_an_unbounded_term(code):
    data = VETERANS.assign(score=VETERANS.karnofsky.astype(float).mask(VETERANS.index == 9, code))
    row = one(plan(data, adjust="score"), estimand="hazard-ratio", method="cox-adjusted")
    assert (np.isnan(row.estimate), row.flags) == (True, "no-maximum")


def test_a_covariate_that_repeats_the_group_gives_no_adjusted_ratio():
    table = plan(VETERANS.assign(dose=VETERANS.treatment.eq("Test") * 50), adjust=["age", "dose"])
    row = one(table, estimand="hazard-ratio", method="cox-adjusted")
    assert np.isnan(row.estimate)
    assert row.flags == "collinear"


def test_interaction_with_awkward_subgroups(monkeypatch):
    only_standard = VETERANS.treatment.eq("Standard") & VETERANS.age.gt(65)
    data = VETERANS.assign(
        lopsided=VETERANS.prior_therapy.mask(only_standard, "Old"),
        nested=VETERANS.treatment,
        gaps=VETERANS.prior_therapy.mask(VETERANS.age > 65),
    )
    table = rows(plan(data, subgroups=["lopsided", "nested", "gaps"]), estimand="interaction")
    assert list(table["flags"]) == ["", "one-subgroup", "subgroup-missing"]
    assert_allclose(table.p_value, chi2.sf(table.estimate, 1))
    monkeypatch.setattr(interaction, "MOST_CELLS", 500)
    table = rows(plan(subgroups=["prior_therapy", "cell_type"]), estimand="interaction")
    assert list(table["flags"]) == ["", "model-too-large"]


def test_profile_limits_of_a_group_without_events():
    data = VETERANS.assign(died=VETERANS.died.where(VETERANS.treatment == "Standard", 0))
    table = plan(data, hazard_limits="profile", adjust="karnofsky", margin=1.2)
    assert one(table, estimand="hazard-ratio", method="cox").flags == "no-events"
    for method in ("cox-profile", "cox-adjusted-profile"):
        row = one(table, estimand="hazard-ratio", method=method)
        assert (np.isnan(row.estimate), row.lower, row.flags) == (True, 0, "one-limit")
        assert 0.01 < row.upper < 0.1
        assert one(table, estimand="non-inferiority", method=method).flags.startswith("met;")


def test_sas_s_stratified_model_of_three_groups(external):
    """PHREG's values as published by CAMIS. It stops early, by up to 2e-4 of a coefficient."""
    data = pd.read_csv(external / "bmt.csv")
    data = data.assign(
        low=data.Group.eq(2) * 1, high=data.Group.eq(3) * 1, late=data.WaitTime > 200
    )
    keys = {"time": "T", "event": "Status", "event_values": 1, "censored_values": [0, 2]}
    table = reportgen.analyze(
        data, **keys, group="low", reference=0, strata="late", adjust="high", **BRIEF
    ).table
    found = rows(table, method="cox-adjusted-stratified")
    assert_allclose(np.log(found.estimate), [-0.94534, 0.61620], rtol=2e-4)
    errors = np.log(found.upper / found.estimate) / norm.ppf(0.975)
    assert_allclose(errors, [0.45076, 0.36361], rtol=2e-4)
    assert_allclose(
        found[NUMBERS], [[0.389, 0.161, 0.940], [1.852, 0.908, 3.777]], atol=5e-4, rtol=2e-4
    )
    assert_allclose(found.p_value, [0.0360, 0.0901], atol=5e-5)


@pytest.mark.parametrize("ties", ["efron", "exact", "discrete"])
@settings(max_examples=8)
@given(tiny_trials)
def test_every_missing_number_has_its_reason(ties, data):
    data = data.assign(x=np.arange(len(data)) % 3, group=data.group.mask(data.index == 0, 0))
    keys = {"strata": "stratum", "subgroups": "stratum", "adjust": "x", "ties": ties}
    columns = {"time": "time", "event": "event", "group": "group"}
    table = reportgen.analyze(data, **columns, **keys, **EVERYTHING, **BRIEF, at=[]).table
    own = table[table.method.str.contains("cox|grambsch") | table.estimand.eq("equality")]
    reasons = own["flags"].str.replace("p-better|subgroup$|one-sided|;", "", regex=True)
    assert (reasons[own.estimate.isna()] != "").all()
    assert own.p_value[own.estimate.notna()].between(0, 1).all()


@pytest.mark.parametrize(
    "samples",
    [
        {"A": "1+ 2+", "B": "1+ 3+"},
        {"A": "1", "B": "2"},
        {"A": "0 0 0", "B": "0 0"},
        {"A": "3 3 3+", "B": "3 3+", "C": "1+", "D": "1 2 4 6", "E": "2 5"},
    ],
)
def test_degenerate_trials_build(tmp_path, samples):
    path = write_groups(tmp_path, **samples)
    data = pd.read_csv(path)
    data.assign(site=["x", None, *"xy" * 9][: len(data)], age=data.index % 3).to_csv(
        path, index=False
    )
    keys = {"strata": "site", "subgroups": "site", "adjust": ["age", "site"], "ties": "exact"}
    keys |= {"sections": ["comparison", "construction"], "goals": {"at": 2, "above": 0.1}}
    page = page_of(stored_of(path, **COLUMNS, **BRIEF, **EVERYTHING, **keys))
    assert not re.search(r"\b(nan|inf)\b", page.text)
    assert "NE" in page.row("Coefficients of the adjusted", "Group: B")


def test_the_page_of_a_plan():
    keys = {"tests": ["Fleming-Harrington (1.0, 0)", "max-combo"], "adjust": "karnofsky"}
    keys |= {"covariates": [], "margin": 1.5, "sections": ["comparison", "construction"]}
    page = page_of(stored_of(DATA / "veterans/study.toml", **BRIEF, **keys))
    assert page.row("Summary", "Fleming–Harrington (1,0):")[1] == "0.871 (0.3506)"
    assert page.row("Summary", "MaxCombo, stratified")[1] == "1.010 (0.5267)"
    assert page.row("Summary", "Margin 1.5, stratified")[1] == "1.739 (0.1125): not met"
    assert page.row("Coefficients", "Group: Test")[2:] == ["1.190 (0.831, 1.703)", "0.3431"]
    assert page.row("tests of interaction", "Cell type")[2:] == ["3", "8.136", "0.0433"]
    assert page.row("proportional hazards", "Grambsch–Therneau test")[2:] == ["3.513", "0.0609"]
    assert "Hazard ratio below the margin of 1.5: not met." in page.text
    assert "Lin RS" in page.text
    assert "DeLong" not in page.text


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"tests": "wilcoxn"}, "Did you mean 'wilcoxon'"),
        ({"tests": "equal-coefficients"}, "There is no test"),
        ({"tests": "fleming-harrington"}, "needs two numbers"),
        ({"tests": "fleming-harrington(-1,0)"}, "needs two numbers"),
        ({"methods": "max-combo"}, r"Use tests \(--test\)"),
        ({"sides": "one-sided"}, 'set alternative = "better"'),
        ({"margin": 0.8}, "needs a side"),
        ({"goals": "median > 6"}, "quantile = 0.5, above = 6"),
        ({"goals": {"at": 12, "above": 40}}, "write 40% as 0.4"),
        ({"goals": {"at": 12, "above": 0.4}, "sides": "upper"}, "judged by the lower limit"),
    ],
)
def test_slips(keys, words):
    with pytest.raises(reportgen.InputError, match=words):
        veterans(**keys)


def test_the_command_line(tmp_path):
    command = ["analyze", str(write_groups(tmp_path, **LEUKEMIA)), "--method", "greenwood-log"]
    command += ["--time", "time", "--event", "event", "--group", "arm", "--sides", "lower"]
    result = CliRunner().invoke(make_app(), command)
    assert "--alternative better" in " ".join(result.stderr.split())
    more = ["--alternative", "better", "--goal", "at=10,above=0.5", "--test", "max-combo"]
    result = CliRunner().invoke(make_app(), [*command, *more, "--margin", "1.2"])
    assert (result.exit_code, "--alternative" in result.stderr) == (0, False)
    assert all(each in result.stdout for each in ("survival-goal", "max-combo", "non-inferiority"))
