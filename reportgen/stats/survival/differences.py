"""The difference and ratio of two curves at chosen times, shaped (samples, times)."""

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

Betas = tuple[Beta, Beta]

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
    columns = _rates(group, reference) | {"standard_error": np.sqrt(variance)}
    return [
        replace(
            each, lower=np.maximum(each.lower, -1), upper=np.minimum(each.upper, 1), columns=columns
        )
        for each in intervals
    ]


def melded_difference(
    group: Points, reference: Points, levels: Sequence[float], grouping: float = 0
) -> list[Interval]:
    """Fay, Proschan and Brittain (2015), on each curve's lower and upper beta."""
    for_lower, for_upper = _melded_pairs(group, reference, grouping)
    p_value = _melded_p_value(for_lower, for_upper)
    return [
        Interval(
            group.survival - reference.survival,
            _quantile(*for_lower, (1 - level) / 2),
            0 - _quantile(*for_upper, (1 - level) / 2),
            columns=_rates(group, reference) | _parameters(for_lower, for_upper),
            p_value=p_value,
        )
        for level in levels
    ]


def melded_ratio(
    group: Points, reference: Points, levels: Sequence[float], grouping: float = 0
) -> list[Interval]:
    """The same for the ratio, whose test of 1 is the difference's test of 0."""
    for_lower, for_upper = _melded_pairs(group, reference, grouping)
    p_value = _melded_p_value(for_lower, for_upper)
    estimate = divide(group.survival, reference.survival)
    intervals, columns = [], _rates(group, reference) | _parameters(for_lower, for_upper)
    for level in levels:
        lower = _ratio_quantile(*for_lower, (1 - level) / 2)
        upper = divide(1, _ratio_quantile(*for_upper, (1 - level) / 2), np.inf)
        flags = {"zero-rate": reference.survival == 0, "ratio-unbounded": np.isinf(upper)}
        intervals.append(Interval(estimate, lower, upper, flags, columns, p_value))
    return intervals


def _melded_pairs(group: Points, reference: Points, grouping: float) -> tuple[Betas, Betas]:
    """Each curve's lower beta with the other's upper: the group's first."""
    (group_low, group_high), (reference_low, reference_high) = (
        betas_at(each, Options(grouping=grouping)) for each in (group, reference)
    )
    return (group_low, reference_high), (reference_low, group_high)


def _rates(group: Points, reference: Points) -> dict[str, Floats]:
    return {"survival": group.survival, "reference_survival": reference.survival}


def _parameters(for_lower: Betas, for_upper: Betas) -> dict[str, Floats]:
    betas = {
        "lower": for_lower[0],
        "upper": for_upper[1],
        "reference_lower": for_upper[0],
        "reference_upper": for_lower[1],
    }
    return {f"{name}_{end}": getattr(beta, end) for name, beta in betas.items() for end in "ab"}


def _melded_p_value(for_lower: Betas, for_upper: Betas) -> Floats:
    zero = np.zeros(for_lower[0].a.shape)
    # P(A - B ≤ 0) is 1 if both are the same constant, as a test that cannot reject should have.
    smaller: Floats = np.minimum(_below(*for_lower, zero), _below(*for_upper, zero))
    return np.minimum(2 * smaller, 1)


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
    inner = _distribution(_widened(wide), _quantiles_at(narrow, nodes) + limit[..., np.newaxis])
    constants = _variance(wide) == 0
    gap = np.subtract(wide.b == 0, narrow.b == 0, dtype=np.float64)
    return np.where(constants, gap <= limit, (stop - start) * (inner @ _WEIGHTS) + 1 - stop)


def _widened(beta: Beta) -> Beta:
    """With one more axis, for the nodes."""
    return Beta(beta.a[..., np.newaxis], beta.b[..., np.newaxis])


def _quantiles_at(beta: Beta, nodes: Floats) -> Floats:
    wide = _widened(beta)
    return np.where(wide.a == 0, 0, np.where(wide.b == 0, 1, betaincinv(wide.a, wide.b, nodes)))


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


def _ratio_below(top: Beta, bottom: Beta, limit: Floats) -> Floats:
    """P(top / bottom ≤ limit), as a mean over whichever varies less in proportion to its size."""
    swap = top.deviation * bottom.mean < bottom.deviation * top.mean
    wide = Beta(np.where(swap, bottom.a, top.a), np.where(swap, bottom.b, top.b))
    narrow = Beta(np.where(swap, top.a, bottom.a), np.where(swap, top.b, bottom.b))
    factor = np.where(swap, 1 / limit, limit)
    # Up to here the integrand P(wide ≤ factor × narrow) is smooth; above, it is 1.
    stop = _distribution(narrow, 1 / factor)
    values = _quantiles_at(narrow, stop[..., np.newaxis] * _NODES)
    inner = _distribution(_widened(wide), values * factor[..., np.newaxis])
    chance = stop * (inner @ _WEIGHTS) + 1 - stop
    return np.where(swap, 1 - chance, chance)


def _ratio_quantile(lower: Beta, upper: Beta, probability: float) -> Floats:
    """Of a lower beta, which may be 0 for certain, over an upper one."""
    found, some = np.zeros(lower.a.shape), lower.a > 0
    top, bottom, root = lower[some], upper[some], np.sqrt(probability)
    low = np.log(top.quantile(probability / 2) / bottom.quantile(1 - probability / 2))
    high = np.log(top.quantile(root) / bottom.quantile(1 - root))

    def excess(log_limit: Floats) -> Floats:
        return probit(_ratio_below(top, bottom, np.exp(log_limit))) - probit(probability)

    found[some] = np.exp(root_between(excess, low, high, 1e-11))
    return found
