"""The difference in the event-free rate at each landmark."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from reportgen.analysis.beyond import beyond_follow_up
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Line, Procedure, between_groups
from reportgen.analysis.rows import with_interval
from reportgen.stats.contrast import Interval
from reportgen.stats.families import RATE_COMPARISONS
from reportgen.stats.points import Points, points_at
from reportgen.stats.survival.differences import melded_difference, wald_difference
from reportgen.study.model import Analysis

# From the group's points and the reference's to an interval at each level.
Kernel = Callable[[Points, Points, Analysis], list[Interval]]
ESTIMAND = "survival-difference"


def landmark_rows(
    trial: Prepared, *, kernel: Kernel, estimand: str, method: str, limits_hold: bool = False
) -> Findings:
    """With `limits_hold`, the kernel's limits stand even after a group's follow-up has ended."""
    found, settings = Findings(), trial.settings
    for group in trial.compared if trial.landmarks else ():
        one, other = (points_at(trial.tables[g], trial.landmarks) for g in (group, trial.reference))
        beyond = (one.beyond_follow_up | other.beyond_follow_up)[0]
        blank = Result(group=group, reference=trial.reference, estimand=estimand, method=method)
        for level, interval in zip(settings.levels, kernel(one, other, settings), strict=True):
            for index, time in enumerate(trial.landmarks):
                row = with_interval(replace(blank, at=time, level=level), interval, index)
                if beyond[index]:
                    row = beyond_follow_up(row, settings, limits_hold=limits_hold)
                found.results.append(row)
    return found


def _difference(
    kernel: Kernel, *, identifier: str, label: str, limits_hold: bool = False, **words: Any
) -> Procedure:
    return Procedure(
        identifier=identifier,
        family=RATE_COMPARISONS,
        estimands=(ESTIMAND,),
        applies=between_groups,
        compute=partial(
            landmark_rows,
            kernel=kernel,
            estimand=ESTIMAND,
            method=identifier,
            limits_hold=limits_hold,
        ),
        lines=(Line(part="rate-difference", estimand=ESTIMAND, label=label, scale="rate"),),
        **words,
    )


PROCEDURES = (
    _difference(
        lambda one, other, settings: wald_difference(one, other, settings.levels),
        label="Difference, Wald",
        identifier="wald",
        name="Difference in rates, Wald",
        sources=("greenwood-1926",),
        definition="A normal interval with Greenwood's variances, clipped to [−1, 1].",
        guidance="Too short with few events, few at risk, or a rate near 0 or 1.",
        formulas=(r"\hat S_1 - \hat S_0 \pm z \sqrt{\hat S_1^2 G_1 + \hat S_0^2 G_0}",),
    ),
    _difference(
        lambda one, other, settings: melded_difference(
            one, other, settings.levels, settings.grouping
        ),
        label="Difference, melded",
        identifier="melded",
        limits_hold=True,
        name="Difference in rates, melded",
        sources=("fay-2013", "fay-2015"),
        definition=(
            "$L$ and $U$ are the independent lower and upper betas of the beta product, for the "
            "group (1) and the reference (0). The limits are quantiles $Q$ of their differences, "
            "by numerical integration."
        ),
        guidance="Holds its level with few events or heavy censoring; conservative.",
        formulas=(r"Q_{\alpha/2}(L_1 - U_0), \quad Q_{1 - \alpha/2}(U_1 - L_0)",),
    ),
)
