"""Minimum-dispersion intervals (Su and Wei 1993; Chen and Chang 2007), exact over the steps.

W is constant on each pair of steps, one from each curve. It is at least the squared deviate of
either step, so only the steps near each quantile can be accepted: about √n of them, n pairs in all.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from reportgen.stats.arrays import (
    TOLERANCE,
    Bools,
    Floats,
    Ints,
    chi_square_critical,
    divide,
    first,
    last,
)
from reportgen.stats.contrast import (
    LEAST,
    NULL,
    ContrastScale,
    Interval,
    contrast,
    quantile_contrast,
    snap_to_null,
    unbounded,
)
from reportgen.stats.quantiles.conditional_curves import Curve

Search = Literal["all-times", "event-times", "reference-event-times"]

PAIRS_AT_ONCE = 1 << 16  # bounds the memory, and keeps the work in the processor's cache


@dataclass(frozen=True)
class Window:
    """Consecutive steps of a curve, shaped (samples, steps), standardised about 1 - p."""

    step: Ints  # positions on the curve
    start: Floats
    end: Floats
    deviate: Floats  # (S - (1 - p)) / σ; NaN on a step that is not searched
    direction: Floats  # (samples, covariates, steps); two steps' product is their correlation


@dataclass(frozen=True)
class Dispersion:
    """The test of "the p-quantiles are these two times", on two curves."""

    group: Curve
    reference: Curve
    p: float
    search: Search
    correlated: bool  # the curves come from one fit

    def windows(self, ceiling: float) -> tuple[Window, Window]:
        """The steps of the group and of the reference on which W can be below `ceiling`."""
        return (
            self._window(self.group, ceiling, from_zero=self.search != "event-times"),
            self._window(self.reference, ceiling, from_zero=self.search == "all-times"),
        )

    def deviate(self, curve: Curve) -> Floats:
        return divide(curve.survival - (1 - self.p), np.sqrt(curve.variance))

    def _window(self, curve: Curve, ceiling: float, *, from_zero: bool) -> Window:
        end = np.hstack([curve.start[:, 1:], np.full((len(curve.start), 1), np.inf)])
        # Padding has no length, and nor has the first step when there is an event at time 0.
        searched = curve.start < end
        if not from_zero:
            searched &= curve.survival < 1
        deviate = np.where(searched, self.deviate(curve), np.nan)
        near = deviate**2 < ceiling
        low = first(near)
        width = max(int((last(near) - low).max()) + 1, 1)
        step = np.minimum(low, near.shape[1] - width)[:, np.newaxis] + np.arange(width)
        start, end, deviate, variance = (
            np.take_along_axis(values, step, axis=1)
            for values in (curve.start, end, deviate, curve.variance)
        )
        loading = curve.loading if self.correlated else curve.loading[:, :0]
        loading = np.take_along_axis(loading, step[:, np.newaxis], axis=2)
        return Window(
            step, start, end, deviate, divide(loading, np.sqrt(variance)[:, np.newaxis], 0)
        )


def statistic(u: Floats, v: Floats, correlation: Floats | None) -> Floats:
    """W from the deviates of two steps."""
    if correlation is None:
        return u**2 + v**2
    return (u - correlation * v) ** 2 / np.maximum(1 - correlation**2, 1e-300) + v**2


class Runs(NamedTuple):
    """Stretches of the group's steps that are accepted together with one step of the reference."""

    sample: Ints  # in order
    reference: Ints
    first: Ints
    last: Ints


def dispersion_intervals(
    test: Dispersion,
    quantiles: tuple[Floats, Floats],
    levels: Sequence[float],
    scales: Sequence[ContrastScale],
) -> dict[tuple[ContrastScale, float], Interval]:
    """The hull of {τ: G(τ) < χ²} at each level and on each scale, from one pass over the pairs."""
    critical = [chi_square_critical(level) for level in levels]
    group, reference = test.windows(max(critical))
    return {
        (scale, level): _interval(group, reference, runs, quantiles, scale, test.search)
        for level, runs in zip(levels, _accepted(group, reference, critical), strict=True)
        for scale in scales
    }


def _accepted(group: Window, reference: Window, critical: Sequence[float]) -> list[Runs]:
    samples, width = group.start.shape
    height = reference.start.shape[1]
    rows = min(max(PAIRS_AT_ONCE // width, 1), height)
    block = max(PAIRS_AT_ONCE // (width * height), 1)
    found: list[list[Ints]] = [[] for _ in critical]
    for low in range(0, samples, block):
        some = slice(low, low + block)
        for top in range(0, height, rows):
            part = slice(top, top + rows)
            correlation = None
            if group.direction.shape[1]:
                across = reference.direction[some, :, part].swapaxes(1, 2)
                correlation = across @ group.direction[some]
            u, v = group.deviate[some, np.newaxis], reference.deviate[some, part, np.newaxis]
            w = statistic(u, v, correlation)
            # A rejected step on either side makes every run start and stop within its row.
            accepted = np.zeros((*w.shape[:2], width + 2), dtype=np.bool_)
            for edges, value in zip(found, critical, strict=True):
                np.less(w, value, out=accepted[:, :, 1:-1])
                changes = np.flatnonzero(accepted[:, :, 1:] != accepted[:, :, :-1])
                edges.append(changes + (low * height + top) * (width + 1))
    runs = []
    for edges in found:
        row, step = np.divmod(np.concatenate(edges), width + 1)
        runs.append(Runs(*np.divmod(row[::2], height), step[::2], step[1::2] - 1))
    return runs


def _interval(
    group: Window,
    reference: Window,
    runs: Runs,
    quantiles: tuple[Floats, Floats],
    scale: ContrastScale,
    search: Search,
) -> Interval:
    count = np.bincount(runs.sample, minlength=len(group.start))
    slots = np.arange(max(int(count.max()), 1)) < count[:, np.newaxis]

    def by_sample(values: Floats, steps: Ints) -> Floats:
        packed = np.full(slots.shape, np.nan)
        packed[slots] = values[runs.sample, steps]
        return packed

    def stretches(
        early: Floats, late: Floats, soon: Floats, until: Floats
    ) -> tuple[Floats, Floats]:
        low, high = contrast(scale, early, until, LEAST[scale]), contrast(scale, late, soon, np.inf)
        return np.where(slots, low, np.nan), np.where(slots, high, np.nan)

    early, late = by_sample(group.start, runs.first), by_sample(group.end, runs.last)
    soon, until = (by_sample(times, runs.reference) for times in (reference.start, reference.end))
    low, high = stretches(early, late, soon, soon if search == "reference-event-times" else until)
    size = np.fmax.reduce(soon, axis=1)
    # Event times alone give isolated values of τ, so their gaps are judged on whole steps.
    disconnected = _has_gap(low, high, TOLERANCE * (size[:, None] if scale == "difference" else 1))
    cut_short = (until == np.inf) & (search != "all-times")
    if search == "event-times":
        cut_short |= late == np.inf
        low, high = stretches(early, by_sample(group.start, runs.last), soon, soon)
    lower = snap_to_null(scale, np.fmin.reduce(low, axis=1), size)
    upper = snap_to_null(scale, np.fmax.reduce(high, axis=1), size)

    estimate, flags = quantile_contrast(scale, *quantiles)
    lower_open, upper_open = search == "all-times", search != "event-times"
    flags |= unbounded(lower, upper, scale) | {
        "none-accepted": (count == 0) & ~flags["quantile-not-reached"],
        "disconnected": disconnected,
        "last-step-accepted": cut_short.any(axis=1),
        "estimate-outside": (estimate < lower) | (estimate > upper),
        "open-at-null": (lower_open & (lower == NULL[scale]))
        | (upper_open & (upper == NULL[scale])),
    }
    return Interval(estimate, lower, upper, flags, lower_open=lower_open, upper_open=upper_open)


def _has_gap(low: Floats, high: Floats, slack: Floats | float) -> Bools:
    # The first k stretches to start leave a gap only if they are also the first k to stop.
    gaps = np.sort(low, axis=1)[:, 1:] > np.sort(high, axis=1)[:, :-1] + slack
    return np.asarray(gaps.any(axis=1))
