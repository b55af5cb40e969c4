"""The scores of the sign test for censored data (Brookmeyer and Crowley, 1982)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.arrays import Floats, divide
from reportgen.stats.life_table import LifeTable
from reportgen.stats.points import points_at


class Scores(NamedTuple):
    """A subject's estimated chance of outliving the tested time, shaped (samples, rows)."""

    event: Floats  # of each subject who has the event on the row
    censored: Floats  # of each subject who is censored on it
    mean: Floats  # (samples,): over all subjects, which is the Kaplan-Meier estimate


def scores(table: LifeTable, at: ArrayLike) -> Scores:
    """1 after `at`; up to it, 0 for an event and S(at) / S(time) for a censoring.

    `at` is one time, or one for each sample.
    """
    point = points_at(table, np.reshape(at, (-1, 1)))
    later = np.arange(table.time.shape[1]) >= point.rows
    event = later.astype(np.float64)
    censored = np.where(later, 1, divide(point.survival, table.survival, 0))
    total = (event * table.events + censored * table.censored).sum(axis=1)
    return Scores(event, censored, total / table.subjects)
