"""Chi-square tests, and the p-value of a normal deviate under each alternative."""

from typing import Literal, NamedTuple

import numpy as np
from scipy.special import chdtrc, ndtr

from reportgen.stats.arrays import Floats, Ints

# The group has fewer (`better`) or more (`worse`) events than the reference.
Alternative = Literal["two-sided", "better", "worse"]


class ChiSquare(NamedTuple):
    """A test in each sample; the statistic is NaN where there is none."""

    statistic: Floats
    freedom: Ints

    @property
    def p_value(self) -> Floats:
        return np.asarray(chdtrc(np.maximum(self.freedom, 1), self.statistic), dtype=np.float64)


def chi_square(statistic: float, freedom: int) -> ChiSquare:
    """The test of a single sample."""
    return ChiSquare(np.array([statistic if freedom else np.nan]), np.array([freedom]))


def normal_p(deviate: float, alternative: Alternative) -> float:
    """The deviate is positive when the group has more events than the reference."""
    if alternative == "two-sided":
        return float(2 * ndtr(-abs(deviate)))
    return float(ndtr(deviate if alternative == "better" else -deviate))
