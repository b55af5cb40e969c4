"""Small inputs that have tripped other survival software, and values worked out by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from reportgen.errors import InputError
from reportgen.stats.life_table import life_table
from reportgen.stats.points import points_at
from reportgen.stats.quantiles.estimate import quantile
from reportgen.stats.quantiles.sign_test import scores
from reportgen.stats.registry import POINTWISE
from tests.stats.samples import bounds, ends, interval, limits, raised, shipped, subjects
from tests.support import parse, table_of

ENDS_ON_HALF = "54 75 77 84 87 92+ 103+ 105+ 112+ 118+"
Z = 1.959963984540054


def one_to(n):
    return life_table(np.arange(1, n + 1), np.ones(n))


@pytest.mark.parametrize("n", [1, 2, 4, 10, 24, 34, 1000])
def test_the_median_of_1_to_n_survives_round_off(n):
    assert quantile(one_to(n), 0.5).item() == (n + 1) / 2


def test_a_curve_that_ends_on_one_half():
    table = table_of(ENDS_ON_HALF)
    assert np.isnan(quantile(table, 0.5).item())
    assert quantile(table, 0.5, flat_end_midpoint=True).item() == 102.5
    assert quantile(table, 0.25).item() == 77
    assert (
        ends("greenwood-log-log", table) == ends("greenwood-log-log", table, 0.25) == (54, np.inf)
    )
    assert bounds("greenwood-log-log", table, 100) == approx((0.184, 0.753), abs=5e-4)
    points = points_at(table, [100, 118, 120])
    assert points.survival[0] == approx([0.5] * 3)
    assert points.beyond_follow_up[0].tolist() == [False, False, True]


def test_a_last_time_that_is_an_event():
    table = table_of(ENDS_ON_HALF[:-1])
    assert (quantile(table, 0.5).item(), *ends("greenwood-log-log", table)) == (102.5, 54, np.inf)
    assert quantile(table, 0.75).item() == 118
    assert ends("greenwood-log-log", table, 0.75) == (87, np.inf)
    assert not points_at(table, [120]).beyond_follow_up.item()
    assert raised(limits("greenwood-log-log", table, [118])) == {"curve-at-zero"}


def test_nearly_equal_times_are_one_time():
    time, event = parse("0.3+ 0.30000000000000004 1")
    assert points_at(life_table(time, event), [0.3]).survival.item() == approx(2 / 3)
    assert life_table(time, event).time.tolist() == [[0.3, 1]]


def test_an_event_at_time_0_counts():
    points = points_at(table_of("0 2 3+ 4"), [0])
    assert (points.at_risk.item(), points.survival.item()) == (4, 0.75)


def test_at_risk_means_a_time_at_or_after():
    assert points_at(one_to(3), [0, 2, 2.5, 4]).at_risk[0].tolist() == [3, 2, 1, 0]


def test_a_group_with_no_events():
    table = table_of("1+ 2+ 3+")
    assert np.isnan(quantile(table, 0.5).item())
    assert bounds("beta-product", table, 0.5) == approx((0.025 ** (1 / 3), 1))
    assert bounds("greenwood-log-log", table, 2) == (1, 1)
    assert raised(limits("greenwood-log-log", table, [2])) == {"degenerate"}
    found = interval("greenwood-log-log", table)
    assert raised(found) == {"lower-not-reached", "upper-not-reached"}


def test_limits_by_transform():
    found = [ends(f"greenwood-{scale}", one_to(10)) for scale in ("log-log", "linear", "log")]
    assert found == [(1, 8), (3, 8), (3, np.inf)]


def test_a_hole_in_the_accepted_times_is_spanned_and_flagged():
    # The log interval's upper limit dips below 0.25 and rises again as the risk set empties.
    table = table_of(" ".join(map(str, range(1, 37))) + " 37+ 38+ 39 40+")
    upper = limits("greenwood-log", table, [36, 39]).upper[0]
    assert upper[0] < 0.255 < upper[1]
    found = interval("greenwood-log", table, 0.745)
    assert raised(found) == {"disconnected", "upper-not-reached"}


def test_the_1984_family_with_no_accepted_row():
    table = table_of("1 " * 5 + "2 " * 90 + "3 " * 5)
    assert ends("brookmeyer-crowley", table) == (2, 2)
    assert raised(interval("brookmeyer-crowley", table)) == {"degenerate"}


def test_peto_and_nelson_aalen_by_hand():
    table = table_of("1 2+ 3 4+ 5+")
    survival, hazard, error = 4 / 5 * 2 / 3, 1 / 5 + 1 / 3, np.hypot(1 / 5, 1 / 3)
    margin = Z * survival * np.sqrt((1 - survival) / 3)
    assert bounds("peto", table, 4.5) == approx((survival - margin, survival + margin))
    assert limits("nelson-aalen", table, [4.5]).estimate.item() == approx(np.exp(-hazard))
    assert bounds("nelson-aalen", table, 4.5) == approx((np.exp(-hazard - Z * error), 1))


def test_the_edgeworth_expansion_is_flagged_where_it_turns_back():
    table = one_to(50)
    found = limits("strawderman-wells", table, [1, 10])
    assert found.flags["expansion-turns-back"][0].tolist() == [True, False]
    assert bounds("strawderman-wells", table, 1, level=0.99)[1] < found.upper[0, 0]


def test_the_density_interval_by_hand():
    table = shipped("placebo")  # S(8) = 8/21, S(5) = 12/21, S(11) = 6/21
    margin = Z * np.sqrt(8 * 13 / 21**3) / (6 / 21 / 6)
    assert ends("density", table, bandwidth=3) == approx((8 - margin, 8 + margin))
    assert raised(interval("density", one_to(4), bandwidth=0.1)) == {"no-density"}
    assert raised(interval("density", table_of("1 2+ 3+"))) == {"not-reached"}


def test_the_default_bandwidth_finds_the_density_of_a_large_sample():
    n = 50_000
    table = life_table(-np.log1p(-np.arange(n) / n), np.ones(n))
    for p in (0.25, 0.5, 0.75):
        assert interval("density", table, p).verdict.columns["density"] == approx(1 - p, rel=0.01)


def test_binomial_counts_by_potential_follow_up():
    table = life_table(*parse("1 2 3+ 4+ 6 7+ 8+"), [9, 4, 3, 9, 9, 7, 8])
    found = limits("binomial", table, [2, 4, 5, 10])
    counts = [found.columns[key][0].tolist() for key in ("eligible", "failed", "lost")]
    assert counts == [[7, 6, 5, 0], [2, 2, 1, 0], [0, 0, 1, 0]]
    assert found.flags["lost-to-follow-up"][0].tolist() == [False, False, True, False]
    # Clopper-Pearson for 3 and for 4 survivors of 5.
    assert bounds("binomial", table, 5) == approx((0.1466328, 0.9949492), abs=1e-7)
    assert bounds("binomial", table, 10) == (0, 1)


def test_binomial_quantile_starts_where_the_pointwise_limit_first_crosses():
    """Five events at time 1, in subjects whose potential follow-up ends there too."""
    table = life_table([1] * 5 + [4] * 8, [1] * 13, [1] * 5 + [9] * 8)
    # Clopper-Pearson for 13 of 13, 8 of 13 and 8 of 8.
    lower = limits("binomial", table, [0.5, 1, 2]).lower[0]
    assert lower == approx([0.025 ** (1 / 13), 0.3157776, 0.025 ** (1 / 8)])
    assert ends("binomial", table) == (1, 4)


def test_binomial_says_why_it_does_not_apply():
    assert "potential follow-up" in POINTWISE["binomial"].obstacle(one_to(3))
    assert "missing" in POINTWISE["binomial"].obstacle(life_table([1, 2], [1, 1], [3, np.nan]))
    with pytest.raises(InputError, match="does not apply"):
        bounds("binomial", one_to(3), 1)


def test_sign_test_scores_by_hand():
    found = scores(table_of("1 2+ 3 4 5+"), 3.5)
    assert found.event[0].tolist() == [0, 0, 0, 1, 1]
    assert found.censored[0, [1, 4]] == approx([2 / 3, 1])


@given(subjects, st.integers(0, 13))
def test_the_mean_sign_test_score_is_kaplan_meier(sample, at):
    table = life_table(*zip(*sample, strict=True))
    survival = 1.0
    for time in range(at + 1):
        at_risk = sum(t >= time for t, _ in sample)
        survival *= 1 - sample.count((time, True)) / max(at_risk, 1)
    assert scores(table, at).mean.item() == approx(survival, abs=1e-12)
