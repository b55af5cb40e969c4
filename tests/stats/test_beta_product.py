"""The beta products against the closed form in high precision, Clopper-Pearson and each other."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from scipy import stats

from reportgen.stats.life_table import life_table
from reportgen.stats.survival.beta_exact import ExponentialSum
from reportgen.stats.survival.beta_product import matched_betas
from reportgen.stats.survival.large_beta import beta_quantile
from tests.stats.samples import bounds, ends, limits, shipped, simulated
from tests.support import table_of

PRODUCTS = ["beta-product", "beta-product-exact"]


def closed_form(rates, values):
    """P(W ≤ w) = Σ w^a Π b / (b - a), with enough digits to outlast the cancellation."""
    rates = [int(rate) for rate in rates]
    digits = max(-np.log10(np.abs(1 - a / np.setdiff1d(rates, a))).sum() for a in rates)
    with mpmath.workdps(30 + int(max(digits, 0))):
        top = mpmath.mpf(math.prod(rates))
        weights = [top / (a * math.prod(b - a for b in rates if b != a)) for a in rates]
        terms = list(zip(rates, weights, strict=True))
        return [float(sum(mpmath.mpf(w) ** a * weight for a, weight in terms)) for w in values]


def assert_exact(rates, probabilities, tolerance=1e-9):
    """The true quantile lies within the tolerance of ours."""
    total = ExponentialSum(np.array([rates], dtype=float))
    found = [math.exp(-total.quantile(stats.norm.isf(p)).item()) for p in probabilities]
    around = [min(max(w + side * tolerance, 0), 1) for w in found for side in (-1, 1)]
    chances = np.reshape(closed_form(rates, around), (-1, 2))
    assert (chances[:, 0] <= probabilities).all()
    assert (chances[:, 1] >= probabilities).all()


@given(st.sets(st.integers(1, 30) | st.integers(1, 10**6), min_size=1, max_size=25))
def test_exact_quantiles_for_any_rates(rates):
    assert_exact(sorted(rates), [0.0005, 0.025, 0.5, 0.975, 0.9995])


@pytest.mark.parametrize("slowest", [[], [1], [40, 3]])
def test_exact_quantiles_for_hundreds_of_factors(slowest):
    rates = np.random.default_rng(1).choice(np.arange(2000, 4000), 300, replace=False)
    assert_exact([*rates, *slowest], [0.025, 0.975])


def test_exact_quantiles_for_thousands_of_factors():
    rates = np.random.default_rng(2).choice(np.arange(50, 3000), 2000, replace=False)
    assert_exact([*rates, 2], [0.025, 0.975])


@pytest.mark.parametrize("name", PRODUCTS)
@pytest.mark.parametrize("n", [1, 2, 34, 5000])
@pytest.mark.parametrize("level", [0.5, 0.95, 0.9999])
def test_without_censoring_it_is_clopper_pearson(name, n, level):
    table = life_table(np.arange(1, n + 1), np.ones(n))
    for failed in {0, 1, n // 3, n - 1, n}:
        expected = stats.binomtest(n - failed, n).proportion_ci(level)
        assert bounds(name, table, failed + 0.5, level=level) == approx(expected, abs=1e-9)


def test_the_moments_do_not_cancel_for_a_million_subjects():
    n = 10**6
    _, upper = matched_betas(life_table(np.arange(n), np.ones(n)))
    failed = np.arange(1, n + 1)
    assert_allclose([upper.a[0, 1:], upper.b[0, 1:]], [n + 1 - failed, failed], rtol=1e-8)


@pytest.mark.parametrize("probability", [2e-7, 0.0005, 0.025, 0.5, 0.975, 0.999])
def test_the_expansion_for_large_betas_is_as_good_as_inversion(probability):
    a, b = np.meshgrid(*[np.array([3, 1999, 2000, 2345.6, 7000, 50_000, 10**6])] * 2)
    assert_allclose(beta_quantile(a, b, probability), stats.beta.ppf(probability, a, b), 0, 1e-11)


def test_monte_carlo_is_within_its_stated_error_of_exact():
    table, times, size = shipped("6-mp"), [3, 10, 22, 33], 40
    exact = limits("beta-product-exact", table, times)
    runs = [limits("beta-product-mc", table, times, draws=5000, seed=seed) for seed in range(size)]
    for side, points in (("lower", slice(None)), ("upper", slice(1, None))):
        values = np.array([getattr(run, side)[0, points] for run in runs])
        stated = np.mean([run.columns[f"{side}_error"][0, points] for run in runs], axis=0)
        bias = values.mean(axis=0) - getattr(exact, side)[0, points]
        assert (np.abs(bias) < 4 * stated / np.sqrt(size)).all()
        assert_allclose(values.std(axis=0, ddof=1), stated, rtol=0.4)


def test_monte_carlo_checkpoints_change_no_draw():
    table, times = simulated(300, 1), np.array([0.05, 0.3, 1, 2])
    forwards = limits("beta-product-mc", table, times, draws=1000)
    backwards = limits("beta-product-mc", simulated(300, 1), times[::-1], draws=1000)
    assert_array_equal(forwards.lower, backwards.lower[:, ::-1])


def test_a_limit_that_would_rise_is_held():
    table = table_of("1 2 3 4 5 6 7 8 9 10 " + "11+ " * 30 + "12+")
    found = limits("beta-product-mid-p", table, [10, 11])
    a, b = ([found.columns[f"{side}_{key}"][0, 1] for side in ("lower", "upper")] for key in "ab")
    assert found.upper[0, 1] == found.upper[0, 0]
    assert stats.beta.cdf(found.upper[0, 1], a, b).mean() < 0.975
    assert found.flags["held-monotone"][0].tolist() == [False, True]


@pytest.mark.parametrize("name", ["beta-product", "beta-product-mid-p", "median-unbiased"])
def test_a_single_time_has_the_limits_of_the_whole_curve(name):
    table = shipped("nwtco")
    whole = limits(name, table, table.time[0])
    for row in (0, 500, *range(-40, 0, 3)):
        one = limits(name, table, [table.time[0, row]])
        for part in ("estimate", "lower", "upper"):
            assert_allclose(getattr(one, part)[0, 0], getattr(whole, part)[0, row], atol=1e-13)


@pytest.mark.parametrize("name", PRODUCTS)
def test_grouping_counts_an_event_early_for_the_lower_limit_only(name):
    table = table_of("2 2 2+ 4 5+ 6+ 6+ 6+")

    def clopper_pearson(survivors):
        return stats.binomtest(survivors, 8).proportion_ci()

    assert bounds(name, table, 0.9, grouping=1) == approx(clopper_pearson(8))
    # The subject censored at 2 is still at risk during [1, 2).
    assert bounds(name, table, 1, grouping=1) == approx((clopper_pearson(6).low, 1))
    assert bounds(name, table, 1.9, grouping=1) == approx((clopper_pearson(6).low, 1))
    for time in (2, 2.5, 4.5):
        assert bounds(name, table, time, grouping=1) == approx(bounds(name, table, time))
    expected = bounds(name, table, 4)[0], bounds(name, table, 3.5)[1]
    assert bounds(name, table, 3.5, grouping=1) == approx(expected)


@pytest.mark.parametrize("name", [*PRODUCTS, "beta-product-mc", "beta-product-mid-p"])
def test_grouping_widens_the_interval_for_a_quantile(name):
    table = shipped("placebo")
    lower, upper = ends(name, table)
    grouped = ends(name, table, grouping=0.5)
    if name == "beta-product-mid-p":  # its mixture moves both limits
        assert lower - 0.5 <= grouped[0] <= lower
        assert upper - 0.5 <= grouped[1] <= upper
    else:
        assert grouped == (lower - 0.5, upper)
