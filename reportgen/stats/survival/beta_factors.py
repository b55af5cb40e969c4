"""Which factors the two beta products of Fay, Brittain and Proschan (2013) hold at each time.

A factor Beta(r - d + 1, d) is the product of Beta(a, 1) over a = r, ..., r - d + 1, and minus the
logarithm of Beta(a, 1) is exponential with rate a. So each event brings one rate.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Floats, Ints, gather, prepend
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Columns, Options
from reportgen.stats.points import Points, points_at, steps, steps_with


class Factors(NamedTuple):
    """The rows that each product runs over, and the k of the lower one's last factor Beta(k, 1)."""

    lower_rows: Ints
    later: Floats
    upper_rows: Ints


def factors(points: Points, grouping: float) -> Factors:
    """With grouping (§4), the lower product takes in the events up to that much later."""
    if not grouping:
        return Factors(points.rows, points.remaining, points.rows)
    table = points.table
    ahead = points_at(table, points.time + grouping)
    early = (ahead.event_rows > points.event_rows) & np.isfinite(points.time)
    # Censorings come at the end of their interval, so they are not yet counted.
    survivors = ahead.last_event_at_risk - ahead.last_event_count
    later = np.where(early, survivors, points.remaining)
    return Factors(np.where(early, ahead.rows, points.rows), later, points.rows)


def grouped_steps(table: LifeTable, options: Options) -> Points:
    """Every row, and the start of each interval that holds an event."""
    if not options.grouping:
        return steps(table)
    return steps_with(table, np.where(table.events > 0, table.time - options.grouping, np.inf))


def factor_counts(points: Points, options: Options) -> Columns:
    """The number of events in each product, and k."""
    held, so_far = factors(points, options.grouping), prepend(0, points.table.events_so_far)
    return {
        "lower_events": gather(so_far, held.lower_rows),
        "later": held.later,
        "upper_events": gather(so_far, held.upper_rows),
    }


@lru_cache(maxsize=1)
def event_rates(table: LifeTable) -> Floats:
    """The rate of each event in turn, shaped (samples, most events + 1); infinite on padding."""
    events = table.events.astype(np.intp).ravel()
    first = table.at_risk.ravel() + np.cumsum(events) - events
    totals = table.events_so_far[:, -1:]
    slots = np.arange(int(totals.max()) + 1) < totals
    rates = np.full(slots.shape, np.inf)
    rates[slots] = np.repeat(first, events) - np.arange(events.sum())
    return rates
