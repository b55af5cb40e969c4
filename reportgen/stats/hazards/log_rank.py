"""The log-rank test of two or more groups, plain or stratified."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Floats, divide
from reportgen.stats.hazards.cox import ChiSquare
from reportgen.stats.hazards.risk_sets import Cohort, leading_sums


class LogRank(NamedTuple):
    observed: Floats  # (samples, groups)
    expected: Floats
    covariance: Floats  # (samples, groups, groups)

    @property
    def test(self) -> ChiSquare:
        """A group that is never at risk beside another costs a degree of freedom."""
        values, vectors = np.linalg.eigh(self.covariance)
        informative = values > 1e-12 * np.maximum(self.observed.sum(axis=1, keepdims=True), 1)
        gap = np.einsum("sgk,sg->sk", vectors, self.observed - self.expected)
        statistic = divide(gap**2, values * informative, 0).sum(axis=1)
        freedom = informative.sum(axis=1)
        return ChiSquare(np.where(freedom > 0, statistic, np.nan), freedom)


def log_rank(strata: Sequence[Cohort], groups: int = 2) -> LogRank:
    """The one covariate is the subject's group, counted from 0."""
    samples = len(strata[0].covariates)
    observed, expected = np.zeros((samples, groups)), np.zeros((samples, groups))
    covariance = np.zeros((samples, groups, groups))
    for stratum in strata:
        sets = stratum.risk_sets
        r, d = sets.at_risk, sets.events
        share = np.empty((samples, groups, r.shape[1]))
        for group in range(groups):
            member = sets.covariates == group
            share[:, group] = leading_sums(member.astype(np.float64), r)[:, 0] / r
            observed[:, group] += (member[:, 0] & sets.event).sum(axis=1)
        weight = divide(d * (r - d), r - 1, 0)
        expected += np.einsum("sgm,sm->sg", share, d)
        covariance += np.eye(groups) * (share @ weight[:, :, np.newaxis])
        share *= np.sqrt(weight)[:, np.newaxis]
        covariance -= share @ share.swapaxes(1, 2)
    return LogRank(observed, expected, covariance)
