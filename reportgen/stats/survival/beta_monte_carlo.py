"""The beta product by Monte Carlo (Fay, Brittain and Proschan 2013, §5).

Minus the logarithm of a draw is a running sum of exponentials. The j-th event has the j-th stream
of random numbers, and the last factor of the lower product borrows the next event's. So each draw
falls along the curve, and no limit depends on which other times were asked for.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from reportgen.stats.arrays import Floats
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Columns, Limits, Options, Verdict
from reportgen.stats.points import Points
from reportgen.stats.survival.beta_factors import event_rates, factor_counts
from reportgen.stats.tails import order_statistic, replicate_flags, tail_rank, tail_verdict

Draws = NDArray[np.float32]  # its round-off is far below the Monte Carlo error

_KEPT = 48  # arrays of draws that each cache holds
_KEPT_DRAWS = 1 << 27  # and draws in all, which bounds the memory of a very long run


class RunningSum:
    """One sample's draws of -ln W, with checkpoints from which to reach any event quickly."""

    def __init__(self, table: LifeTable, sample: int, draws: int, seed: int) -> None:
        self._rates = event_rates(table)[sample]
        self._stream = draws, seed
        kept = min(_KEPT, max(_KEPT_DRAWS // draws, 1))
        self._stride = math.ceil(len(self._rates) / kept)
        self._draw = _cached_exponentials if kept == _KEPT else _exponentials
        self._kept = [np.zeros(draws, dtype=np.float32)]
        self._latest = 0, self._kept[0]

    def after(self, events: int) -> Draws:
        checkpoint = min(events // self._stride, len(self._kept) - 1)
        done, total = checkpoint * self._stride, self._kept[checkpoint]
        if done < self._latest[0] <= events:
            done, total = self._latest
        while done < events:
            total = self.with_factor(total, done, self._rates[done])
            done += 1
            if done == len(self._kept) * self._stride:
                self._kept.append(total)
        self._latest = done, total
        return total

    def with_factor(self, total: Draws, events: int, rate: float) -> Draws:
        """The draws after that many events, with one more factor of this rate."""
        if rate == 0:
            return np.full_like(total, np.inf)
        term = self._draw(events, *self._stream) * np.float32(1 / rate)
        term += total
        return term


_running_sum = lru_cache(maxsize=1)(RunningSum)


def monte_carlo_limits(points: Points, options: Options) -> Limits:
    counts, rank = factor_counts(points, options), tail_rank(options.draws, options)
    found = np.empty((4, *points.time.shape))
    for (sample, point), lower, upper in _products(points, counts, options):
        found[:2, sample, point] = _limit(np.sort(lower)[::-1], rank)
        found[2:, sample, point] = _limit(np.sort(upper), rank)
    keys = ("lower_quantile", "lower_error", "upper_quantile", "upper_error")
    columns = {**counts, **dict(zip(keys, found, strict=True))}
    columns["rank"] = np.full(points.time.shape, float(rank))
    flags = replicate_flags(options.draws, options, points.time.shape)
    return Limits(points.survival, found[0], found[2], columns, flags)


def monte_carlo_test(points: Points, value: Floats, options: Options) -> Verdict:
    counts = factor_counts(points, options)
    with np.errstate(divide="ignore"):
        hazard = np.broadcast_to(-np.log(value), points.time.shape).astype(np.float32)
    at_most, at_least = np.empty((2, *points.time.shape))
    for index, lower, upper in _products(points, counts, options):
        at_most[index] = np.count_nonzero(lower >= hazard[index])
        at_least[index] = np.count_nonzero(upper <= hazard[index])
    size = options.draws
    return tail_verdict(at_most / size, at_least / size, options, counts, replicates=size)


def _products(
    points: Points, counts: Columns, options: Options
) -> Iterator[tuple[tuple[int, int], Draws, Draws]]:
    """Each point with its draws of -ln W for the lower and the upper product."""
    for sample, point in np.ndindex(*points.time.shape):
        index = sample, point
        running = _running_sum(points.table, sample, options.draws, options.seed)
        upper = running.after(int(counts["upper_events"][index]))
        events = int(counts["lower_events"][index])
        lower = running.with_factor(running.after(events), events, counts["later"].item(index))
        yield index, lower, upper


def _limit(ordered: Draws, rank: int) -> tuple[Floats, Floats]:
    return order_statistic(np.exp(-ordered.astype(np.float64)), rank)


def _exponentials(event: int, draws: int, seed: int) -> Draws:
    return Options(seed=seed).generator(event).standard_exponential(draws, dtype=np.float32)


_cached_exponentials = lru_cache(maxsize=_KEPT)(_exponentials)
