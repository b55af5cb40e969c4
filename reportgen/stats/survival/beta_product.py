"""The beta product confidence procedure of Fay, Brittain and Proschan (2013), by moments."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol, Self

import numpy as np
from scipy.special import betainc

from reportgen.stats.arrays import Bools, Floats, Ints, count_up_to, divide, gather, prepend
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Columns, Limits, Options, Verdict
from reportgen.stats.points import Points
from reportgen.stats.roots import probit, root_between
from reportgen.stats.survival.beta_factors import factors, grouped_steps
from reportgen.stats.survival.large_beta import beta_quantile
from reportgen.stats.tails import tail_verdict


class Distribution(Protocol):
    """One distribution on [0, 1] for each element of an array."""

    def __getitem__(self, mask: Bools) -> Self: ...

    def quantile(self, probability: float) -> Floats: ...

    def below(self, value: Floats) -> Floats: ...

    def floor(self, probability: float) -> Floats:
        """A cheap bound that the quantile is not less than."""


@dataclass(frozen=True)
class Beta:
    """A beta distribution; a = 0 puts all its mass at 0, and b = 0 at 1."""

    a: Floats
    b: Floats

    def __getitem__(self, mask: Bools) -> "Beta":
        return Beta(self.a[mask], self.b[mask])

    def at(self, positions: Ints) -> "Beta":
        return Beta(*(gather(each, positions) for each in (self.a, self.b)))

    @property
    def mean(self) -> Floats:
        return self.a / (self.a + self.b)

    @property
    def deviation(self) -> Floats:
        size = self.a + self.b
        return np.sqrt(self.a * self.b / (size + 1)) / size

    def quantile(self, probability: float) -> Floats:
        inner = beta_quantile(self.a, self.b, probability)
        return np.where(self.a == 0, 0, np.where(self.b == 0, 1, inner))

    def below(self, value: Floats) -> Floats:
        """The distribution function, except that a mass at 1 is below no value."""
        distance = value - self.mean
        chance: Floats = ((distance > 0) | (self.a == 0)).astype(np.float64)
        # A beta's tails are under exp(-2 (a + b) distance²), which on most rows of a large
        # sample is too small to matter.
        near = ((self.a + self.b) * distance**2 < 20) & (self.a > 0) & (self.b > 0)
        chance[near] = betainc(self.a[near], self.b[near], np.broadcast_to(value, near.shape)[near])
        return chance

    def floor(self, probability: float) -> Floats:
        """Cantelli's inequality."""
        return self.mean - self.deviation * float(np.sqrt(1 / probability - 1))


@dataclass(frozen=True)
class BetaMixture:
    """The equal mixture of two betas."""

    one: Beta
    other: Beta

    def __getitem__(self, mask: Bools) -> "BetaMixture":
        return BetaMixture(self.one[mask], self.other[mask])

    def quantile(self, probability: float) -> Floats:
        ends = self.one.quantile(probability), self.other.quantile(probability)
        low, high, target = np.minimum(*ends), np.maximum(*ends), probit(probability)
        return root_between(lambda x: probit(self.below(x)) - target, low, high, 1e-14)

    def below(self, value: Floats) -> Floats:
        return (self.one.below(value) + self.other.below(value)) / 2

    def floor(self, probability: float) -> Floats:
        return np.minimum(self.one.floor(probability), self.other.floor(probability))


def matched_betas(table: LifeTable) -> tuple[Beta, Beta]:
    """The lower and upper betas, ahead of the first row and then on each row.

    Index them by `Points.rows`. Each has the mean and variance of its product.
    """
    log_mean, log_spread = _log_moments(table)
    later = prepend(table.subjects, table.remaining)
    return _match_with(log_mean, log_spread, later), _match(log_mean, log_spread)


def betas_at(points: Points, options: Options) -> tuple[Beta, Beta]:
    """The lower and upper betas at each point, allowing for the options' grouping."""
    lower, upper, positions = _along_curve(points, options)
    return lower.at(positions), upper.at(positions)


def beta_product(points: Points, options: Options, *, mid_p: bool = False) -> Limits:
    lower_beta, upper_beta, positions = _along_curve(points, options)
    lower_side, upper_side = _sides(lower_beta, upper_beta, mid_p)
    lower, lower_held = _falling_quantile(lower_side, options.tail, positions)
    upper, upper_held = _falling_quantile(upper_side, 1 - options.tail, positions)
    columns = _columns(lower_beta.at(positions), upper_beta.at(positions))
    flags = {"held-monotone": lower_held | upper_held}
    return Limits(points.survival, lower, upper, columns, flags)


def beta_product_test(
    points: Points, value: Floats, options: Options, *, mid_p: bool = False
) -> Verdict:
    """Limits that never rise make each P value the most extreme one so far."""
    lower_beta, upper_beta, positions = _along_curve(points, options)
    lower_side, upper_side = _sides(lower_beta, upper_beta, mid_p)

    def tails(tested: Floats, places: Ints) -> list[Floats]:
        lower = lower_side.below(tested)
        upper = lower if mid_p else upper_side.below(tested)
        most = [np.maximum.accumulate(each, axis=1) for each in (lower, upper)]
        return [gather(each, places) for each in most]

    if np.size(value) == 1:
        lower, upper = tails(value, positions)
    else:
        values = np.broadcast_to(value, positions.shape)
        each = [tails(values[:, [j]], positions[:, [j]]) for j in range(positions.shape[1])]
        lower, upper = np.concatenate(each, axis=2)
    lower_beta, upper_beta = lower_beta.at(positions), upper_beta.at(positions)
    lower = np.where(value < 1, lower, 1)
    return tail_verdict(lower, 1 - upper, options, _parameters(lower_beta, upper_beta))


def median_unbiased(points: Points, options: Options) -> Limits:
    lower_beta, upper_beta, positions = _along_curve(points, options)
    lower, lower_held = _falling_quantile(lower_beta, 0.5, positions)
    upper, upper_held = _falling_quantile(upper_beta, 0.5, positions)
    columns = _parameters(lower_beta.at(positions), upper_beta.at(positions))
    columns |= {"lower_median": lower, "upper_median": upper}
    none = np.full(lower.shape, np.nan)
    flags = {"held-monotone": lower_held | upper_held}
    return Limits((lower + upper) / 2, none, none, columns, flags)


def _log_moments(table: LifeTable) -> tuple[Floats, Floats]:
    r, d = table.at_risk, table.events
    log_mean = prepend(0, np.cumsum(np.log1p(-d / (r + 1)), axis=1))
    # The sum of logarithms of E[B²] / E[B]², which does not cancel as E[W²] - E[W]² would.
    log_spread = prepend(0, np.cumsum(np.log1p(d / ((r - d + 1) * (r + 2))), axis=1))
    return log_mean, log_spread


def _match(log_mean: Floats, log_spread: Floats) -> Beta:
    mean, shortfall = np.exp(log_mean), -np.expm1(log_mean)
    size = divide(shortfall, mean * np.expm1(log_spread), 2) - 1
    return Beta(mean * size, shortfall * size)


def _match_with(log_mean: Floats, log_spread: Floats, later: Floats) -> Beta:
    """The same after one more factor, Beta(`later`, 1)."""
    k = np.maximum(later, 1)
    beta = _match(log_mean - np.log1p(1 / k), log_spread + np.log1p(1 / (k * (k + 2))))
    return Beta(np.where(later > 0, beta.a, 0), np.where(later > 0, beta.b, 1))


_cached_betas = lru_cache(maxsize=1)(matched_betas)


def _along_curve(points: Points, options: Options) -> tuple[Beta, Beta, Ints]:
    """The two betas on every step of the curve, and the step of each point."""
    table = points.table
    if not options.grouping:
        return *_cached_betas(table), points.rows
    steps = grouped_steps(table, options)
    held = factors(steps, options.grouping)
    moments = [gather(each, held.lower_rows) for each in _log_moments(table)]
    lower = _match_with(moments[0], moments[1], held.later)
    positions = count_up_to(steps.time, points.time + table.resolution) - 1
    return lower, _cached_betas(table)[1].at(held.upper_rows), positions


def _sides(lower: Beta, upper: Beta, mid_p: bool) -> tuple[Distribution, Distribution]:
    return (BetaMixture(lower, upper),) * 2 if mid_p else (lower, upper)


def _falling_quantile(
    along: Distribution, probability: float, positions: Ints
) -> tuple[Floats, Bools]:
    """The least quantile up to each position, and whether an earlier step gave it.

    Besides the positions, only steps that are shown to undercut a later one are inverted.
    """
    floor = along.floor(probability)
    asked = np.zeros(floor.shape, dtype=np.bool_)
    np.put_along_axis(asked, positions, True, axis=1)
    values = np.full(floor.shape, -np.inf)
    values[asked] = along[asked].quantile(probability)

    ceiling = np.maximum.accumulate(values[:, ::-1], axis=1)[:, ::-1]
    rival = ~asked & (floor < ceiling)
    rival[rival] = along[rival].below(ceiling[rival]) > probability
    values[~asked] = np.inf
    values[rival] = along[rival].quantile(probability)
    least = gather(np.minimum.accumulate(values, axis=1), positions)
    return least, least < gather(values, positions) - 1e-12


def _parameters(lower: Beta, upper: Beta) -> Columns:
    return {"lower_a": lower.a, "lower_b": lower.b, "upper_a": upper.a, "upper_b": upper.b}


def _columns(lower: Beta, upper: Beta) -> Columns:
    return {
        **_parameters(lower, upper),
        "lower_mean": lower.mean,
        "lower_deviation": lower.deviation,
        "upper_mean": upper.mean,
        "upper_deviation": upper.deviation,
    }
