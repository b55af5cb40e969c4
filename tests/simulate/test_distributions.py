"""What is drawn, against SciPy's distributions and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reportgen.simulate.censoring import Progressive, Staggered, observe
from reportgen.simulate.covariates import (
    BinaryCovariate,
    NormalCovariate,
    UniformCovariate,
    quadrature,
)
from reportgen.simulate.distributions import Exponential, Mixture, Piecewise, Uniform, Weibull
from reportgen.simulate.plan import plan
from tests.simulate.designs import shipped

MIXTURE = Mixture(components=[Exponential(mean=0.2), Uniform(high=4)], weights=[0.3, 0.7])
CURVES = [
    (Exponential(mean=10), stats.expon(scale=10).sf),
    (Exponential(rate=0.3), stats.expon(scale=1 / 0.3).sf),
    (Weibull(shape=0.7, scale=2), stats.weibull_min(0.7, scale=2).sf),
    (Weibull(shape=1.25, rate=0.2), lambda t: np.exp(-0.2 * t**1.25)),
    (Uniform(low=1, high=5), stats.uniform(1, 4).sf),
    (
        Piecewise(breaks=[1, 2], rates=[0.5, 0, 2]),
        lambda t: np.exp(-0.5 * np.minimum(t, 1) - 2 * np.maximum(t - 2, 0)),
    ),
    (MIXTURE, lambda t: 0.3 * np.exp(-5 * t) + 0.7 * stats.uniform(0, 4).sf(t)),
]


def follows(draws, survival):
    return stats.kstest(draws.ravel(), lambda t: 1 - survival(t)).pvalue > 1e-3


@pytest.mark.parametrize(("distribution", "survival"), CURVES)
def test_curve_and_draws(distribution, survival):
    times = np.linspace(0, 6, 25)
    np.testing.assert_allclose(distribution.survival(times), survival(times), atol=1e-14)
    assert follows(distribution.draw(np.random.default_rng(1), (200, 100)), survival)


@given(st.sampled_from(CURVES), st.floats(1e-6, 1 - 1e-6))
def test_quantile_inverts_the_curve(curve, p):
    distribution, survival = curve
    assert survival(distribution.quantile(p)) == pytest.approx(1 - p, abs=1e-12)


def test_cured_subjects_never_have_the_event():
    cure = Piecewise(breaks=[1], rates=[0.5, 0])
    never = np.isinf(cure.draw(np.random.default_rng(1), (200, 100))).mean()
    assert never == pytest.approx(np.exp(-0.5), abs=0.014)
    assert cure.quantile(0.5) == np.inf
    assert Mixture(components=[cure, cure], weights=[0.5, 0.5]).quantile(0.5) == np.inf


def test_staggered_entry_with_dropout():
    entry = Staggered(accrual=2, follow_up=1, dropout=Exponential(rate=0.2))
    draws = entry.draw(np.random.default_rng(1), (200, 100))
    assert follows(draws, lambda t: stats.uniform(1, 2).sf(t) * np.exp(-0.2 * t))


@pytest.mark.parametrize(
    ("rule", "at_risk"),
    [({"removals": [2, 0, 100]}, [10, 7, 6]), ({"share": 0.5}, [10, 5, 2, 1])],
)
def test_progressive_censoring_has_independent_exponential_spacings(rule, at_risk):
    random = np.random.default_rng(1)
    sample = observe(random.standard_exponential((4000, 10)), Progressive(**rule), random)
    events = np.sort(sample.time[sample.event].reshape(4000, len(at_risk)))
    counted = (sample.time[:, :, np.newaxis] >= events[:, np.newaxis]).sum(axis=1)
    assert (counted == at_risk).all()
    assert follows(np.diff(events, prepend=0) * at_risk, stats.expon.sf)


def test_average_over_covariates_matches_their_moment_generating_functions():
    covariates = [
        UniformCovariate(low=-1, high=2),
        NormalCovariate(mean=1, sd=0.5),
        BinaryCovariate(probability=0.3),
    ]
    expected = (np.exp(2) - np.exp(-1)) / 3 * np.exp(1 + 0.125) * (0.7 + 0.3 * np.e)
    points, weights = quadrature(covariates)
    assert np.exp(points.sum(axis=1)) @ weights == pytest.approx(expected, rel=1e-12)
    random = np.random.default_rng(1)
    drawn = np.exp(sum(each.draw(random, (400, 100)) for each in covariates))
    assert drawn.mean() == pytest.approx(expected, abs=4 * stats.sem(drawn.ravel()))


def test_slud_scenarios_censor_the_printed_percentages():
    printed = [50.0, 43.2, 23.1, 22.0, 47.6, 42.3, 24.6, 24.9, 52.7, 43.8, 22.5, 20.0]
    trials = [each.model for each in plan(shipped("slud-1984")) if each.n == 21]
    samples = [each.population.draw(np.random.default_rng(1), (2000, 100)) for each in trials]
    assert [100 * (~each.event).mean() for each in samples] == pytest.approx(printed, abs=0.5)


def test_fay_scenario_has_the_printed_events_and_numbers_at_risk():
    trial = plan(shipped("fay-2013"), methods=["beta-product"])[0].model
    sample = trial.population.draw(np.random.default_rng(1), (20_000, 30))
    events = [(sample.event & (sample.time <= t)).sum(axis=1).mean() for t in (1, 2, 3, 4)]
    at_risk = [(sample.time >= t).sum(axis=1).mean() for t in (1, 2, 3, 4)]
    assert events == pytest.approx([2.6, 4.4, 5.6, 6.2], abs=0.12)
    assert at_risk == pytest.approx([21.7, 14.7, 8.9, 4.0], abs=0.12)


def test_cox_scenarios_draw_from_the_curves_whose_medians_they_claim():
    trial = plan(shipped("chen-chang-2007"))[7].model  # model VIII, one covariate
    truth = {each.given: each.truth for each in trial.targets}

    def median(rate, shape, slope):
        return (np.log(2) / (rate * np.exp(slope * 0.3))) ** (1 / shape)

    assert truth["x=0.8"] == pytest.approx(median(0.35, 0.75, 4) - median(0.09, 1.5, 1))
    curves = [trial.draw(arm, np.random.default_rng(1), (1, 400_000)).table for arm in trial.arms]
    group, reference = (each.time[0, np.argmax(each.survival[0] <= 0.5)] for each in curves)
    assert truth[""] == pytest.approx(group - reference, abs=0.04)
