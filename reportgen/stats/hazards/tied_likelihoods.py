"""One stratum's partial likelihood under the other three rules for ties, for a single sample."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from reportgen.stats.arrays import Floats, Ints, runs
from reportgen.stats.hazards.likelihood import (
    Breslow,
    Derivatives,
    relative_risk,
)
from reportgen.stats.hazards.order_integral import TiedEvents, order_integrals
from reportgen.stats.hazards.risk_sets import RiskSets

# Terms whose logarithms lie within this of each other can share a scale without underflow.
_LOG_RANGE = 500


@dataclass(frozen=True)
class _OneSample:
    sets: RiskSets

    def __post_init__(self) -> None:
        if len(self.covariates) != 1:
            raise ValueError("Only Breslow's likelihood takes a batch of samples.")

    @property
    def covariates(self) -> Floats:
        return self.sets.covariates

    def select(self, samples: Ints) -> Self:
        return self


class Efron(_OneSample):
    """The k-th of d tied events finds k/d of each of them gone from the risk set.

    Its denominator is the risk set's sum less k/d of the tied events' sum. So only numbers, and
    no vectors of covariates, need to be worked out for each event.
    """

    @cached_property
    def _rows(self) -> tuple[Ints, Floats, Floats]:
        """Each event time's last subject at risk, its events, and the covariates of all events."""
        sets = self.sets
        return sets.at_risk[0] - 1, sets.events[0], self.covariates[0] @ sets.event[0]

    @cached_property
    def _ties(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Each tie's row, size and first place among the tied events; and for those, k/d."""
        rows = np.flatnonzero(self.sets.events[0] > 1)
        sizes = self.sets.events[0, rows].astype(np.intp)
        starts, position = runs(sizes)
        return rows, sizes, starts, position / np.repeat(sizes, sizes)

    def derivatives(self, beta: Floats) -> Derivatives:
        (last, count, observed), (rows, sizes, starts, gone) = self._rows, self._ties
        x, risk = self.covariates[0], relative_risk(beta, self.covariates)[0, 0]
        survivors = last[rows] - sizes  # the last of them, or -1
        running, work = np.cumsum(risk), x * risk
        np.cumsum(work, axis=1, out=work)
        total, mean = running[last], work.take(last, axis=1)
        # The tied events' share of the risk, and of the weighted covariates, in their risk set.
        share = 1 - running[survivors] * (survivors >= 0) / total[rows]
        mean /= total
        own = mean[:, rows] - work[:, survivors] * ((survivors >= 0) / total[rows])

        left = 1 - gone * np.repeat(share, sizes)
        first, second = 1 / left, gone / left
        sums = [
            np.add.reduceat(each, starts)
            for each in (first, second, first**2, first * second, second**2)
        ]
        times, squares = count.copy(), count.copy()
        times[rows], squares[rows] = sums[0], sums[2]
        ends = np.zeros(len(risk))
        ends[last] = times / total
        exposure = np.cumsum(ends[::-1])[::-1]
        exposure[np.repeat(survivors + 1 - starts, sizes) + np.arange(len(gone))] -= np.repeat(
            sums[1] / total[rows], sizes
        )
        exposure *= risk
        mixed = (mean[:, rows] * sums[3]) @ own.T
        between = (mean * squares) @ mean.T - mixed - mixed.T + (own * sums[4]) @ own.T
        return (
            beta @ observed - count @ np.log(total) - np.log(left).sum(),
            (observed - mean @ times + own @ sums[1])[np.newaxis],
            (np.multiply(x, exposure, out=work) @ x.T - between)[np.newaxis],
        )


class Exact(_OneSample):
    """Tied events happened in some order, which is not known."""

    @cached_property
    def _ties(self) -> tuple[Ints, Ints, Ints]:
        """For each tie that someone survives: its events and survivors; and all their events."""
        r, d = self.sets.at_risk[0], self.sets.events[0].astype(np.intp)
        kept = (d > 1) & (r > d)
        r, d = r[kept], d[kept]
        return d, r - d, np.repeat(r - d, d) + runs(d)[1]

    @cached_property
    def _untied(self) -> Breslow:
        sets, alone = self.sets, self.sets.events == 1
        observed = self.covariates[:, :, sets.at_risk[alone] - 1].sum(axis=2)
        return Breslow(self.covariates, observed, alone * 1.0, sets.at_risk)

    def derivatives(self, beta: Floats) -> Derivatives:
        value, score, information = self._untied.derivatives(beta)
        sizes, survivors, subjects = self._ties
        if not len(sizes):
            return value, score, information
        x, risk = self.covariates[0], relative_risk(beta, self.covariates)[0, 0]
        total = np.cumsum(risk)[survivors - 1]
        mean = np.cumsum(x * risk, axis=1)[:, survivors - 1] / total
        contrast = x[:, subjects] - np.repeat(mean, sizes, axis=1)
        ratio = risk[subjects] / np.repeat(total, sizes)
        tied = TiedEvents(sizes, ratio, np.ones(len(ratio)), contrast)

        slope, bend = np.empty((2, len(ratio)))
        for part in order_integrals(tied):
            value += part.value.sum()
            slope[part.entries], bend[part.entries] = part.slope, part.bend
            scatter = part.scatter.reshape(len(x), -1)
            information -= scatter @ scatter.T
        # Each tie adds its survivors' covariance, as often as the sum of its slopes.
        count = tied.total(slope)
        exposure = np.cumsum(np.bincount(survivors - 1, count / total, len(risk))[::-1])[::-1]
        information += (x * (risk * exposure)) @ x.T - (mean * count) @ mean.T
        return value, score + contrast @ slope, information - (contrast * bend) @ contrast.T


class Discrete(_OneSample):
    """Time is discrete, and the d events are a subset of the risk set.

    The denominator sums a product of relative risks over all subsets of size d. Those of size k
    whose last member is subject i are that subject with any k - 1 of the earlier ones, so running
    sums over the subjects lead from each size to the next, for all risk sets at once.
    """

    def derivatives(self, beta: Floats) -> Derivatives:
        r, d = self.sets.at_risk[0], self.sets.events[0]
        x, log_risk = self.covariates[0], np.log(relative_risk(beta, self.covariates)[0, 0])
        size, event = len(x), self.sets.event[0]
        value, score = log_risk[event].sum(), x[:, event].sum(axis=1)
        one, other = np.triu_indices(size)
        packed = np.zeros(len(one))

        # Column i is for the subsets of the first k + i subjects: the logarithm of their sum, and
        # the weighted means of their summed covariates and of the products of those sums.
        log_sum, moments = np.zeros(len(log_risk)), np.zeros((size + len(one), len(log_risk)))
        for k in range(1, int(d.max()) + 1):
            added = slice(k - 1, r[d >= k].max())
            last = x[:, added]
            moments = moments[:, : last.shape[1]]
            sums, products = moments[:size], moments[size:]
            products += sums[one] * last[other]
            sums += last
            products += last[one] * sums[other]
            log_sum = _running_means(log_sum[: last.shape[1]] + log_risk[added], moments)
            at = r[d == k] - k
            mean = sums[:, at]
            value -= log_sum[at].sum()
            score -= mean.sum(axis=1)
            packed += (products[:, at] - mean[one] * mean[other]).sum(axis=1)
        information = np.empty((size, size))
        information[one, other] = information[other, one] = packed
        return np.array([value]), score[np.newaxis], information[np.newaxis]


def _running_means(log_weights: Floats, values: Floats) -> Floats:
    """Turn `values` into running weighted means, and give the logarithms of the running weights.

    The weights span more than a double can, so each stretch of them has a scale of its own.
    """
    highest = np.maximum.accumulate(log_weights)
    steps = np.arange(highest[0], highest[-1], _LOG_RANGE)[1:]
    edges = np.unique([0, *np.searchsorted(highest, steps), len(highest)])
    log_sum = np.empty_like(log_weights)
    for start, end in pairwise(edges):
        scale, part = highest[end - 1], values[:, start:end]
        weights = np.exp(log_weights[start:end] - scale)
        part *= weights
        if start:
            carried = np.exp(log_sum[start - 1] - scale)
            weights[0] += carried
            part[:, 0] += carried * values[:, start - 1]
        total = np.cumsum(weights)
        np.cumsum(part, axis=1, out=part)
        part /= total
        log_sum[start:end] = scale + np.log(total)
    return log_sum
