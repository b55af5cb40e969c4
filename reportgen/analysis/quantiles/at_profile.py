"""Each group's own quantiles at the covariate profiles."""

from dataclasses import replace
from itertools import product

import numpy as np

from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.quantiles.comparison import extrapolates
from reportgen.analysis.rows import not_estimable, with_interval
from reportgen.stats.hazards.cox import fit_cox
from reportgen.stats.hazards.risk_sets import Cohort, cohort
from reportgen.stats.quantiles.conditional_curves import baseline
from reportgen.stats.quantiles.conditional_quantile import conditional_quantile
from reportgen.stats.quantiles.pair import PairMethod


def quantiles_at_profiles(trial: Prepared, method: PairMethod) -> Findings:
    """The stratified model is of all the groups, so that the reference has one answer."""
    found, design, settings = Findings(), trial.covariates, trial.settings
    if design is None:
        return found
    cohorts = _cohorts(trial)
    shared = fit_cox(list(cohorts.values())) if cohorts and method.model == "stratified" else None
    for group in trial.tables:
        own = cohorts.get(group)
        base = own and baseline(own, shared or fit_cox([own]), design.centre[np.newaxis])
        complete = design.complete if shared else design.complete[trial.members(group)]
        for (given, values), p in product(design.profiles.items(), settings.quantiles):
            profile = design.encode(values)
            cautions = {
                "subjects-left-out": not complete.all(),
                "extrapolated": own is not None and extrapolates(own, profile, design.centre),
            }
            blank = Result(
                group=group,
                estimand="quantile",
                at=p,
                given=given,
                method=method.identifier,
                flags=tuple(flag for flag, holds in cautions.items() if holds),
            )
            for level in settings.levels:
                interval = not_estimable("no-subjects")
                if base:
                    interval = conditional_quantile(base, profile, p, level)
                found.results.append(with_interval(replace(blank, level=level), interval))
    return found


def _cohorts(trial: Prepared) -> dict[str, Cohort]:
    """Of the groups in which some subject has every covariate."""
    design, subjects = trial.covariates, trial.subjects
    assert design is not None
    kept = {group: trial.members(group) & design.complete for group in trial.tables}
    return {
        group: cohort(subjects.time[rows], subjects.event[rows], design.matrix(rows))
        for group, rows in kept.items()
        if rows.any()
    }
