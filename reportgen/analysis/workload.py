"""Refuse, before anything is computed, counts whose product would run for hours."""

from collections.abc import Sequence

import pandas as pd

from reportgen.analysis.compute import runnable
from reportgen.analysis.prepared import Prepared, prepare
from reportgen.analysis.procedure import Procedure
from reportgen.load.subjects import Subjects
from reportgen.simulate.workload import check_random_method
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.study.limits import ANALYSES, Limit

ESTIMATES = Limit(20_000, "Ask for fewer, or share them among several analyses")
COEFFICIENTS = Limit(500, "Merge categories, or make a column numeric or a stratum")
REFITTED_COEFFICIENTS = Limit(
    100, "Merge categories, or list the `methods` to compute and leave out `bootstrap`"
)
SUBGROUPS = Limit(100, "Name a column of bands, such as age groups, in `subgroups`")
SIMULATED_SUBJECTS = Limit(500_000_000, "Lower `coverage_replicates`, or use `reportgen simulate`")


def prepare_all(loaded: Sequence[Subjects], seed: int) -> list[Prepared]:
    ANALYSES.check(len(loaded), f"The study has {len(loaded):,} analyses")
    trials = [prepare(subjects, seed) for subjects in loaded]
    for trial in trials:
        _check(trial, f"Analysis {trial.settings.name!r}")
    return trials


def _check(trial: Prepared, name: str) -> None:
    settings, subjects = trial.settings, len(trial.subjects.time)
    levels, quantiles = len(settings.levels), len(settings.quantiles)
    contrasts = quantiles * (len(trial.covariates.profiles) if trial.covariates else 0)
    targets = (len(trial.landmarks) + quantiles) * levels
    estimates = (targets + contrasts * levels) * len(trial.tables)
    ESTIMATES.check(
        estimates,
        f"{name} asks each method for {estimates:,} intervals (its landmarks, quantiles and "
        "profiles, at each level and in each group)",
    )
    for key in "covariates", "adjust":
        terms = _coefficients(trial, getattr(settings, key))
        COEFFICIENTS.check(terms, f"{name} has {terms:,} coefficients for its `{key}`")
    for column in settings.subgroups if len(settings.groups) > 1 else ():
        values = trial.subjects.columns[column].nunique()
        SUBGROUPS.check(values, f"{name} has {values:,} values in its subgroup column {column!r}")
    for method in (ONE_SAMPLE[each] for each in trial.choice.computed if each in ONE_SAMPLE):
        check_random_method(name, method, settings, subjects, targets)
    for procedure in runnable(trial):
        if isinstance(procedure, Procedure) and procedure.replicates:
            terms = _coefficients(trial, settings.covariates)
            REFITTED_COEFFICIENTS.check(
                terms,
                f"{name} has {terms:,} coefficients for its `covariates`, which "
                f"`{procedure.identifier}` would fit again in every resample",
            )
            check_random_method(name, procedure, settings, subjects, quantiles + contrasts + terms)
    if (trials := settings.coverage_replicates) and "coverage" in settings.sections:
        drawn = trials * subjects
        SIMULATED_SUBJECTS.check(drawn, f"{name} would simulate {drawn:,} subjects for coverage")
        for primary in {trial.choice.primary, trial.choice.survival_primary}:
            check_random_method(f"{name}, for coverage,", ONE_SAMPLE[primary], settings, drawn, 1)


def _coefficients(trial: Prepared, columns: Sequence[str]) -> int:
    values = (trial.subjects.columns[name] for name in columns)
    return sum(
        max(each.nunique() - 1, 1) if isinstance(each.dtype, pd.CategoricalDtype) else 1
        for each in values
    )
