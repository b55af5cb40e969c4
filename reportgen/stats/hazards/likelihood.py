"""One stratum's partial likelihood in any covariates, and Breslow's form of it."""

from dataclasses import dataclass
from typing import Literal, Protocol, Self

import numpy as np

from reportgen.stats.arrays import Floats, Ints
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
    risk = linear_scores(coefficients, covariates)[:, np.newaxis]
    return np.exp(np.clip(risk, -LARGEST_SCORE, LARGEST_SCORE, out=risk), out=risk)


@dataclass(frozen=True)
class Breslow:
    """Each event time's denominator is the sum over its risk set, taken once for each event."""

    covariates: Floats
    observed: Floats  # (samples, covariates): their sum over the events
    count: Floats  # (samples, rows)
    at_risk: Ints

    def select(self, samples: Ints) -> Self:
        return type(self)(**{name: each[samples] for name, each in vars(self).items()})

    def sums(self, values: Floats) -> Floats:
        return leading_sums(values, self.at_risk)

    def exposure(self, hazard: Floats) -> Floats:
        """For each subject, the sum of `hazard` over the rows at which it is at risk."""
        samples, _, subjects = self.covariates.shape
        offset = subjects * np.arange(samples)[:, np.newaxis] - 1
        ends = np.bincount((self.at_risk + offset).ravel(), hazard.ravel(), samples * subjects)
        earliest_first = ends.reshape(samples, subjects)[:, ::-1]
        return np.cumsum(earliest_first, axis=1, dtype=np.float64)[:, ::-1]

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


def breslow(sets: RiskSets) -> Breslow:
    observed = np.einsum("sqn,sn->sq", sets.covariates, sets.event)
    return Breslow(sets.covariates, observed, sets.events, sets.at_risk)
