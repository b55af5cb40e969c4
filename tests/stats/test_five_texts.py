"""The median-unbiased quantile, Efron's reflected interval, the melded ratio, and a group's
quantile at a covariate profile."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.stats import beta, chi2

import reportgen
from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options
from reportgen.stats.points import points_at
from reportgen.stats.quantiles.conditional_quantile import conditional_quantile
from reportgen.stats.quantiles.median_unbiased import median_unbiased_quantile
from reportgen.stats.quantiles.slud import efron_reflected, simple_reflected
from reportgen.stats.survival.beta_product import median_unbiased
from reportgen.stats.survival.differences import melded_ratio
from tests.stats.compare.trials import arm, pair_of, slow_curve, slow_fit, trial
from tests.support import PLACEBO, SIX_MP, parse, table_of

samples = st.lists(st.tuples(st.integers(0, 60), st.booleans()), min_size=1, max_size=50).map(
    lambda rows: life_table(*zip(*rows, strict=True))
)


@pytest.mark.parametrize(("times", "quartiles"), [(SIX_MP, [10, 23, 35]), (PLACEBO, [4, 8, 12])])
def test_median_unbiased_quartiles_are_bpcps(times, quartiles):
    found = [median_unbiased_quantile(table_of(times), p, Options()) for p in (0.25, 0.5, 0.75)]
    assert [time[0] for time, _ in found] == quartiles
    assert [flags["reached-by-censoring"][0] for _, flags in found] == [0, 0, times == SIX_MP]


@given(samples, st.floats(0.02, 0.98))
def test_the_median_unbiased_quantile_is_the_first_low_time(table, p):
    times = np.arange(61)
    low = times[median_unbiased(points_at(table, times), Options()).estimate[0] <= 1 - p + 1.5e-8]
    found, flags = median_unbiased_quantile(table, p, Options())
    assert_allclose(found, low[0] if len(low) else np.nan)
    assert flags["not-reached"][0] == (len(low) == 0)


def test_efrons_variance_is_that_of_every_possible_resample():
    time, event = parse("1 2+ 3 4 5+")
    every = np.array(list(product(range(5), repeat=5)))
    exact = points_at(life_table(time[every], event[every]), [4]).survival.var()
    found = efron_reflected(life_table(time, event), 0.5, Options(resamples=100_000))
    assert found.verdict.columns["anchor_variance"][0, 0] == pytest.approx(exact, rel=0.015)


def test_efrons_interval_is_close_to_the_simple_reflected_in_a_large_sample():
    table = life_table(*arm(np.random.default_rng(1), 2000)[:2])
    efron, simple = (each(table, 0.5, Options()) for each in (efron_reflected, simple_reflected))
    length = (simple.upper - simple.lower)[0]
    assert_allclose([efron.lower, efron.upper], [simple.lower, simple.upper], atol=0.05 * length)


def test_the_melded_ratio_is_bpcps():
    (found,) = melded_ratio(*(points_at(table_of(t), [20]) for t in (SIX_MP, PLACEBO)), [0.95])
    digits = [float(f"{x[0, 0]:.4g}") for x in (found.estimate, found.lower, found.upper)]
    assert digits == [6.588, 1.604, 55.65]


@pytest.mark.parametrize(
    ("a", "m", "b", "n"),
    [(7, 10, 2, 12), (1, 3, 1, 2), (5, 5, 0, 4), (900, 2000, 2, 6), (2, 6, 900, 2000)],
)
def test_the_melded_ratio_without_censoring_is_of_clopper_pearson_betas(a, m, b, n):
    points = [
        points_at(life_table(np.where(np.arange(size) < alive, 3, 1), [True] * size), [2])
        for alive, size in ((a, m), (b, n))
    ]
    (found,) = melded_ratio(*points, [0.9])
    low, high, limit = beta(a, m - a + 1), beta(b + 1, n - b), found.lower[0, 0]
    kinks = np.clip([limit, low.mean(), limit * high.mean()], 0, 1)
    mass = quad(lambda x: low.pdf(x) * high.sf(x / limit), 0, 1, points=kinks)[0]
    assert mass == pytest.approx(0.05, abs=1e-7)
    assert np.isinf(found.upper[0, 0]) == found.flags["zero-rate"][0, 0] == (b == 0)


@given(samples, samples)
def test_the_melded_ratio_excludes_one_when_its_test_rejects(one, other):
    (found,) = melded_ratio(*(points_at(each, [0, 20, 45]) for each in (one, other)), [0.8])
    clear = np.abs(found.p_value - 0.2) > 1e-6
    assert (found.covers(1) == (found.p_value > 0.2))[clear].all()


@pytest.mark.parametrize("model", ["stratified", "unstratified"])
@pytest.mark.parametrize(
    ("seed", "covariates", "tied"), [(1, 1, True), (2, 2, False), (3, 2, True)]
)
def test_the_quantile_at_a_profile_against_the_papers_formulas(model, seed, covariates, tied):
    arms, profile = trial(seed, 40, covariates, tied), np.linspace(0.4, -0.3, covariates)
    for data, base in zip(arms, pair_of(arms).baselines(model), strict=True):
        coefficients, covariance = slow_fit(arms if model == "stratified" else [data])
        steps = slow_curve(data, coefficients, profile)
        starts = [step[0] for step in steps] + [np.inf]
        for p in (0.25, 0.5):
            accepted = [
                index
                for index, (_, s, variance, g) in enumerate(steps)
                if (s - 1 + p) ** 2 <= chi2.ppf(0.9, 1) * (variance + g @ covariance @ g)
            ]
            estimate = next(time for time, s, *_ in steps if s < 1 - p)
            found = conditional_quantile(base, profile, p, 0.9)
            expected = [estimate, starts[accepted[0]], starts[accepted[-1] + 1]]
            assert_allclose(np.ravel([found.estimate, found.lower, found.upper]), expected)


def test_of_three_groups_each_has_one_quantile_at_a_profile():
    """With the coefficients of one model of all three."""
    rng = np.random.default_rng(4)
    arms = [arm(rng, 40, scale=scale) for scale in (6, 10, 14)]
    time, event, x = map(np.concatenate, zip(*arms, strict=True))
    data = pd.DataFrame({"t": time, "e": event, "x": x[:, 0], "g": np.repeat(list("ABC"), 40)})
    settings = {"covariates": ["x"], "given": [{"x": 0.5}], "centre": {"x": 0}, "quantiles": [0.5]}
    columns = {"time": "t", "event": "e", "group": "g"}
    table = reportgen.analyze(data, **columns, **settings, methods=["chen-chang-stratified"]).table
    curves = [slow_curve(each, slow_fit(arms)[0], np.array([0.5])) for each in arms]
    medians = [next(time for time, s, *_ in curve if s < 0.5) for curve in curves]
    assert_allclose(table.query("estimand == 'quantile' and given != ''").estimate, medians)
