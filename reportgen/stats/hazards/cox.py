"""Cox's partial likelihood, maximised for every sample of a batch at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from reportgen.stats.arrays import Bools, Floats, Ints
from reportgen.stats.hazards.likelihood import (
    Derivatives,
    Stratum,
    Ties,
    breslow,
    linear_scores,
)
from reportgen.stats.hazards.risk_sets import Cohort, RiskSets
from reportgen.stats.hazards.significance import ChiSquare
from reportgen.stats.hazards.tied_likelihoods import Discrete, Efron, Exact
from reportgen.stats.method import Flags

MOST_STEPS = 60
# A Newton step this short, in standard deviations of the covariates, leaves an error of its square.
CONVERGED = 1e-6
# Information per event, on standardised covariates, below which a direction carries none.
SINGULAR = 1e-10

_LIKELIHOODS: dict[Ties, Callable[[RiskSets], Stratum]] = {
    "breslow": breslow,
    "efron": Efron,
    "exact": Exact,
    "discrete": Discrete,
}


@dataclass(frozen=True)
class CoxFit:
    """One fit per sample. Where a flag is set there is no fit, and the first coefficient is NaN."""

    coefficients: Floats  # (samples, covariates)
    root: Floats  # (samples, covariates, covariates); times its transpose, the covariance
    log_likelihood: Floats  # its maximum, or the bound that it rises to
    flags: Flags

    @cached_property
    def covariance(self) -> Floats:
        return self.root @ self.root.swapaxes(1, 2)

    @property
    def standard_errors(self) -> Floats:
        errors = np.sqrt(np.diagonal(self.covariance, axis1=1, axis2=2))
        return np.where(np.isnan(self.coefficients), np.nan, errors)

    @property
    def failed(self) -> Bools:
        return np.isnan(self.coefficients[:, 0])

    @property
    def partly_unbounded(self) -> Bools:
        """The first coefficient is finite, and another is not."""
        return np.asarray(~self.failed & np.isnan(self.coefficients).any(axis=1))


class Maximum(NamedTuple):
    beta: Floats
    root: Floats
    log_likelihood: Floats
    flat: Bools
    reached: Floats  # where the search ended, even if it found no maximum


class CoxModel:
    """Common coefficients, and a baseline hazard for each stratum.

    Only Breslow's likelihood takes a batch of several samples. With `keep_settled`, an indicator's
    coefficient that grows without bound is NaN alone, and the fit stands if that is not the first.
    """

    def __init__(
        self, strata: Sequence[Cohort], ties: Ties = "breslow", *, keep_settled: bool = False
    ) -> None:
        sets = [stratum.risk_sets for stratum in strata]
        centred, self._spread = standardised([each.covariates for each in sets])
        self._sets = [replace(each, covariates=x) for each, x in zip(sets, centred, strict=True)]
        self._ties = ties
        self._may_diverge = indicators([x.covariates for x in sets]) if keep_settled else None
        self._strata = self._likelihood(ties)
        self._events = np.sum([each.events.sum(axis=1) for each in sets], axis=0)
        self._floor = SINGULAR * np.maximum(self._events, 1)

    @cached_property
    def fit(self) -> CoxFit:
        spread, events = self._spread, self._events
        beta, root, highest, flat, _ = self._maximum()
        too_few = sum(each.event.shape[1] - 1 for each in self._sets) < spread.shape[1]
        flags = {
            "no-events": events == 0,
            "too-few-subjects": (events > 0) & too_few,
            "collinear": (events > 0) & flat & (not too_few),
            "no-maximum": ~flat & np.isnan(beta[:, 0]),
        }
        return CoxFit(beta / spread, root / spread[:, :, np.newaxis], highest, flags)

    def profile(self, coefficient: float) -> float:
        """One sample's highest log likelihood with the first coefficient held."""
        held = [_Held(each, coefficient * self._spread[0, 0]) for each in self._strata]
        start = np.nan_to_num(self.fit.coefficients * self._spread)[:, 1:]
        if not start.size:
            return float(_derivatives(held, start)[0][0])
        # No floor: a direction that has gone flat must not stop the search along the others.
        return float(maximise(held, np.array([-np.inf]), start).log_likelihood[0])

    def at_null(self) -> tuple[float, float]:
        """One sample's log likelihood and score statistic with every coefficient at 0."""
        value, score, information = self._at_zero
        return float(value[0]), float(score[0] @ np.linalg.solve(information[0], score[0]))

    def identified(self) -> list[int]:
        """The covariates of one sample that carry information beyond those before them."""
        # Efron's likelihood is flat wherever Breslow's is, and the exact wherever the discrete is.
        strata = self._likelihood("exact" if self._ties == "discrete" else self._ties)
        left, kept = _derivatives(strata, np.zeros_like(self._spread))[2][0], []
        for index in range(len(left)):
            if left[index, index] > 1e3 * self._floor[0]:
                left = left - np.outer(left[index], left[index]) / left[index, index]
                kept.append(index)
        return kept

    @cached_property
    def _at_zero(self) -> Derivatives:
        return _derivatives(self._strata, np.zeros_like(self._spread))

    def _maximum(self) -> Maximum:
        start = np.zeros_like(self._spread)
        if self._ties in ("exact", "discrete"):  # each of their steps costs many of Efron's
            start = np.nan_to_num(maximise(self._likelihood("efron"), self._floor, start).beta)
            return maximise(self._strata, self._floor, start, self._may_diverge)
        return maximise(self._strata, self._floor, start, self._may_diverge, self._at_zero)

    def _likelihood(self, ties: Ties) -> list[Stratum]:
        return [(_LIKELIHOODS[ties] if x.events.max() > 1 else breslow)(x) for x in self._sets]


def fit_cox(strata: Sequence[Cohort], ties: Ties = "breslow") -> CoxFit:
    return CoxModel(strata, ties).fit


def equal_coefficients(one: CoxFit, other: CoxFit) -> ChiSquare:
    """Wald's test that two independent fits have the same coefficients."""
    size = one.coefficients.shape[1]
    statistic = np.full(len(one.coefficients), np.nan)
    fitted = ~(one.failed | other.failed)
    gap = (one.coefficients - other.coefficients)[fitted, :, np.newaxis]
    solved = np.linalg.solve((one.covariance + other.covariance)[fitted], gap)
    statistic[fitted] = (gap * solved).sum(axis=(1, 2))
    return ChiSquare(statistic, np.full(len(statistic), size))


def standardised(strata: Sequence[Floats]) -> tuple[list[Floats], Floats]:
    """Covariates centred within strata and of unit spread, so that no threshold has a unit."""
    # Subtracting a subject first makes a constant exactly 0, which its rounded mean would not.
    centred = [x - x[:, :, :1] for x in strata]
    for x in centred:
        x -= x.mean(axis=2, keepdims=True)
    squares = np.sum([np.einsum("sqn,sqn->sq", x, x) for x in centred], axis=0)
    spread = np.sqrt(squares / sum(x.shape[2] for x in centred))
    spread[spread == 0] = 1
    for x in centred:
        x /= spread[:, :, np.newaxis]
    return centred, spread


@dataclass(frozen=True)
class _Held:
    """A stratum's likelihood in all coefficients but the first."""

    whole: Stratum
    first: float

    @property
    def covariates(self) -> Floats:
        return self.whole.covariates[:, 1:]

    def derivatives(self, beta: Floats) -> Derivatives:
        value, score, information = self.whole.derivatives(np.insert(beta, 0, self.first, axis=1))
        return value, score[:, 1:], information[:, 1:, 1:]

    def select(self, samples: Ints) -> Self:
        return replace(self, whole=self.whole.select(samples))


def _derivatives(strata: Sequence[Stratum], beta: Floats) -> Derivatives:
    value, score, information = strata[0].derivatives(beta)
    for stratum in strata[1:]:
        more = stratum.derivatives(beta)
        value, score, information = value + more[0], score + more[1], information + more[2]
    return value, score, information


def maximise(
    strata: Sequence[Stratum],
    floor: Floats,
    start: Floats,
    may_diverge: Bools | None = None,
    at_start: Derivatives | None = None,
) -> Maximum:
    """Newton's method with step halving. `at_start` spares the first evaluation, if it is known.

    A likelihood without a maximum climbs for ever while its information drains away, so it ends
    at `floor` or at the last step, and its sample stays NaN. But if only coefficients marked in
    `may_diverge` still climb, the others are kept at their limits.
    """
    samples, size = start.shape
    found, roots = np.full((samples, size), np.nan), np.full((samples, size, size), np.nan)
    active, reached = np.arange(samples), start.copy()
    highest = np.full(samples, -np.inf)
    beta, step, best = start.copy(), np.zeros_like(found), highest.copy()
    for attempt in range(MOST_STEPS):
        known = at_start if attempt == 0 else None
        value, score, information = known or _derivatives(strata, beta + step)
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
        highest[active], reached[active] = best, beta
        if may_diverge is not None and attempt > 0:
            kept = _at_limit(newton, root, floor[active])
            kept &= (better & drained & (kept | may_diverge[active]).all(axis=1))[:, np.newaxis]
            found[active] = np.where(kept, beta, np.nan)
            roots[active] = np.where(kept.any(axis=1).reshape(-1, 1, 1), root, np.nan)
        step = np.where(better[:, np.newaxis], newton, step / 2)
        # A covariate that marks a few subjects at high risk makes the first step overshoot wildly.
        reach = np.max([np.ptp(linear_scores(step, x.covariates), axis=1) for x in strata], axis=0)
        step /= np.maximum(reach / (10 * 2 ** (attempt / 2)), 1)[:, np.newaxis]

        done = settled & ~drained & (np.abs(step).max(axis=1) < CONVERGED)
        found[active[done]], roots[active[done]] = (beta + step)[done], root[done]
        reached[active[done]] = found[active[done]]
        going = np.flatnonzero(~(done | (better & drained)))
        if len(going) == 0:
            break
        if len(going) < len(active):
            strata = [terms.select(going) for terms in strata]
            active, beta, step, best = active[going], beta[going], step[going], best[going]
    return Maximum(found, roots, highest, flat, reached)


def indicators(strata: Sequence[Floats]) -> Bools:
    """The covariates that have at most two values in every stratum, shaped (samples, covariates).

    Only their coefficients are believed to be infinite: one extreme value drains the information
    of any other covariate in the same way.
    """
    ends = [(x == x.min(2, keepdims=True)) | (x == x.max(2, keepdims=True)) for x in strata]
    return np.asarray(np.all([each.all(axis=2) for each in ends], axis=0))


def _at_limit(newton: Floats, root: Floats, floor: Floats) -> Bools:
    """The coefficients that have stopped moving and are still informed, as the climb flattens."""
    informed = (root**2).sum(axis=2) * floor[:, np.newaxis] < 1e-5
    return np.asarray(informed & (np.abs(newton) < CONVERGED))
