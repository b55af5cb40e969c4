"""Subjects ordered so that every sum over a risk set is a running sum."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.arrays import Bools, Floats, Ints, gather, pack_left
from reportgen.stats.life_table import LifeTable, life_table


@dataclass(frozen=True)
class RiskSets:
    """A batch of samples, latest subject first, with one row per event time, earliest first.

    The risk set of a row is its first `at_risk` subjects, and its events are the last of those.
    Padding rows lie at an infinite time, with no events and one subject at risk.
    """

    covariates: Floats  # (samples, covariates, subjects)
    event: Bools  # (samples, subjects)
    time: Floats  # (samples, rows)
    at_risk: Ints
    events: Floats


@dataclass(frozen=True)
class Cohort:
    """The subjects of one group or stratum, in each sample of a batch."""

    table: LifeTable
    covariates: Floats  # (samples, subjects, covariates), in the order of the table's sample

    @cached_property
    def risk_sets(self) -> RiskSets:
        table = self.table
        order = _latest_first(table)
        rows = table.events > 0
        return RiskSets(
            _subjects_at(self.covariates.swapaxes(1, 2), order),
            gather(table.sample.event, order),
            pack_left(table.time, rows, np.inf),
            pack_left(table.at_risk, rows, 1).astype(np.intp),
            pack_left(table.events, rows, 0),
        )

    @property
    def eventless(self) -> Bools:
        return np.logical_not(self.table.sample.event.any(axis=1))


def cohort(time: ArrayLike, event: ArrayLike, covariates: ArrayLike | None = None) -> Cohort:
    """One sample or a batch; `covariates` has the shape of `time` and one more axis."""
    table = life_table(time, event)
    if covariates is None:
        return Cohort(table, np.empty((*table.sample.time.shape, 0)))
    values = np.asarray(covariates, dtype=np.float64)
    return Cohort(table, values if values.ndim == 3 else values[np.newaxis])


def leading_sums(values: Floats, count: Ints) -> Floats:
    """Sums over the first `count` subjects: (samples, any, subjects) to (samples, any, rows)."""
    return _subjects_at(np.cumsum(values, axis=2), count - 1)


def _subjects_at(values: Floats, positions: Ints) -> Floats:
    if len(values) == 1:  # several times faster on a long sample
        return np.asarray(values.take(positions[0], axis=2))
    return np.take_along_axis(values, positions[:, np.newaxis], axis=2)


def _latest_first(table: LifeTable) -> Ints:
    order = np.argsort(-table.sample.time, axis=1)
    if table.time.shape == order.shape and table.observed.all():
        return order
    # Within a tie, which may be only a near one, put the censored subjects first.
    time = gather(table.sample.time, order)
    rank = np.cumsum(-np.diff(time, axis=1, prepend=time[:, :1]) > table.resolution, axis=1)
    keys = 2 * rank + gather(table.sample.event, order)
    return gather(order, np.argsort(keys, axis=1, kind="stable"))
