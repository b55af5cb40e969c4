"""The hazard ratio of a Cox model, with Wald's limits."""

from dataclasses import replace

from reportgen.analysis.findings import Findings
from reportgen.analysis.hazards.arms import Arms, plain_and_stratified
from reportgen.analysis.procedure import Line
from reportgen.analysis.rows import not_estimable, with_interval
from reportgen.stats.contrast import normal_interval
from reportgen.stats.families import HAZARD_RATIOS
from reportgen.stats.hazards.cox import fit_cox
from reportgen.stats.method import Column

COLUMNS = (
    Column("coefficient", "$β$", "logarithm of the hazard ratio", 4),
    Column("standard_error", "se", "its standard error", 4),
)


def hazard_ratios(arms: Arms) -> Findings:
    """One row for each level."""
    found, settings = Findings(), arms.trial.settings
    rows = [replace(arms.blank, level=level) for level in settings.levels]
    reason = _obstacle(arms)
    if not reason:
        fit = fit_cox(arms.strata, settings.ties or "breslow")
        if fit.failed[0]:
            reason = "no-maximum" if fit.flags["no-maximum"][0] else "no-overlap"
    for row in rows:
        if reason:
            found.add(with_interval(row, not_estimable(reason)), {})
            continue
        beta, error = fit.coefficients[:, 0], fit.standard_errors[:, 0]
        interval = normal_interval(beta, error, row.level, log=True)
        terms = {"coefficient": beta[0], "standard_error": error[0]}
        found.add(with_interval(row, interval), terms)
    return found


def _obstacle(arms: Arms) -> str:
    sides = [arms.kept & (arms.arm == side) for side in (0, 1)]
    if not all(each.any() for each in sides):
        return "no-subjects"
    return "" if all(arms.trial.subjects.event[each].any() for each in sides) else "no-events"


COX, COX_STRATIFIED = PROCEDURES = tuple(
    plain_and_stratified(
        hazard_ratios,
        line=Line(
            part="hazard-ratio", estimand="hazard-ratio", label="Hazard ratio", scale="ratio"
        ),
        identifier="cox",
        name="Cox hazard ratio",
        family=HAZARD_RATIOS,
        sources=("cox-1972", "breslow-1974", "efron-1977"),
        definition=(
            "A Cox model of the group and the reference alone, with the group as its one "
            "covariate, and Wald's interval and test."
        ),
        guidance="One number describes the effect only if the hazards are proportional.",
        formulas=(r"\exp(\hat\beta \pm z \, se)",),
        columns=COLUMNS,
        stratified={
            "sources": ("cox-1972",),
            "definition": "The Cox hazard ratio with a baseline hazard for each stratum.",
            "guidance": "Assumes the same hazard ratio in every stratum.",
        },
    )
)
