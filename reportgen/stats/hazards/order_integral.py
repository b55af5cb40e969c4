"""The chance that tied events all precede the others at risk: a term of the exact likelihood.

With a the relative risk of a tied event over the sum of the survivors', the chance is the
integral of exp(-u) Π (1 - exp(-u a)) over u > 0. In s = ln u the integrand is smooth and
log-concave, so the trapezoid rule converges geometrically over the stretch where it matters.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Bools, Floats, Ints

# The integrand is followed until its logarithm has fallen this far from its peak.
_DEPTH = 28.0
_FIRST_STEPS, _MOST_STEPS = 28, 1792
# Halving the step squares the error, so agreement to this leaves about 1e-10.
_AGREEMENT = 1e-5
_CELLS_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class TiedEvents:
    """Entries in order of their tie; an entry stands for `count` events with equal covariates."""

    sizes: Ints  # entries in each tie
    ratio: Floats  # a
    count: Floats
    contrast: Floats  # (covariates, entries): the derivatives of ln a

    @cached_property
    def starts(self) -> Ints:
        return np.cumsum(self.sizes) - self.sizes

    def total(self, values: Floats) -> Floats:
        """Sums over each tie's entries."""
        return np.add.reduceat(values, self.starts, axis=-1)

    def spread(self, values: Floats) -> Floats:
        """Each tie's value, for each of its entries."""
        return np.repeat(values, self.sizes, axis=-1)

    def select(self, ties: Ints) -> tuple["TiedEvents", Ints]:
        sizes = self.sizes[ties]
        shift = np.repeat(self.starts[ties] - (np.cumsum(sizes) - sizes), sizes)
        at = np.arange(len(shift)) + shift
        return TiedEvents(sizes, self.ratio[at], self.count[at], self.contrast[:, at]), at


class Integrals(NamedTuple):
    """The logarithms of some ties' integrals, and the parts of their derivatives."""

    ties: Ints
    entries: Ints
    value: Floats  # of each tie
    slope: Floats  # of each entry: the mean first derivative of the log integrand by ln a
    bend: Floats  # and the mean second derivative
    # (covariates, nodes, ties): its squares add up to the variance of the log integrand's score.
    scatter: Floats


def order_integrals(tied: TiedEvents) -> Iterator[Integrals]:
    """Every tie once, a few at a time, with more nodes for those that need them."""
    low, high = _stretch(tied)
    pending, steps = np.arange(len(tied.sizes)), _FIRST_STEPS
    while len(pending):
        block = np.cumsum(tied.sizes[pending]) * steps // _CELLS_AT_ONCE
        unsettled = []
        for ties in np.split(pending, np.flatnonzero(np.diff(block)) + 1):
            part, entries = tied.select(ties)
            settled, value, slope, bend, scatter = _trapezoid(part, low[ties], high[ties], steps)
            settled |= steps >= _MOST_STEPS
            own = np.repeat(settled, part.sizes)
            unsettled.append(ties[~settled])
            yield Integrals(
                ties[settled],
                entries[own],
                value[settled],
                slope[own],
                bend[own],
                scatter[:, :, settled],
            )
        pending, steps = np.concatenate(unsettled), 2 * steps


def _integrand(tied: TiedEvents, s: Floats) -> tuple[Floats, Floats, Floats]:
    """Its logarithm for each tie, and each entry's first two derivatives by ln a."""
    u = np.exp(s)
    x = np.clip(tied.spread(u) * tied.ratio, 1e-300, 700)
    failed = -np.expm1(-x)
    quotient = x / failed
    slope = quotient - x  # x / (exp(x) - 1)
    slope *= tied.count
    return s - u + tied.total(np.log(failed) * tied.count), slope, slope * (1 - quotient)


def _stretch(tied: TiedEvents) -> tuple[Floats, Floats]:
    """Values of s on either side of the peak, beyond which the integrand is negligible."""
    # At the peak u = 1 + Σ slope. That equation is concave in u, and this start lies below its
    # root, from where Newton's method rises steadily.
    u = np.maximum((1 + tied.total(tied.count)) / (1 + tied.total(tied.count * tied.ratio) / 2), 1)
    for _ in range(100):
        peak, slope, bend = _integrand(tied, np.log(u))
        rise, curvature = 1 - u + tied.total(slope), u - tied.total(bend)
        if (rise**2 < 0.01 * curvature).all():
            break
        u *= 1 + rise / curvature
    s = np.log(u) + np.array([[-1], [1]]) * np.sqrt(2 * _DEPTH / curvature)
    # By concavity a tangent never stops short of the depth.
    for _ in range(100):
        value, slope, _ = _integrand(tied, s)
        beyond = peak - _DEPTH - value
        s += beyond / (1 - np.exp(s) + tied.total(slope))
        if np.abs(beyond).max() < _DEPTH / 2:
            break
    return s[0], s[1]


def _trapezoid(
    tied: TiedEvents, low: Floats, high: Floats, steps: int
) -> tuple[Bools, Floats, Floats, Floats, Floats]:
    logs, slope, bend = _integrand(tied, np.linspace(low, high, steps, endpoint=False))
    peak = logs.max(axis=0)
    weights = np.exp(logs - peak)
    total = weights.sum(axis=0)
    weights /= total
    scores = np.array([tied.total(slope * each) for each in tied.contrast])
    scores -= (scores * weights).sum(axis=1, keepdims=True)
    by_entry = tied.spread(weights)
    # d events can give the integrand a cliff as narrow as 1 / ln d, too low to show in the halves.
    fine = (high - low) / steps * np.log1p(tied.total(tied.count)) < 1
    return (
        fine & (np.abs(2 * weights[::2].sum(axis=0) - 1) < _AGREEMENT),
        peak + np.log(total * (high - low) / steps),
        np.einsum("ne,ne->e", by_entry, slope),
        np.einsum("ne,ne->e", by_entry, bend),
        scores * np.sqrt(weights),
    )
