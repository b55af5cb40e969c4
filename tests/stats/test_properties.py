"""What holds for every one-sample method."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from numpy.testing import assert_allclose, assert_array_equal

from reportgen.stats.flags import FLAGS
from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options
from reportgen.stats.points import points_at
from reportgen.stats.quantiles.inversion import pointwise_verdict
from reportgen.stats.registry import POINTWISE
from reportgen.stats.tails import near_border
from tests.stats.samples import (
    CURVES,
    INTERVALS,
    INVERTED,
    QUICK,
    followed,
    followed_text,
    interval,
    limits,
    raised,
    simulated,
    subjects,
)

TIMES = np.array([0, 2.5, 6, 11, 20])
DEGENERATE = ["1+ 2+ 3+", "5", "5+", "0", "0+", "0 0 0", "2 2 2", "2 2+", "0 2 3+ 4", "1+ 2+ 3"]
# These read the distances between times, not only their order.
METRIC = {"reid-smoothed", "density"}
few = settings(max_examples=12)


def curve(name, table, times=TIMES, **options):
    found = limits(name, table, times, **QUICK, **options)
    return np.array([found.estimate, found.lower, found.upper])


def span(name, table, p=0.5, **options):
    found = interval(name, table, p, **QUICK, **options)
    return np.array([found.lower, found.upper])


@pytest.mark.parametrize("name", [name for name in CURVES if name != "median-unbiased"])
@few
@given(subjects)
def test_limits_are_ordered_in_range_and_nested(name, sample):
    table = followed(*zip(*sample, strict=True))
    narrow, wide = (limits(name, table, TIMES, level=level, **QUICK) for level in (0.8, 0.95))
    chain = np.array([0 * wide.lower, wide.lower, narrow.lower, narrow.upper, wide.upper])
    turned = wide.flags.get("expansion-turns-back", False)
    assert not ((np.diff(chain, axis=0) < -1e-12) & ~turned).any()
    assert not ((wide.lower > wide.upper) | (wide.upper > 1)).any()


@pytest.mark.parametrize("name", INVERTED)
@few
@given(subjects)
@example([(time, time % 3 > 0) for time in range(13)])
def test_quantile_limits_are_ordered_and_nested(name, sample):
    table = followed(*zip(*sample, strict=True))
    narrow, wide = (interval(name, table, level=level, **QUICK) for level in (0.8, 0.95))
    assert not (wide.lower < 0 or wide.lower > wide.upper or narrow.lower > narrow.upper)
    if name != "strawderman-wells":
        assert not (wide.lower > narrow.lower or wide.upper < narrow.upper)


@pytest.mark.parametrize("name", sorted({*CURVES, *INVERTED}))
def test_row_order_and_the_time_scale_are_immaterial(name):
    sample = simulated(25, 7, decimals=1).sample
    order, times = np.random.default_rng(1).permutation(25), np.array([0.2, 0.75, 1.5])
    changes = [lambda t: t, lambda t: t / 30.4375, lambda t: t * 86_400_000]
    changes += [] if name in METRIC else [np.sqrt, np.expm1]
    table = life_table(sample.time, sample.event, sample.potential)
    for change in changes:
        time, potential = change(sample.time[:, order]), change(sample.potential[:, order])
        changed = life_table(time, sample.event[:, order], potential)
        if name in CURVES:
            assert_array_equal(curve(name, changed, change(times)), curve(name, table, times))
        if name in INVERTED:
            assert_allclose(span(name, changed), change(span(name, table)), rtol=1e-12)


@pytest.mark.parametrize("name", sorted({*CURVES, *INVERTED}))
def test_a_batch_gives_what_its_samples_give_alone(name):
    batch, times = simulated(12, 5, samples=5, decimals=1), [0.1, 0.6, 2]
    given = batch.sample
    alone = [
        life_table(*each) for each in zip(given.time, given.event, given.potential, strict=True)
    ]
    if name in CURVES:
        each = np.concatenate([curve(name, table, times) for table in alone], axis=1)
        assert_allclose(curve(name, batch, times), each, atol=1e-12)
        assert_array_equal(
            curve(name, alone[0], times[1:2]), curve(name, alone[0], times)[..., [1]]
        )
    if name in INVERTED:
        each = np.concatenate([span(name, table, 0.4) for table in alone], axis=1)
        assert_allclose(span(name, batch, 0.4), each)


@pytest.mark.parametrize("name", sorted({*CURVES, *INVERTED}))
def test_degenerate_samples_give_flags_and_no_warnings(name):
    """A NumPy warning is an error in these tests."""
    for times in DEGENERATE:
        table = followed_text(times)
        if name in CURVES:
            found = limits(name, table, [0, 2, 5, 9], grouping=0.5, **QUICK)
            assert raised(found) <= FLAGS.keys()
            assert np.isfinite(found.estimate).all()
            flagged = np.any([np.zeros((1, 4), dtype=bool), *found.flags.values()], axis=0)
            assert ((found.lower < found.upper) | flagged).all() or name == "median-unbiased", times
        for p in (0.05, 0.5, 0.95) if name in INVERTED else ():
            found = interval(name, table, p, **QUICK)
            assert raised(found) <= FLAGS.keys()
            assert found.lower < found.upper < np.inf or raised(found), times


@pytest.mark.parametrize("name", [name for name in INTERVALS if POINTWISE[name].test])
@pytest.mark.parametrize("grouping", [0, 0.15])
def test_the_direct_test_agrees_with_the_limits(name, grouping):
    method, options = POINTWISE[name], Options(level=0.9, grouping=grouping, **QUICK)
    points = points_at(simulated(15, 11, samples=6, decimals=1), [0, 0.3, 1, 2.9])
    found = method.limits(points, options)
    steps = [side * step for side in (-1, 1) for step in (1e-6, 0.03)]
    near = [limit + step for limit in (found.lower, found.upper) for step in steps]
    for value in [*near, np.asarray(0.37), np.asarray(0.0), np.asarray(1.0)]:
        value = np.clip(np.nan_to_num(value, nan=0.5), 0, 1)
        verdict = pointwise_verdict(method, points, value, options)
        assert_array_equal(verdict.defined, ~np.isnan(found.lower))
        agree = (verdict.above == (found.lower > value)) & (verdict.below == (found.upper < value))
        if name == "constrained-bootstrap":
            # An earlier event can raise Kaplan-Meier, so its P value is not quite monotone in s.
            # It may differ where the product flags the test as too close to call, or at a jump.
            distance = np.minimum(np.abs(found.lower - value), np.abs(found.upper - value))
            agree |= near_border(verdict, options) | (distance < 1e-5)
        assert agree.all()


@pytest.mark.parametrize("name", INTERVALS)
def test_limits_are_level_between_the_steps(name):
    """So inversion, which looks at the steps only, misses no crossing."""
    table, options = simulated(14, 2, decimals=1), Options(grouping=0.13, **QUICK)
    steps = POINTWISE[name].steps(table, options)
    at_steps = POINTWISE[name].limits(steps, options)
    times = np.arange(0.005, table.last_time.item(), 0.04)
    step = np.searchsorted(steps.time[0], times) - 1
    between = curve(name, table, times, grouping=0.13)
    assert_allclose(between[1:], [at_steps.lower[:, step], at_steps.upper[:, step]], atol=1e-12)


@pytest.mark.parametrize("name", [name for name in INTERVALS if POINTWISE[name].replicates])
def test_the_seed_sets_a_random_method(name):
    first, again, other = (curve(name, simulated(40, 1), [0.5], seed=seed) for seed in (1, 1, 2))
    assert_array_equal(first, again)
    assert (first != other).any()
