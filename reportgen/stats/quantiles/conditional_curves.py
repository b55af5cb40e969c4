"""Survival curves with the terms of their variance: Kaplan-Meier, or Cox's given covariates."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from reportgen.stats.arrays import TOLERANCE, Floats, first, prepend
from reportgen.stats.hazards.cox import CoxFit
from reportgen.stats.hazards.likelihood import relative_risk
from reportgen.stats.hazards.risk_sets import Cohort, leading_sums
from reportgen.stats.life_table import LifeTable
from reportgen.stats.points import steps
from reportgen.stats.quantiles.estimate import curve_quantile


@dataclass(frozen=True)
class Curve:
    """A step curve from time 0, shaped (samples, steps); an infinite start is padding."""

    start: Floats
    survival: Floats
    baseline_variance: Floats  # the part of the variance that known coefficients would leave
    # (samples, covariates, steps). Its square is the rest of the variance, and its product with
    # the loading of another curve from the same fit is their covariance.
    loading: Floats

    @cached_property
    def variance(self) -> Floats:
        fitted: Floats = np.einsum("sqm,sqm->sm", self.loading, self.loading)
        return self.baseline_variance + fitted

    def fixed_at(self, p: float) -> Self:
        """The curve with the variance of its p-quantile on every step; none if not reached."""
        step = first(self.survival <= 1 - p + TOLERANCE)[:, np.newaxis]
        reached = step < self.start.shape[1]
        step = np.where(reached, step, 0)
        variance = np.take_along_axis(self.baseline_variance, step, axis=1)
        loading = np.take_along_axis(self.loading, step[:, np.newaxis], axis=2)
        return replace(
            self,
            baseline_variance=np.broadcast_to(
                np.where(reached, variance, np.nan), self.start.shape
            ),
            loading=np.broadcast_to(loading, self.loading.shape),
        )


def kaplan_meier(table: LifeTable) -> Curve:
    """With Greenwood's variance."""
    points = steps(table, censorings=False)
    samples, size = points.time.shape
    variance = points.survival**2 * points.greenwood_sum
    return Curve(points.time, points.survival, variance, np.empty((samples, 0, size)))


@dataclass(frozen=True)
class Baseline:
    """One group's running sums under a fit, at time 0 and at each event time."""

    fit: CoxFit
    centre: Floats  # (samples, covariates)
    start: Floats  # (samples, steps)
    events: Floats
    total_risk: Floats  # Σ exp(β′x) over the risk set
    log_product: Floats  # -ln Π (1 - d / total_risk); infinite once a factor is not positive
    hazard: Floats  # Breslow's Σ d / total_risk
    hazard_variance: Floats  # Σ d / total_risk²
    drift: Floats  # (samples, covariates, steps): Σ E d / total_risk, E the risk set's mean

    def offsets(self, profiles: Floats) -> Floats:
        """Profiles (samples or 1, profiles, covariates) as (samples, covariates, profiles)."""
        return profiles.swapaxes(1, 2) - self.centre[:, :, np.newaxis]

    def risk(self, profile: Floats) -> Floats:
        """exp(β′x) of one profile, shaped (samples, 1)."""
        return relative_risk(self.fit.coefficients, self.offsets(profile.reshape(1, 1, -1)))[:, 0]

    def quantile(self, profile: Floats, p: float) -> Floats:
        return curve_quantile(self.start, np.exp(-self.risk(profile) * self.log_product), p)

    def curve(self, profile: Floats) -> Curve:
        """Chen and Chang's S(t | x) and its variance, from their section 2."""
        offset, risk = self.offsets(profile.reshape(1, 1, -1)), self.risk(profile)
        survival = np.exp(-risk * self.log_product)
        slope = survival * risk
        gradient = offset * self.hazard[:, np.newaxis] - self.drift
        loading = self.fit.root.swapaxes(1, 2) @ gradient * slope[:, np.newaxis]
        return Curve(self.start, survival, slope**2 * self.hazard_variance, loading)


def baseline(group: Cohort, fit: CoxFit, centre: Floats) -> Baseline:
    """The product form depends on `centre`, the covariates whose curve is the baseline."""
    sets = group.risk_sets
    x = sets.covariates - centre[:, :, np.newaxis]
    risk = relative_risk(fit.coefficients, x)
    total = leading_sums(risk, sets.at_risk)
    mean = leading_sums(x * risk, sets.at_risk) / total
    jump = sets.events / total[:, 0]
    with np.errstate(divide="ignore"):
        log_factor = -np.log1p(-np.minimum(jump, 1))

    def running(values: Floats) -> Floats:
        return prepend(0, np.cumsum(values, axis=-1))

    return Baseline(
        fit,
        centre,
        prepend(0, sets.time),
        prepend(0, sets.events),
        np.hstack([risk.sum(axis=2), total[:, 0]]),
        running(log_factor),
        running(jump),
        running(jump / total[:, 0]),
        running(mean * jump[:, np.newaxis]),
    )
