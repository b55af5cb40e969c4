"""The life table of subjects who may have the event of interest or one that competes with it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.arrays import Bools, Floats, Ints, count_up_to
from reportgen.stats.life_table import LifeTable, Sample, life_table


@dataclass(frozen=True, eq=False)
class CauseTable:
    """A batch of samples, with one row per distinct observed time."""

    table: LifeTable  # its events are those of interest
    competes: Bools  # (samples, subjects): the subject has a competing event

    @cached_property
    def row(self) -> Ints:
        """The row of each subject."""
        return count_up_to(self.table.time, self.table.sample.time) - 1

    @cached_property
    def competing(self) -> Floats:
        """The number of competing events on each row."""
        if not self.competes.any():
            return np.zeros(self.table.time.shape)
        return self.row_sums(self.competes[:, np.newaxis])[:, 0]

    @cached_property
    def censored(self) -> Floats:
        return self.table.censored - self.competing if self.competes.any() else self.table.censored

    def censoring_table(self) -> LifeTable:
        """One sample's table with being censored as the event: only those rows, and the last."""
        table, kept = self.table, self.censored[0] > 0
        kept[table.last_row] = True
        rows, sample = np.flatnonzero(kept), table.sample
        columns = table.time, table.at_risk, self.censored, table.remaining
        time, at_risk, events, remaining = (each.take(rows, axis=1) for each in columns)
        reverse = Sample(sample.time, ~(sample.event | self.competes))
        return LifeTable(reverse, time, at_risk, events, remaining, table.resolution)

    def row_sums(self, values: Floats | Bools) -> Floats:
        """Sums over each row's subjects: (samples, any, subjects) to (samples, any, rows)."""
        samples, rows = self.table.time.shape
        cells = (self.row + rows * np.arange(samples)[:, np.newaxis]).ravel()
        sums = [np.bincount(cells, each.ravel(), samples * rows) for each in values.swapaxes(0, 1)]
        return np.array(sums, dtype=np.float64).reshape(-1, samples, rows).swapaxes(0, 1)

    def by_subject(self, values: Floats) -> Floats:
        """Each subject's own row: (samples, any, rows) to (samples, any, subjects)."""
        return np.take_along_axis(values, self.row[:, np.newaxis], axis=2)


def cause_table(time: ArrayLike, event: ArrayLike, competes: ArrayLike) -> CauseTable:
    """One sample or a batch. A subject with neither kind of event is censored."""
    return CauseTable(life_table(time, event), np.atleast_2d(np.asarray(competes, dtype=np.bool_)))


def just_before(values: Floats, start: float) -> Floats:
    """A step function on the row before, and `start` on the first row."""
    shifted = np.empty_like(values)
    shifted[..., 0], shifted[..., 1:] = start, values[..., :-1]
    return shifted


def sum_from(values: Floats) -> Floats:
    """The sum over each row and all later ones."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def sum_after(values: Floats) -> Floats:
    """The sum over all later rows."""
    return just_before(sum_from(values)[..., ::-1], 0)[..., ::-1]
