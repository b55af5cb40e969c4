"""A chapter's outputs, in print order. A new one is a file of its own and a line here."""

from reportgen.analysis.procedure import has_competing, without_competing
from reportgen.outputs.appendix import (
    agreement,
    comparison,
    comparison_agreement,
    hypotheses,
    method_dependence,
    summary,
    terms,
)
from reportgen.outputs.appendix.coverage import introduction, misses, tables
from reportgen.outputs.appendix.hazards import coefficients, model_fit, proportional, subgroups
from reportgen.outputs.appendix.hazards import construction as hazard_construction
from reportgen.outputs.appendix.incidence import construction as incidence_construction
from reportgen.outputs.appendix.incidence import lead as incidence
from reportgen.outputs.appendix.output import Entry, Topic, in_sections, only
from reportgen.outputs.appendix.quantiles import (
    against_covariate,
    at_profile,
    contrast_construction,
    contrasts,
    covariates,
    curves_by_covariate,
    dispersion,
    reflection,
    table_6,
)
from reportgen.outputs.appendix.survival import construction, limit_curves, side_by_side

_SUMMARY: list[Entry] = [
    summary.LEAD,
    *only(has_competing, incidence.WHAT_IS_LEFT_OUT),
    summary.SUMMARY,
    *only(without_competing, summary.KAPLAN_MEIER),
    *only(has_competing, incidence.FIGURE),
]
_AGREEMENT: list[Entry] = [
    *only(without_competing, agreement.INTRODUCTION),
    hypotheses.VERDICTS,
    comparison_agreement.COMPARISONS,
    *only(without_competing, agreement.RANGES),
]
_SIDE_BY_SIDE = only(
    without_competing,
    side_by_side.INTRODUCTION,
    side_by_side.QUANTILE_BY_METHOD,
    side_by_side.RATES_BY_METHOD,
    limit_curves.POINTWISE_LIMITS,
    limit_curves.SIMULTANEOUS_BANDS,
)
_CONSTRUCTION: list[Entry] = [
    *only(
        without_competing,
        construction.INTRODUCTION,
        construction.GREENWOOD,
        construction.NORMAL,
        construction.LIKELIHOOD,
        construction.BETA_PRODUCT,
        table_6.SIX_INTERVALS,
        reflection.REFLECTION,
        table_6.SIGN_TEST,
        construction.REFLECTED,
        construction.BAND,
    ),
    *only(has_competing, incidence_construction.CONSTRUCTION),
]
_SUBGROUPS: list[Entry] = [
    subgroups.FOREST,
    subgroups.SUBGROUPS,
]
_COVARIATES = only(
    without_competing,
    covariates.INTRODUCTION,
    covariates.MODELS,
    at_profile.AT_PROFILE,
    covariates.CONDITIONAL_CONTRASTS,
    against_covariate.AGAINST_COVARIATE,
    curves_by_covariate.CURVES_BY_COVARIATE,
)
_COMPARISON_CONSTRUCTION: list[Entry] = [
    terms.TERMS,
    hazard_construction.MAX_COMBO,
    hazard_construction.INTERACTION,
    *only(
        without_competing,
        contrast_construction.RULE,
        dispersion.DISPERSION,
        contrast_construction.DISPERSION_LIMITS,
        contrast_construction.CONDITIONAL_CURVES,
        contrast_construction.WALD,
    ),
]
_COMPARISON: list[Entry] = [
    comparison.INTRODUCTION,
    *only(without_competing, contrasts.QUANTILE_CONTRASTS),
    proportional.PROPORTIONAL_HAZARDS,
    coefficients.COEFFICIENTS,
    model_fit.MODEL_FIT,
    Topic("Subgroups", _SUBGROUPS, lambda settings: bool(settings.subgroups)),
    Topic(
        "Given the covariates",
        _COVARIATES,
        lambda settings: bool(settings.covariates),
        covariates.obstacle,
    ),
    Topic(
        "Construction of the comparisons",
        _COMPARISON_CONSTRUCTION,
        in_sections("construction"),
        folded=True,
    ),
]
_COVERAGE = only(
    without_competing,
    introduction.INTRODUCTION,
    tables.QUANTILE_COVERAGE,
    tables.RATE_COVERAGE,
    misses.MISSES,  # last, since a table can break to fill a page and a tall figure cannot
)

CHAPTER: list[Entry] = [
    Topic("Summary", _SUMMARY),
    Topic(
        method_dependence.TITLE,
        _AGREEMENT,
        lambda settings: without_competing(settings) or settings.group is not None,
        prose_is_enough=True,
    ),
    Topic("Every method side by side", _SIDE_BY_SIDE, in_sections("side-by-side")),
    Topic("Construction of the intervals", _CONSTRUCTION, in_sections("construction"), folded=True),
    Topic(
        "Comparison between groups",
        _COMPARISON,
        lambda settings: "comparison" in settings.sections and settings.group is not None,
        comparison.obstacle,
    ),
    Topic("Coverage in trials like this one", _COVERAGE, in_sections("coverage")),
]
