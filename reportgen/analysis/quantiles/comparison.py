"""One group set against the reference, with the models that its comparisons share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.analysis.covariates import CovariateSet
from reportgen.analysis.prepared import Prepared
from reportgen.stats.arrays import Floats
from reportgen.stats.hazards.risk_sets import Cohort, cohort
from reportgen.stats.quantiles.pair import PAIR_METHODS, SU_WEI, Model, Pair, QuantileRequest

# The size of the test of equal coefficients by which `model = "auto"` chooses.
MODEL_TEST_SIZE = 0.05
# Minimum dispersion at a profile.
CHEN_CHANG = [each for each in PAIR_METHODS.values() if each.by_dispersion and each.at_profile]


def quantile_request(trial: Prepared, p: float) -> QuantileRequest:
    settings = trial.settings
    midpoint = settings.flat_end == "midpoint"
    return QuantileRequest(p, settings.levels, search=settings.search, flat_end_midpoint=midpoint)


@dataclass(frozen=True)
class QuantileComparison:
    trial: Prepared
    group: str
    reference: str
    methods: tuple[str, ...]
    plain: Pair  # every subject, without covariates
    design: CovariateSet | None  # None if no method uses covariates
    adjusted: Pair | None  # the subjects with every covariate; None if a group has none

    @cached_property
    def model(self) -> Model:
        """Chen and Chang's advice: stratified, unless the coefficients are shown to differ."""
        if self.trial.settings.model != "auto":
            return self.trial.settings.model
        differ = self.adjusted and self.adjusted.equal_coefficients().p_value[0] < MODEL_TEST_SIZE
        return "unstratified" if differ else "stratified"

    @property
    def main_method(self) -> str | None:
        """The interval that is drawn against each covariate: the model's, if it is computed."""
        computed = [each for each in CHEN_CHANG if each.identifier in self.methods]
        own = [each for each in computed if each.model == self.model and not each.fixed_variance]
        return next((each.identifier for each in (*own, *computed)), None)

    @property
    def profiles(self) -> dict[str, Floats]:
        if self.design is None:
            return {}
        return {label: self.design.encode(each) for label, each in self.design.profiles.items()}

    @property
    def incomplete(self) -> bool:
        """Whether the models leave out a subject for a missing covariate."""
        whole = sum(self.trial.tables[each].subjects for each in (self.group, self.reference))
        return self.adjusted is not None and self.adjusted.covariates.shape[1] < whole

    def cautions(self, profile: Floats | None) -> tuple[str, ...]:
        """The flags of a result that uses covariates, beyond its kernel's."""
        if self.design is None or self.adjusted is None:
            return ()
        points = [self.design.centre] if profile is None else [self.design.centre, profile]
        both = self.adjusted.group, self.adjusted.reference
        outside = any(extrapolates(each, *points) for each in both)
        holds = {"subjects-left-out": self.incomplete, "extrapolated": outside}
        return tuple(flag for flag in holds if holds[flag])


def extrapolates(group: Cohort, *points: Floats) -> bool:
    """Whether any of these values of the covariates lies outside those of the group's subjects."""
    low, high = group.covariates[0].min(axis=0), group.covariates[0].max(axis=0)
    slack = 1e-12 * np.abs(high)  # the mean of a constant may be a rounding error away from it
    return any(((each < low - slack) | (each > high + slack)).any() for each in points)


def quantile_comparison(
    trial: Prepared, group: str, methods: tuple[str, ...]
) -> QuantileComparison:
    names, subjects, design = (group, trial.reference), trial.subjects, trial.covariates
    one, other = (
        Cohort(trial.tables[name], np.empty((1, trial.tables[name].subjects, 0))) for name in names
    )
    plain, adjusted = Pair(one, other), None
    if not set(methods) - {SU_WEI.identifier}:
        design = None
    if design is not None:
        rows = [trial.members(name) & design.complete for name in names]
        if all(each.any() for each in rows):
            one, other = (
                cohort(subjects.time[r], subjects.event[r], design.matrix(r)) for r in rows
            )
            adjusted = Pair(one, other, design.centre)
    return QuantileComparison(trial, *names, methods, plain, design, adjusted)
