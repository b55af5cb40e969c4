"""Gray's (1988) test that two or more groups have the same cumulative incidence, with ρ = 0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Floats, Ints, divide
from reportgen.stats.hazards.significance import ChiSquare
from reportgen.stats.incidence.aalen_johansen import Incidence, tie_correction
from reportgen.stats.incidence.causes import CauseTable, just_before, sum_after, sum_from


class GrayStratum(NamedTuple):
    causes: CauseTable
    group: Ints  # (samples, subjects), counted from 0


class GrayScores(NamedTuple):
    observed: Floats  # (samples, groups)
    expected: Floats
    covariance: Floats  # (samples, groups, groups), of observed less expected

    @property
    def test(self) -> ChiSquare:
        """A group that is never at risk beside another costs a degree of freedom."""
        values, vectors = np.linalg.eigh(self.covariance)
        floor = 1e-12 * np.maximum(self.observed.sum(axis=1, keepdims=True), 1)
        # The estimate is not a sum of squares, and a handful of tied subjects can make it negative.
        informative = (values > floor) & (values[:, :1] > -floor)
        gap = np.einsum("sgk,sg->sk", vectors, self.observed - self.expected)
        statistic = divide(gap**2, values * informative, 0).sum(axis=1)
        freedom = informative.sum(axis=1)
        return ChiSquare(np.where(freedom > 0, statistic, np.nan), freedom)


def gray(strata: Sequence[GrayStratum], groups: int = 2) -> GrayScores:
    """Each term is summed over the strata."""
    parts = [_scores(_group_curves(stratum, groups)) for stratum in strata]
    return GrayScores(*(np.sum(each, axis=0) for each in zip(*parts, strict=True)))


def _group_curves(stratum: GrayStratum, groups: int) -> Incidence:
    """Each group's curve on the stratum's rows, shaped (samples, groups, rows)."""
    causes = stratum.causes
    member = np.atleast_2d(stratum.group)[:, np.newaxis] == np.arange(groups)[:, np.newaxis]
    return Incidence(
        sum_from(causes.row_sums(member)),
        causes.row_sums(member & causes.table.sample.event[:, np.newaxis]),
        causes.row_sums(member & causes.competes[:, np.newaxis]),
    )


def _scores(curves: Incidence) -> tuple[Floats, Floats, Floats]:
    # How many subjects the group would need, were none censored, to have as many at risk.
    size = divide(curves.at_risk, curves.free_before, 0)
    # Of those, the ones yet to have the event of interest: the subdistribution's risk set.
    risk = size * (1 - just_before(curves.estimate, 0))
    events = curves.events.sum(axis=1, keepdims=True)
    expected = events * divide(risk, risk.sum(axis=1, keepdims=True), 0)
    return curves.events.sum(axis=2), expected.sum(axis=2), _covariance(curves, size, events)


def _covariance(curves: Incidence, size: Floats, events: Floats) -> Floats:
    """Section 2 of the paper: how each group's events of each kind move every group's score."""
    total = size.sum(axis=1, keepdims=True)
    pooled_step = divide(events, total, 0)
    pooled_left = 1 - np.cumsum(pooled_step, axis=2)
    pooled_hazard = divide(pooled_step, just_before(pooled_left, 1), 0)
    share = divide(size, total, 0)
    ratio = divide(pooled_left, curves.event_free, 0)
    own = divide(pooled_step, size, 0) * tie_correction(events, total * curves.free_before)
    other = divide(curves.competing, size**2, 0) * tie_correction(curves.competing, curves.at_risk)

    samples, groups, _ = size.shape
    covariance = np.zeros((samples, groups, groups))
    for source in range(groups):
        one = np.s_[:, source : source + 1]
        direct = size * (np.eye(groups)[:, [source]] - share[one])
        later = sum_after(direct * pooled_hazard)
        by_competing = ratio[one] * later
        by_own = direct + later - by_competing
        covariance += (by_own * own[one]) @ by_own.swapaxes(1, 2)
        covariance += (by_competing * other[one]) @ by_competing.swapaxes(1, 2)
    return covariance
