"""Tests of S(t) = s against the most likely curve that passes through s.

That curve has the hazard d / (r + λ) at each event up to t. Thomas and Grunkemeier (1975) refer
its likelihood to chi-square; Barber and Jennison (1999) take a variance from it.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import betainc

from reportgen.stats.arrays import Floats, chi_square_critical, divide, normal_critical, prepend
from reportgen.stats.chunks import Index, in_chunks, leading, row_sums
from reportgen.stats.method import Columns, Limits, Options, Verdict
from reportgen.stats.points import Points
from reportgen.stats.roots import probit, root_near
from reportgen.stats.tails import tail_verdict

_EDGE = 1e-12  # no constrained curve reaches 0 or 1


@dataclass(frozen=True)
class EventRows:
    """The rows with an event up to each of several points, shaped (points, rows).

    A curve is named by u = ln(λ + k), with k the last row's r - d: every real u gives one, and
    ln S is nearly linear in u where it is small.
    """

    at_risk: Floats
    events: Floats
    survivors: Floats  # k, shaped (points, 1)

    @classmethod
    def up_to(cls, points: Points, index: Index) -> Self:
        table, counts = points.table, points.event_rows[index]
        last = (points.last_event_at_risk[index] - points.last_event_count[index])[:, np.newaxis]
        at_risk = leading(table.event_at_risk, index[0], counts, last + 1)
        return cls(at_risk, leading(table.event_counts, index[0], counts, 0), last)

    @cached_property
    def _gap(self) -> Floats:
        return self.at_risk - self.events - self.survivors

    def multiplier(self, u: Floats) -> Floats:
        return np.exp(u) - self.survivors[:, 0]

    def odds(self, u: Floats) -> Floats:
        """The odds of an event on each row, d / (r + λ - d)."""
        return self.events / (self._gap + np.exp(u)[:, np.newaxis])

    def log_survival(self, u: Floats) -> Floats:
        return -row_sums(np.log1p(self.odds(u)))

    def through(self, value: Floats) -> Floats:
        """The u of the curve that passes through this value."""
        hazard = -np.log(np.clip(value, _EDGE, 1 - _EDGE))
        last = np.sum(self.events, axis=1, where=self._gap == 0)
        # The last row alone gives too little hazard, and all events on that row too much.
        low, high = np.log(last / np.expm1(hazard)), np.log(self.events.sum(axis=1) / hazard)
        # Near Kaplan-Meier, ln S grows by G for each unit of λ.
        k, total = self._slope()
        change = (-hazard - self.log_survival(np.log(k))) / (k * total)
        guess = np.clip(np.log(k) + change, low, high)
        step = np.clip(change**2, 1e-9, 0.5)
        return root_near(lambda u: np.log(hazard / -self.log_survival(u)), guess, step)

    def likelihood_ratio(self, u: Floats) -> Floats:
        """Twice the logarithm of the likelihood ratio against Kaplan-Meier."""
        r, d = self.at_risk, self.events
        shifted = r - self.survivors + np.exp(u)[:, np.newaxis]
        # r ln(1 + λ/r) - (r - d) ln(1 + λ/(r - d)), arranged so that large terms do not cancel.
        change = np.log1p(self.odds(u)) - np.log1p(divide(d, r - d, 0))
        return np.maximum(2 * row_sums(d * np.log(shifted / r) + (r - d) * change), 0)

    def moments(self, u: Floats) -> Columns:
        """The beta with the mean and variance that Kaplan-Meier has under the curve."""
        odds = self.odds(u)
        log_curve = -np.cumsum(np.log1p(odds), axis=1)
        estimate = np.cumprod(1 - self.events / self.at_risk, axis=1)
        ratio = prepend(1, (estimate * np.exp(-log_curve))[:, :-1])
        mean, shortfall = np.exp(log_curve[:, -1]), -np.expm1(log_curve[:, -1])
        variance = mean**2 * row_sums(ratio * odds / self.at_risk)
        size = mean * shortfall / variance - 1
        return {"variance": variance, "a": mean * size, "b": shortfall * size}

    def start(self, deviate: float) -> tuple[Floats, Floats]:
        """A guess at the u that lies this many standard errors from Kaplan-Meier, and a step."""
        k, total = self._slope()
        scale: Floats = np.minimum(1 / (k * np.sqrt(total)), 1)
        return np.log(k) + deviate * scale, scale / 4

    def _slope(self) -> tuple[Floats, Floats]:
        """k and G, with a last r - d of 0 taken as 1."""
        terms = self.events / (self.at_risk * np.maximum(self.at_risk - self.events, 1))
        return np.maximum(self.survivors[:, 0], 1), row_sums(terms)


def likelihood_limits(points: Points, options: Options) -> Limits:
    z = normal_critical(options.level)

    def limit(deviate: float, index: Index) -> Columns:
        rows = EventRows.up_to(points, index)

        def excess(u: Floats) -> Floats:
            return np.copysign(np.sqrt(rows.likelihood_ratio(u)), rows.multiplier(u)) - deviate

        u = root_near(excess, *rows.start(deviate), tolerance=1e-12)
        return {
            "limit": np.exp(rows.log_survival(u)),
            "multiplier": rows.multiplier(u),
            "statistic": rows.likelihood_ratio(u),
        }

    survival, some = points.survival, points.event_rows > 0
    lower = in_chunks(lambda index: limit(-z, index), some & (survival > 0), points.event_rows)
    upper = in_chunks(lambda index: limit(z, index), some, points.event_rows)
    columns = {
        **_last_event(points),
        "lower_multiplier": lower["multiplier"],
        "upper_multiplier": upper["multiplier"],
        "statistic": upper["statistic"],
    }
    return Limits(
        survival,
        np.where(some & (survival > 0), lower["limit"], survival),
        np.where(some, upper["limit"], 1),
        columns,
        {"degenerate": ~some},
    )


def likelihood_test(points: Points, value: Floats, options: Options) -> Verdict:
    value = np.broadcast_to(value, points.time.shape)

    def test(index: Index) -> Columns:
        rows = EventRows.up_to(points, index)
        u = rows.through(value[index])
        return {"multiplier": rows.multiplier(u), "statistic": rows.likelihood_ratio(u)}

    columns = in_chunks(test, points.event_rows > 0, points.event_rows)
    # Before the first event the statistic is NaN, and only S = 1 is accepted.
    rejected = ~(columns["statistic"] <= chi_square_critical(options.level))
    return Verdict(
        above=rejected & (points.survival > value),
        below=rejected & (points.survival < value),
        defined=np.ones_like(rejected),
        columns={**_last_event(points), **columns},
    )


def beta_limits(points: Points, options: Options) -> Limits:
    survival, some = points.survival, points.event_rows > 0
    z = normal_critical(options.level)

    def limit(deviate: float, index: Index) -> Columns:
        rows = EventRows.up_to(points, index)

        def excess(u: Floats) -> Floats:
            beta = rows.moments(u)
            return -probit(betainc(beta["a"], beta["b"], survival[index])) - deviate

        u = root_near(excess, *rows.start(deviate), tolerance=1e-12, bound=60)
        found = {"limit": np.exp(rows.log_survival(u)), "multiplier": rows.multiplier(u)}
        return {**found, **rows.moments(u)}

    lower = in_chunks(lambda index: limit(-z, index), some & (survival > 0), points.event_rows)
    upper = in_chunks(lambda index: limit(z, index), some & (survival > 0), points.event_rows)
    columns = {"survival": survival}
    for key in ("multiplier", "a", "b"):
        columns |= {f"lower_{key}": lower[key], f"upper_{key}": upper[key]}
    return Limits(
        survival,
        np.where(some, lower["limit"], no_event_limit(points, options)),
        np.where(some, upper["limit"], 1),
        columns,
        {"no-event-yet": ~some, "curve-at-zero": survival == 0},
    )


def beta_test(points: Points, value: Floats, options: Options) -> Verdict:
    value = np.broadcast_to(value, points.time.shape)
    survival, some = points.survival, points.event_rows > 0

    def test(index: Index) -> Columns:
        rows = EventRows.up_to(points, index)
        u = rows.through(value[index])
        return {"multiplier": rows.multiplier(u), **rows.moments(u)}

    columns = in_chunks(test, some & (survival > 0), points.event_rows)
    at_most = betainc(columns["a"], columns["b"], survival)
    return tail_verdict(
        np.where(some, 1 - at_most, no_event_chance(points, value)),
        np.where(some, at_most, 1),
        options,
        {"survival": survival, **columns},
        defined=survival > 0,
    )


def no_event_chance(points: Points, value: Floats) -> Floats:
    """The chance of seeing no event, if the curve stays at 1 until t and then drops to `value`.

    With no event yet that is the constrained curve, and this the exact tail of the estimate.
    """
    n = points.table.subjects
    return (1 - (1 - value) * points.carried_at_risk / n) ** n


def no_event_limit(points: Points, options: Options) -> Floats:
    """The value at which that chance is α / 2."""
    n = points.table.subjects
    return np.maximum(1 + n * math.expm1(math.log(options.tail) / n) / points.carried_at_risk, 0)


def _last_event(points: Points) -> Columns:
    return {
        "last_event_at_risk": points.last_event_at_risk,
        "last_event_count": points.last_event_count,
        "survival": points.survival,
    }
