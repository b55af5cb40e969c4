"""A life table read at chosen times."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.arrays import Bools, Floats, Ints, count_up_to, gather, pack_left, prepend
from reportgen.stats.life_table import LifeTable


@dataclass(frozen=True)
class Points:
    """Times on each sample's curve, shaped (samples, points); an infinite time is padding."""

    table: LifeTable
    time: Floats
    rows: Ints  # how many rows of the table lie at or before the time
    at_risk: Floats
    stretches: bool = False  # each point stands for the times from just after it to the next

    def take(self, values: Floats, before: float) -> Floats:
        """A column of the table at each point, and `before` ahead of the first row."""
        taken = gather(values, self._last_row)
        taken[self.rows == 0] = before
        return taken

    def take_event(self, values: Floats, before: float) -> Floats:
        """The same for a column that holds the rows with an event only."""
        return gather(prepend(before, values), self.event_rows)

    def select(self, positions: Ints) -> Self:
        """The points at these positions, shaped (samples, any)."""
        return replace(
            self,
            time=gather(self.time, positions),
            rows=gather(self.rows, positions),
            at_risk=gather(self.at_risk, positions),
        )

    @cached_property
    def _last_row(self) -> Ints:
        return np.maximum(self.rows - 1, 0)

    @cached_property
    def survival(self) -> Floats:
        return self.take(self.table.survival, 1)

    @cached_property
    def greenwood_sum(self) -> Floats:
        return self.take(self.table.greenwood_sum, 0)

    @cached_property
    def remaining(self) -> Floats:
        """Subjects whose time is later than the point."""
        return self.take(self.table.remaining, self.table.subjects)

    @cached_property
    def events_so_far(self) -> Floats:
        return self.take(self.table.events_so_far, 0)

    @cached_property
    def event_rows(self) -> Ints:
        """How many rows with an event lie at or before the time."""
        return gather(prepend(0, self.table.event_rows_so_far), self.rows)

    @cached_property
    def last_event_at_risk(self) -> Floats:
        """r at the last event up to the point; NaN before the first."""
        return self.take_event(self.table.event_at_risk, np.nan)

    @cached_property
    def last_event_count(self) -> Floats:
        """d at the last event up to the point; NaN before the first."""
        return self.take_event(self.table.event_counts, np.nan)

    @cached_property
    def carried_at_risk(self) -> Floats:
        """`at_risk`, but the last row's beyond follow-up, so that limits keep their last value."""
        last = self.take(self.table.at_risk, self.table.subjects)
        return np.where(self.at_risk > 0, self.at_risk, last)

    @property
    def beyond_follow_up(self) -> Bools:
        """After a last time that is censored, where the curve is unknown."""
        return (self.at_risk <= 0) & (self.survival > 0)


def points_at(table: LifeTable, times: ArrayLike) -> Points:
    """The same times in every sample, or a row of times for each."""
    time = np.atleast_2d(np.asarray(times, dtype=np.float64))
    time = np.broadcast_to(time, (len(table.time), time.shape[1]))
    rows = count_up_to(table.time, time + table.resolution)
    earlier = count_up_to(table.time, np.nextafter(time - table.resolution, -np.inf))
    at_risk = gather(prepend(table.subjects, table.remaining), earlier)
    return Points(table, time, np.minimum(rows, table.last_row[:, np.newaxis] + 1), at_risk)


def steps(table: LifeTable, *, censorings: bool = True) -> Points:
    """Time 0 and each row, standing for the stretch from there to the next.

    Some limits widen the moment a subject leaves, so `at_risk` is the number just after the row;
    on the last row, which no stretch follows, it is the row's own. With `censorings` false, rows
    without an event are left out.
    """
    keep = _kept_rows(table, table.observed if censorings else table.events > 0)
    rows = pack_left(np.broadcast_to(np.arange(keep.shape[1]), keep.shape), keep, 0)
    return steps_on(table, rows)


def event_step_rows(table: LifeTable) -> Ints:
    """The `rows` of one sample's steps without censorings, which cost far less than the steps."""
    return np.flatnonzero(_kept_rows(table, table.events > 0))


def steps_on(table: LifeTable, rows: Ints) -> Points:
    """The steps after these numbers of rows. 0 is time 0 in first place, and elsewhere padding."""
    row, padding = np.maximum(rows - 1, 0), rows == 0
    time, at_risk = gather(table.time, row), gather(table.remaining, row)
    ended = np.nonzero(at_risk == 0)
    at_risk[ended] = table.at_risk[ended[0], row[ended]]
    time[padding], at_risk[padding] = np.inf, 0
    time[padding[:, 0], 0], at_risk[padding[:, 0], 0] = 0, table.subjects
    return Points(table, time, rows, at_risk, stretches=True)


def _kept_rows(table: LifeTable, wanted: Bools) -> Bools:
    """With time 0 in front, unless the first row is there."""
    keep = prepend(True, wanted)
    keep[:, 0] = (table.time[:, 0] > 0) | ~keep[:, 1]
    return keep


def steps_with(table: LifeTable, extra: Floats) -> Points:
    """Every step, and these further times, shaped (samples, any), where they fall between rows."""
    own = steps(table).time
    extra = np.sort(extra, axis=1)
    row_before = points_at(table, extra).take(table.time, 0)
    before = np.maximum(row_before, prepend(0, extra[:, :-1]))
    is_new = (extra > before + table.resolution) & (extra < table.last_time[:, np.newaxis])
    time = np.sort(np.concatenate([own, np.where(is_new, extra, np.inf)], axis=1), axis=1)
    points = points_at(table, pack_left(time, np.isfinite(time), np.inf))
    at_risk = np.where(points.remaining > 0, points.remaining, points.at_risk)
    return replace(points, at_risk=at_risk, stretches=True)
