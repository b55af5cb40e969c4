"""The area under the Kaplan-Meier curve up to a horizon."""

from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Floats
from reportgen.stats.life_table import LifeTable


class RestrictedMean(NamedTuple):
    estimate: Floats  # (samples,)
    variance: Floats


def restricted_mean(table: LifeTable, horizon: float) -> RestrictedMean:
    """The curve's last value is carried on to a horizon that lies after it.

    The variance is Σ A² d / (r (r - d)), with A the area from the row to the horizon.
    """
    # In place, since making an array costs more than filling it when the sample is large.
    samples, rows = table.time.shape
    edges = np.empty((samples, rows + 2))
    edges[:, 0], edges[:, -1] = 0, horizon
    np.minimum(table.time, horizon, out=edges[:, 1:-1])
    area = np.diff(edges, axis=1)
    area[:, 1:] *= table.survival
    np.cumsum(area[:, ::-1], axis=1, out=area[:, ::-1])
    terms = np.square(area[:, 1:], out=edges[:, :rows])
    terms *= table.greenwood_terms
    return RestrictedMean(area[:, 0].copy(), terms.sum(axis=1))
