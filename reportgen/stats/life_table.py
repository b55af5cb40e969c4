"""The life table of a batch of samples: the one event table behind every estimate."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.arrays import TOLERANCE, Bools, Floats, Ints, first, pack_left


@dataclass(frozen=True)
class Sample:
    """Subjects as given, shaped (samples, subjects)."""

    time: Floats
    event: Bools
    potential: Floats | None = None  # how long each subject could have been followed


# Compared by identity, so that a table can be the key of a cache.
@dataclass(frozen=True, eq=False)
class LifeTable:
    """One row per distinct observed time, shaped (samples, rows).

    Ties leave samples with different numbers of rows. The shorter ones end in padding: rows at an
    infinite time with nobody at risk, over which every running sum and product stays level.
    """

    sample: Sample
    time: Floats
    at_risk: Floats
    events: Floats
    remaining: Floats  # subjects whose time is later than the row's
    resolution: Floats  # (samples, 1): times this close are one time

    @property
    def subjects(self) -> int:
        return int(self.sample.time.shape[1])

    @cached_property
    def observed(self) -> Bools:
        """False on padding."""
        return self.at_risk > 0

    @cached_property
    def last_row(self) -> Ints:
        return first(~self.observed) - 1

    @cached_property
    def last_time(self) -> Floats:
        return self.time[np.arange(len(self.time)), self.last_row]

    @cached_property
    def censored(self) -> Floats:
        censored: Floats = self.at_risk - self.events
        censored -= self.remaining
        return censored

    @cached_property
    def events_so_far(self) -> Floats:
        return np.cumsum(self.events, axis=1)

    @cached_property
    def event_rows_so_far(self) -> Ints:
        return np.cumsum(self.events > 0, axis=1)

    @cached_property
    def event_at_risk(self) -> Floats:
        """r on the rows with an event, moved to the front; 1 on padding."""
        return pack_left(self.at_risk, self.events > 0, 1)

    @cached_property
    def event_counts(self) -> Floats:
        """d on the rows with an event, moved to the front; 0 on padding."""
        return pack_left(self.events, self.events > 0, 0)

    @cached_property
    def hazard(self) -> Floats:
        """d / r."""
        hazard: Floats = np.maximum(self.at_risk, 1)
        return np.divide(self.events, hazard, out=hazard)

    @cached_property
    def survival(self) -> Floats:
        """Kaplan-Meier."""
        factors: Floats = 1 - self.hazard
        return np.cumprod(factors, axis=1, out=factors)

    @cached_property
    def cumulative_hazard(self) -> Floats:
        """Nelson-Aalen."""
        return np.cumsum(self.hazard, axis=1)

    @cached_property
    def greenwood_terms(self) -> Floats:
        """d / (r (r - d)), but 0 where r = d and the curve reaches 0."""
        left: Floats = self.at_risk - self.events
        return np.divide(self.hazard, left, out=left, where=left != 0)

    @cached_property
    def greenwood_sum(self) -> Floats:
        return np.cumsum(self.greenwood_terms, axis=1)


def life_table(time: ArrayLike, event: ArrayLike, potential: ArrayLike | None = None) -> LifeTable:
    """Tabulate one sample, or a batch of equal size. Times must be finite and not negative."""
    sample = Sample(
        np.atleast_2d(np.asarray(time, dtype=np.float64)),
        np.atleast_2d(np.asarray(event, dtype=np.bool_)),
        None if potential is None else np.atleast_2d(np.asarray(potential, dtype=np.float64)),
    )
    times, events = _sorted(sample)
    size = times.shape[1]
    resolution = TOLERANCE * times.mean(axis=1, keepdims=True)
    starts = _starts_of_ties(times, resolution)
    at_risk = np.broadcast_to(np.arange(size, 0, -1, dtype=np.float64), times.shape)
    if starts.all():
        at_risk = np.ascontiguousarray(at_risk)
        return LifeTable(sample, times, at_risk, events, at_risk - 1, resolution)

    # Each subject tied with an earlier one hands its event to the first of the tie.
    tied = np.flatnonzero(~starts)
    runs = np.flatnonzero(np.diff(tied, prepend=-1) > 1)
    events.ravel()[tied[runs] - 1] += np.add.reduceat(events.ravel()[tied], runs)
    at_risk = pack_left(at_risk, starts, 0)
    remaining = np.zeros_like(at_risk)
    remaining[:, :-1] = at_risk[:, 1:]
    return LifeTable(
        sample,
        pack_left(times, starts, np.inf),
        at_risk,
        pack_left(events, starts, 0),
        remaining,
        resolution,
    )


def _sorted(sample: Sample) -> tuple[Floats, Floats]:
    # Non-negative doubles order as their bit patterns do. Shifting out the sign bit makes room
    # for the event, so that one plain sort does the work of a much slower argsort.
    keys = np.ascontiguousarray(sample.time).view(np.uint64) << np.uint64(1)
    keys |= sample.event
    keys.sort(axis=1)
    events = (keys.astype(np.uint8) & 1).astype(np.float64)
    keys >>= np.uint64(1)
    return keys.view(np.float64), events


def _starts_of_ties(ordered: Floats, resolution: Floats) -> Bools:
    # Gaps are taken in one pass over all samples; those between two samples are then overruled.
    gaps, times = np.zeros(ordered.shape), ordered.ravel()
    np.subtract(times[1:], times[:-1], out=gaps.ravel()[1:])
    starts = gaps > resolution
    starts[:, :1] = True
    return starts
