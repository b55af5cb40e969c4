"""The difference and ratio of the event-free rates at each landmark."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from reportgen.analysis.beyond import beyond_follow_up
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Line, Procedure, between_groups
from reportgen.analysis.rows import with_interval
from reportgen.stats.contrast import Interval
from reportgen.stats.families import RATE_COMPARISONS
from reportgen.stats.points import Points, points_at
from reportgen.stats.survival.differences import melded_difference, melded_ratio, wald_difference

# From the group's points and the reference's to an interval at each level.
Kernel = Callable[[Points, Points], list[Interval]]
DIFFERENCE, RATIO = "survival-difference", "survival-ratio"


def _landmark_rows(
    trial: Prepared, kernel: Kernel, estimand: str, method: str, *, limits_hold: bool = False
) -> Findings:
    """With `limits_hold`, the kernel's limits stand even after a group's follow-up has ended."""
    found, settings = Findings(), trial.settings
    for group in trial.compared if trial.landmarks else ():
        one, other = (points_at(trial.tables[g], trial.landmarks) for g in (group, trial.reference))
        beyond = (one.beyond_follow_up | other.beyond_follow_up)[0]
        blank = Result(group=group, reference=trial.reference, estimand=estimand, method=method)
        for level, interval in zip(settings.levels, kernel(one, other), strict=True):
            for index, time in enumerate(trial.landmarks):
                row = with_interval(replace(blank, at=time, level=level), interval, index)
                if beyond[index]:
                    row = beyond_follow_up(row, settings, limits_hold=limits_hold)
                found.add(row, {key: values[0, index] for key, values in interval.columns.items()})
    return found


def _wald(trial: Prepared) -> Findings:
    intervals = partial(wald_difference, levels=trial.settings.levels)
    return _landmark_rows(trial, intervals, DIFFERENCE, WALD.identifier)


def _melded(trial: Prepared) -> Findings:
    found, settings = Findings(), trial.settings
    for kernel, estimand in ((melded_difference, DIFFERENCE), (melded_ratio, RATIO)):
        intervals = partial(kernel, levels=settings.levels, grouping=settings.grouping)
        found += _landmark_rows(trial, intervals, estimand, MELDED.identifier, limits_hold=True)
    return found


WALD = Procedure(
    identifier="wald",
    name="Difference in rates, Wald",
    family=RATE_COMPARISONS,
    sources=("greenwood-1926",),
    definition="A normal interval with Greenwood's variances, clipped to [−1, 1].",
    guidance="It is too short with few events, few at risk, or a rate near 0 or 1.",
    formulas=(r"\hat S_1 - \hat S_0 \pm z \sqrt{\hat S_1^2 G_1 + \hat S_0^2 G_0}",),
    estimands=(DIFFERENCE,),
    applies=between_groups,
    compute=_wald,
    lines=(
        Line(part="rate-difference", estimand=DIFFERENCE, label="Difference, Wald", scale="rate"),
    ),
)
MELDED = Procedure(
    identifier="melded",
    name="Difference and ratio of rates, melded",
    family=RATE_COMPARISONS,
    sources=("fay-2013", "fay-2015"),
    definition=(
        "$L$ and $U$ are the independent lower and upper betas of the beta product by moments, for "
        "the group (1) and the reference (0); that method's construction has their parameters. The "
        "limits are quantiles $Q$ of their differences or ratios, by numerical integration."
    ),
    guidance="It holds its level with few events or heavy censoring, at the price of some width.",
    formulas=(
        r"Q_{\alpha/2}(L_1 - U_0), \quad Q_{1 - \alpha/2}(U_1 - L_0); \qquad "
        r"Q_{\alpha/2}(L_1 / U_0), \quad Q_{1 - \alpha/2}(U_1 / L_0)",
    ),
    estimands=(DIFFERENCE, RATIO),
    applies=between_groups,
    compute=_melded,
    lines=(
        Line(part="rate-difference", estimand=DIFFERENCE, label="Difference, melded", scale="rate"),
        Line(part="rate-ratio", estimand=RATIO, label="Ratio, melded", scale="ratio"),
    ),
)
PROCEDURES = (WALD, MELDED)
