"""The constrained bootstrap of Barber and Jennison (1999).

Each resampled subject has one uniform number for the event and one for censoring, the same for
every s, t and sample. They are whole numbers below 2¹⁶, which turns the inverse of a distribution
function into a look-up and moves no probability by more than 0.000008.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from reportgen.stats.arrays import TOLERANCE, Floats, normal_critical, prepend
from reportgen.stats.chunks import Index, Replay, block_sizes, in_chunks
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Columns, Limits, Options, Verdict
from reportgen.stats.points import Points
from reportgen.stats.roots import probit, root_near
from reportgen.stats.survival.constrained import EventRows, no_event_chance, no_event_limit
from reportgen.stats.survival.normal import effective_size
from reportgen.stats.tails import replicate_flags, tail_rank, tail_verdict

Whole = NDArray[np.integer[Any]]

_GRID = 1 << 16
_LOGIT_BOUND = 12.5  # past this a probability rounds to 0 or 1 on the grid


class Block(NamedTuple):
    """Some resamples, shaped (subjects, resamples), in the order of the events' numbers."""

    event_number: Whole
    smallest: Whole  # of each subject's `event_number` over these resamples
    followed: Whole  # for how many event rows the subject would be under observation
    observed: Whole  # (event rows, resamples): subjects not yet censored


class Resampler:
    """One sample's censoring, drawn from its reverse Kaplan-Meier curve, to try curves against."""

    def __init__(self, table: LifeTable, sample: int, resamples: int, seed: int) -> None:
        n, rows = table.subjects, int(table.event_rows_so_far[sample, -1])
        at_risk = table.event_at_risk[sample, :rows]
        self._estimate = np.cumprod(1 - table.event_counts[sample, :rows] / at_risk)
        # The reverse curve just before each event, since r = n S(t-) K(t-).
        uncensored = at_risk / (n * prepend(1, self._estimate[:-1]))
        look_up = _look_up(1 - uncensored)

        def draw() -> Iterator[Block]:
            for event_number, smallest, censoring_number in _numbers(n, resamples, seed):
                followed = look_up.take(censoring_number)
                observed = n - np.cumsum(_tally(followed, rows + 1)[:-1], axis=0)
                yield Block(event_number, smallest, followed, observed.astype(np.int32))

        self._blocks = Replay(draw, n * resamples)
        self._known: dict[tuple[int, float], tuple[int, int]] = {}

    def counts(self, odds: Floats) -> tuple[int, int]:
        """Resamples of the curve with these odds that end at or above, and at or below, ours."""
        key = len(odds), float(odds[-1])
        if key not in self._known:
            look_up = _look_up(-np.expm1(-np.cumsum(np.log1p(odds))))
            ends = [_kaplan_meier(block, look_up, len(odds)) for block in self._blocks]
            excess = np.concatenate(ends) - self._estimate[len(odds) - 1]
            self._known[key] = int((excess >= -TOLERANCE).sum()), int((excess <= TOLERANCE).sum())
        return self._known[key]


_resampler = lru_cache(maxsize=1)(Resampler)


def constrained_test(points: Points, value: Floats, options: Options) -> Verdict:
    value = np.broadcast_to(value, points.time.shape)
    size, some = options.resamples, points.event_rows > 0

    def test(index: Index) -> Columns:
        rows = EventRows.up_to(points, index)
        u = rows.through(value[index])
        counts = [
            _resampler(points.table, int(sample), size, options.seed).counts(odds[:width])
            for sample, width, odds in zip(
                index[0], points.event_rows[index], rows.odds(u), strict=True
            )
        ]
        at_least, at_most = np.reshape(counts, (-1, 2)).T / size
        return {"multiplier": rows.multiplier(u), "at_least": at_least, "at_most": at_most}

    found = in_chunks(test, some, points.event_rows)
    verdict = tail_verdict(
        np.where(some, found["at_least"], no_event_chance(points, value)),
        np.where(some, found["at_most"], 1),
        options,
        {"survival": points.survival, "multiplier": found["multiplier"]},
        replicates=size,
    )
    verdict.columns["lower_error"] *= some
    return verdict


def constrained_limits(points: Points, options: Options) -> Limits:
    survival, some = points.survival, points.event_rows > 0
    found = np.full((2, 3, *survival.shape), np.nan)
    for sample, counts in enumerate(points.event_rows):
        for point in np.unique(np.where(some[sample], counts, -1), return_index=True)[1]:
            if some[sample, point]:
                limits = [_search(points, sample, point, side, options) for side in (-1, 1)]
                found[:, :, sample, counts == counts[point]] = np.array(limits)[..., np.newaxis]
    columns = {"survival": survival}
    for name, (_, multiplier, error) in zip(("lower", "upper"), found, strict=True):
        columns |= {f"{name}_multiplier": multiplier, f"{name}_error": np.where(some, error, 0)}
    columns["last_event_at_risk"] = points.last_event_at_risk
    columns["last_event_count"] = points.last_event_count
    lower = np.where(some, found[0, 0], no_event_limit(points, options))
    upper = np.where(some, found[1, 0], 1)
    flags = {"no-event-yet": ~some, **replicate_flags(options.resamples, options, some.shape)}
    return Limits(survival, np.minimum(lower, upper), upper, columns, flags)


def _search(
    points: Points, sample: int, point: int, side: int, options: Options
) -> tuple[float, float, float]:
    """The lower (-1) or upper (1) limit, its multiplier and its Monte Carlo error."""
    resamples, survival = options.resamples, points.survival[sample, point]
    if side < 0 and survival == 0:
        return 0, np.nan, 0
    rows = EventRows.up_to(points, (np.array([sample]), np.array([point])))
    resampler = _resampler(points.table, sample, resamples, options.seed)
    border = probit(tail_rank(resamples, options) / (resamples + 1))

    def excess(log_odds: Floats) -> Floats:
        count = resampler.counts(rows.odds(rows.through(expit(log_odds)))[0])[side > 0]
        return side * (border - probit([max(count, 0.5) / (resamples + 1)]))

    size = effective_size(points)[sample, point] if survival > 0 else points.table.subjects
    centre = (survival * size + 0.5) / (size + 1)
    scale = 1 / np.sqrt((size + 1) * centre * (1 - centre))  # a standard error of the log odds
    guess = np.array([logit(centre) + side * normal_critical(options.level) * scale])
    root = root_near(excess, guess, scale / 4, scale / 200, _LOGIT_BOUND)
    if abs(root[0]) == _LOGIT_BOUND:
        return float(root[0] > 0), np.nan, 0

    # The error of the count on the probit scale, over the slope at which the count changes.
    slope = max(abs(excess(root - side * scale / 2)[0]), 0.1) / (scale / 2)
    spread = np.sqrt(options.tail * (1 - options.tail) / resamples * 2 * np.pi * np.exp(border**2))
    limit = expit(root)
    error = limit * (1 - limit) * spread / slope
    return float(limit[0]), float(rows.multiplier(rows.through(limit))[0]), float(error[0])


def _kaplan_meier(block: Block, look_up: Whole, rows: int) -> Floats:
    """Each resample's estimate after this many event rows."""
    # Only the subjects with the smallest numbers can have an event this early.
    subjects = np.searchsorted(block.smallest, np.searchsorted(look_up, look_up.dtype.type(rows)))
    event_row = look_up.take(block.event_number[:subjects])
    followed = np.minimum(block.followed[:subjects], rows)
    # An event keeps its subject out of the risk sets until the censoring would have. Events that
    # are not seen are counted on a spare row.
    spare = (event_row >= followed) * look_up.dtype.type(rows)
    events = _tally(np.maximum(event_row, spare), rows + 1)[:-1]
    released = _tally(np.maximum(followed, spare), rows + 1)[:-1]
    survivors = block.observed[:rows] - np.cumsum(events - released, axis=0)
    estimate: Floats = np.prod(1 - events / np.maximum(survivors + events, 1), axis=0)
    return estimate


def _look_up(distribution: Floats) -> Whole:
    """For each number on the grid, how many values of the distribution function it passes."""
    edges = np.maximum.accumulate(np.rint(np.clip(distribution, 0, 1) * _GRID).astype(np.intp))
    values = np.arange(len(edges) + 1, dtype=np.min_scalar_type(len(edges)))
    return np.repeat(values, np.diff(edges, prepend=0, append=_GRID))


def _tally(values: Whole, size: int) -> Whole:
    """How often each value below `size` occurs in each column."""
    width = values.shape[1]
    cells = np.multiply(values, width, dtype=np.intp)
    cells += np.arange(width)
    return np.bincount(cells.ravel(), minlength=size * width).reshape(size, width)


@lru_cache(maxsize=1)
def _numbers(n: int, resamples: int, seed: int) -> Replay[tuple[Whole, Whole, Whole]]:
    def draw() -> Iterator[tuple[Whole, Whole, Whole]]:
        generator = Options(seed=seed).generator()
        for size in block_sizes(resamples, n):
            events, censorings = generator.integers(_GRID, size=(2, size, n), dtype=np.uint16)
            ordered = np.ascontiguousarray(np.sort(events, axis=1).T)
            yield ordered, ordered.min(axis=1), censorings.reshape(n, size).copy()

    return Replay(draw, n * resamples)
