"""The difference and ratio of two groups' quantiles, by every method that needs no resampling."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.arrays import Floats
from reportgen.stats.contrast import Interval, Scale, either
from reportgen.stats.hazards.cox import equal_coefficients, fit_cox
from reportgen.stats.hazards.risk_sets import Cohort
from reportgen.stats.hazards.significance import ChiSquare
from reportgen.stats.method import Flags
from reportgen.stats.quantiles.conditional_curves import Baseline, baseline, kaplan_meier
from reportgen.stats.quantiles.dispersion import Dispersion, Search, dispersion_intervals
from reportgen.stats.quantiles.estimate import quantile
from reportgen.stats.quantiles.wald import wald_intervals

Model = Literal["stratified", "unstratified"]

# The Cox model behind each method; `su-wei` has none.
MODELS: dict[str, Model] = {
    "chen-chang-unstratified": "unstratified",
    "chen-chang-stratified": "stratified",
    "chen-chang-fixed-variance": "stratified",
    "wald-conditional": "stratified",
    "wald-adjusted": "stratified",
}
WITHOUT_PROFILE = ("su-wei", "wald-adjusted")


@dataclass(frozen=True)
class QuantileRequest:
    """What to compare, apart from the method and the profile."""

    p: float = 0.5
    levels: Sequence[float] = (0.95,)
    scales: Sequence[Scale] = ("difference", "ratio")
    search: Search = "all-times"
    flat_end_midpoint: bool = False  # of a Kaplan-Meier quantile


@dataclass(frozen=True)
class Pair:
    """A group and its reference in each sample. Each model is fitted when first needed."""

    group: Cohort
    reference: Cohort
    stated_centre: Floats | None = None  # (covariates,); each sample's pooled mean by default

    @cached_property
    def covariates(self) -> Floats:
        return np.concatenate([self.group.covariates, self.reference.covariates], axis=1)

    @cached_property
    def centre(self) -> Floats:
        if self.stated_centre is None:
            return np.asarray(self.covariates.mean(axis=1))
        return np.tile(self.stated_centre, (len(self.group.covariates), 1))

    @cached_property
    def stratified(self) -> tuple[Baseline, Baseline]:
        fit = fit_cox([self.group, self.reference])
        return baseline(self.group, fit, self.centre), baseline(self.reference, fit, self.centre)

    @cached_property
    def unstratified(self) -> tuple[Baseline, Baseline]:
        return (
            baseline(self.group, fit_cox([self.group]), self.centre),
            baseline(self.reference, fit_cox([self.reference]), self.centre),
        )

    def baselines(self, model: Model) -> tuple[Baseline, Baseline]:
        return self.stratified if model == "stratified" else self.unstratified

    def equal_coefficients(self) -> ChiSquare:
        return equal_coefficients(self.unstratified[0].fit, self.unstratified[1].fit)

    def obstacles(self, model: Model | None) -> Flags:
        """Why a sample has no comparison under this model, or under none."""
        eventless = self.group.eventless | self.reference.eventless
        fits = [each.fit.flags for each in self.baselines(model)] if model else []
        reasons = {flag: mask & ~eventless for flag, mask in either(*fits).items()}
        return reasons | {"no-events": eventless}

    def quantiles(
        self, model: Model | None, profile: Floats | None, question: QuantileRequest
    ) -> tuple[Floats, Floats]:
        """Of the group and the reference: given a profile, or Kaplan-Meier's without a model."""
        if model is None or profile is None:
            group, reference = (
                quantile(each.table, question.p, flat_end_midpoint=question.flat_end_midpoint)
                for each in (self.group, self.reference)
            )
        else:
            group, reference = (
                each.quantile(profile, question.p) for each in self.baselines(model)
            )
        return group, reference

    def dispersion(
        self, method: str, profile: Floats | None, question: QuantileRequest
    ) -> Dispersion:
        model = MODELS.get(method)
        if model is None or profile is None:
            curves = [kaplan_meier(each.table) for each in (self.group, self.reference)]
        else:
            curves = [each.curve(profile) for each in self.baselines(model)]
        if method in ("su-wei", "chen-chang-fixed-variance"):
            curves = [curve.fixed_at(question.p) for curve in curves]
        return Dispersion(curves[0], curves[1], question.p, question.search, model == "stratified")

    def intervals(
        self, method: str, profile: Floats | None, question: QuantileRequest
    ) -> dict[tuple[Scale, float], Interval]:
        """By scale and level. `profile` is None for the methods `WITHOUT_PROFILE`."""
        model = MODELS.get(method)
        levels, scales = question.levels, question.scales
        if method.startswith("wald-"):
            profiles = self.covariates if profile is None else profile.reshape(1, 1, -1)
            found = wald_intervals(self.stratified, profiles, question.p, levels, scales)
        else:
            test = self.dispersion(method, profile, question)
            quantiles = self.quantiles(model, profile, question)
            found = dispersion_intervals(test, quantiles, levels, scales)
        obstacles = self.obstacles(model)
        return {key: interval.unless(obstacles) for key, interval in found.items()}


class Case(NamedTuple):
    method: str
    profile: int | None  # its position; None for a method that takes no profile
    scale: Scale
    level: float


def compare_quantiles(
    group: Cohort,
    reference: Cohort,
    methods: Sequence[str],
    question: QuantileRequest,
    profiles: Sequence[ArrayLike] = (),
    centre: ArrayLike | None = None,
) -> dict[Case, Interval]:
    """Every method at every profile, for a batch of trials."""
    pair = Pair(group, reference, None if centre is None else np.asarray(centre, dtype=np.float64))
    given = [(n, np.asarray(profile, dtype=np.float64)) for n, profile in enumerate(profiles)]
    unknown = set(methods) - {*MODELS, *WITHOUT_PROFILE}
    if unknown:
        raise ValueError(f"not a batched comparison of quantiles: {sorted(unknown)}")
    return {
        Case(method, position, *key): interval
        for method in methods
        for position, profile in ([(None, None)] if method in WITHOUT_PROFILE else given)
        for key, interval in pair.intervals(method, profile, question).items()
    }
