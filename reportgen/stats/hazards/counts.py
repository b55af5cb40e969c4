"""Each group's events and numbers at risk at every event time of every stratum."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.stats.arrays import TOLERANCE, Bools, Floats, Ints


@dataclass(frozen=True)
class EventCounts:
    """One row per stratum and event time, in that order. Of two groups, 0 is the reference."""

    stratum: Ints
    time: Floats
    at_risk: Floats  # (groups, rows)
    events: Floats

    @cached_property
    def pooled_at_risk(self) -> Floats:
        return np.asarray(self.at_risk.sum(axis=0))

    @cached_property
    def pooled_events(self) -> Floats:
        return np.asarray(self.events.sum(axis=0))

    @cached_property
    def survival_before(self) -> Floats:
        """The Kaplan-Meier curve of the stratum's groups together, just before each time."""
        return self.product_before(1 - self.pooled_events / self.pooled_at_risk)

    def product_before(self, factors: Floats) -> Floats:
        """The product over the earlier rows of each row's stratum."""
        # Only a stratum's last factor can be 0, and no row uses that one.
        logs = np.log(np.where(factors > 0, factors, 1))
        running = np.concatenate([[0], np.cumsum(logs[:-1])])[: len(logs)]
        return np.asarray(np.exp(running - running[np.searchsorted(self.stratum, self.stratum)]))


def event_counts(
    time: Floats, event: Bools, group: Ints | Bools, groups: int = 2, stratum: Ints | None = None
) -> EventCounts:
    """Groups and strata are counted from 0. Times are tied as in the stratum's life table."""
    order = np.argsort(time)
    if stratum is None:
        stratum = np.zeros(len(time), dtype=np.intp)
    else:
        order = order[np.argsort(stratum[order], kind="stable")]
        stratum = stratum[order]
    time, event, group = time[order], event[order], group[order]

    ends = np.append(np.flatnonzero(stratum[1:] != stratum[:-1]) + 1, len(time))
    edges = np.append(np.flatnonzero(_starts_of_ties(time, ends)), len(time))
    pooled_events = np.diff(_running(event)[edges])
    with_event = np.flatnonzero(pooled_events)
    first, after = edges[with_event], edges[with_event + 1]
    end = ends[np.searchsorted(ends, first, side="right")]

    at_risk, events = np.empty((2, groups, len(first)))
    for index in range(1, groups):
        member = group == index
        subjects, failures = _running(member), _running(member & event)
        at_risk[index] = subjects[end] - subjects[first]
        events[index] = failures[after] - failures[first]
    at_risk[0] = end - first - at_risk[1:].sum(axis=0)
    events[0] = pooled_events[with_event] - events[1:].sum(axis=0)
    return EventCounts(stratum[first], time[first], at_risk, events)


def _starts_of_ties(time: Floats, ends: Ints) -> Bools:
    """`time` is in order within each stratum, and `ends` say where those end."""
    starts = np.ones(len(time), dtype=np.bool_)
    if len(time):
        sizes = np.diff(ends, prepend=0)
        resolution = TOLERANCE * np.add.reduceat(time, ends - sizes) / sizes
        starts[1:] = np.diff(time) > np.repeat(resolution, sizes)[1:]
        starts[ends[:-1]] = True
    return starts


def _running(marked: Bools) -> Ints:
    """How many are marked before each position, and at last in all."""
    counts = np.zeros(len(marked) + 1, dtype=np.intp)
    np.cumsum(marked, out=counts[1:])
    return counts
