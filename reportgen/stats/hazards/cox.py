"""Cox's partial likelihood, maximised for every sample of a batch at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np
from scipy.special import chdtrc

from reportgen.stats.arrays import Bools, Floats, Ints, pack_left
from reportgen.stats.hazards.risk_sets import Cohort, RiskSets, leading_sums
from reportgen.stats.method import Flags

Ties = Literal["breslow", "efron"]

MOST_STEPS = 60
# A Newton step this short, in standard deviations of the covariates, leaves an error of its square.
CONVERGED = 1e-6
# Information per event, on standardised covariates, below which a direction carries none.
SINGULAR = 1e-10
# The square of exp(±300) is still a double.
LARGEST_SCORE = 300


@dataclass(frozen=True)
class CoxFit:
    """One fit per sample. Where a flag is set there is no fit, and every number is NaN."""

    coefficients: Floats  # (samples, covariates)
    root: Floats  # (samples, covariates, covariates); times its transpose, the covariance
    flags: Flags

    @cached_property
    def covariance(self) -> Floats:
        return self.root @ self.root.swapaxes(1, 2)

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.diagonal(self.covariance, axis1=1, axis2=2))

    @property
    def failed(self) -> Bools:
        return np.isnan(self.coefficients[:, 0])


class ChiSquare(NamedTuple):
    """A test in each sample; the statistic is NaN where there is none."""

    statistic: Floats
    freedom: Ints

    @property
    def p_value(self) -> Floats:
        return np.asarray(chdtrc(np.maximum(self.freedom, 1), self.statistic), dtype=np.float64)


def fit_cox(strata: Sequence[Cohort], ties: Ties = "breslow") -> CoxFit:
    """Common coefficients, and a baseline hazard for each stratum."""
    sets = [stratum.risk_sets for stratum in strata]
    centred, spread = _standardised(sets)
    terms = [
        _terms(replace(each, covariates=x), ties) for each, x in zip(sets, centred, strict=True)
    ]
    events = np.sum([each.events.sum(axis=1) for each in sets], axis=0)
    coefficients, root, flat = _maximise(terms, SINGULAR * np.maximum(events, 1))

    too_few = sum(stratum.table.subjects - 1 for stratum in strata) < spread.shape[1]
    flags = {
        "no-events": events == 0,
        "too-few-subjects": (events > 0) & too_few,
        "collinear": (events > 0) & flat & (not too_few),
        "no-maximum": ~flat & np.isnan(coefficients[:, 0]),
    }
    return CoxFit(coefficients / spread, root / spread[:, :, np.newaxis], flags)


def equal_coefficients(one: CoxFit, other: CoxFit) -> ChiSquare:
    """Wald's test that two independent fits have the same coefficients."""
    size = one.coefficients.shape[1]
    statistic = np.full(len(one.coefficients), np.nan)
    fitted = ~(one.failed | other.failed)
    gap = (one.coefficients - other.coefficients)[fitted, :, np.newaxis]
    solved = np.linalg.solve((one.covariance + other.covariance)[fitted], gap)
    statistic[fitted] = (gap * solved).sum(axis=(1, 2))
    return ChiSquare(statistic, np.full(len(statistic), size))


def relative_risk(coefficients: Floats, covariates: Floats) -> Floats:
    """exp(β′x), shaped (samples, 1, subjects), from (samples, covariates, subjects)."""
    score = _scores(coefficients, covariates)[:, np.newaxis]
    risk: Floats = np.exp(np.clip(score, -LARGEST_SCORE, LARGEST_SCORE))
    return risk


def _standardised(sets: Sequence[RiskSets]) -> tuple[list[Floats], Floats]:
    """Covariates centred within strata and of unit spread, so that no threshold has a unit."""
    # Subtracting a subject first makes a constant exactly 0, which its rounded mean would not.
    centred = [each.covariates - each.covariates[:, :, :1] for each in sets]
    for x in centred:
        x -= x.mean(axis=2, keepdims=True)
    squares = np.sum([np.einsum("sqn,sqn->sq", x, x) for x in centred], axis=0)
    spread = np.sqrt(squares / sum(x.shape[2] for x in centred))
    spread[spread == 0] = 1
    for x in centred:
        x /= spread[:, :, np.newaxis]
    return centred, spread


@dataclass(frozen=True)
class _Terms:
    """The denominators of one stratum's likelihood, each a mixture of leading sums.

    Breslow's has one per event time, counted d times. Efron's has one per event: the k-th of d
    takes 1 - k/d of the whole risk set and k/d of the set without those d.
    """

    covariates: Floats
    observed: Floats  # (samples, covariates): their sum over the events
    count: Floats  # (samples, terms)
    sizes: tuple[Ints, ...]
    shares: tuple[Floats, ...]  # empty when there is one size

    def select(self, samples: Ints) -> Self:
        return type(self)(
            self.covariates[samples],
            self.observed[samples],
            self.count[samples],
            tuple(size[samples] for size in self.sizes),
            tuple(share[samples] for share in self.shares),
        )

    def sums(self, values: Floats) -> Floats:
        if not self.shares:
            return leading_sums(values, self.sizes[0])
        whole, rest = np.split(leading_sums(values, np.hstack(self.sizes)), 2, axis=2)
        return whole * self.shares[0][:, np.newaxis] + rest * self.shares[1][:, np.newaxis]

    def exposure(self, hazard: Floats) -> Floats:
        """For each subject, the sum of `hazard` over the terms in which it is at risk."""
        samples, _, subjects = self.covariates.shape
        offset = subjects * np.arange(samples)[:, np.newaxis] - 1
        ends = np.zeros(samples * subjects)
        parts = [hazard * share for share in self.shares] or [hazard]
        for size, part in zip(self.sizes, parts, strict=True):
            ends = ends + np.bincount((size + offset).ravel(), part.ravel(), len(ends))
        return np.cumsum(ends.reshape(samples, subjects)[:, ::-1], axis=1)[:, ::-1]


def _terms(sets: RiskSets, ties: Ties) -> _Terms:
    observed = np.einsum("sqn,sn->sq", sets.covariates, sets.event)
    if ties == "breslow" or sets.events.max() <= 1:
        return _Terms(sets.covariates, observed, sets.events, (sets.at_risk,), ())
    tied = sets.events.astype(np.intp).ravel()
    whole, d = np.repeat(sets.at_risk.ravel(), tied), np.repeat(tied, tied)
    share = (np.arange(len(d)) - np.repeat(np.cumsum(tied) - tied, tied)) / d
    count = pack_left(sets.event, sets.event, 0)

    def padded(values: Ints | Floats, fill: float) -> Floats:
        full = np.full(count.shape, fill, dtype=np.float64)
        full[count] = values
        return full

    sizes = padded(whole, 1).astype(np.intp), padded(np.maximum(whole - d, 1), 1).astype(np.intp)
    shares = padded(1 - share, 1), padded(share * (whole > d), 0)
    return _Terms(sets.covariates, observed, count.astype(np.float64), sizes, shares)


def _derivatives(strata: Sequence[_Terms], beta: Floats) -> tuple[Floats, Floats, Floats]:
    """The log likelihood, the score and the information."""
    value, score = np.zeros(len(beta)), np.zeros_like(beta)
    information = np.zeros((*beta.shape, beta.shape[1]))
    for terms in strata:
        x, count = terms.covariates, terms.count
        risk = relative_risk(beta, x)
        weighted = x * risk
        total = terms.sums(risk)
        mean = terms.sums(weighted) / total
        expected = mean * count[:, np.newaxis]
        value += (beta * terms.observed).sum(axis=1) - (count * np.log(total[:, 0])).sum(axis=1)
        score += terms.observed - expected.sum(axis=2)
        # Summing x x′ by subject, not by risk set, spares an array of covariates² by subjects.
        weighted *= terms.exposure(count / total[:, 0])[:, np.newaxis]
        information += weighted @ x.swapaxes(1, 2) - expected @ mean.swapaxes(1, 2)
    return value, score, information


def _maximise(strata: list[_Terms], floor: Floats) -> tuple[Floats, Floats, Bools]:
    """Newton's method with step halving: coefficients, root, and where the likelihood is flat.

    A likelihood without a maximum climbs for ever while its information drains away, so it ends
    at `floor` or at the last step, and its sample stays NaN.
    """
    samples, size = strata[0].observed.shape
    found, roots = np.full((samples, size), np.nan), np.full((samples, size, size), np.nan)
    active = np.arange(samples)
    beta, step, best = np.zeros_like(found), np.zeros_like(found), np.full(samples, -np.inf)
    for attempt in range(MOST_STEPS):
        value, score, information = _derivatives(strata, beta + step)
        better = value >= best - 1e-11 * np.abs(value)
        eigenvalues, vectors = np.linalg.eigh(information)
        drained = eigenvalues[:, 0] < floor[active]
        if attempt == 0:
            flat = drained
        root = vectors / np.sqrt(np.maximum(eigenvalues, SINGULAR))[:, np.newaxis]
        newton = np.einsum("sij,sj->si", root, np.einsum("sij,si->sj", root, score))
        settled = better & (np.abs(step).max(axis=1) < CONVERGED)
        beta[better] += step[better]
        best[better] = value[better]
        step = np.where(better[:, np.newaxis], newton, step / 2)
        # A covariate that marks a few subjects at high risk makes the first step overshoot wildly.
        reach = np.max([np.ptp(_scores(step, each.covariates), axis=1) for each in strata], axis=0)
        step /= np.maximum(reach / (10 * 2 ** (attempt / 2)), 1)[:, np.newaxis]

        done = settled & ~drained & (np.abs(step).max(axis=1) < CONVERGED)
        found[active[done]], roots[active[done]] = (beta + step)[done], root[done]
        going = np.flatnonzero(~(done | (better & drained)))
        if len(going) == 0:
            break
        if len(going) < len(active):
            strata = [terms.select(going) for terms in strata]
            active, beta, step, best = active[going], beta[going], step[going], best[going]
    return found, roots, flat


def _scores(beta: Floats, covariates: Floats) -> Floats:
    scores: Floats = np.einsum("sq,sqn->sn", beta, covariates)
    return scores
