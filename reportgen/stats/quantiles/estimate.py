"""The one routine that gives a quantile to the tables, the figures and the text."""

import numpy as np

from reportgen.stats.arrays import TOLERANCE, Floats, first, pick
from reportgen.stats.life_table import LifeTable


def quantile(table: LifeTable, p: float, *, flat_end_midpoint: bool = False) -> Floats:
    """The time at which the curve reaches 1 - p; NaN if it does not."""
    return curve_quantile(table.time, table.survival, p, flat_end_midpoint=flat_end_midpoint)


def curve_quantile(
    time: Floats, survival: Floats, p: float, *, flat_end_midpoint: bool = False
) -> Floats:
    """The same for any step curve, shaped (samples, rows), with infinite times as padding.

    A curve that rests on 1 - p gives the midpoint of that stretch. If it rests there to the end
    of follow-up, SAS gives no estimate and R the midpoint to the last observed time.
    """
    reached = pick(time, first(survival <= 1 - p + TOLERANCE))
    passed = pick(time, first(survival < 1 - p - TOLERANCE))
    if flat_end_midpoint:
        end = np.max(time, axis=1, where=np.isfinite(time), initial=0)
        passed = np.where(np.isnan(passed), end, passed)
    return (reached + passed) / 2
