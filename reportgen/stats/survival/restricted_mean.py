"""The area under the Kaplan-Meier curve up to a horizon."""

from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Floats, prepend
from reportgen.stats.life_table import LifeTable


class RestrictedMean(NamedTuple):
    estimate: Floats  # (samples,)
    variance: Floats


def restricted_mean(table: LifeTable, horizon: float) -> RestrictedMean:
    """The curve's last value is carried on to a horizon that lies after it.

    The variance is Σ A² d / (r (r - d)), with A the area from the row to the horizon.
    """
    width = np.diff(np.minimum(table.time, horizon), axis=1, prepend=0, append=horizon)
    area = np.cumsum((prepend(1, table.survival) * width)[:, ::-1], axis=1)[:, ::-1]
    return RestrictedMean(area[:, 0], (area[:, 1:] ** 2 * table.greenwood_terms).sum(axis=1))
