"""Everything that an analysis computes, in the order in which it is computed and printed."""

from reportgen.analysis import counts, curves, hypotheses, intervals, subgroups
from reportgen.analysis.findings import Result
from reportgen.analysis.hazards import (
    adjusted,
    cox,
    interaction,
    log_rank,
    max_combo,
    proportional,
    weighted,
)
from reportgen.analysis.incidence import comparisons as incidence_comparisons
from reportgen.analysis.incidence import cumulative
from reportgen.analysis.procedure import Calculation, Procedure
from reportgen.analysis.quantiles import covariate_bands, reflection
from reportgen.analysis.quantiles import procedures as quantile_comparisons
from reportgen.analysis.survival import follow_up, rate_differences, restricted_mean
from reportgen.stats import sources
from reportgen.stats.method import Method, PointwiseMethod, QuantileMethod
from reportgen.stats.registry import INTERVAL_METHODS

CALCULATIONS: tuple[Calculation, ...] = (
    counts.COUNTS,
    intervals.INTERVALS,
    follow_up.REVERSE_KAPLAN_MEIER,
    restricted_mean.RESTRICTED_MEAN,
    cumulative.AALEN_JOHANSEN,
    *incidence_comparisons.PROCEDURES,
    *log_rank.PROCEDURES,
    *weighted.PROCEDURES,
    *max_combo.PROCEDURES,
    *cox.PROCEDURES,
    *adjusted.PROCEDURES,
    *proportional.PROCEDURES,
    *rate_differences.PROCEDURES,
    *quantile_comparisons.CALCULATIONS,
    subgroups.SUBGROUPS,
    subgroups.MEDIAN_DIFFERENCES,
    interaction.INTERACTIONS,
    hypotheses.GOALS,
    proportional.PLOTS,
    covariate_bands.COVARIATES,
    curves.CURVES,
    reflection.REFLECTION,
    intervals.COVERAGE,
)
# Those that rest on the Kaplan-Meier curve, and are not computed where events compete.
FROM_KAPLAN_MEIER: tuple[Calculation, ...] = (
    intervals.INTERVALS,
    restricted_mean.RESTRICTED_MEAN,
    *rate_differences.PROCEDURES,
    *quantile_comparisons.CALCULATIONS,
    covariate_bands.COVARIATES,
    curves.CURVES,
    reflection.REFLECTION,
    intervals.COVERAGE,
)

# Apart from the intervals for one group, since `bootstrap` names one of each.
PROCEDURES = {each.identifier: each for each in CALCULATIONS if isinstance(each, Procedure)}
METHODS: tuple[Method, ...] = (*INTERVAL_METHODS, *PROCEDURES.values())
SOURCES = sources.SOURCES | {
    key: citation for each in PROCEDURES.values() for key, citation in each.citations.items()
}


def estimands(method: Method) -> tuple[str, ...]:
    if isinstance(method, Procedure):
        return method.estimands
    if isinstance(method, QuantileMethod):
        return ("quantile",)
    return ("survival", "quantile") if isinstance(method, PointwiseMethod) else ("survival",)


def procedure_of(row: Result) -> Procedure:
    """The entry that computed a comparison's row."""
    return next(each for each in PROCEDURES.values() if each.owns(row))
