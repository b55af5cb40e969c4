"""One stratum's partial likelihood in any covariates, with Breslow's or Efron's rule for ties."""

from dataclasses import dataclass
from typing import Literal, Protocol, Self

import numpy as np

from reportgen.stats.arrays import Floats, Ints, pack_left
from reportgen.stats.hazards.risk_sets import RiskSets, leading_sums

Ties = Literal["breslow", "efron", "exact", "discrete"]
# For each sample: the log likelihood, the score and the information.
Derivatives = tuple[Floats, Floats, Floats]

# The square of exp(±300) is still a double.
LARGEST_SCORE = 300


class Stratum(Protocol):
    @property
    def covariates(self) -> Floats:
        """(samples, covariates, subjects)."""

    def derivatives(self, beta: Floats) -> Derivatives: ...

    def select(self, samples: Ints) -> Self: ...


def linear_scores(beta: Floats, covariates: Floats) -> Floats:
    """β′x, shaped (samples, subjects), from (samples, covariates, subjects)."""
    scores: Floats = np.einsum("sq,sqn->sn", beta, covariates)
    return scores


def relative_risk(coefficients: Floats, covariates: Floats) -> Floats:
    """exp(β′x), shaped (samples, 1, subjects), from (samples, covariates, subjects)."""
    score = linear_scores(coefficients, covariates)[:, np.newaxis]
    risk: Floats = np.exp(np.clip(score, -LARGEST_SCORE, LARGEST_SCORE))
    return risk


@dataclass(frozen=True)
class Denominators:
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

    def derivatives(self, beta: Floats) -> Derivatives:
        return ratio_derivatives(self, beta)


class Ratios(Protocol):
    """A likelihood that is a product of relative risks, each over a weighted sum of them."""

    @property
    def covariates(self) -> Floats: ...

    @property
    def observed(self) -> Floats: ...

    @property
    def count(self) -> Floats: ...

    def sums(self, values: Floats) -> Floats: ...

    def exposure(self, hazard: Floats) -> Floats: ...


def ratio_derivatives(terms: Ratios, beta: Floats) -> Derivatives:
    x, count = terms.covariates, terms.count
    risk = relative_risk(beta, x)
    weighted = x * risk
    total = terms.sums(risk)
    mean = terms.sums(weighted) / total
    expected = mean * count[:, np.newaxis]
    value = (beta * terms.observed).sum(axis=1) - (count * np.log(total[:, 0])).sum(axis=1)
    # Summing x x′ by subject, not by risk set, spares an array of covariates² by subjects.
    weighted *= terms.exposure(count / total[:, 0])[:, np.newaxis]
    information = weighted @ x.swapaxes(1, 2) - expected @ mean.swapaxes(1, 2)
    return value, terms.observed - expected.sum(axis=2), information


def breslow(sets: RiskSets) -> Denominators:
    observed = np.einsum("sqn,sn->sq", sets.covariates, sets.event)
    return Denominators(sets.covariates, observed, sets.events, (sets.at_risk,), ())


def efron(sets: RiskSets) -> Denominators:
    observed = np.einsum("sqn,sn->sq", sets.covariates, sets.event)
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
    return Denominators(sets.covariates, observed, count.astype(np.float64), sizes, shares)
