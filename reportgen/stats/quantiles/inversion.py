"""Turn any interval for S(t) into one for a quantile: the times at which 1 - p is accepted."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from reportgen.stats.arrays import TOLERANCE, Floats, Ints, first, last, normal_critical, pick
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import (
    Limits,
    Options,
    PointwiseMethod,
    QuantileInterval,
    QuantileMethod,
    Verdict,
)
from reportgen.stats.points import Points, event_step_rows, steps_on
from reportgen.stats.tails import near_border, replicate_flags

# Steps kept on each side of a crossing that bisection found, to show how the limit arose.
NEIGHBOURS = 2
# A curve with more steps than this is screened in blocks. One whole block is kept on each side of
# a limit, which is more than a construction table stores.
SCREEN_ABOVE = 20_000
BLOCK = 256


def quantile_interval(
    method: PointwiseMethod | QuantileMethod, table: LifeTable, p: float, options: Options
) -> QuantileInterval:
    """The interval for the p-quantile, by a method of either kind."""
    return next(quantile_intervals(method, table, [p], options))


def quantile_intervals(
    method: PointwiseMethod | QuantileMethod,
    table: LifeTable,
    ps: Iterable[float],
    options: Options,
) -> Iterator[QuantileInterval]:
    """The same for several quantiles, which share the steps and, without a test, the limits."""
    if isinstance(method, QuantileMethod):
        yield from (method.interval(table, p, options) for p in ps)
        return
    if (
        method.bounds
        and len(table.time) == 1
        and len(rows := event_step_rows(table)) > SCREEN_ABOVE
    ):
        yield from (_screened(method, table, rows, np.asarray(1 - p), options) for p in ps)
        return
    points = method.steps(table, options)
    search = method.scan_up_to is not None and points.time.shape[1] > method.scan_up_to
    limits = None if method.test or search else method.limits(points, options)
    for p in ps:
        value = np.asarray(1 - p)
        if limits is not None:
            yield read_off(points.time, _compare(limits, value))
        elif search:
            near = points.select(_around_crossings(method, points, value, options))
            yield _invert_test(method, near, value, options)
        else:
            yield _invert_test(method, points, value, options)


def pointwise_verdict(
    method: PointwiseMethod, points: Points, value: Floats, options: Options
) -> Verdict:
    """Test S(t) = value, directly where the method can and otherwise through its limits."""
    if method.test:
        return method.test(points, value, options)
    return _compare(method.limits(points, options), value)


def _compare(limits: Limits, value: Floats) -> Verdict:
    return Verdict(
        above=limits.lower > value,
        below=limits.upper < value,
        defined=~np.isnan(limits.lower),
        columns={**limits.columns, "lower": limits.lower, "upper": limits.upper},
    )


def _invert_test(
    method: PointwiseMethod, points: Points, value: Floats, options: Options
) -> QuantileInterval:
    interval = read_off(points.time, pointwise_verdict(method, points, value, options))
    if method.replicates:
        replicates = getattr(options, method.replicates)
        interval.flags.update(replicate_flags(replicates, options, interval.lower.shape))
        near = near_border(interval.verdict, options) & np.isfinite(points.time)
        interval.flags["within-monte-carlo-error"] = np.any(near, axis=1)
    return interval


def read_off(time: Floats, verdict: Verdict) -> QuantileInterval:
    """From the first step that is not too early to the first from which all are too late."""
    observed = np.isfinite(time)
    defined = verdict.defined & observed
    start = first(defined & ~verdict.above)
    position = np.arange(time.shape[1], dtype=np.int32)
    # A row without limits is no crossing, but neither does it interrupt a run of rows below.
    end = first(defined & (position > last(defined & ~verdict.below)[:, np.newaxis]))
    lower, upper = pick(time, start, np.inf), pick(time, end, np.inf)

    inside = (position >= start[:, np.newaxis]) & (position < end[:, np.newaxis]) & defined
    lost = np.isinf(lower) & pick(~verdict.defined, last(observed)).astype(np.bool_)
    flags = {
        "lower-not-estimable": lost,
        "lower-not-reached": np.isinf(lower) & ~lost,
        "upper-not-reached": np.isinf(upper),
        "degenerate": np.isfinite(lower) & (lower == upper),
        "disconnected": (inside & (verdict.above | verdict.below)).any(axis=1),
    }
    return QuantileInterval(np.where(lost, np.nan, lower), upper, flags, time, verdict)


def _screened(
    method: PointwiseMethod, table: LifeTable, rows: Ints, value: Floats, options: Options
) -> QuantileInterval:
    """What testing every step gives, without the blocks that lie wholly on one side of `value`."""
    assert method.bounds is not None
    size = len(rows)
    starts = np.arange(0, size, BLOCK)[np.newaxis]
    ends = np.minimum(starts + BLOCK, size) - 1
    lowest, highest = method.bounds(
        steps_on(table, rows[starts]), steps_on(table, rows[ends]), options
    )
    side = (lowest[0] > value + TOLERANCE).astype(int) - (highest[0] < value - TOLERANCE)
    needed = (side == 0) | (np.diff(side, prepend=0) != 0)
    needed[-1] = True
    blocks = starts[0, np.convolve(needed, np.ones(3), "same") > 0]
    positions = (blocks[:, np.newaxis] + np.arange(BLOCK)).ravel()
    positions = positions[positions < size]
    interval = _invert_test(method, steps_on(table, rows[np.newaxis, positions]), value, options)
    return replace(interval, positions=positions)


def _around_crossings(
    method: PointwiseMethod, points: Points, value: Floats, options: Options
) -> Ints:
    """Bisect for both limits at once, and give the steps around them in order."""
    size = np.isfinite(points.time).sum(axis=1, keepdims=True)
    # Column 0 seeks the first step that is not above the value, column 1 the first below it.
    low = np.zeros((len(size), 2), dtype=np.intp)
    high = low + size
    guess, reach = np.minimum(_normal_crossings(points, value, options), size - 1), 0
    while (low < high).any():
        # Start at the guess and widen: a good guess then costs a few tests, however long the curve.
        middle = np.clip((low + high) // 2, guess - reach, guess + reach)
        middle, reach = np.minimum(np.maximum(middle, low), np.maximum(high - 1, 0)), 2 * reach + 1
        verdict = pointwise_verdict(method, points.select(middle), value, options)
        crossed = np.stack([~verdict.above[:, 0], verdict.below[:, 1]], axis=1) | ~verdict.defined
        searching = low < high
        high = np.where(searching & crossed, middle, high)
        low = np.where(searching & ~crossed, middle + 1, low)
    around = (low[:, :, np.newaxis] + np.arange(-NEIGHBOURS, NEIGHBOURS)).reshape(len(size), -1)
    positions = np.sort(np.clip(around, 0, size - 1), axis=1)
    is_new = np.diff(positions, axis=1, prepend=-1).any(axis=0)
    return positions[:, is_new]


def _normal_crossings(points: Points, value: Floats, options: Options) -> Ints:
    """The steps at which a plain normal test begins and ceases to accept the value."""
    margin = normal_critical(options.level) * value * np.sqrt(points.greenwood_sum)
    excess = points.survival - value
    return np.stack([first(excess <= margin), first(excess < -margin)], axis=1)
