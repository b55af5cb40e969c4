"""The hazard ratio of a Cox model of the group alone, with Wald's or profile-likelihood limits."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import isfinite, isnan
from typing import Any

from reportgen.analysis.findings import Findings
from reportgen.analysis.hazards.arms import Arms, plain_and_stratified
from reportgen.analysis.hazards.ratio_rows import COLUMNS, PROFILE_COLUMNS, ratio_rows
from reportgen.analysis.hazards.theory import DISCRETE_TIES, EXACT_TIES, INTERACTION, MARGIN_TEST
from reportgen.analysis.hypotheses import margin_line
from reportgen.analysis.procedure import Line, Procedure, Words
from reportgen.stats.families import HAZARD_RATIOS
from reportgen.stats.hazards.ratio import Profile, Wald
from reportgen.stats.hazards.two_groups import GroupFit, fit_groups
from reportgen.study.model import Analysis


def group_fit(arms: Arms) -> GroupFit:
    return fit_groups(arms.counts, arms.trial.settings.ties or "breslow")


def why_no_ratio(arms: Arms) -> str:
    """The flag that says why the hazard ratio has no finite estimate; empty if it has one."""
    if reason := empty_side(arms):
        return reason
    coefficient = arms.once(group_fit).coefficient
    return "" if isfinite(coefficient) else "no-overlap" if isnan(coefficient) else "no-maximum"


def empty_side(arms: Arms) -> str:
    """The flag for a group without subjects or without events, if there is one."""
    sides = [arms.kept & (arms.arm == side) for side in (0, 1)]
    if not all(each.any() for each in sides):
        return "no-subjects"
    return "" if all((arms.trial.subjects.event & each).any() for each in sides) else "no-events"


def hazard_ratios(arms: Arms) -> Findings:
    fit = arms.once(group_fit)
    return ratio_rows(arms, why_no_ratio(arms) or Wald(fit.coefficient, fit.standard_error))


def profile_ratios(arms: Arms) -> Findings:
    fit = arms.once(group_fit)
    if isnan(fit.coefficient):
        return ratio_rows(arms, why_no_ratio(arms))
    return ratio_rows(arms, Profile(fit.coefficient, fit.standard_error, fit.log_likelihood))


def by_profile(settings: Analysis) -> bool:
    return settings.hazard_limits == "profile"


def cox_procedures(
    outcome: Callable[[Arms], Findings],
    kind: str,
    note: Words = "",
    limits: str = "wald",
    **words: Any,
) -> Iterator[Procedure]:
    """A hazard ratio and its stratified twin. `kind` ends the labels of its lines."""
    line = Line(
        part="hazard-ratio",
        estimand="hazard-ratio",
        label=f"Hazard ratio{kind}",
        scale="ratio",
        note=note,
    )
    words.setdefault("columns", COLUMNS)
    return plain_and_stratified(
        outcome,
        line=line,
        more_lines=(margin_line(kind, lambda settings: settings.hazard_limits == limits),),
        family=HAZARD_RATIOS,
        theory=(EXACT_TIES, DISCRETE_TIES, MARGIN_TEST),
        stratified={
            "sources": ("cox-1972",),
            "definition": "The same with a baseline hazard for each stratum.",
            "guidance": "It assumes the same hazard ratio in every stratum.",
        },
        **words,
    )


_PLAIN, COX_STRATIFIED = cox_procedures(
    hazard_ratios,
    "",
    identifier="cox",
    name="Cox hazard ratio",
    sources=("cox-1972", "breslow-1974", "efron-1977"),
    definition=(
        "A Cox model of the group and the reference alone, with the group as its one covariate, "
        "and Wald's interval and test."
    ),
    guidance="One number describes the effect only if the hazards are proportional.",
    formulas=(r"\exp(\hat\beta \pm z \, se)",),
)
# The tests of interaction are rows of this method, though `interaction.py` computes them.
COX = replace(
    _PLAIN, estimands=(*_PLAIN.estimands, "interaction"), theory=(*_PLAIN.theory, INTERACTION)
)

PROFILE_WORDS: dict[str, Any] = {
    "limits": "profile",
    "asked_by": "hazard_limits",
    "sources": ("cox-1972", "venzon-moolgavkar-1988"),
    "guidance": "It suits few events better than Wald's, and has one limit if a group has none.",
    "formulas": (r"2 \, (\ell(\hat\beta) - \ell(\beta)) \le z^2",),
    "columns": PROFILE_COLUMNS,
}

COX_PROFILE, COX_PROFILE_STRATIFIED = cox_procedures(
    profile_ratios,
    ", profile limits",
    applies=by_profile,
    identifier="cox-profile",
    name="Cox hazard ratio, profile limits",
    definition=(
        "The hazard ratios that the likelihood-ratio test does not reject, with $ℓ$ the log "
        "partial likelihood. The $p$-value is that test's."
    ),
    **PROFILE_WORDS,
)
PROCEDURES = (COX, COX_STRATIFIED, COX_PROFILE, COX_PROFILE_STRATIFIED)
