"""Efron's (1981) percentile interval of Kaplan-Meier over resampled subjects.

Subjects are resampled by their rank in the life table, so the order of the data is immaterial and
all samples of a batch can use the same resamples.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from reportgen.stats.arrays import TOLERANCE, Floats, Ints
from reportgen.stats.chunks import Replay, block_sizes
from reportgen.stats.method import Limits, Options, Verdict
from reportgen.stats.points import Points
from reportgen.stats.tails import order_statistic, replicate_flags, tail_rank, tail_verdict

Counts = NDArray[np.float32]  # whole numbers, exact up to 16 million

_STORED_CELLS = 1 << 23


def percentile_limits(points: Points, options: Options) -> Limits:
    rank = tail_rank(options.resamples, options)
    keys = ("mean", "lower_quantile", "lower_error", "upper_quantile", "upper_error")
    found = np.empty((len(keys), *points.time.shape))
    size = max(_STORED_CELLS // options.resamples, 1)
    for sample, counts in enumerate(points.event_rows):
        distinct, back = np.unique(counts, return_inverse=True)
        parts = []
        for start in range(0, len(distinct), size):
            blocks = _estimates(points, sample, distinct[start : start + size], options)
            ordered = np.sort(np.concatenate(list(blocks), axis=1), axis=1)
            lower, upper = order_statistic(ordered, rank), order_statistic(ordered[:, ::-1], rank)
            parts.append([ordered.mean(axis=1), *lower, *upper])
        found[:, sample] = np.concatenate(parts, axis=1)[:, back]
    columns = {"survival": points.survival, **dict(zip(keys, found, strict=True))}
    columns["rank"] = np.full(points.time.shape, float(rank))
    lowest, highest = columns["lower_quantile"], columns["upper_quantile"]
    flags = replicate_flags(options.resamples, options, lowest.shape)
    flags["degenerate"] = lowest == highest
    return Limits(points.survival, lowest, highest, columns, flags)


def percentile_test(points: Points, value: Floats, options: Options) -> Verdict:
    values = np.broadcast_to(value, points.time.shape)[..., np.newaxis]
    at_most, at_least = np.zeros((2, *points.time.shape))
    for sample, counts in enumerate(points.event_rows):
        for estimates in _estimates(points, sample, counts, options):
            at_most[sample] += (estimates <= values[sample] + TOLERANCE).sum(axis=1)
            at_least[sample] += (estimates >= values[sample] - TOLERANCE).sum(axis=1)
    size = options.resamples
    columns = {"survival": points.survival}
    return tail_verdict(at_most / size, at_least / size, options, columns, replicates=size)


def bootstrap_variance(points: Points, options: Options) -> Floats:
    """The variance of Kaplan-Meier over the resamples."""
    variance = np.empty(points.time.shape)
    for sample, counts in enumerate(points.event_rows):
        estimates = np.concatenate(list(_estimates(points, sample, counts, options)), axis=1)
        variance[sample] = estimates.var(axis=1, ddof=1)
    return variance


def _estimates(points: Points, sample: int, counts: Ints, options: Options) -> Iterator[Floats]:
    """Kaplan-Meier after each of these counts of event rows, shaped (counts, some resamples)."""
    table, width = points.table, int(counts.max())
    first = (table.subjects - table.event_at_risk[sample, :width]).astype(np.intp)
    after = first + table.event_counts[sample, :width].astype(np.intp)
    for block in _resamples(table.subjects, options.resamples, options.seed):
        at_risk = block[first]
        curve = np.ones((width + 1, block.shape[1]))
        # A resample that has nobody left keeps its last value.
        np.divide(block[after], at_risk, out=curve[1:], where=at_risk > 0, dtype=np.float64)
        yield np.cumprod(curve, axis=0, out=curve)[counts]


@lru_cache(maxsize=1)
def _resamples(n: int, resamples: int, seed: int) -> Replay[Counts]:
    """How many of a resample's subjects have each rank or a later one: (n + 1, some resamples)."""

    def draw() -> Iterator[Counts]:
        generator = Options(seed=seed).generator()
        for size in block_sizes(resamples, n):
            cells = generator.integers(n, size=(size, n)) + (n + 1) * np.arange(size)[:, None]
            drawn = np.bincount(cells.ravel(), minlength=size * (n + 1)).reshape(size, n + 1)
            later = np.cumsum(drawn[:, ::-1], axis=1)[:, ::-1]
            yield np.ascontiguousarray(later.T, dtype=np.float32)

    return Replay(draw, n * resamples)
