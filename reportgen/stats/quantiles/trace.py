"""G(τ) for a single trial, with the pair of steps that gives it: what a limit is read from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.stats.arrays import TOLERANCE, Floats, Ints
from reportgen.stats.contrast import ContrastScale, contrast
from reportgen.stats.method import Columns
from reportgen.stats.quantiles.dispersion import Dispersion, Window, statistic

NEARBY = 30  # values of τ examined on either side of a limit


@dataclass(frozen=True)
class Trace:
    """G is exact below `ceiling`. Above it, where it is not needed, it is infinite."""

    test: Dispersion
    scale: ContrastScale
    ceiling: float

    @cached_property
    def _windows(self) -> tuple[Window, Window]:
        return self.test.windows(self.ceiling)

    def dispersion(self, taus: Floats) -> Floats:
        return np.array([self._minimum(tau)[0] for tau in taus])

    def breaks(self, near: float, count: int = NEARBY) -> Floats:
        """The values of τ nearest to `near` at which G can change, `count` on either side."""
        group, reference = (_edges(window) for window in self._windows)
        position = np.searchsorted(group, self._moved(reference, near))[:, np.newaxis]
        position = np.clip(position + np.arange(-count, count + 1), 0, len(group) - 1)
        values = np.unique(contrast(self.scale, group[position], reference[:, np.newaxis]))
        values = values[np.isfinite(values)]
        size = reference.mean() if self.scale == "difference" else 1
        values = values[np.diff(values, prepend=-np.inf) > TOLERANCE * size]
        middle = int(np.searchsorted(values, near))
        return values[max(middle - count, 0) : middle + count + 1]

    def around(self, limit: float, count: int) -> Columns:
        """Up to `count` stretches of τ on either side of a limit, each with one minimising pair.

        Under `event-times` G exists at isolated values only, so a stretch is a single value.
        """
        low = high = self.breaks(limit)
        if self.test.search != "event-times":
            # Beyond the last break of all, G stays as it is.
            ahead = [0 if self.scale == "ratio" else -np.inf] * (int((low < limit).sum()) < NEARBY)
            behind = [np.inf] * (int((low > limit).sum()) < NEARBY - 1)
            edges = np.unique(np.concatenate([ahead, low, behind]))
            low, high = edges[:-1], edges[1:]
        inner = np.where(
            np.isinf(low), high - 1, np.where(np.isinf(high), low + 1, (low + high) / 2)
        )
        value, i, j = np.array([self._minimum(tau) for tau in inner]).reshape(-1, 3).T
        fresh = np.ones(len(value), dtype=np.bool_)
        fresh[1:] = (np.diff(i) != 0) | (np.diff(j) != 0) | (self.test.search == "event-times")
        starts = np.flatnonzero(fresh)
        stops = np.append(starts[1:], len(value)) - 1
        middle = int(np.searchsorted(inner[starts], limit))
        shown = slice(max(middle - count, 0), middle + count)
        starts, stops = starts[shown], stops[shown]
        terms = self._terms(i[starts].astype(np.intp), j[starts].astype(np.intp))
        return {
            "tau_from": low[starts],
            "tau_to": high[stops],
            **terms,
            "dispersion": value[starts],
        }

    def _moved(self, time: Floats, tau: float) -> Floats:
        # A ratio of exactly 0 would turn the last step's infinite end into NaN.
        return time + tau if self.scale == "difference" else time * max(tau, 1e-300)

    def _minimum(self, tau: float) -> tuple[float, int, int]:
        """G(τ), and the group's and the reference's step in their windows; -1 if there is none."""
        group, reference = self._windows
        moved = self._moved(reference.start[0], tau)
        slack = TOLERANCE * float(np.abs(_edges(group)).mean())
        # W changes only where a step of one curve or the other begins.
        time = np.concatenate([moved, group.start[0]]) if self.test.search == "all-times" else moved
        i = np.searchsorted(group.start[0], time + slack, side="right") - 1
        j = np.searchsorted(moved, time + slack, side="right") - 1
        inside = (i >= 0) & (j >= 0) & (time + slack < group.end[0, i])
        inside &= time + slack < self._moved(reference.end[0], tau)[j]
        if self.test.search == "event-times":
            inside &= time - slack <= group.start[0, i]
        correlation = (group.direction[0][:, i] * reference.direction[0][:, j]).sum(axis=0)
        w = statistic(group.deviate[0, i], reference.deviate[0, j], correlation)
        w = np.where(inside & (w < self.ceiling), w, np.inf)
        best = int(w.argmin())
        return (w[best], i[best], j[best]) if np.isfinite(w[best]) else (np.inf, -1, -1)

    def _terms(self, i: Ints, j: Ints) -> Columns:
        columns, loadings = {}, []
        curves = self.test.group, self.test.reference
        for side, curve, window, at in zip(
            ("group", "reference"), curves, self._windows, (i, j), strict=True
        ):
            step = window.step[0, at]
            columns[f"{side}_time"] = curve.start[0, step]
            columns[f"{side}_until"] = window.end[0, at]
            columns[f"{side}_survival"] = curve.survival[0, step]
            columns[f"{side}_variance"] = curve.variance[0, step]
            loadings.append(curve.loading[0][:, step])
        columns["covariance"] = (loadings[0] * loadings[1]).sum(axis=0) * self.test.correlated
        return {key: np.where(i >= 0, values, np.nan) for key, values in columns.items()}


def _edges(window: Window) -> Floats:
    edges: Floats = np.append(window.start[0], window.end[0, -1])
    return edges[np.isfinite(edges)]
