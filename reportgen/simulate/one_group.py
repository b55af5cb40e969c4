"""Trials of one group, judged by the kernels that the appendix prints."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import nan
from typing import Literal, Protocol

import numpy as np

from reportgen.simulate.censoring import Censoring, observe
from reportgen.simulate.distributions import Shape, TimeDistribution
from reportgen.simulate.tally import Sums, Target, estimate_sums, interval_sums, verdict_of
from reportgen.stats.arrays import TOLERANCE, Floats
from reportgen.stats.life_table import LifeTable, Sample, life_table
from reportgen.stats.method import Options, PointwiseMethod, QuantileMethod, Verdict
from reportgen.stats.points import Points, points_at
from reportgen.stats.quantiles.inversion import pointwise_verdict, quantile_interval
from reportgen.stats.registry import ONE_SAMPLE, POINTWISE

# Kaplan-Meier after a last time that is censored, as a share of its last value (Fay et al., §6.2).
KAPLAN_MEIER = {"kaplan-meier-zero": 0.0, "kaplan-meier-half": 0.5, "kaplan-meier-last": 1.0}
ESTIMATORS = ("median-unbiased", *KAPLAN_MEIER)
BISECT_ABOVE = 16  # steps of a curve
# For a method that does not outlast follow-up. After a last time that is censored, a trial counts
# as without an interval, or keeps its last one; or else every trial that ends early is not judged.
Beyond = Literal["not-estimable", "last-value", "set-aside"]
# The sums that do not apply to a one-sided limit.
_IGNORED: dict[str, dict[str, float]] = {
    "two-sided": {},
    "lower": {"below": 0, "unbounded": 0, "lengths": 0},
    "upper": {"above": 0, "lengths": 0},
}


class TrueCurve(Protocol):
    """The true values."""

    def survival(self, time: float) -> Floats: ...

    def quantile(self, p: float) -> float: ...


class SampleSource(Protocol):
    def draw(self, random: np.random.Generator, shape: Shape) -> Sample: ...


@dataclass(frozen=True)
class CensoredLifetimes:
    """Lifetimes from one distribution, censored independently of them."""

    lifetime: TimeDistribution
    censoring: Censoring | None

    def draw(self, random: np.random.Generator, shape: Shape) -> Sample:
        return observe(self.lifetime.draw(random, shape), self.censoring, random)


@dataclass(frozen=True, kw_only=True)
class OneGroup:
    population: SampleSource
    n: int
    truth: TrueCurve
    tested: TrueCurve
    quantiles: tuple[float, ...]
    times: tuple[float, ...]
    levels: tuple[float, ...]
    methods: tuple[str, ...]
    estimators: tuple[str, ...] = ()
    options: Options
    beyond: Beyond
    sides: Literal["two-sided", "lower", "upper"] = "two-sided"
    shortcuts: bool = False  # whether to run the methods as `_with_shortcuts`

    @cached_property
    def targets(self) -> Sequence[Target]:
        """In the order of `tally`."""
        pointwise = [name for name in self.methods if name in POINTWISE]
        return [
            *self._aimed("quantile", self.quantiles, self.methods, self.levels),
            *self._aimed("survival", self.times, pointwise, self.levels),
            *self._aimed("survival", self.times, self.estimators, [nan]),
        ]

    def _aimed(
        self, estimand: str, at: Sequence[float], methods: Sequence[str], levels: Sequence[float]
    ) -> list[Target]:
        def values(curve: TrueCurve) -> list[float]:
            read: Callable[[float], Floats | float] = getattr(curve, estimand)
            return [float(read(each)) for each in at]

        places = list(zip(at, values(self.truth), values(self.tested), strict=True))
        return [
            Target(estimand=estimand, at=at, method=method, level=level, truth=truth, tested=tested)
            for level in levels
            for at, truth, tested in places
            for method in methods
        ]

    def tally(self, random: np.random.Generator, count: int, *, limits: bool) -> list[Sums]:
        sample = self.population.draw(random, (count, self.n))
        table = life_table(sample.time, sample.event, sample.potential)
        seeded = replace(self.options, seed=int(random.integers(2**63)))
        # A one-sided limit is one end of a narrower interval.
        levels = [each if self.sides == "two-sided" else 2 * each - 1 for each in self.levels]
        options = [replace(seeded, level=level) for level in levels]
        methods = [ONE_SAMPLE[name] for name in self.methods]
        if self.shortcuts:
            methods = list(map(_with_shortcuts, methods))
        sums = [
            judge_quantile(method, table, p, self.tested.quantile(p), each)
            for each in options
            for p in self.quantiles
            for method in methods
        ]
        if self.times:
            points = points_at(table, self.times)
            for each in options:
                sums += self._survival(points, each, limits=limits)
            sums += self._estimates(points, seeded)
        return [each._replace(**_IGNORED[self.sides]) for each in sums]

    def _survival(self, points: Points, options: Options, *, limits: bool) -> list[Sums]:
        values = np.array([self.tested.survival(time) for time in self.times])
        by_method = []
        for method in (POINTWISE[name] for name in self.methods if name in POINTWISE):
            # Only a method that searches for its limits has a test that is quicker than they are.
            wanted = limits or (self.shortcuts and not (method.scan_up_to or method.replicates))
            verdict, length = judge_survival(method, points, values, options, limits=wanted)
            by_method.append(list(self._at_each_time(method, points, verdict, length)))
        return [sums for at_one_time in zip(*by_method, strict=True) for sums in at_one_time]

    def _at_each_time(
        self, method: PointwiseMethod, points: Points, verdict: Verdict, length: Floats | None
    ) -> Iterator[Sums]:
        ended = points.at_risk <= 0
        lacking = ended if self.beyond == "set-aside" else points.beyond_follow_up
        lacking = lacking & (self.beyond != "last-value" and not method.outlasts_follow_up)
        defined = verdict.defined & ~lacking
        for at in range(len(self.times)):
            own = Verdict(verdict.above[:, at], verdict.below[:, at], defined[:, at])
            sums = interval_sums(own, None if length is None else length[:, at])
            aside = int(lacking[:, at].sum()) if self.beyond == "set-aside" else 0
            yield sums._replace(
                undefined=sums.undefined - aside, set_aside=aside, ended_early=ended[:, at].sum()
            )

    def _estimates(self, points: Points, options: Options) -> list[Sums]:
        values = np.array([self.truth.survival(time) for time in self.times])
        errors = [_estimate(name, points, options) - values for name in self.estimators]
        return [
            estimate_sums(error[:, at], errors[0][:, at])
            for at in range(len(self.times))
            for error in errors
        ]


def interval_methods() -> list[str]:
    """The one-sample methods that give an interval."""
    return [n for n in ONE_SAMPLE if not (n in POINTWISE and POINTWISE[n].estimate_only)]


def _with_shortcuts(method: PointwiseMethod | QuantileMethod) -> PointwiseMethod | QuantileMethod:
    """A test that solves an equation on every row is bisected, as it is on a long curve."""
    if isinstance(method, PointwiseMethod) and method.scan_up_to and not method.replicates:
        return replace(method, scan_up_to=BISECT_ABOVE)
    return method


def judge_quantile(
    method: PointwiseMethod | QuantileMethod,
    table: LifeTable,
    p: float,
    value: float,
    options: Options,
) -> Sums:
    """Count the intervals for a quantile. Lengths end with follow-up, as in Slud et al."""
    interval = quantile_interval(method, table, p, options)
    # A lower limit that is not reached says only that the quantile lies beyond follow-up.
    lower, end = interval.lower, table.last_time
    lower = np.where(np.isinf(lower), end, lower)
    upper = np.where(np.isinf(interval.upper), np.maximum(end, lower), interval.upper)
    # A rounded time can equal the true value, which the interval then holds.
    margin = TOLERANCE * value
    verdict = verdict_of(lower - margin, interval.upper + margin, value)
    return interval_sums(verdict, upper - lower, interval.flags.get("upper-not-reached"))


def judge_survival(
    method: PointwiseMethod, points: Points, values: Floats, options: Options, *, limits: bool
) -> tuple[Verdict, Floats | None]:
    """Each interval's verdict on the values and, unless only the test was run, its length."""
    if method.test and not limits:
        return pointwise_verdict(method, points, values, options), None
    found = method.limits(points, options)
    return verdict_of(found.lower, found.upper, values), found.upper - found.lower


def _estimate(name: str, points: Points, options: Options) -> Floats:
    if name in KAPLAN_MEIER:
        return points.survival * np.where(points.beyond_follow_up, KAPLAN_MEIER[name], 1)
    return POINTWISE[name].limits(points, options).estimate
