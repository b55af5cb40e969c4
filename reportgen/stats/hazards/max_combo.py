"""MaxCombo: the most extreme of four Fleming-Harrington tests, with its p-value by quadrature."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import owens_t

from reportgen.stats.arrays import Floats, divide
from reportgen.stats.hazards.counts import EventCounts
from reportgen.stats.hazards.log_rank import fleming_harrington, two_group_terms
from reportgen.stats.hazards.significance import Alternative

EXPONENTS = ((0, 0), (1, 0), (0, 1), (1, 1))

# Two deviates whose correlation is this near 1 are one deviate.
_SAME = 1e-12
# A square with sides this far from the origin holds all of a standard normal law. It closes the
# polygons that are open.
_FAR = 40.0
_SQUARE = 0.3 + np.pi / 2 * np.arange(4)


class MaxCombo(NamedTuple):
    deviates: Floats  # in the order of `EXPONENTS`; NaN for a test without variance
    correlation: Floats  # of those that have one

    @property
    def statistic(self) -> float:
        """The largest Z²."""
        return float(np.fmax.reduce(self.deviates**2))

    def p_value(self, alternative: Alternative = "two-sided") -> float:
        deviates = self.deviates[~np.isnan(self.deviates)]
        if not len(deviates):
            return np.nan
        # The weights of (1,0) and (0,1) add up to those of (0,0), so the rank is at most 3.
        values, vectors = np.linalg.eigh(self.correlation)
        axes = np.zeros((len(deviates), 3))
        axes[:, : len(values)] = (vectors * np.sqrt(np.maximum(values, 0)))[:, -3:]
        if alternative == "two-sided":
            return chance_of_maximum(np.vstack([axes, -axes]), np.abs(deviates).max())
        return chance_of_maximum(axes, (-deviates if alternative == "better" else deviates).max())


def max_combo(counts: EventCounts) -> MaxCombo:
    weights = np.array([fleming_harrington(p, q)(counts) for p, q in EXPONENTS])
    expected, variance = two_group_terms(counts)
    covariance = (weights * variance) @ weights.T
    error = np.sqrt(np.diag(covariance))
    kept = error > 0
    return MaxCombo(
        divide(weights @ (counts.events[1] - expected), error),
        covariance[kept][:, kept] / np.outer(error[kept], error[kept]),
    )


def chance_of_maximum(axes: Floats, bound: float) -> float:
    """P(max a·ξ > bound) over the unit vectors a in `axes`, for ξ standard normal in space.

    The maximum's density at z is φ(z) times the sum, over the axes, of the chance that no other
    is above z when that one is at z. Integrating the tail keeps a small p-value's digits.
    """
    axes = axes[~np.tril(axes @ axes.T > 1 - _SAME, -1).any(axis=1)]
    edges = [bound, np.sqrt(bound**2 + 80)] if bound >= 0 else [max(bound, -9), 0, 9]
    nodes, weights = _gauss_rule()
    half = np.diff(edges)[:, np.newaxis] / 2
    z = (np.array(edges[:-1])[:, np.newaxis] + half * (nodes + 1)).ravel()
    largest = sum(_others_below(axis, np.delete(axes, k, axis=0), z) for k, axis in enumerate(axes))
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) * largest
    return min(float((half * weights).ravel() @ density), 1.0)


@cache
def _gauss_rule() -> tuple[Floats, Floats]:
    return leggauss(64)


def _others_below(axis: Floats, others: Floats, z: Floats) -> Floats:
    """Given axis·ξ = z, each other axis cuts a half plane from the two dimensions that remain."""
    others = others[others @ axis > _SAME - 1]  # the opposite axis is below any positive z
    across = others @ np.linalg.svd(axis[np.newaxis])[2][1:].T
    distance = (1 - others @ axis) / np.hypot(*across.T)
    angles = np.append(np.arctan2(across[:, 1], across[:, 0]), _SQUARE)
    return _polygon_chance(angles, np.hstack([np.outer(z, distance), np.full((len(z), 4), _FAR)]))


def _polygon_chance(angles: Floats, distances: Floats) -> Floats:
    """The standard normal chance of each row's polygon, as signed triangles from the origin.

    Side i lies at `distances[:, i]` along its outward normal, whose direction is `angles[i]`.
    """
    turn = angles - angles[:, np.newaxis]
    # A point t along side i is inside side j if t·slope ≤ room.
    room = distances[:, np.newaxis] - distances[:, :, np.newaxis] * np.cos(turn)
    slope, other = np.sin(turn), ~np.eye(len(angles), dtype=np.bool_)
    crossing = room / np.where(np.abs(slope) < 1e-100, 1e-100, slope)
    start = np.where(other & (slope <= -1e-100), crossing, -np.inf).max(axis=2)
    end = np.maximum(np.where(other & (slope > -1e-100), crossing, np.inf).min(axis=2), start)
    tangents = np.array([start, end]) / np.abs(distances)
    wedges = np.arctan(tangents) / (2 * np.pi) - owens_t(distances, tangents)
    return np.asarray((np.sign(distances) * (wedges[1] - wedges[0])).sum(axis=1))
