"""The model of a trial's group, and the true values that it claims."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.simulate.fitted import fit_group, rounding_step
from reportgen.stats.life_table import life_table
from reportgen.stats.points import points_at
from tests.support import PLACEBO, SIX_MP, parse, table_of

DAYS = np.array([3, 17, 40, 41, 95, 150, 233, 370, 512, 977])


@pytest.mark.parametrize(
    ("times", "step"),
    [
        (DAYS, 1),
        (DAYS * 7, 7),
        (DAYS / 365.25, 1 / 365.25),
        (np.round(DAYS / 30.4375, 4), 1 / 30.4375),
        (np.round(DAYS / 30.4375, 2), 0.01),
        (np.array([0, 6, 10, 15]), 1),
        (np.sort(np.random.default_rng(1).exponential(size=50)), 0),
        (np.array([1, np.e, np.pi]), 0),
    ],
)
def test_rounding_step(times, step):
    assert rounding_step(times.astype(float)) == pytest.approx(step, rel=1e-5)


def test_one_piece_is_the_textbook_estimate():
    (rate,) = fit_group(life_table([1, np.e, np.pi], [1, 0, 1])).lifetime.rates
    assert rate == pytest.approx(2 / (1 + np.e + np.pi))
    # Two events in ten subject-weeks: the geometric distribution's estimate.
    assert fit_group(table_of("2 3+ 5")).survival(1) == pytest.approx(0.8)


@pytest.mark.parametrize("unit", [1, 0.1, 1 / 7, 1 / 30.4375, 1e9])
def test_a_model_that_sits_on_one_half_has_that_time_as_its_median(unit):
    time = np.repeat([1, 2, 3, 4, 6, 16], [6, 4, 5, 1, 3, 1]) * unit
    model = fit_group(life_table(time, time > 0))
    assert model.survival(2 * unit) == pytest.approx(0.5)
    assert model.quantile(0.5) == pytest.approx(2 * unit)


def test_coarse_rounding_does_not_bias_the_fit():
    random = np.random.default_rng(1)
    life, follow = np.ceil(random.exponential(2, 40_000)), random.integers(1, 7, 40_000)
    model = fit_group(life_table(np.minimum(life, follow), life <= follow))
    assert [model.survival(t) for t in (1, 2.9, 4)] == pytest.approx(
        np.exp([-0.5, -1, -2]), abs=0.01
    )
    assert model.quantile(0.5) == 2
    assert model.censored_by == pytest.approx(np.arange(1, 7) / 6, abs=0.015)


@pytest.mark.parametrize("times", [SIX_MP, PLACEBO, "0 0 0 0 1 1+ 2 3 3 5 8+"])
def test_kaplan_meier_of_a_huge_simulated_trial_meets_the_true_values(times):
    model = fit_group(table_of(times))
    sample = model.draw(np.random.default_rng(1), (1, 300_000))
    table = life_table(sample.time, sample.event)
    at = [0, 1, 4.5, 7]
    assert points_at(table, at).survival[0] == pytest.approx(
        list(map(model.survival, at)), abs=0.005
    )
    assert table.time[0, np.argmax(table.survival[0] <= 0.5)] == model.quantile(0.5)
    assert sample.event.mean() == pytest.approx(parse(times)[1].mean(), abs=0.04)


@given(st.lists(st.tuples(st.integers(0, 12), st.booleans()), max_size=30), st.integers(1, 12))
def test_any_group_with_an_event_gives_a_usable_model(subjects, first):
    time, event = np.array([(first, True), *subjects]).T
    model = fit_group(life_table(time / 10, event))
    sample = model.draw(np.random.default_rng(1), (20, 20))
    assert np.isfinite(sample.time).all()
    assert not np.signbit(sample.time).any()
    assert 0 <= model.quantile(0.5) < np.inf
    assert model.survival(model.quantile(0.5)) <= 0.5 + 1e-12


@pytest.mark.parametrize("shape", [0.5, 1, 3])
def test_the_fit_follows_a_changing_hazard_from_the_fifth_event_on(shape):
    """Times at their own quantiles, so that the true curve is known and has no noise."""
    hazard = -np.log1p(-(np.arange(100) + 0.5) / 100)
    model = fit_group(life_table(hazard ** (1 / shape), np.ones(100)))
    true, fitted = np.exp(-hazard), model.lifetime.survival(hazard ** (1 / shape))
    standard_errors = np.abs(fitted - true) / np.sqrt(true * (1 - true) / 100)
    assert standard_errors[4:95].max() < 0.5


def test_the_fit_does_not_smear_events_over_a_plateau():
    time = np.append(np.sqrt(np.arange(1, 41)), np.linspace(20, 60, 60))
    model = fit_group(life_table(time, time < 20))
    assert model.survival(7) == pytest.approx(0.6, abs=0.02)
