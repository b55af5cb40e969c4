"""The likelihood and resampling intervals against slow, plain implementations."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from scipy import optimize, stats

from reportgen.stats import chunks
from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options
from reportgen.stats.points import points_at
from reportgen.stats.quantiles.inversion import quantile_interval
from reportgen.stats.registry import POINTWISE
from tests.stats.samples import QUICK, bounds, interval, limits, raised, shipped, simulated
from tests.support import SIX_MP, parse, table_of

TIME, EVENT = parse(SIX_MP)


def event_rows(at):
    times = np.unique(TIME[EVENT & (at >= TIME)])
    column = times[:, np.newaxis]
    return times, (column <= TIME).sum(axis=1), ((column == TIME) & EVENT).sum(axis=1)


def constrained_hazards(at, value):
    _, r, d = event_rows(at)
    excess = lambda multiplier: np.prod(1 - d / (r + multiplier)) - value  # noqa: E731
    return d / (r + optimize.brentq(excess, d[-1] - r[-1], 1e9, xtol=1e-13))


def kaplan_meier(time, event, at):
    """Of each row of subjects."""
    survival = np.ones(len(time))
    for each in event_rows(at)[0]:
        at_risk = np.maximum((time >= each).sum(axis=1), 1)
        survival *= 1 - ((time == each) & event).sum(axis=1) / at_risk
    return survival


def verdict_columns(name, table, at, value, **options):
    verdict = POINTWISE[name].test(points_at(table, [at]), np.asarray(value), Options(**options))
    return {key: column.item() for key, column in verdict.columns.items()}


def test_thomas_grunkemeier_when_the_curve_is_at_0():
    # The binomial likelihood ratio of no survivor among 4.
    upper = 1 - np.exp(-stats.chi2.ppf(0.95, 1) / 8)
    assert bounds("thomas-grunkemeier", table_of("1 2 3 4"), 4) == approx((0, upper))


@pytest.mark.parametrize("at", [6, 13, 30])
def test_constrained_beta_limits_leave_the_tail_beyond_the_estimate(at):
    _, r, d = event_rows(at)
    estimate = np.cumprod(np.r_[1, 1 - d / r])
    found = bounds("constrained-beta", shipped("6-mp"), at)
    for value, expected in zip(found, (0.975, 0.025), strict=True):
        q = constrained_hazards(at, value)
        curve = np.cumprod(np.r_[1, 1 - q])
        variance = value**2 * np.sum(estimate[:-1] * q / (r * curve[:-1] * (1 - q)))
        size = value * (1 - value) / variance - 1
        assert stats.beta.cdf(estimate[-1], value * size, (1 - value) * size) == approx(expected)


@pytest.mark.parametrize(("at", "value"), [(13, 0.5), (23, 0.25), (35, 0.7)])
def test_the_bootstrap_against_resampling_subjects(at, value):
    size = 40_000
    chosen = np.random.default_rng(1).integers(len(TIME), size=(size, len(TIME)))
    expected = np.mean(kaplan_meier(TIME[chosen], EVENT[chosen], at) <= value + 1e-9)
    ours = verdict_columns("bootstrap", shipped("6-mp"), at, value, resamples=size)
    assert ours["lower_tail"] == approx(expected, abs=4 * np.sqrt(2) * ours["lower_error"])


@pytest.mark.parametrize(("at", "value"), [(13, 0.5), (23, 0.25), (35, 0.7)])
def test_the_constrained_bootstrap_against_drawing_times(at, value):
    size, generator, n = 40_000, np.random.default_rng(1), len(TIME)

    def draw(times, hazards):
        masses = -np.diff(np.r_[1, np.cumprod(1 - hazards), 0])
        return generator.choice(np.r_[times, np.inf], (size, n), p=masses)

    life = draw(event_rows(at)[0], constrained_hazards(at, value))
    left = np.unique(TIME[~EVENT])
    leaving = ((left[:, None] == TIME) & ~EVENT).sum(axis=1)
    end = draw(left, leaving / (leaving + (left[:, None] < TIME).sum(axis=1)))
    estimate = kaplan_meier(TIME[None], EVENT[None], at)
    excess = kaplan_meier(np.minimum(life, end), life <= end, at) - estimate
    ours = verdict_columns("constrained-bootstrap", shipped("6-mp"), at, value, resamples=size)
    for side, expected in (("lower", excess >= -1e-9), ("upper", excess <= 1e-9)):
        margin = 4 * np.sqrt(2) * ours[f"{side}_error"]
        assert ours[f"{side}_tail"] == approx(expected.mean(), abs=margin)


def test_without_censoring_the_constrained_bootstrap_is_clopper_pearson():
    found = limits("constrained-bootstrap", life_table(np.arange(30), np.ones(30)), [9.5])
    low, high = stats.binomtest(20, 30).proportion_ci()
    assert found.lower.item() == approx(low, abs=4 * found.columns["lower_error"].item())
    assert found.upper.item() == approx(high, abs=4 * found.columns["upper_error"].item())


@pytest.mark.parametrize("name", ["constrained-beta", "constrained-bootstrap"])
def test_before_any_event_or_censoring_the_limit_is_clopper_pearson(name):
    assert bounds(name, shipped("6-mp"), 3) == approx((0.025 ** (1 / 21), 1))


@pytest.mark.parametrize("name", ["bootstrap", "constrained-bootstrap"])
def test_the_stated_monte_carlo_error_is_the_spread_between_seeds(name):
    table = simulated(60, 1)
    runs = [limits(name, table, [0.8], resamples=500, seed=seed) for seed in range(40)]
    for side in ("lower", "upper"):
        stated = np.mean([run.columns[f"{side}_error"] for run in runs])
        assert np.std([getattr(run, side) for run in runs], ddof=1) == approx(stated, rel=0.4)


@pytest.mark.parametrize("name", ["bootstrap", "constrained-bootstrap", "beta-product-mc"])
def test_too_few_replicates_for_the_level_are_flagged(name):
    table, options = shipped("placebo"), {"resamples": 1000, "draws": 1000}
    for level, flagged in ((0.98, False), (0.99, True)):
        assert (
            "few-replicates" in raised(limits(name, table, [8], level=level, **options))
        ) is flagged
        assert (
            "few-replicates" in raised(interval(name, table, level=level, **options))
        ) is flagged


def test_a_limit_that_another_seed_could_move_is_flagged():
    # The exact P value for 6-MP at 10 weeks is 0.0249; no placebo one is near 0.025.
    assert "within-monte-carlo-error" in raised(interval("beta-product-mc", shipped("6-mp")))
    assert not raised(interval("beta-product-mc", shipped("placebo")))


def test_blocks_too_large_to_keep_are_drawn_again():
    drawn = []

    def draw():
        drawn.append(1)
        yield from range(3)

    for cells, times in ((10, 1), (10**9, 2)):
        drawn.clear()
        replay = chunks.Replay(draw, cells)
        assert (list(replay), list(replay), len(drawn)) == ([0, 1, 2], [0, 1, 2], times)


@pytest.mark.parametrize("name", [key for key, each in POINTWISE.items() if each.scan_up_to])
@pytest.mark.parametrize("p", [0.02, 0.5, 0.93])
def test_searching_the_rows_finds_what_scanning_them_does(name, p):
    method, table, options = POINTWISE[name], simulated(120, 3, samples=2), Options(**QUICK)
    searched = quantile_interval(replace(method, scan_up_to=0), table, p, options)
    scanned = quantile_interval(replace(method, scan_up_to=None), table, p, options)
    assert searched.time.shape[1] <= 8
    sound = ~scanned.flags["disconnected"]
    assert sound.any()
    assert_array_equal(searched.lower[sound], scanned.lower[sound])
    assert_allclose(searched.upper[sound], scanned.upper[sound])
