"""Cox's model of a group against the reference, from the counts at each event time.

With the group as the only covariate the likelihood needs no more than those counts, whatever the
number of subjects and strata. It also comes apart by time, as the residuals need.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from reportgen.stats.arrays import Floats, runs
from reportgen.stats.hazards.counts import EventCounts
from reportgen.stats.hazards.likelihood import Ties
from reportgen.stats.hazards.order_integral import TiedEvents, order_integrals

_MOST_STEPS = 100
_LONGEST_STEP = 3.0


class Terms(NamedTuple):
    """Each event time's part of the log likelihood and of its two derivatives."""

    value: Floats
    score: Floats
    information: Floats


Likelihood = Callable[[float], Terms]


@dataclass(frozen=True)
class GroupFit:
    counts: EventCounts
    likelihood: Likelihood
    # The log hazard ratio: infinite if the likelihood rises for ever, and NaN if it is flat.
    coefficient: float

    @cached_property
    def terms(self) -> Terms:
        """At the maximum, which must be finite."""
        return self.likelihood(self.coefficient)

    @property
    def standard_error(self) -> float:
        finite = np.isfinite(self.coefficient)
        return float(self.terms.information.sum() ** -0.5) if finite else np.nan

    def log_likelihood(self, coefficient: float) -> float:
        return float(self.likelihood(coefficient).value.sum())


def fit_groups(counts: EventCounts, ties: Ties = "breslow") -> GroupFit:
    untied = counts.pooled_events.max(initial=0) <= 1
    likelihood = (_breslow if untied else _LIKELIHOODS[ties])(counts)
    # An event speaks for a higher hazard only against someone of the other group. The two exact
    # likelihoods count that someone only if they survive the time.
    rivals = counts.at_risk - counts.events * (ties in ("exact", "discrete"))
    for_lower, for_higher = map(np.any, (counts.events > 0) & (rivals[::-1] > 0))
    if for_lower and for_higher:
        return GroupFit(counts, likelihood, _maximum(likelihood))
    return GroupFit(counts, likelihood, -np.inf if for_lower else np.inf if for_higher else np.nan)


def _maximum(likelihood: Likelihood) -> float:
    """Newton's method, kept between the points that are known to lie either side."""
    beta, low, high = 0.0, -np.inf, np.inf
    for _ in range(_MOST_STEPS):
        _, score, information = likelihood(beta)
        step = float(np.clip(score.sum() / information.sum(), -_LONGEST_STEP, _LONGEST_STEP))
        if abs(step) < 1e-8:
            return beta + step
        low, high = (beta, high) if step > 0 else (low, beta)
        beta = beta + step if low < beta + step < high else (low + high) / 2
    return beta


def _breslow(counts: EventCounts) -> Likelihood:
    (r0, r1), d1, d = counts.at_risk, counts.events[1], counts.pooled_events

    def terms(beta: float) -> Terms:
        log_total, share, variance = _risk_set(r0, r1, beta)
        return Terms(d1 * beta - d * log_total, d1 - d * share, d * variance)

    return terms


def _efron(counts: EventCounts) -> Likelihood:
    """The k-th of d tied events finds k/d of each of them gone."""
    # A time's first event finds the whole risk set, and most times have no other.
    rows = np.flatnonzero(counts.pooled_events > 1)
    later = counts.pooled_events[rows].astype(np.intp) - 1
    starts, position = runs(later)
    row = np.repeat(rows, later)
    gone = (position + 1) / counts.pooled_events[row]
    (r0, r1), d1 = counts.at_risk, counts.events[1]
    left0, left1 = counts.at_risk[:, row] - gone * counts.events[:, row]

    def terms(beta: float) -> Terms:
        log_total, share, variance = sums = _risk_set(r0, r1, beta)
        for total, more in zip(sums, _risk_set(left0, left1, beta), strict=True):
            total[rows] += np.add.reduceat(more, starts)
        return Terms(d1 * beta - log_total, d1 - share, variance)

    return terms


def _discrete(counts: EventCounts) -> Likelihood:
    """Given their total, the group's events follow the noncentral hypergeometric law."""
    d1, d = counts.events[1], counts.pooled_events
    fewest = np.maximum(d - counts.at_risk[0], 0)
    sizes = (np.minimum(d, counts.at_risk[1]) - fewest + 1).astype(np.intp)
    starts, position = runs(sizes)
    k = position + np.repeat(fewest, sizes)
    r0, r1 = np.repeat(counts.at_risk, sizes, axis=1)
    log_subsets = _log_choose(r1, k) + _log_choose(r0, np.repeat(d, sizes) - k)
    excess = k - np.repeat(d1, sizes)

    def terms(beta: float) -> Terms:
        logs = log_subsets + beta * excess
        peak = np.maximum.reduceat(logs, starts)
        weights = np.exp(logs - np.repeat(peak, sizes))
        total = np.add.reduceat(weights, starts)
        mean = np.add.reduceat(weights * excess, starts) / total
        squares = np.add.reduceat(weights * (excess - np.repeat(mean, sizes)) ** 2, starts)
        return Terms(-peak - np.log(total), -mean, squares / total)

    return terms


def _exact(counts: EventCounts) -> Likelihood:
    d, survivors = counts.pooled_events, counts.at_risk - counts.events
    rows = np.flatnonzero((d > 1) & survivors.any(axis=0))
    count = counts.events[:, rows].T.ravel()
    group, tie = np.tile([0.0, 1.0], len(rows)), np.repeat(rows, 2)
    single = _breslow(counts)

    def terms(beta: float) -> Terms:
        # If nobody survives a time, every order of its events is possible, and it adds nothing.
        value, score, information = (x * (d == 1) for x in single(beta))
        if not len(rows):
            return Terms(value, score, information)
        log_total, share, variance = _risk_set(survivors[0, tie], survivors[1, tie], beta)
        contrast = group - share
        ratio = np.exp(beta * group - log_total)
        tied = TiedEvents(np.full(len(rows), 2), ratio, count, contrast[np.newaxis])
        for part in order_integrals(tied):
            at, z = rows[part.ties], contrast[part.entries]
            curvature = part.slope * variance[part.entries] - part.bend * z**2
            value[at] = part.value
            score[at] = (part.slope * z).reshape(-1, 2).sum(axis=1)
            information[at] = curvature.reshape(-1, 2).sum(axis=1) - (part.scatter[0] ** 2).sum(0)
        return Terms(value, score, information)

    return terms


_LIKELIHOODS = {"breslow": _breslow, "efron": _efron, "exact": _exact, "discrete": _discrete}


def _risk_set(r0: Floats, r1: Floats, beta: float) -> tuple[Floats, Floats, Floats]:
    """The logarithm of the summed relative risks, and the mean and variance of the group."""
    risk = r1 * np.exp(beta)
    total = r0 + risk
    share = risk / total
    return np.log(total), share, share * (r0 / total)


def _log_choose(n: Floats, k: Floats) -> Floats:
    return np.asarray(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1))
