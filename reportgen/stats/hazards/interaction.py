"""The likelihood-ratio test that the hazard ratio is the same in every subgroup."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Bools, Floats, Ints
from reportgen.stats.hazards.cox import CoxModel, fit_cox
from reportgen.stats.hazards.likelihood import Ties
from reportgen.stats.hazards.risk_sets import cohort
from reportgen.stats.hazards.significance import ChiSquare, chi_square


class Interaction(NamedTuple):
    """The log likelihoods of group + subgroup, and of that with their products."""

    common: float
    separate: float
    freedom: int
    unbounded: bool = False  # a coefficient is infinite, and its likelihood is taken at the bound

    @property
    def test(self) -> ChiSquare:
        return chi_square(max(2 * (self.separate - self.common), 0), self.freedom)


def interaction(
    time: Floats, event: Bools, group: Bools, subgroup: Ints, ties: Ties = "breslow"
) -> Interaction:
    """A subgroup in which the groups cannot be compared costs a degree of freedom."""
    inside = np.equal.outer(subgroup, np.unique(subgroup)[1:])
    main_effects = 1 + inside.shape[1]
    subjects = cohort(time, event, np.column_stack([group, inside, inside & group[:, np.newaxis]]))
    every = CoxModel([subjects], ties).identified()
    main = [column for column in every if column < main_effects]
    if not main or main == every:
        return Interaction(np.nan, np.nan, 0)
    common, separate = (
        fit_cox([replace(subjects, covariates=subjects.covariates[:, :, columns])], ties)
        for columns in (main, every)
    )
    return Interaction(
        float(common.log_likelihood[0]),
        float(separate.log_likelihood[0]),
        len(every) - len(main),
        bool(separate.failed[0]),
    )
