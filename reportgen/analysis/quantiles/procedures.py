"""The registry entries of the intervals for a difference or ratio of quantiles."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from reportgen.analysis.choice import too_costly
from reportgen.analysis.findings import Findings
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation, Line, Procedure, between_groups
from reportgen.analysis.quantiles.at_profile import quantiles_at_profiles
from reportgen.analysis.quantiles.comparison import QuantileComparison, quantile_comparison
from reportgen.analysis.quantiles.differences import (
    ESTIMANDS,
    Answer,
    bootstrap_answers,
    equal_coefficients,
    exact_answers,
    quantile_rows,
)
from reportgen.analysis.quantiles.dispersion_tables import comparison_details
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.quantiles.theory import (
    CONDITIONAL_CURVES,
    CURVE_COLUMNS,
    DELTA_METHOD,
    DISPERSION_COLUMNS,
    MINIMUM_DISPERSION,
    WALD_COLUMNS,
)
from reportgen.stats.families import QUANTILE_COMPARISONS
from reportgen.stats.method import Inapplicable
from reportgen.stats.quantiles import pair
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.study.model import Analysis
from reportgen.text.numbers import quantile_name

EQUAL_COEFFICIENTS = "equal-coefficients"


@dataclass(frozen=True, kw_only=True)
class QuantileProcedure(Procedure):
    kernel: pair.PairMethod | None = None  # None for one that resamples


def comparisons_of(trial: Prepared) -> list[QuantileComparison]:
    """Each group against the reference, with the models that the chosen methods share."""
    return [trial.once(quantile_comparison, group, _chosen(trial)) for group in trial.compared]


def _chosen(trial: Prepared) -> tuple[str, ...]:
    own = (each for each in CALCULATIONS if isinstance(each, QuantileProcedure))
    return tuple(
        each.identifier for each in own if each.applies(trial.settings) and not each.obstacle(trial)
    )


def _comparison(
    answers: Callable[[QuantileComparison], Iterable[Answer]], table: str, **words: Any
) -> QuantileProcedure:
    procedure = QuantileProcedure(
        family=QUANTILE_COMPARISONS, estimands=tuple(ESTIMANDS.values()), **words
    )

    def compute(trial: Prepared) -> Findings:
        found = Findings()
        for comparison in comparisons_of(trial):
            found += quantile_rows(comparison, procedure.identifier, answers(comparison), table)
        return found

    applies, obstacle = partial(_is_asked, procedure), partial(_obstacle, procedure)
    return replace(procedure, compute=compute, applies=applies, obstacle=obstacle)


def _exact(kernel: pair.PairMethod, **words: Any) -> QuantileProcedure:
    theory = [CONDITIONAL_CURVES] if kernel.model else []
    theory.append(MINIMUM_DISPERSION if kernel.by_dispersion else DELTA_METHOD)
    words |= {"identifier": kernel.identifier, "kernel": kernel, "theory": tuple(theory)}
    return _comparison(partial(exact_answers, kernel), "comparison-wald", **words)


def _with_own_quantiles(procedure: QuantileProcedure) -> QuantileProcedure:
    def compute(trial: Prepared) -> Findings:
        assert procedure.kernel is not None
        found = procedure.compute(trial)
        found += quantiles_at_profiles(trial, procedure.kernel)
        return found

    own = (
        " A group's own quantile given $x$ has as its interval the times that pass the test below, "
        "where $σ^2$ is the variance of its curve."
    )
    return replace(
        procedure,
        compute=compute,
        estimands=(*procedure.estimands, "quantile"),
        definition=procedure.definition + own,
        formulas=(r"(\hat S(t | x) - q)^2 \le \chi^2 \, \hat\sigma^2(t | x)",),
    )


def _is_asked(procedure: Procedure, settings: Analysis) -> bool:
    if settings.methods is None:
        return between_groups(settings)
    # With one group, a name that an interval for one group shares means that interval.
    meant = between_groups(settings) or procedure.identifier not in ONE_SAMPLE
    return meant and procedure.identifier in settings.methods


def _obstacle(procedure: QuantileProcedure, trial: Prepared) -> str | None:
    if not trial.compared:
        return Inapplicable("It compares groups, and this analysis has only one.")
    if procedure.kernel and procedure.kernel.model and not trial.settings.covariates:
        return Inapplicable("It needs covariates, and the study names none.")
    largest = max(table.subjects for table in trial.tables.values())
    return too_costly(procedure, largest) if trial.settings.methods is None else None


def _test_coefficients(trial: Prepared) -> Findings:
    modelled = [each for each in comparisons_of(trial) if each.design is not None]
    return Findings([equal_coefficients(each, EQUAL_COEFFICIENTS) for each in modelled])


def _tables(trial: Prepared) -> Findings:
    found = Findings()
    for comparison in comparisons_of(trial) if "comparison" in trial.settings.sections else ():
        found += comparison_details(comparison)
    return found


CALCULATIONS: tuple[Calculation, ...] = (
    _exact(
        pair.SU_WEI,
        name="Su–Wei",
        sources=("su-wei-1993",),
        definition=(
            "Minimum dispersion on the Kaplan–Meier curves, which are independent, with "
            "Greenwood's variances fixed at the estimated quantiles."
        ),
        guidance="It needs no model and no density, and tends to be wider than it need be.",
        columns=DISPERSION_COLUMNS,
        lines=(
            Line(
                part="quantile-difference",
                estimand="quantile-difference",
                label=lambda view, row: f"Difference in {quantile_name(row.at)}s",
                scale="time",
                note="By Su and Wei's minimum dispersion.",
                shown=lambda view, row: (
                    not row.given and row.at == featured_quantile(view.settings)
                ),
            ),
        ),
    ),
    _with_own_quantiles(
        _exact(
            pair.SEPARATE_MODELS,
            name="Chen–Chang, separate models",
            sources=("chen-chang-2007",),
            definition=(
                "Minimum dispersion on the curves given $x$ from one Cox model per "
                "group, which are independent, with each variance taken at the time tested. It is "
                "Chen and Chang's CI1."
            ),
            guidance=(
                "It holds its level whether or not the covariates act alike in the two groups."
            ),
            columns=(*CURVE_COLUMNS, *DISPERSION_COLUMNS),
        )
    ),
    _with_own_quantiles(
        _exact(
            pair.STRATIFIED_MODEL,
            name="Chen–Chang, stratified model",
            sources=("chen-chang-2007",),
            definition=(
                "Minimum dispersion on the curves given $x$ from the stratified "
                "model, with their variances and covariance taken at the times tested. It is Chen "
                "and Chang's CI2."
            ),
            guidance=(
                "It is shorter than with separate models, but too short if the covariates act "
                "differently in the two groups."
            ),
            columns=(*CURVE_COLUMNS, *DISPERSION_COLUMNS),
        )
    ),
    _exact(
        pair.FIXED_VARIANCE,
        name="Chen–Chang, fixed variance",
        sources=("chen-chang-2007",),
        definition=(
            "Minimum dispersion on the curves given $x$ from the stratified model, with their "
            "variances and covariance fixed at the estimated quantiles: the direct extension of "
            "Su and Wei's interval."
        ),
        guidance="It tends to be wider than with the variances at the times tested.",
        columns=(*CURVE_COLUMNS, *DISPERSION_COLUMNS),
    ),
    Procedure(
        identifier=EQUAL_COEFFICIENTS,
        family=QUANTILE_COMPARISONS,
        applies=between_groups,
        compute=_test_coefficients,
        name="Test of equal coefficients",
        estimands=("equality",),
        sources=("chen-chang-2007",),
        definition=(
            "Wald's test that the Cox models of the group and the reference have the same "
            "coefficients, on as many degrees of freedom as each has coefficients."
        ),
        guidance=(
            "It has little power in a small trial, and no interval allows for a choice made by it."
        ),
        formulas=(r"\chi^2 = (\beta_1 - \beta_0)' (V_1 + V_0)^{-1} (\beta_1 - \beta_0)",),
    ),
    _exact(
        pair.WALD_AT_PROFILE,
        name="Wald, conditional",
        sources=("kim-2001", "chen-chang-2007"),
        definition=(
            "The Wald interval for the curves given $x$. It stands in for Kim's first interval, "
            "whose formulas Chen and Chang omit, and is not claimed to equal it."
        ),
        guidance=(
            "It depends on an estimate of the density, and is too short if the covariates act "
            "differently in the two groups."
        ),
        columns=WALD_COLUMNS,
    ),
    _exact(
        pair.WALD_AVERAGED,
        name="Wald, averaged over subjects",
        sources=("kim-2001", "chen-chang-2007"),
        definition=(
            "The Wald interval for each group's curve averaged over the covariates of the "
            "subjects of both groups. Its variance also counts the sampling of those covariates. "
            "It stands in for Kim's second interval, whose formulas Chen and Chang omit, and is "
            "not claimed to equal it."
        ),
        guidance=(
            "It gives one adjusted comparison for the trial's population, and needs the "
            "stratified model."
        ),
        formulas=(r"\bar S(t) = \frac{1}{n} \sum_i \hat S(t | x_i)",),
        columns=WALD_COLUMNS,
    ),
    _comparison(
        bootstrap_answers,
        "comparison-bootstrap",
        identifier="bootstrap",
        name="Bootstrap percentile",
        sources=("efron-1981",),
        definition=(
            "Percentiles of the difference or ratio over resamples of the subjects within each "
            "group: of the Kaplan–Meier quantiles, and at each profile of those from the chosen "
            "Cox model, refitted. A resample that does not reach a quantile, or has no fit, "
            "counts with its least possible value for the lower limit and its greatest for the "
            "upper."
        ),
        guidance=(
            "It is coarse with few events or many ties, and its limits vary a little with the seed."
        ),
        default_up_to=2000,
        replicates="resamples",
    ),
    Calculation(
        compute=lambda trial: Findings(facts={"comparisons": list(_chosen(trial))}),
        tables=_tables,
        applies=between_groups,
    ),
)
