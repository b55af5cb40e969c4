"""The percentile interval for a difference or ratio of quantiles, resampling within groups."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Floats
from reportgen.stats.contrast import (
    LEAST,
    ContrastScale,
    Interval,
    contrast,
    quantile_contrast,
    unbounded,
)
from reportgen.stats.hazards.risk_sets import Cohort, cohort
from reportgen.stats.quantiles.pair import Model, Pair, QuantileRequest

VALUES_AT_ONCE = 1 << 17


class ResampledComparison(NamedTuple):
    """One comparison to resample: Kaplan-Meier's, or a model's at a profile."""

    model: Model | None
    profile: Floats | None
    question: QuantileRequest


def bootstrap(
    pair: Pair,
    targets: Sequence[ResampledComparison],
    resamples: int,
    streams: tuple[np.random.Generator, np.random.Generator],
) -> list[dict[tuple[ContrastScale, float], Interval]]:
    """Intervals by scale and level for each target, from the same resamples of a single trial.

    `streams` are the group's and the reference's. Each resample refits the model.
    """
    blocks = [
        [_bounds(resampled, target) for target in targets]
        for resampled in _resampled(pair, resamples, streams)
    ]
    return [
        _intervals(pair, target, np.concatenate(bounds, axis=1))
        for target, bounds in zip(targets, zip(*blocks, strict=True), strict=True)
    ]


def _resampled(
    pair: Pair, resamples: int, streams: tuple[np.random.Generator, np.random.Generator]
) -> Iterator[Pair]:
    groups = pair.group, pair.reference
    # Draws refer to the subjects in sorted order, so the order of the file's rows has no effect.
    orders = [
        np.lexsort([*each.covariates[0].T, each.table.sample.event[0], each.table.sample.time[0]])
        for each in groups
    ]
    size = sum(len(order) for order in orders) * (1 + pair.group.covariates.shape[2])
    block = max(VALUES_AT_ONCE // size, 1)

    def draw(source: Cohort, side: int, count: int) -> Cohort:
        order, sample = orders[side], source.table.sample
        chosen = order[(streams[side].random((count, len(order))) * len(order)).astype(np.intp)]
        return cohort(sample.time[0][chosen], sample.event[0][chosen], source.covariates[0][chosen])

    for done in range(0, resamples, block):
        count = min(block, resamples - done)
        yield Pair(draw(pair.group, 0, count), draw(pair.reference, 1, count), pair.centre[0])


def _bounds(pair: Pair, target: ResampledComparison) -> Floats:
    """The least and greatest value of the group's quantile, then of the reference's.

    A quantile that a resample does not reach lies somewhere after its last time, and one whose
    model has no fit could be anything. Dropping those resamples would shorten the interval.
    """
    rows = []
    for side, (each, time) in enumerate(
        zip((pair.group, pair.reference), pair.quantiles(*target), strict=True)
    ):
        least = np.where(np.isnan(time), each.table.last_time, time)
        if target.model is not None:
            least[pair.baselines(target.model)[side].fit.failed] = 0
        rows += [least, np.where(np.isnan(time), np.inf, time)]
    return np.array(rows)


def _intervals(
    pair: Pair, target: ResampledComparison, bounds: Floats
) -> dict[tuple[ContrastScale, float], Interval]:
    group_least, group_most, reference_least, reference_most = bounds
    incomplete = np.isinf(group_most) | np.isinf(reference_most)
    quantiles, obstacles = pair.quantiles(*target), pair.obstacles(target.model)
    intervals = {}
    for scale in target.question.scales:
        estimate, flags = quantile_contrast(scale, *quantiles)
        rising = np.sort(contrast(scale, group_least, reference_most, LEAST[scale]))
        falling = np.sort(contrast(scale, group_most, reference_least, np.inf))[::-1]
        for level in target.question.levels:
            lower, lower_error = _percentile(rising, (1 - level) / 2)
            upper, upper_error = _percentile(falling, (1 - level) / 2)
            columns = {
                "resamples": np.array([float(len(incomplete))]),
                "incomplete": np.array([float(incomplete.sum())]),
                "lower_error": lower_error,
                "upper_error": upper_error,
            }
            marks = flags | unbounded(lower, upper, scale) | {"degenerate": lower == upper}
            interval = Interval(estimate, lower, upper, marks, columns)
            unreached = {"quantile-not-reached": flags["quantile-not-reached"]}
            intervals[scale, level] = interval.unless(unreached).unless(obstacles)
    return intervals


def _percentile(ordered: Floats, tail: float) -> tuple[Floats, Floats]:
    """The value of rank ⌈tail × resamples⌉, and its Monte Carlo error.

    The error is half the distance between the ranks one binomial standard deviation either side.
    """
    size = len(ordered)
    rank = max(int(np.ceil(tail * size - 1e-9)) - 1, 0)
    reach = int(np.ceil(np.sqrt(size * tail * (1 - tail))))
    near = ordered[[max(rank - reach, 0), min(rank + reach, size - 1)]]
    error = abs(near[1] - near[0]) / 2 if np.isfinite(near).all() else np.nan
    return ordered[[rank]], np.array([error])
