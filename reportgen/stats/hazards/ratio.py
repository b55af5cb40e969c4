"""Limits and tests for a hazard ratio, by Wald's method or from the profile likelihood."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import copysign, isfinite, isnan, nan, sqrt
from typing import Protocol

import numpy as np

from reportgen.stats.arrays import Floats
from reportgen.stats.roots import root_near

# At a log hazard ratio of this size, a likelihood that rises for ever has reached its bound.
ENDLESS = 30.0


class LogRatio(Protocol):
    """What a model says of the log hazard ratio."""

    @property
    def coefficient(self) -> float: ...

    @property
    def standard_error(self) -> float: ...

    def deviate(self, null: float) -> float:
        """Standard normal if `null` is the true value, and positive if the estimate is above it."""

    def limit(self, z: float) -> float:
        """The value whose deviate is -z: an upper limit for a positive z."""


@dataclass(frozen=True)
class Wald:
    coefficient: float
    standard_error: float

    def deviate(self, null: float) -> float:
        return (self.coefficient - null) / self.standard_error

    def limit(self, z: float) -> float:
        return self.coefficient + z * self.standard_error


@dataclass(frozen=True)
class Profile:
    """The deviate is the signed root of the likelihood ratio statistic.

    An infinite coefficient leaves one finite limit.
    """

    coefficient: float
    standard_error: float  # only guides the search
    log_likelihood: Callable[[float], float]
    # A value that the likelihood is known to reach, as it may need more than one infinite
    # coefficient to do.
    reached: float = -np.inf

    @cached_property
    def highest(self) -> float:
        at = float(np.clip(self.coefficient, -ENDLESS, ENDLESS))
        return max(self.log_likelihood(at), self.reached)

    def deviate(self, null: float) -> float:
        if isnan(self.coefficient):
            return nan
        fall = max(self.highest - self.log_likelihood(null), 0)
        return copysign(sqrt(2 * fall), self.coefficient - null)

    def limit(self, z: float) -> float:
        if isnan(self.coefficient) or self.coefficient * z == np.inf:
            return self.coefficient
        guess, step = 0.0, 1.0
        if isfinite(self.coefficient):
            guess, step = self.coefficient + z * self.standard_error, self.standard_error / 8

        def rising(beta: Floats) -> Floats:
            return np.array([-self.deviate(float(beta[0])) - z])

        return float(root_near(rising, np.array([guess]), step, 1e-10, ENDLESS)[0])
