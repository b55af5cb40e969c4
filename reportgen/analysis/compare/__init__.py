"""Follow-up, restricted means and every comparison between groups."""

from reportgen.analysis.compare.choice import choose_comparisons
from reportgen.analysis.compare.durations import follow_up, restricted_means
from reportgen.analysis.compare.hazards import hazards
from reportgen.analysis.compare.landmarks import landmark_differences
from reportgen.analysis.compare.quantiles import quantile_rows
from reportgen.analysis.compare.subgroups import subgroups
from reportgen.analysis.covariates import covariate_set
from reportgen.analysis.findings import Findings
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.quantiles.comparison import others, versus


def compare(trial: Prepared, details: bool) -> Findings:
    """Without `details`, only the result rows."""
    design = covariate_set(trial.subjects)
    found = follow_up(trial)
    found += restricted_means(trial)
    if len(trial.tables) == 1:
        return found
    found += hazards(trial)
    found += landmark_differences(trial)
    methods, left_out = choose_comparisons(trial)
    found.facts |= {"comparisons": methods, "comparisons_left_out": left_out}
    for group in others(trial):
        comparison = versus(trial, group, methods, design)
        found += quantile_rows(comparison, details)
        if details and "comparison" in trial.settings.sections:
            # Imported here so that `analyze`, which needs none of it, starts sooner.
            from reportgen.analysis.quantiles.dispersion_tables import comparison_details

            found += comparison_details(comparison)
    found += subgroups(trial)
    if details and design is not None:
        from reportgen.analysis.quantiles.covariate_bands import describe_covariates

        found += describe_covariates(trial, design)
    return found
