"""Trials of two groups under Cox models, for the difference and ratio of their quantiles."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.simulate.censoring import Censoring, observe
from reportgen.simulate.covariates import Covariate, quadrature
from reportgen.simulate.distributions import Shape, TimeDistribution, invert
from reportgen.simulate.tally import Sums, Target, interval_sums
from reportgen.stats.arrays import Floats
from reportgen.stats.contrast import ContrastScale, Interval, contrast, unbounded
from reportgen.stats.hazards.risk_sets import Cohort, cohort
from reportgen.stats.method import Verdict
from reportgen.stats.quantiles.dispersion import Search
from reportgen.stats.quantiles.pair import WITHOUT_PROFILE, Case, QuantileRequest, compare_quantiles


@dataclass(frozen=True)
class Arm:
    lifetime: TimeDistribution  # of a subject whose covariates are at the centre
    censoring: Censoring | None
    coefficients: Floats

    def quantile(self, p: float, offsets: Floats, weights: Floats) -> float:
        """Of a mix of subjects, whose covariates less the centre are the rows of `offsets`."""
        risk = np.exp(offsets @ self.coefficients)

        def failed(hazard: Floats) -> Floats:
            return np.atleast_1d(-np.expm1(-risk * hazard) @ weights)

        return float(self.lifetime.time_at(invert(failed, np.array([p])))[0])


@dataclass(frozen=True, kw_only=True)
class TwoGroups:
    arms: tuple[Arm, Arm]  # the group, then its reference
    n: int
    covariates: dict[str, Covariate]
    centre: Floats
    profiles: tuple[Floats, ...]
    quantiles: tuple[float, ...]
    scales: tuple[ContrastScale, ...]
    levels: tuple[float, ...]
    methods: tuple[str, ...]
    search: Search

    def _cases(self) -> Iterator[tuple[float, Case]]:
        for scale in self.scales:
            for level in self.levels:
                for p in self.quantiles:
                    for profile in (None, *range(len(self.profiles))):
                        for method in self.methods:
                            if (method in WITHOUT_PROFILE) == (profile is None):
                                yield p, Case(method, profile, scale, level)

    @cached_property
    def targets(self) -> Sequence[Target]:
        places = {(p, case.profile) for p, case in self._cases()}
        quantiles = {place: self._true_quantiles(*place) for place in places}
        targets = []
        for p, case in self._cases():
            truth = float(contrast(case.scale, *quantiles[p, case.profile]))
            target = Target(
                estimand=f"quantile-{case.scale}",
                at=p,
                given="" if case.profile is None else self._label(self.profiles[case.profile]),
                method=case.method,
                level=case.level,
                truth=truth,
                tested=truth,
            )
            targets.append(target)
        return targets

    def _label(self, profile: Floats) -> str:
        pairs = zip(self.covariates, profile, strict=True)
        return ",".join(f"{name}={value:.15g}" for name, value in pairs)

    def _true_quantiles(self, p: float, profile: int | None) -> tuple[Floats, Floats]:
        """At a profile or, without one, of the curve averaged over the covariates."""
        if profile is None:
            points, weights = quadrature(list(self.covariates.values()))
        else:
            points, weights = self.profiles[profile][np.newaxis], np.ones(1)
        group, reference = (arm.quantile(p, points - self.centre, weights) for arm in self.arms)
        return np.asarray(group), np.asarray(reference)

    def draw(self, arm: Arm, random: np.random.Generator, shape: Shape) -> Cohort:
        covariates = np.empty((*shape, len(self.covariates)))
        for position, covariate in enumerate(self.covariates.values()):
            covariates[..., position] = covariate.draw(random, shape)
        risk = np.exp((covariates - self.centre) @ arm.coefficients)
        lifetime = arm.lifetime.time_at(random.standard_exponential(shape) / risk)
        sample = observe(lifetime, arm.censoring, random)
        return cohort(sample.time, sample.event, covariates)

    def tally(self, random: np.random.Generator, count: int, *, limits: bool) -> list[Sums]:
        group, reference = (self.draw(arm, random, (count, self.n)) for arm in self.arms)
        found = {
            p: compare_quantiles(
                group,
                reference,
                self.methods,
                QuantileRequest(p, self.levels, self.scales, self.search),
                self.profiles,
                self.centre,
            )
            for p in self.quantiles
        }
        return [
            _judge(found[p][case], case.scale, target.tested)
            for (p, case), target in zip(self._cases(), self.targets, strict=True)
        ]


def _judge(interval: Interval, scale: ContrastScale, value: float) -> Sums:
    lower, upper = interval.lower, interval.upper
    defined = ~(np.isnan(lower) | np.isnan(upper))
    missed = ~interval.covers(value)
    above = missed & (lower >= value)
    is_open = np.logical_or(*unbounded(lower, upper, scale).values())
    length = contrast("difference", upper, lower)
    return interval_sums(Verdict(above, missed & ~above, defined), length, is_open)
