"""Each group's restricted mean, and the differences between those means."""

from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from reportgen.analysis.beyond import beyond_follow_up
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Line, Procedure
from reportgen.analysis.rows import with_interval
from reportgen.stats.arrays import TOLERANCE, Floats
from reportgen.stats.contrast import normal_interval
from reportgen.stats.families import CURVE_SUMMARIES
from reportgen.stats.points import points_at
from reportgen.stats.survival.restricted_mean import restricted_mean
from reportgen.text.numbers import short

if TYPE_CHECKING:
    from reportgen.analysis.stored import View


def _restricted_means(trial: Prepared) -> Findings:
    settings, tables = trial.settings, trial.tables
    horizon = settings.horizon or min(float(table.last_time[0]) for table in tables.values())
    means = {group: restricted_mean(table, horizon) for group, table in tables.items()}
    beyond = {
        g for g, table in tables.items() if points_at(table, [horizon]).beyond_follow_up[0, 0]
    }

    def result(row: Result, estimate: Floats, variance: Floats) -> Result:
        interval = normal_interval(estimate, np.sqrt(variance), row.level)
        row = with_interval(row, interval if row.reference else replace(interval, p_value=None))
        least, slack = -horizon if row.reference else 0, TOLERANCE * horizon
        if row.lower < least - slack or row.upper > horizon + slack:
            row = replace(row, flags=(*row.flags, "limit-out-of-range"))
        return beyond_follow_up(row, settings) if beyond & {row.group, row.reference} else row

    found = Findings(facts={"horizon": horizon})
    blank = Result(group="", estimand="rmst", at=horizon, method=RESTRICTED_MEAN.identifier)
    for group, level in product(tables, settings.levels):
        found.results.append(result(replace(blank, group=group, level=level), *means[group]))
    blank = replace(blank, estimand="rmst-difference", reference=trial.reference)
    for group, level in product(trial.compared, settings.levels):
        one, other = means[group], means[trial.reference]
        row = replace(blank, group=group, level=level)
        found.results.append(
            result(row, one.estimate - other.estimate, one.variance + other.variance)
        )
    return found


def _label(view: "View", row: Result) -> str:
    """A horizon that the study names prints as it was typed, like a landmark."""
    return f"Restricted mean to {short(row.at) if view.settings.horizon else view.time(row.at)}"


def _note(view: "View", row: Result) -> str:
    note = "The area under the curve up to this horizon, with a normal interval."
    if view.settings.horizon is None:
        note += " The horizon is not prespecified: it is the last time that every curve reaches."
    return note


RESTRICTED_MEAN = Procedure(
    identifier="rmst",
    name="Restricted mean",
    family=CURVE_SUMMARIES,
    sources=("karrison-1997",),
    estimands=("rmst", "rmst-difference"),
    definition=(
        "The area under the Kaplan–Meier curve up to the horizon $h$, with a normal interval. "
        "$A_j$ is the area from $t_j$ to $h$. The variances of two groups add."
    ),
    guidance="It needs no proportional hazards. Fix the horizon in advance, within follow-up.",
    formulas=(
        r"\hat\mu = \int_0^h \hat S(t) \, dt, \quad "
        r"se^2 = \sum_{t_j \le h} \frac{A_j^2 \, d_j}{r_j (r_j - d_j)}",
    ),
    compute=_restricted_means,
    lines=(
        Line(
            part="restricted-mean",
            estimand="rmst",
            label=_label,
            scale="mean",
            note=_note,
        ),
        Line(
            part="restricted-mean-difference",
            estimand="rmst-difference",
            label="Restricted mean difference",
            scale="mean",
        ),
    ),
)
