"""The rows, against exact probabilities and a loop over single trials."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reportgen.simulate.blocks import advance, blocks_of, empty_totals, in_this_process, simulate
from reportgen.simulate.design import Design
from reportgen.simulate.one_group import interval_methods, judge_survival
from reportgen.simulate.plan import plan
from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options
from reportgen.stats.points import points_at
from reportgen.stats.quantiles.inversion import quantile_interval
from reportgen.stats.registry import ONE_SAMPLE, POINTWISE
from tests.simulate.designs import EXPONENTIAL, design, rows

HEAVY = {"distribution": "uniform", "high": 1.2}


def near(row, measure, expected):
    return abs(getattr(row, measure) - expected) <= 4 * getattr(row, f"{measure}_se")


def test_uncensored_median_interval_has_the_binomial_errors_and_order_statistic_length():
    # It runs from the 7th to the 15th of 21 times (Slud et al., Table 1).
    (row,) = rows(methods="brookmeyer-crowley", quantiles=0.5, replicates=40_000)
    tail = stats.binom.cdf(6, 21, 0.5)
    assert row.truth == pytest.approx(np.log(2))
    assert near(row, "error_low", tail)
    assert near(row, "error_high", tail)
    assert near(row, "mean_length", sum(1 / r for r in range(7, 15)))


def test_the_low_error_is_a_lower_limit_that_is_too_high_and_no_trial_is_dropped():
    early, late = rows(methods="greenwood-log", at=[0.1, 3], replicates=20_000)
    assert near(early, "error_low", np.exp(-0.1 * 21))  # no event yet: the interval is [1, 1]
    assert near(late, "undefined", (1 - np.exp(-3)) ** 21)  # the curve has reached 0
    assert late.coverage + late.error_low + late.error_high + late.undefined == pytest.approx(1)


def test_a_time_beyond_follow_up_is_undefined_unless_the_last_value_is_kept():
    keys = {"methods": "greenwood-log", "at": 2, "censoring": {**HEAVY, "high": 0.01}}
    assert rows(**keys)[0].undefined > 0.99
    assert rows(**keys, beyond="last-value")[0].undefined < 0.01


@pytest.mark.parametrize("variant", ["", "-mc", "-exact", "-mid-p"])
def test_the_beta_product_has_limits_beyond_follow_up(variant):
    keys = {"at": 2, "censoring": {**HEAVY, "high": 0.01}, "draws": 1000, "replicates": 200}
    (row,) = rows(**keys, methods=f"beta-product{variant}")
    assert row.reached < 0.02
    assert (row.coverage, row.judged) == (1, 200)


def test_power_counts_intervals_that_miss_the_hypothesis():
    (row,) = rows(methods="beta-product", at=1, hypothesis={**EXPONENTIAL, "rate": 2})
    rejecting = [k for k in range(1, 22) if stats.beta.ppf(0.025, k, 22 - k) > np.exp(-2)]
    assert (row.truth, row.tested) == pytest.approx((np.exp(-1), np.exp(-2)))
    assert near(row, "error_low", stats.binom.pmf(rejecting, 21, np.exp(-1)).sum())


@pytest.mark.parametrize("method", ["simple-reflected", "greenwood-log-log", "beta-product"])
def test_rows_equal_a_loop_over_the_same_trials(method):
    experiments = plan(design(methods=method, quantiles=0.5, censoring=HEAVY, replicates=150))
    (block,) = blocks_of(experiments)
    sample = block.model.population.draw(np.random.default_rng(block.seed), (150, 21))
    low, high, unbounded, lengths = 0, 0, 0, []
    for time, event in zip(sample.time, sample.event, strict=True):
        found = quantile_interval(ONE_SAMPLE[method], life_table(time, event), 0.5, Options())
        lower, upper = min(found.lower[0], time.max()), found.upper[0]
        if not np.isnan(lower):
            low, high = low + (lower > np.log(2)), high + (upper < np.log(2))
            unbounded += found.flags["upper-not-reached"][0]
            lengths.append(min(upper, time.max()) - lower)
    (row,) = simulate(experiments)
    assert unbounded > 50
    assert (row.error_low, row.error_high, row.unbounded) == (
        low / 150,
        high / 150,
        unbounded / 150,
    )
    assert row.mean_length == pytest.approx(np.mean(lengths))
    assert row.mean_length_se == pytest.approx(stats.sem(lengths))


@pytest.mark.parametrize("name", [each for each in interval_methods() if each in POINTWISE])
def test_the_direct_test_gives_the_verdict_of_the_limits(name):
    trial = plan(design(methods=name, at=1, censoring={**HEAVY, "high": 2}))[0].model
    sample = trial.population.draw(np.random.default_rng(1), (30, 15))
    times = np.array([0.05, 0.4, 1, 1.8])
    points = points_at(life_table(sample.time, sample.event, sample.potential), times)
    options = Options(level=0.8, resamples=200, draws=2000)
    tested, _ = judge_survival(POINTWISE[name], points, np.exp(-times), options, limits=False)
    found, _ = judge_survival(POINTWISE[name], points, np.exp(-times), options, limits=True)
    assert found.above.any() or found.below.any()
    for side in ("above", "below", "defined"):
        np.testing.assert_array_equal(getattr(tested, side), getattr(found, side))


def test_standard_errors_match_the_spread_between_seeds():
    keys = {"methods": "greenwood-log", "estimators": ["median-unbiased", "kaplan-meier-last"]}
    runs = [rows(seed, **keys, at=1, replicates=150) for seed in range(150)]
    for position, measure in (0, "coverage"), (0, "mean_length"), (2, "mse"), (2, "mse_saving"):
        spread = np.std([getattr(run[position], measure) for run in runs])
        claimed = np.mean([getattr(run[position], f"{measure}_se") for run in runs])
        assert claimed == pytest.approx(spread, rel=0.2)


def test_uncensored_kaplan_meier_has_the_binomial_variance():
    (row,) = rows(estimators="kaplan-meier-last", at_survival=0.25)
    assert row.at == pytest.approx(np.log(4))
    assert near(row, "mse", 0.25 * 0.75 / 21)


def test_a_one_sided_limit_errs_on_one_side_only():
    (experiment,) = plan(design(methods="beta-product", at=1, levels=0.95))
    (row,) = simulate([replace(experiment, model=replace(experiment.model, sides="lower"))])
    (both,) = rows(methods="beta-product", at=1, levels=0.9)
    assert (row.error_low, row.error_high) == (both.error_low, 0)
    assert np.isnan(row.mean_length)


def test_two_groups_without_covariates():
    reference = {"lifetime": {**EXPONENTIAL, "rate": 2}}
    estimands = ["quantile-difference", "quantile-ratio"]
    found = rows(
        methods="su-wei", quantiles=0.5, sizes=60, reference=reference, estimands=estimands
    )
    assert [row.truth for row in found] == pytest.approx([np.log(2) / 2, 2])
    assert all(0.95 <= row.coverage < 0.995 for row in found)  # conservative, as its authors say


@given(st.integers(1, 5000), st.integers(0, 6000), st.integers(1, 3000))
def test_blocks_hold_every_replicate_once_each_with_its_own_seed(replicates, with_limits, n):
    keys = {"replicates": replicates, "length_replicates": with_limits, "sizes": n}
    blocks = list(blocks_of(plan(design(methods="beta-product", at=1, **keys))))
    assert sum(block.count for block in blocks) == replicates
    assert sum(block.count for block in blocks if block.limits) == min(with_limits, replicates)
    assert len({block.seed.spawn_key for block in blocks}) == len(blocks)


def test_adding_a_scenario_leaves_the_others_as_they_were():
    (only,) = design(methods="emerson", quantiles=0.5).scenario
    alone = simulate(plan(Design(scenario=[only])))
    both = simulate(plan(Design(scenario=[only.model_copy(update={"name": "new"}), only])))
    assert repr(both[1]) == repr(alone[0])
    assert both[0].mean_length != both[1].mean_length


def test_nothing_is_kept_per_replicate_or_per_block():
    experiments = plan(design(methods="brookmeyer-crowley", quantiles=0.5, replicates=200_000))
    tracemalloc.start()
    steps = advance(experiments, empty_totals(experiments), in_this_process)
    held = [tracemalloc.get_traced_memory()[0] for _ in steps]
    tracemalloc.stop()
    assert held[-1] - held[0] < 50_000  # a quarter of a byte per replicate
