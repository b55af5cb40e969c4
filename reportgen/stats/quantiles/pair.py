"""The difference and ratio of two groups' quantiles, by every method that needs no resampling."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.arrays import Floats
from reportgen.stats.contrast import ContrastScale, Interval, either
from reportgen.stats.hazards.cox import equal_coefficients, fit_cox
from reportgen.stats.hazards.risk_sets import Cohort
from reportgen.stats.hazards.significance import ChiSquare
from reportgen.stats.method import Flags
from reportgen.stats.quantiles.conditional_curves import Baseline, baseline, kaplan_meier
from reportgen.stats.quantiles.dispersion import Dispersion, Search, dispersion_intervals
from reportgen.stats.quantiles.estimate import quantile
from reportgen.stats.quantiles.wald import wald_intervals

Model = Literal["stratified", "unstratified"]
Intervals = dict[tuple[ContrastScale, float], Interval]  # by scale and level


@dataclass(frozen=True)
class QuantileRequest:
    """What to compare, apart from the method and the profile."""

    p: float = 0.5
    levels: Sequence[float] = (0.95,)
    scales: Sequence[ContrastScale] = ("difference", "ratio")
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
        self, model: Model | None, profile: Floats | None, request: QuantileRequest
    ) -> tuple[Floats, Floats]:
        """Of the group and the reference: given a profile, or Kaplan-Meier's without a model."""
        if model is None or profile is None:
            group, reference = (
                quantile(each.table, request.p, flat_end_midpoint=request.flat_end_midpoint)
                for each in (self.group, self.reference)
            )
        else:
            group, reference = (each.quantile(profile, request.p) for each in self.baselines(model))
        return group, reference

    def dispersion(
        self, method: str, profile: Floats | None, request: QuantileRequest
    ) -> Dispersion:
        model = PAIR_METHODS[method].model
        if model is None or profile is None:
            curves = [kaplan_meier(each.table) for each in (self.group, self.reference)]
        else:
            curves = [each.curve(profile) for each in self.baselines(model)]
        if PAIR_METHODS[method].fixed_variance:
            curves = [curve.fixed_at(request.p) for curve in curves]
        return Dispersion(curves[0], curves[1], request.p, request.search, model == "stratified")

    def intervals(self, method: str, profile: Floats | None, request: QuantileRequest) -> Intervals:
        """`profile` is None for a method that takes none."""
        kernel = PAIR_METHODS[method]
        found, obstacles = (
            kernel.limits(self, kernel, profile, request),
            self.obstacles(kernel.model),
        )
        return {key: interval.unless(obstacles) for key, interval in found.items()}


@dataclass(frozen=True)
class PairMethod:
    """The kernel of an interval for a difference and a ratio of quantiles."""

    identifier: str
    limits: Callable[[Pair, "PairMethod", Floats | None, QuantileRequest], Intervals]
    model: Model | None = None  # the Cox model behind its curves
    at_profile: bool = False
    fixed_variance: bool = False  # at the estimated quantiles, in place of the times tested

    @property
    def by_dispersion(self) -> bool:
        return self.limits is _by_dispersion


def _by_dispersion(
    pair: Pair, method: PairMethod, profile: Floats | None, request: QuantileRequest
) -> Intervals:
    test = pair.dispersion(method.identifier, profile, request)
    quantiles = pair.quantiles(method.model, profile, request)
    return dispersion_intervals(test, quantiles, request.levels, request.scales)


def _by_wald(
    pair: Pair, method: PairMethod, profile: Floats | None, request: QuantileRequest
) -> Intervals:
    profiles = pair.covariates if profile is None else profile.reshape(1, 1, -1)
    return wald_intervals(pair.stratified, profiles, request.p, request.levels, request.scales)


SU_WEI = PairMethod("su-wei", _by_dispersion, fixed_variance=True)
SEPARATE_MODELS = PairMethod("chen-chang-unstratified", _by_dispersion, "unstratified", True)
STRATIFIED_MODEL = PairMethod("chen-chang-stratified", _by_dispersion, "stratified", True)
FIXED_VARIANCE = PairMethod("chen-chang-fixed-variance", _by_dispersion, "stratified", True, True)
WALD_AT_PROFILE = PairMethod("wald-conditional", _by_wald, "stratified", True)
WALD_AVERAGED = PairMethod("wald-adjusted", _by_wald, "stratified")
PAIR_METHODS = {
    each.identifier: each
    for each in (
        SU_WEI,
        SEPARATE_MODELS,
        STRATIFIED_MODEL,
        FIXED_VARIANCE,
        WALD_AT_PROFILE,
        WALD_AVERAGED,
    )
}
MODELS = {name: each.model for name, each in PAIR_METHODS.items() if each.model}
WITHOUT_PROFILE = tuple(name for name, each in PAIR_METHODS.items() if not each.at_profile)


class Case(NamedTuple):
    method: str
    profile: int | None  # its position; None for a method that takes no profile
    scale: ContrastScale
    level: float


def compare_quantiles(
    group: Cohort,
    reference: Cohort,
    methods: Sequence[str],
    request: QuantileRequest,
    profiles: Sequence[ArrayLike] = (),
    centre: ArrayLike | None = None,
) -> dict[Case, Interval]:
    """Every method at every profile, for a batch of trials."""
    pair = Pair(group, reference, None if centre is None else np.asarray(centre, dtype=np.float64))
    given = [(n, np.asarray(profile, dtype=np.float64)) for n, profile in enumerate(profiles)]
    unknown = set(methods) - set(PAIR_METHODS)
    if unknown:
        raise ValueError(f"not a batched comparison of quantiles: {sorted(unknown)}")
    return {
        Case(method, position, *key): interval
        for method in methods
        for position, profile in ([(None, None)] if method in WITHOUT_PROFILE else given)
        for key, interval in pair.intervals(method, profile, request).items()
    }
