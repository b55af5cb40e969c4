"""The difference between two curves at chosen times, shaped (samples, times)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import betainc, betaincinv, expit

from reportgen.stats.arrays import Floats, divide
from reportgen.stats.contrast import Interval, normal_interval
from reportgen.stats.method import Options
from reportgen.stats.points import Points
from reportgen.stats.roots import probit, root_between
from reportgen.stats.survival.beta_product import Beta, betas_at

# The tanh-sinh rule on (0, 1), which is not slowed by a quantile function's steep ends.
_GRID = np.linspace(-3, 3, 49)
_NODES = expit(np.pi * np.sinh(_GRID))
_WEIGHTS = np.cosh(_GRID) * _NODES * _NODES[::-1]
_WEIGHTS /= _WEIGHTS.sum()


def wald_difference(group: Points, reference: Points, levels: Sequence[float]) -> list[Interval]:
    """With Greenwood's variances, clipped to [-1, 1]."""
    variance = sum(each.survival**2 * each.greenwood_sum for each in (group, reference))
    difference = group.survival - reference.survival
    intervals = [normal_interval(difference, np.sqrt(variance), level) for level in levels]
    return [
        replace(each, lower=np.maximum(each.lower, -1), upper=np.minimum(each.upper, 1))
        for each in intervals
    ]


def melded_difference(
    group: Points, reference: Points, levels: Sequence[float], grouping: float = 0
) -> list[Interval]:
    """Fay, Proschan and Brittain (2015), on each curve's lower and upper beta."""
    (group_low, group_high), (reference_low, reference_high) = (
        betas_at(each, Options(grouping=grouping)) for each in (group, reference)
    )
    zero = np.zeros(group.time.shape)
    # P(A - B ≤ 0) is 1 if both are the same constant, as a test that cannot reject should have.
    tails = _below(group_low, reference_high, zero), _below(reference_low, group_high, zero)
    p_value = np.minimum(2 * np.minimum(*tails), 1)
    return [
        Interval(
            group.survival - reference.survival,
            _quantile(group_low, reference_high, (1 - level) / 2),
            0 - _quantile(reference_low, group_high, (1 - level) / 2),
            p_value=p_value,
        )
        for level in levels
    ]


def _variance(beta: Beta) -> Floats:
    size = beta.a + beta.b
    return divide(beta.a * beta.b, size**2 * (size + 1), 0)


def _below(one: Beta, other: Beta, limit: Floats) -> Floats:
    """P(one - other ≤ limit), as the mean of the wider one's distribution over the narrower."""
    # one - other = (1 - other) - (1 - one), and 1 - Beta(a, b) is Beta(b, a).
    swap = _variance(one) < _variance(other)
    wide = Beta(np.where(swap, other.b, one.a), np.where(swap, other.a, one.b))
    narrow = Beta(np.where(swap, one.b, other.a), np.where(swap, one.a, other.b))
    # Between these two the integrand is smooth; below it is 0, and above it 1.
    start, stop = _distribution(narrow, -limit), _distribution(narrow, 1 - limit)
    nodes = start[..., np.newaxis] + (stop - start)[..., np.newaxis] * _NODES
    a, b = narrow.a[..., np.newaxis], narrow.b[..., np.newaxis]
    values = np.where(a == 0, 0, np.where(b == 0, 1, betaincinv(a, b, nodes)))
    inner = _distribution(
        Beta(wide.a[..., np.newaxis], wide.b[..., np.newaxis]), values + limit[..., np.newaxis]
    )
    constants = _variance(wide) == 0
    gap = np.subtract(wide.b == 0, narrow.b == 0, dtype=np.float64)
    return np.where(constants, gap <= limit, (stop - start) * (inner @ _WEIGHTS) + 1 - stop)


def _distribution(beta: Beta, x: Floats) -> Floats:
    inner = betainc(beta.a, beta.b, np.clip(x, 0, 1))
    return np.where(beta.a == 0, x >= 0, np.where(beta.b == 0, x >= 1, inner))


def _quantile(one: Beta, other: Beta, probability: float) -> Floats:
    """Of one - other."""
    # Bonferroni's inequality and independence put the quantile between these.
    root = np.sqrt(probability)
    low = one.quantile(probability / 2) - other.quantile(1 - probability / 2)
    high = one.quantile(root) - other.quantile(1 - root)
    return root_between(
        lambda limit: probit(_below(one, other, limit)) - probit(probability), low, high, 1e-11
    )
