"""Gray's test and the Fine-Gray hazard ratio, which compare cumulative incidence."""

from collections.abc import Callable, Iterator
from math import copysign, isnan, sqrt
from typing import Any

import numpy as np

from reportgen.analysis.findings import Findings
from reportgen.analysis.hazards.adjusted import (
    adjusted_design,
    adjusted_note,
    missing_facts,
    with_unbounded,
)
from reportgen.analysis.hazards.arms import Arms, plain_and_stratified
from reportgen.analysis.hazards.cox import empty_side
from reportgen.analysis.hazards.log_rank import line_of_test
from reportgen.analysis.hazards.ratio_rows import COLUMNS as RATIO_COLUMNS
from reportgen.analysis.hazards.ratio_rows import ratio_rows
from reportgen.analysis.hazards.theory import MARGIN_TEST
from reportgen.analysis.hypotheses import MARGIN, margin_line
from reportgen.analysis.procedure import Line, Procedure, Words, has_competing
from reportgen.analysis.rows import flagged, with_alternative, with_test
from reportgen.stats.arrays import TOLERANCE, Bools, Floats
from reportgen.stats.families import INCIDENCE_TESTS, SUBDISTRIBUTION_RATIOS
from reportgen.stats.hazards.cox import CoxFit
from reportgen.stats.hazards.ratio import Wald
from reportgen.stats.incidence.causes import CauseTable, cause_table
from reportgen.stats.incidence.fine_gray import FineGrayStratum, fit_fine_gray
from reportgen.stats.incidence.gray import GrayStratum, gray
from reportgen.stats.method import Column
from reportgen.stats.sources import Citation

_CITATIONS = {
    "gray-1988": Citation(
        "Gray (1988)",
        "Gray RJ (1988). A class of K-sample tests for comparing the cumulative incidence of a "
        "competing risk. Annals of Statistics 16, 1141–1154.",
    ),
    "fine-gray-1999": Citation(
        "Fine and Gray (1999)",
        "Fine JP, Gray RJ (1999). A proportional hazards model for the subdistribution of a "
        "competing risk. Journal of the American Statistical Association 94, 496–509.",
    ),
    "zhou-2011": Citation(
        "Zhou et al. (2011)",
        "Zhou B, Latouche A, Rocha V, Fine J (2011). Competing risks regression for stratified "
        "data. Biometrics 67, 661–670.",
    ),
}


def _causes(arms: Arms) -> list[CauseTable]:
    subjects = arms.trial.subjects
    assert subjects.competing is not None
    columns = subjects.time, subjects.event, subjects.competing
    return [cause_table(*(each[rows] for each in columns)) for rows in arms.rows]


def _gray(arms: Arms) -> Findings:
    if not arms.rows:
        return Findings().add(flagged(arms.blank, "no-subjects"), {})
    parts = zip(arms.once(_causes), arms.rows, strict=True)
    sums = gray([GrayStratum(causes, arms.arm[rows]) for causes, rows in parts], arms.count)
    test, observed, expected = sums.test, sums.observed[0, 1], sums.expected[0, 1]
    terms: dict[str, float] = {"freedom": test.freedom[0]}
    if arms.count == 2:
        terms |= {"observed": observed, "expected": expected, "score": observed - expected}
        terms["variance"] = sums.covariance[0, 1, 1]
    if isnan(test.statistic[0]):
        reason = "no-variance" if sums.observed.any() else "no-events"
        return Findings().add(flagged(arms.blank, reason), terms)
    row = with_test(arms.blank, test)
    if arms.count == 2:
        deviate = copysign(sqrt(row.estimate), observed - expected)
        row = with_alternative(row, deviate, arms.trial.settings)
    return Findings().add(row, terms)


def _fit(arms: Arms, covariates: Floats, exposed: Bools) -> CoxFit:
    """The first covariate is the arm."""
    parts = zip(arms.once(_causes), arms.rows, strict=True)
    return fit_fine_gray([FineGrayStratum(each, covariates[k], exposed[k]) for each, k in parts])


def _wald(fit: CoxFit, on_flat: str) -> Wald | str:
    """`on_flat` is the flag for a model without information."""
    if fit.failed[0]:
        return "no-maximum" if fit.flags["no-maximum"][0] else on_flat
    error = float(fit.standard_errors[0, 0])
    return Wald(float(fit.coefficients[0, 0]), error) if error > TOLERANCE else "no-variance"


def _fine_gray(arms: Arms) -> Findings:
    arm = arms.arm[:, np.newaxis].astype(np.float64)
    return ratio_rows(arms, empty_side(arms) or _wald(_fit(arms, arm, arms.kept), "no-overlap"))


def _adjusted_fine_gray(arms: Arms) -> Findings:
    complete, matrix, exposed, failure = adjusted_design(arms)
    if failure:
        found = ratio_rows(complete, failure)
    else:
        fit = _fit(complete, matrix, exposed)
        found = ratio_rows(with_unbounded(complete, fit), _wald(fit, "collinear"))
    found.facts |= missing_facts(arms.trial)
    return found


def _ratios(
    outcome: Callable[[Arms], Findings], kind: str, note: Words = "", **words: Any
) -> Iterator[Procedure]:
    label = f"Hazard ratio{kind}"
    return plain_and_stratified(
        outcome,
        line=Line(
            part="hazard-ratio", estimand="hazard-ratio", label=label, scale="ratio", note=note
        ),
        more_lines=(margin_line(kind),),
        estimands=("hazard-ratio", MARGIN),
        family=SUBDISTRIBUTION_RATIOS,
        sources=("fine-gray-1999",),
        citations=_CITATIONS,
        theory=(MARGIN_TEST,),
        columns=RATIO_COLUMNS,
        stratified={
            "sources": ("fine-gray-1999", "zhou-2011"),
            "definition": "The same with a baseline hazard and a curve $K$ for each stratum.",
            "guidance": "It assumes the same ratio in every stratum, and that no stratum is tiny.",
        },
        **words,
    )


GRAY, GRAY_STRATIFIED = plain_and_stratified(
    _gray,
    overall=True,
    applies=has_competing,
    asked_by="competing_values",
    line=line_of_test("Gray's test"),
    identifier="gray",
    name="Gray's test",
    family=INCIDENCE_TESTS,
    sources=("gray-1988",),
    citations=_CITATIONS,
    definition=(
        "A test that the groups have the same cumulative incidence. It is like the log-rank test, "
        "but a group's number at risk is enlarged to $R$, which takes in those who have had a "
        "competing event; $t^−$ is just before $t$. $V$ is Gray's variance, with $ρ$ = 0."
    ),
    guidance=(
        "It is weak if the curves cross. A group can differ through the competing event alone."
    ),
    formulas=(
        r"R = r \, \frac{1 - \hat F(t^-)}{\hat S(t^-)}, \quad "
        r"U = \sum \left(d_1 - \frac{d \, R_1}{R_1 + R_0}\right), \quad \chi^2 = U^T V^{-1} U",
    ),
    columns=(
        Column("observed", "$O$", "events of interest in the group", 0),
        Column("expected", "$E$", "those expected if the cumulative incidences are equal"),
        Column("score", "$U$", "$O − E$"),
        Column("variance", "$V$", "its variance; the result is $χ^2 = U^2/V$"),
        Column("freedom", "df", "degrees of freedom", 0),
    ),
    stratified={"definition": "Gray's test with $U$ and $V$ summed over the strata."},
)
FINE_GRAY, FINE_GRAY_STRATIFIED = _ratios(
    _fine_gray,
    ", Fine–Gray",
    applies=has_competing,
    asked_by="competing_values",
    identifier="fine-gray",
    name="Fine–Gray hazard ratio",
    definition=(
        "The subdistribution hazard ratio: a Cox model in which a subject with a competing event "
        "at $s$ stays at risk, with the weight $w$. $K$ is the Kaplan–Meier curve of censoring in "
        "the two groups together. Ties follow Breslow, and Wald's interval uses Fine and Gray's "
        "sandwich variance, which allows for $K$ being estimated."
    ),
    guidance=(
        "A ratio below 1 means a lower cumulative incidence, but it is not a ratio of risks. It "
        "assumes that both groups are censored alike."
    ),
    formulas=(
        r"1 - F_1(t) = (1 - F_0(t))^{\exp(\beta)}, \quad w = \frac{\hat K(t^-)}{\hat K(s^-)}",
    ),
)
PROCEDURES = (
    GRAY,
    GRAY_STRATIFIED,
    FINE_GRAY,
    FINE_GRAY_STRATIFIED,
    *_ratios(
        _adjusted_fine_gray,
        ", Fine–Gray, adjusted",
        adjusted_note,
        applies=lambda settings: has_competing(settings) and bool(settings.adjust),
        asked_by="adjust",
        identifier="fine-gray-adjusted",
        name="Fine–Gray hazard ratio, adjusted",
        definition="The Fine–Gray model of the group and the covariates of the adjusted Cox model.",
        guidance="It compares subjects with the same covariates, which must not affect censoring.",
    ),
)
