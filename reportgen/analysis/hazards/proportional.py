"""The test of proportional hazards, and the points of the two plots that go with it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reportgen.analysis.findings import Findings
from reportgen.analysis.hazards.arms import Arms, comparisons, plain_and_stratified
from reportgen.analysis.hazards.cox import group_fit, why_no_ratio
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation, between_groups
from reportgen.analysis.rows import flagged, with_test
from reportgen.stats.arrays import Floats, Ints, normal_critical
from reportgen.stats.families import PROPORTIONAL_HAZARDS
from reportgen.stats.hazards.proportional import (
    scaled_residuals,
    smooth_residuals,
    time_scale,
    trend,
)
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Column

ESTIMAND = "proportional-hazards"
LOG_HAZARDS, RESIDUALS, SMOOTH = (
    "log-cumulative-hazard",
    "schoenfeld-residuals",
    "schoenfeld-smooth",
)
MOST_RESIDUALS = 300
_CELLS = 250  # along each axis of the log cumulative hazard: finer steps cannot be seen
_SMOOTH_POINTS = 41

COLUMNS = (
    Column("score", "$U$", "score for a trend in the log hazard ratio"),
    Column("variance", "$V$", "its variance; the result is $χ^2 = U^2/V$"),
)


def _scale(arms: Arms) -> Floats:
    pooled = arms if arms.stratum is None else replace(arms, stratum=None)
    return time_scale(arms.counts, pooled.counts)


def _test(arms: Arms) -> Findings:
    if reason := why_no_ratio(arms):
        return Findings().add(flagged(arms.blank, reason), {})
    terms = trend(arms.once(group_fit), arms.once(_scale))
    row = with_test(arms.blank, terms.test)
    return Findings().add(
        row if terms.variance else flagged(row, "one-event-time"), terms._asdict()
    )


def _plots(trial: Prepared) -> Findings:
    """The residuals are those of the stratified model, if the analysis has strata."""
    found = Findings()
    for group, table in trial.tables.items():
        found.add_rows(LOG_HAZARDS, _cumulative_hazard(table).assign(group=group))
    for arms in trial.once(comparisons, bool(trial.settings.strata)):
        if arms.count == 2 and not why_no_ratio(arms):
            found.add_rows(RESIDUALS, _residuals(arms).assign(group=arms.blank.group))
            found.add_rows(SMOOTH, _smooth(arms).assign(group=arms.blank.group))
    return found


def _cumulative_hazard(table: LifeTable) -> pd.DataFrame:
    """At the event times that logarithmic axes can show and tell apart, and at the last time."""
    time, hazard = table.time[0], table.cumulative_hazard[0]
    shown = (table.events[0] > 0) | (time == table.last_time[0])
    rows = np.flatnonzero(shown & (time > 0) & (hazard > 0))
    if len(rows) > _CELLS:
        moved = [np.diff(_cell(np.log(each[rows])), append=-1) != 0 for each in (time, hazard)]
        rows = rows[moved[0] | moved[1] | (rows == rows[0])]
    return pd.DataFrame({"time": time[rows], "cumulative_hazard": hazard[rows]})


def _cell(rising: Floats) -> Ints:
    return np.searchsorted(np.linspace(rising[0], rising[-1], _CELLS), rising)


def _residuals(arms: Arms) -> pd.DataFrame:
    """One row for the events of one group at one time; of many, an evenly spaced sample."""
    counts = arms.counts
    side, row = np.nonzero(counts.events)
    every = -(-len(row) // MOST_RESIDUALS)
    side, row = side[::every], row[::every]
    return pd.DataFrame(
        {
            "time": counts.time[row],
            "scale": arms.once(_scale)[row],
            "in_group": side,
            "events": counts.events[side, row],
            "residual": scaled_residuals(arms.once(group_fit))[side, row],
            "every": every,
        }
    )


def _smooth(arms: Arms) -> pd.DataFrame:
    scale, time = arms.once(_scale), arms.counts.time
    grid, mean, error = smooth_residuals(arms.once(group_fit), scale, _SMOOTH_POINTS)
    reach = normal_critical(arms.trial.settings.levels[0]) * error
    times = np.interp(grid, np.sort(scale), np.sort(time))
    return pd.DataFrame(
        {"time": times, "scale": grid, "mean": mean, "lower": mean - reach, "upper": mean + reach}
    ).assign(coefficient=arms.once(group_fit).coefficient)


GRAMBSCH_THERNEAU, GRAMBSCH_THERNEAU_STRATIFIED = PROCEDURES = tuple(
    plain_and_stratified(
        _test,
        estimands=(ESTIMAND,),
        identifier="grambsch-therneau",
        name="Grambsch–Therneau test",
        family=PROPORTIONAL_HAZARDS,
        sources=("grambsch-therneau-1994",),
        definition=(
            "The score test for adding group × $g(t)$ to the Cox model of the group, where $g$ is "
            "one minus the pooled Kaplan–Meier curve just before $t$. Each event time adds $u$ to "
            "that model's score and $i$ to its information. An event's scaled Schoenfeld residual "
            "is its group (1 or 0) less the model's expectation, times the number of events and "
            "$se^2$, plus the log hazard ratio."
        ),
        guidance="A large p-value does not show that hazards are proportional; look at the plots.",
        formulas=(
            r"U = \sum g \, u, \quad V = \sum g^2 \, i - \frac{(\sum g \, i)^2}{\sum i}, \quad "
            r"\chi^2 = U^2 / V",
        ),
        columns=COLUMNS,
        stratified={
            "definition": "The same for the stratified model; $g$ still comes from all strata.",
            "guidance": "It tests what the stratified hazard ratio assumes.",
        },
    )
)
PLOTS = Calculation(tables=_plots, applies=between_groups)
