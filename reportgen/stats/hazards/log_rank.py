"""The log-rank test with any weight, of two or more groups, plain or stratified."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Floats, divide
from reportgen.stats.hazards.counts import EventCounts
from reportgen.stats.hazards.significance import ChiSquare, chi_square

Weight = Callable[[EventCounts], Floats]


def equal(counts: EventCounts) -> Floats:
    return np.ones(len(counts.time))


def wilcoxon(counts: EventCounts) -> Floats:
    return counts.pooled_at_risk


def tarone_ware(counts: EventCounts) -> Floats:
    return np.sqrt(counts.pooled_at_risk)


def peto_peto(counts: EventCounts) -> Floats:
    factors = 1 - counts.pooled_events / (counts.pooled_at_risk + 1)
    return counts.product_before(factors) * factors


def modified_peto_peto(counts: EventCounts) -> Floats:
    return peto_peto(counts) * counts.pooled_at_risk / (counts.pooled_at_risk + 1)


def fleming_harrington(p: float, q: float) -> Weight:
    return lambda counts: counts.survival_before**p * (1 - counts.survival_before) ** q


class LogRank(NamedTuple):
    """Weighted sums over the event times of all strata."""

    observed: Floats  # (groups,)
    expected: Floats
    covariance: Floats  # (groups, groups)

    @property
    def test(self) -> ChiSquare:
        """A group that is never at risk beside another costs a degree of freedom."""
        values, vectors = np.linalg.eigh(self.covariance)
        informative = values > 1e-12 * values[-1]
        gap = (self.observed - self.expected) @ vectors
        return chi_square(divide(gap**2, values * informative, 0).sum(), informative.sum())

    @property
    def deviate(self) -> float:
        """Of two groups: positive if group 1 has more events than expected."""
        return float(divide(self.observed[1] - self.expected[1], np.sqrt(self.covariance[1, 1])))


def log_rank(counts: EventCounts, weight: Weight = equal) -> LogRank:
    share, weights = counts.at_risk / counts.pooled_at_risk, weight(counts)
    between = (share * (weights**2 * tie_factor(counts))) @ share.T
    np.fill_diagonal(between, 0)
    # Rows sum to 0. Taking the diagonal from that makes it exactly 0 for a group that is alone.
    covariance = np.diag(between.sum(axis=1)) - between
    return LogRank(counts.events @ weights, share @ (weights * counts.pooled_events), covariance)


def tie_factor(counts: EventCounts) -> Floats:
    """d (r - d) / (r - 1): the hypergeometric variance, but for the groups' shares."""
    r, d = counts.pooled_at_risk, counts.pooled_events
    return divide(d * (r - d), r - 1, 0)


def two_group_terms(counts: EventCounts) -> tuple[Floats, Floats]:
    """Group 1's expected events at each time, and their variance."""
    shares = counts.at_risk / counts.pooled_at_risk
    return shares[1] * counts.pooled_events, shares[0] * shares[1] * tie_factor(counts)
