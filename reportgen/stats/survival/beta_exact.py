"""The exact quantiles of the beta product.

T = -ln W is a sum of exponentials with rates a, whose closed form cancels catastrophically. So
P(T ≤ x) is found as the inverse Laplace transform of Π a / (a + z) / z, by the trapezoidal rule on
a hyperbola through the saddle point. Within 45° of the vertical, no factor of the integrand
exceeds its value at the saddle, whatever the rates, and so nothing cancels.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from reportgen.stats.arrays import Floats, Ints, gather, normal_critical
from reportgen.stats.chunks import Index, in_chunks, leading, row_sums
from reportgen.stats.method import Columns, Limits, Options, Verdict
from reportgen.stats.points import Points
from reportgen.stats.roots import probit, root_between, root_near
from reportgen.stats.survival.beta_factors import event_rates, factor_counts
from reportgen.stats.tails import tail_verdict

# The upper half of the hyperbola, in units of the saddle's width. It leans 24° to the left; the
# step and the range each leave an error of about 1e-13.
_STEP, _LEAN = 0.075, 0.45
_NODES = np.arange(68) * _STEP
_PATH = 1j * np.sinh(_NODES) - _LEAN * (np.cosh(_NODES) - 1)
_WEIGHTS = (1j * np.cosh(_NODES) - _LEAN * np.sinh(_NODES)) * _STEP / np.pi
_WEIGHTS[0] /= 2
# A factor's modulus lies between 0.4 and 100, so this many can share one logarithm.
_FACTORS_AT_ONCE = 64


@dataclass(frozen=True)
class ExponentialSum:
    """Sums of independent exponentials: their rates, shaped (sums, terms), infinite on padding."""

    rates: Floats

    @property
    def mean(self) -> Floats:
        return row_sums(1 / self.rates)

    @property
    def deviation(self) -> Floats:
        return np.sqrt(row_sums(self.rates**-2.0))

    def distribution(self, x: Floats) -> Floats:
        """P(T ≤ x), for x above 0."""
        terms = np.isfinite(self.rates).sum(axis=1) + 1
        log_saddle = root_between(
            lambda u: np.log(x / self._point(np.exp(u))), -np.log(x), np.log(terms / x), 1e-4
        )
        return self._integrate(np.exp(log_saddle), x)

    def quantile(self, deviate: float) -> Floats:
        """The x at which P(T ≤ x) is the normal probability of `deviate`.

        The search runs over the saddle point, from which x follows with no inner search.
        """

        def excess(log_saddle: Floats) -> Floats:
            saddle = np.exp(log_saddle)
            return deviate - probit(self._integrate(saddle, self._point(saddle)))

        # The saddle point of a normal variable with the same variance.
        guess = np.log((np.sqrt(deviate**2 + 4) - deviate) / (2 * self.deviation))
        return self._point(np.exp(root_near(excess, guess, 0.1, tolerance=1e-11, bound=60)))

    def _point(self, saddle: Floats) -> Floats:
        """The x whose integrand has its saddle here."""
        return 1 / saddle + row_sums(1 / (self.rates + saddle[:, np.newaxis]))

    def _integrate(self, saddle: Floats, x: Floats) -> Floats:
        nearness = 1 / (self.rates + saddle[:, np.newaxis])
        width = (saddle**-2.0 + row_sums(nearness**2)) ** -0.5
        offset = width[:, np.newaxis] * _PATH
        height = saddle * x - row_sums(np.log1p(saddle[:, np.newaxis] / self.rates))
        exponent = height[:, np.newaxis] + offset * x[:, np.newaxis]
        product = saddle[:, np.newaxis] + offset
        for start in range(0, nearness.shape[1], _FACTORS_AT_ONCE):
            factors = nearness.T[start : start + _FACTORS_AT_ONCE, :, np.newaxis] * offset
            factors += 1
            if start:
                exponent -= np.log(factors.prod(axis=0))
            else:  # most sums have no second block, and are spared the logarithm
                product *= factors.prod(axis=0)
        terms = np.exp(exponent) / product * _WEIGHTS
        return np.clip(width * row_sums(terms.imag), 0, 1)


def exact_limits(points: Points, options: Options) -> Limits:
    counts, z = factor_counts(points, options), normal_critical(options.level)
    columns = dict(counts)
    for side, deviate, certain in (("lower", z, np.inf), ("upper", -z, 0)):
        found = _on_side(points, counts, side, partial(_quantile, deviate), shared=True)
        for key, values in found.items():
            columns[f"{side}_{key}"] = np.where(np.isnan(values), certain, values)
    lower, upper = np.exp(-columns["lower_hazard"]), np.exp(-columns["upper_hazard"])
    return Limits(points.survival, lower, upper, columns)


def exact_test(points: Points, value: Floats, options: Options) -> Verdict:
    counts = factor_counts(points, options)
    hazard = -np.log(np.clip(np.broadcast_to(value, points.time.shape), 1e-100, 1 - 1e-16))

    def chance(total: ExponentialSum, index: Index) -> Columns:
        return {"mean": total.mean, "chance": total.distribution(hazard[index])}

    shared = np.size(value) == 1
    lower, upper = (_on_side(points, counts, side, chance, shared) for side in ("lower", "upper"))
    columns = {
        **counts,
        "lower_mean": np.nan_to_num(lower["mean"], nan=np.inf),
        "upper_mean": np.nan_to_num(upper["mean"]),
    }
    at_most, at_least = 1 - np.nan_to_num(lower["chance"]), np.nan_to_num(upper["chance"], nan=1)
    return tail_verdict(at_most, at_least, options, columns)


def _quantile(deviate: float, total: ExponentialSum, index: Index) -> Columns:
    return {"mean": total.mean, "hazard": total.quantile(deviate)}


def _on_side(
    points: Points,
    counts: Columns,
    side: str,
    work: Callable[[ExponentialSum, Index], Columns],
    shared: bool,
) -> Columns:
    """`work` on one product at each point; NaN where that product is certainly 0 or 1.

    With `shared`, `work` depends on the product alone.
    """
    events: Ints = counts[f"{side}_events"].astype(np.intp)

    def on_chunk(index: Index) -> Columns:
        rates = leading(event_rates(points.table), index[0], events[index], np.inf)
        if side == "lower":
            rates = np.column_stack([counts["later"][index], rates])
        return work(ExponentialSum(rates), index)

    if side == "lower":
        return in_chunks(on_chunk, counts["later"] > 0, _costs(events))
    # The upper product changes at events only, so a run of points shares one result.
    is_new = (np.diff(events, axis=1, prepend=-1) != 0) | (not shared)
    source = np.maximum.accumulate(np.where(is_new, np.arange(events.shape[1]), 0), axis=1)
    found = in_chunks(on_chunk, is_new & (events > 0), _costs(events))
    return {key: gather(values, source) for key, values in found.items()}


def _costs(events: Ints) -> Ints:
    cells: Ints = np.maximum(events, np.minimum(events + 1, _FACTORS_AT_ONCE) * len(_NODES))
    return cells
