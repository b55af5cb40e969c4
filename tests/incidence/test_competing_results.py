"""An analysis with a competing event, as a user meets it."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.stats import norm

import reportgen
from reportgen.analysis.simulation import open_simulation
from reportgen.errors import InputError
from reportgen.shipped import DATA
from tests.appendix.pages import page_of, stored_of

CODES = {"event_values": [1], "competing_values": [2]}
COLUMNS = {"time": "time", "event": "status", "group": "arm", **CODES}
MISLEADING = {"survival", "quantile", "rmst", "rmst-difference", "survival-difference"} | {
    "survival-ratio",
    "quantile-difference",
    "quantile-ratio",
}


def frame(**arms):
    """From text such as A="1 2c 3+": an event, a competing event and a censored time."""
    status = {"c": 2, "+": 0}
    rows = [
        (arm, float(word.rstrip("c+")), status.get(word[-1], 1))
        for arm, text in arms.items()
        for word in text.split()
    ]
    data = pd.DataFrame(rows, columns=["arm", "time", "status"])
    return data.assign(site=np.where(data.index % 2, "North", "South"), age=data.index**2 % 7)


def one(table, **match):
    (row,) = table[(table[list(match)] == pd.Series(match)).all(axis=1)].itertuples()
    return row


TRIAL = frame(A="1 2c 3+ 4 5c 6 7+ 8c 9 10+", B="1c 2+ 3 5 5c 6c 8 9c 11 12+ 13+")


def test_the_incidence_by_hand():
    table = reportgen.analyze(frame(A="1 2c 3+ 4 5+"), **COLUMNS, at=[4]).table
    assert one(table, estimand="incidence").estimate == pytest.approx(1 / 5 + 3 / 5 / 2)
    assert one(table, estimand="competing-incidence").estimate == pytest.approx(4 / 5 / 4)
    counts = [one(table, estimand=x).estimate for x in ("events", "competing-events", "censored")]
    assert counts == [2, 1, 2]


def test_nothing_rests_on_kaplan_meier_and_the_rest_is_cause_specific():
    settings = {"strata": ["site"], "subgroups": ["site"], "covariates": ["age"], "at": [5]}
    competing = reportgen.analyze(TRIAL, **COLUMNS, **settings).table
    assert not MISLEADING & set(competing.estimand)
    censoring = COLUMNS | {
        "competing_values": [],
        "censored_values": [0, 2],
        "methods": ["greenwood-log"],
    }
    plain = reportgen.analyze(TRIAL, **censoring, **settings).table
    same = [each[each.method.str.match("cox|log-rank")] for each in (competing, plain)]
    assert len(same[0]) > 4
    pd.testing.assert_frame_equal(*(each.reset_index(drop=True) for each in same))
    assert not plain.method.str.contains("gray|aalen-johansen").any()


def test_a_competing_event_ends_follow_up_and_is_not_a_censored_time():
    table = reportgen.analyze(frame(A="1c 2c 3c 10+ 20+ 30c"), **COLUMNS).table
    assert one(table, estimand="follow-up").estimate == 20
    assert one(table, estimand="range").flags == ""


@pytest.mark.parametrize(
    ("last", "beyond", "expected"),
    [("4c", "not-estimable", 0.5), ("4+", "not-estimable", np.nan), ("4+", "last-value", 0.5)],
)
def test_after_the_last_time(last, beyond, expected):
    table = reportgen.analyze(frame(A=f"1 2c 3 {last}"), **COLUMNS, at=[9], beyond=beyond).table
    row = one(table, estimand="incidence")
    assert row.estimate == pytest.approx(expected, nan_ok=True)
    assert row.flags == "beyond-follow-up" * (last == "4+")


def test_one_sided_limits_tests_and_a_margin():
    both = reportgen.analyze(TRIAL, **COLUMNS, at=[6], levels=[0.9]).table
    sided = {"sides": "upper", "alternative": "better", "margin": 3}
    upper = reportgen.analyze(TRIAL, **COLUMNS, at=[6], **sided).table
    row, match = one(upper, estimand="incidence", group="A"), {"estimand": "incidence"}
    assert (row.lower, row.upper) == (0, pytest.approx(one(both, **match, group="A").upper))
    ratio = one(both, estimand="hazard-ratio", method="fine-gray")
    assert ratio.estimate < 1
    for match in ({"method": "gray"}, {"method": "fine-gray", "estimand": "hazard-ratio"}):
        assert one(upper, **match).p_value == pytest.approx(one(both, **match).p_value / 2)
    error = np.log(ratio.upper / ratio.estimate) / norm.ppf(0.95)
    margin = one(upper, estimand="non-inferiority", method="fine-gray")
    assert margin.p_value == pytest.approx(norm.cdf(np.log(ratio.estimate / 3) / error))


@pytest.mark.parametrize(
    ("arms", "gray", "fine_gray"),
    [
        ({"A": "1c 2+ 3c", "B": "1+ 2c 4+"}, "no-events", "no-events"),
        ({"A": "1 2 3c", "B": "1+ 2c 4+"}, "", "no-events"),
        ({"A": "1", "B": "2c"}, "", "no-events"),
        ({"A": "5 5", "B": "5 5"}, "no-variance", "no-variance"),
        ({"A": "5 5c 5+", "B": "5 5 5c"}, "", ""),
        ({"A": "1 2", "B": "3 4c 5"}, "", "no-maximum"),
        ({"A": "1 3 4+", "B": "2 3+ 5"}, "", ""),
        ({"A": "0 0c 0+ 2", "B": "0c 1 3+"}, "", ""),
    ],
    ids=[
        "no events",
        "none in one group",
        "one subject each",
        "all tied events",
        "all tied",
        "no overlap of events",
        "no competing event",
        "time 0",
    ],
)
def test_degenerate_data_give_reasons_and_the_appendix_builds(tmp_path, arms, gray, fine_gray):
    frame(**arms).to_csv(tmp_path / "trial.csv", index=False)
    settings = {"strata": ["site"], "adjust": ["age"], "at": [1, 5, 9]}
    stored = stored_of(tmp_path / "trial.csv", **COLUMNS, **settings)
    table = stored.results
    assert [one(table, method=x).flags for x in ("gray", "fine-gray")] == [gray, fine_gray]
    own = table[table.method.str.contains("gray|aalen")]
    assert (own.estimate.notna() | (own["flags"] != "")).all()
    words = page_of(stored).text.split()
    assert not {"nan", "inf"} & {word.strip("(),.").lower() for word in words}


def test_a_category_without_events_still_counts_in_the_curve_of_censoring():
    data = pd.read_csv(DATA / "veterans" / "veterans.csv")
    status = np.select([data.index % 4 == 0, data.index % 4 == 1], [0, 2], data.died)
    data = data.assign(time=data.days, arm=data.treatment, status=status)
    data["spared"] = (status != 1) & (data.age > 62)
    table = reportgen.analyze(data, **COLUMNS, adjust=["spared", "age"]).table
    row = one(table, method="fine-gray-adjusted")
    # From cmprsk's crr, whose coefficient for that category stops at -25.
    expected = 0.9205715079, 0.5916089853, 1.432452722
    assert (row.estimate, row.lower, row.upper) == pytest.approx(expected, rel=1e-7)


def test_a_category_of_the_first_event_alone_leaves_the_adjusted_ratio():
    data = TRIAL.assign(time=TRIAL.time.mask(TRIAL.index == 0, 0.5), rare=TRIAL.index == 0)
    found = one(
        reportgen.analyze(data, **COLUMNS, adjust="rare").table, method="fine-gray-adjusted"
    )
    without = one(reportgen.analyze(data[1:], **COLUMNS).table, method="fine-gray")
    assert (found.estimate, found.upper) == pytest.approx((without.estimate, without.upper))
    assert found.flags == "term-unbounded"


def test_gray_s_test_is_not_named_in_vain():
    with pytest.raises(InputError, match="competing_values"):
        reportgen.intervals(TRIAL.time, TRIAL.status == 1, TRIAL.arm, tests=["gray"])
    assert "gray" in set(reportgen.analyze(TRIAL, **COLUMNS, tests=["gray"]).table.method)


def test_the_chapter_of_the_colon_example():
    settings = {"adsl": str(DATA / "colon" / "adsl.csv"), "where": {"PARAMCD": "TTR"}}
    settings |= {"competing_values": [2], "unit": "months", "at": [60], "group": "TRT01P"}
    page = page_of(stored_of(DATA / "colon" / "adtte.csv", **settings))
    assert "468 had the event and 38 a competing event" in page.text
    assert "would overstate the risk" in page.text
    # cmprsk's values, as in data/published/competing-risks.csv.
    assert page.row("Summary", "Hazard ratio, Fine–Gray (95% CI)")[-1] == "0.596 (0.473, 0.752)"
    assert page.row("Summary", "Hazard ratio, cause-specific (95% CI)")
    for absent in ("Kaplan–Meier estimates", "Restricted mean to", "Coverage in", "Event-free"):
        assert absent not in page.text


def test_python_results_show_the_incidence():
    results = reportgen.intervals(TRIAL.time, TRIAL.status, TRIAL.arm, **CODES, at=[6])
    assert list(results.summary.estimand) == ["incidence"] * 2
    rows = results.construction("aalen-johansen").query("group == 'A' and time == 6")
    assert rows.lower.item() == pytest.approx(results.summary.lower[0])
    axes = results.plot_curves(Figure().subplots())
    assert axes.get_ylabel() == "Cumulative incidence"
    assert axes.lines[0].get_ydata()[0] == 0
    assert "Cumulative incidence" in results._repr_html_()
    with pytest.raises(InputError, match="plot_curves"):
        results.plot_intervals()


def test_simulate_says_why_it_has_nothing_to_simulate(tmp_path):
    TRIAL.to_csv(tmp_path / "trial.csv", index=False)
    keys = "".join(f"{key} = {value!r}\n" for key, value in COLUMNS.items())
    (tmp_path / "study.toml").write_text(f"[data]\nfile = 'trial.csv'\n[[analysis]]\n{keys}")
    with pytest.raises(InputError, match="events compete"):
        open_simulation(str(tmp_path / "study.toml"), None, None, ())


@pytest.mark.parametrize("method", ["aalen-johansen", "gray", "fine-gray"])
def test_naming_a_method_without_a_competing_event_names_the_key(method):
    with pytest.raises(InputError, match="competing_values"):
        reportgen.intervals(TRIAL.time, TRIAL.status == 1, TRIAL.arm, methods=[method])
    table = reportgen.analyze(TRIAL, **COLUMNS, methods=[method], primary="aalen-johansen").table
    assert method in set(table.method)
