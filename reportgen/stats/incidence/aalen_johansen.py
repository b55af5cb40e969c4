"""The cumulative incidence of one kind of event, with Aalen's (1978) variance."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.arrays import TOLERANCE, Floats, divide, normal_critical
from reportgen.stats.contrast import Interval, normal_interval
from reportgen.stats.incidence.causes import CauseTable, just_before
from reportgen.stats.method import Limits
from reportgen.stats.points import Points


@dataclass(frozen=True)
class Incidence:
    """From counts whose last axis is the rows of a life table."""

    at_risk: Floats
    events: Floats
    competing: Floats

    @cached_property
    def event_free(self) -> Floats:
        """Kaplan-Meier of events of either kind."""
        hazard = divide(self.events + self.competing, self.at_risk, 0)
        return np.cumprod(1 - hazard, axis=-1, dtype=np.float64)

    @cached_property
    def free_before(self) -> Floats:
        return just_before(self.event_free, 1)

    @cached_property
    def step(self) -> Floats:
        return self.free_before * divide(self.events, self.at_risk, 0)

    @cached_property
    def estimate(self) -> Floats:
        return np.minimum(np.cumsum(self.step, axis=-1), 1)

    @cached_property
    def variance(self) -> Floats:
        """The sum over rows j of v (1 - e)² + w e², where e = (F(t) - F(j)) / S(j).

        Each square is a quadratic in F(t), so three running sums give the whole curve.
        """
        own, other = self._step_variance(self.events), self._step_variance(self.competing)
        slope = divide(1, self.event_free, 0)
        shift = self.estimate * slope
        constant = np.cumsum(own * (1 + shift) ** 2 + other * shift**2, axis=-1)
        linear = np.cumsum((own * (1 + shift) + other * shift) * slope, axis=-1)
        square = np.cumsum((own + other) * slope**2, axis=-1)
        return np.maximum(constant - self.estimate * (2 * linear - self.estimate * square), 0)

    def _step_variance(self, count: Floats) -> Floats:
        r = self.at_risk
        return self.free_before**2 * divide(count, r**2, 0) * tie_correction(count, r)


def aalen_johansen(causes: CauseTable) -> Incidence:
    return Incidence(causes.table.at_risk, causes.table.events, causes.competing)


def tie_correction(count: Floats, size: Floats) -> Floats:
    """(size - count) / (size - 1), by which tied events vary less than as many single ones."""
    return np.where(count > 1, 1 - divide(count - 1, size - 1, 0), 1)


def incidence_limits(curve: Incidence, points: Points, level: float) -> Limits:
    """Limits that are symmetric in ln(-ln F). `points` lie on the curve's own life table."""
    estimate = points.take(curve.estimate, 0)
    error = np.sqrt(points.take(curve.variance, 0))
    at_zero, at_one = estimate == 0, estimate > 1 - TOLERANCE
    inside = np.where(at_zero | at_one, np.nan, estimate)
    margin = -normal_critical(level) * error / (inside * np.log(inside))
    with np.errstate(over="ignore"):
        lower, upper = (np.where(at_zero, 0, inside ** np.exp(m)) for m in (margin, -margin))
    columns = {
        "event_free": points.take(curve.event_free, 1),
        "incidence": estimate,
        "standard_error": error,
        "margin": margin,
    }
    flags = {"degenerate": lower == upper, "incidence-at-one": at_one}
    return Limits(estimate, lower, upper, columns, flags)


def incidence_difference(
    group: tuple[Incidence, Points], reference: tuple[Incidence, Points], level: float
) -> Interval:
    """Group minus reference, with a normal interval clipped to [-1, 1]."""
    one, other = (points.take(curve.estimate, 0) for curve, points in (group, reference))
    variance = sum(points.take(curve.variance, 0) for curve, points in (group, reference))
    found = normal_interval(one - other, np.sqrt(variance), level)
    return replace(found, lower=np.maximum(found.lower, -1), upper=np.minimum(found.upper, 1))
