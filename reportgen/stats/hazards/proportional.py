"""Whether a hazard ratio changes with time: Grambsch and Therneau's test, and its residuals."""

from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Floats
from reportgen.stats.hazards.counts import EventCounts
from reportgen.stats.hazards.significance import ChiSquare, chi_square
from reportgen.stats.hazards.two_groups import GroupFit

_SPLINE_KNOTS = 4


class Trend(NamedTuple):
    """The score for group × g(t), and its variance given the estimated hazard ratio."""

    score: float
    variance: float

    @property
    def test(self) -> ChiSquare:
        return chi_square(self.score**2 / self.variance, 1) if self.variance else chi_square(0, 0)


class Smooth(NamedTuple):
    scale: Floats
    mean: Floats
    standard_error: Floats


def time_scale(counts: EventCounts, unstratified: EventCounts) -> Floats:
    """g(t) for each row of `counts`: one minus the curve of all its subjects, just before t."""
    row = np.searchsorted(unstratified.time, counts.time, side="right") - 1
    return 1 - unstratified.survival_before[row]


def trend(fit: GroupFit, scale: Floats) -> Trend:
    """The fit must be finite. The variance is 0 if only one time carries information."""
    _, score, information = fit.terms
    centred = scale - scale @ information / information.sum()
    variance = centred**2 @ information
    return Trend(float(centred @ score), float(variance * (variance > 1e-13 * information.sum())))


def scaled_residuals(fit: GroupFit) -> Floats:
    """The scaled Schoenfeld residual of an event, by its group and row.

    The coefficient is added, so that their mean near a time estimates the log hazard ratio then.
    """
    counts = fit.counts
    expected = (counts.events[1] - fit.terms.score) / counts.pooled_events
    scaling = counts.pooled_events.sum() * fit.standard_error**2
    return np.asarray(fit.coefficient + scaling * (np.array([[0], [1]]) - expected))


def smooth_residuals(fit: GroupFit, scale: Floats, points: int) -> Smooth:
    """The least-squares natural cubic spline, with knots at quantiles of the distinct g(t)."""
    counts, distinct = fit.counts, np.unique(scale)
    knots = np.quantile(distinct, np.linspace(0, 1, min(_SPLINE_KNOTS, len(distinct))))
    grid = np.linspace(distinct[0], distinct[-1], points)
    design, wanted = _natural_spline(scale, knots), _natural_spline(grid, knots)
    inverse = np.linalg.pinv((design * counts.pooled_events) @ design.T, hermitian=True)
    sums = (scaled_residuals(fit) * counts.events).sum(axis=0)
    leverage = np.einsum("ip,ij,jp->p", wanted, inverse, wanted)
    error = fit.standard_error * np.sqrt(counts.pooled_events.sum() * leverage)
    return Smooth(grid, wanted.T @ inverse @ (design @ sums), error)


def _natural_spline(x: Floats, knots: Floats) -> Floats:
    """A basis, shaped (knots, points), for x between the outer knots."""
    if len(knots) == 1:
        return np.ones((1, len(x)))
    x, knots = ((each - knots[0]) / (knots[-1] - knots[0]) for each in (x, knots))
    inner = knots[:-1, np.newaxis]
    cubes = np.maximum(x - inner, 0) ** 3 / (1 - inner)
    return np.vstack([np.ones(len(x)), x, cubes[:-1] - cubes[-1]])
