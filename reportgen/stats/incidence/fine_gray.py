"""Fine and Gray's (1999) model of the subdistribution hazard, in time linear in the subjects.

A subject with a competing event at s stays at risk at t with weight G(t-) / G(s-), where G is the
Kaplan-Meier curve of censoring. The weight is a factor of t times a factor of the subject, so every
sum over a risk set is two running sums.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from reportgen.stats.arrays import Bools, Floats, Ints, divide
from reportgen.stats.hazards.cox import SINGULAR, CoxFit, indicators, maximise, standardised
from reportgen.stats.hazards.likelihood import Derivatives, ratio_derivatives, relative_risk
from reportgen.stats.incidence.causes import (
    CauseTable,
    cause_table,
    just_before,
    sum_after,
    sum_from,
)


class FineGrayStratum(NamedTuple):
    causes: CauseTable
    covariates: Floats  # (samples, subjects, covariates), or without the first axis
    # (samples, subjects), or without the first axis: false for a subject whose relative risk is 0,
    # and who counts only in the curve of censoring.
    exposed: Bools | bool = True


def fit_fine_gray(strata: Sequence[FineGrayStratum]) -> CoxFit:
    """Breslow's ties and the sandwich variance; each stratum has its own baseline and censoring."""
    given = [np.array(each.covariates, dtype=np.float64, ndmin=3).swapaxes(1, 2) for each in strata]
    centred, spread = standardised(given)
    terms = [
        _Terms(each.causes, x, np.broadcast_to(each.exposed, each.causes.competes.shape))
        for each, x in zip(strata, centred, strict=True)
    ]
    events = np.sum([each.count.sum(axis=1) for each in terms], axis=0)
    floor = SINGULAR * np.maximum(events, 1)
    beta, root, highest, flat, reached = maximise(terms, floor, 0 * spread, indicators(given))
    flags = {
        "no-events": events == 0,
        "collinear": (events > 0) & flat,
        "no-maximum": ~flat & np.isnan(beta[:, 0]),
    }

    scores = np.concatenate([each.influence(reached) for each in terms], axis=2)
    values, vectors = np.linalg.eigh(scores @ scores.swapaxes(1, 2))
    root = root @ root.swapaxes(1, 2) @ (vectors * np.sqrt(np.maximum(values, 0))[:, np.newaxis])
    return CoxFit(beta / spread, root / spread[:, :, np.newaxis], highest, flags)


@dataclass(frozen=True)
class _Terms:
    """The denominators of one stratum's weighted likelihood, one for each row."""

    causes: CauseTable
    covariates: Floats  # (samples, covariates, subjects)
    exposed: Bools  # (samples, subjects)

    @cached_property
    def observed(self) -> Floats:
        total: Floats = np.einsum("sqn,sn->sq", self.covariates, self.causes.table.sample.event)
        return total

    @property
    def count(self) -> Floats:
        return self.causes.table.events

    @cached_property
    def _censoring_hazard(self) -> Floats:
        return divide(self.causes.censored, self.causes.table.at_risk, 0)[:, np.newaxis]

    @cached_property
    def _uncensored(self) -> Floats:
        """G just before each row."""
        return just_before(np.cumprod(1 - self._censoring_hazard, axis=2, dtype=np.float64), 1)

    @cached_property
    def _carried(self) -> Floats:
        """1 / G(s-) for a subject with a competing event at s, and 0 for the others."""
        carried = self.causes.competes & self.exposed
        return carried[:, np.newaxis] / self.causes.by_subject(self._uncensored)

    def select(self, samples: Ints) -> Self:
        sample = self.causes.table.sample
        kept = (each[samples] for each in (sample.time, sample.event, self.causes.competes))
        return type(self)(cause_table(*kept), self.covariates[samples], self.exposed[samples])

    def derivatives(self, beta: Floats) -> Derivatives:
        return ratio_derivatives(self, beta)

    def sums(self, values: Floats) -> Floats:
        """The weighted sum over each row's risk set; 1 on a row without events, as none uses it."""
        followed = sum_from(self.causes.row_sums(values * self.exposed[:, np.newaxis]))
        total = followed + self._uncensored * self._gone(values)
        return np.where(self.count[:, np.newaxis] > 0, total, 1)

    def exposure(self, hazard: Floats) -> Floats:
        return self._exposures(hazard[:, np.newaxis])[:, 0]

    def influence(self, beta: Floats) -> Floats:
        """Each subject's part of the score: the paper's η, plus its ψ for having estimated G."""
        x, causes = self.covariates, self.causes
        event = causes.table.sample.event
        risk = relative_risk(beta, x)
        total = self.sums(risk)
        mean, hazard = self.sums(x * risk) / total, self.count[:, np.newaxis] / total
        expected = risk * (x * self._exposures(hazard) - self._exposures(mean * hazard))
        eta = event[:, np.newaxis] * (x - causes.by_subject(mean)) - expected

        weighted = self._uncensored * hazard
        q = self._gone(x * risk) * sum_from(weighted) - self._gone(risk) * sum_from(mean * weighted)
        q = divide(q, causes.table.at_risk[:, np.newaxis], 0)
        censored = ~(event | causes.competes)[:, np.newaxis]
        compensator = np.cumsum(q * self._censoring_hazard, axis=2)
        return eta + censored * causes.by_subject(q) - causes.by_subject(compensator)

    def _gone(self, values: Floats) -> Floats:
        """The sum of values / G(s-) over the competing events before each row."""
        return just_before(np.cumsum(self.causes.row_sums(values * self._carried), axis=2), 0)

    def _exposures(self, values: Floats) -> Floats:
        """For each subject, the weighted sum of `values` over the rows on which it is at risk."""
        followed = self.causes.by_subject(np.cumsum(values, axis=2))
        afterwards = self.causes.by_subject(sum_after(self._uncensored * values))
        return followed * self.exposed[:, np.newaxis] + self._carried * afterwards
