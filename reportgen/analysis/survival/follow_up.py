"""Each group's median follow-up."""

from math import isnan

from reportgen.analysis.findings import Findings, Result, flags_at
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Line, Procedure
from reportgen.stats.families import CURVE_SUMMARIES
from reportgen.stats.method import Options
from reportgen.stats.quantiles.estimate import quantile
from reportgen.stats.quantiles.inversion import quantile_interval
from reportgen.stats.registry import POINTWISE
from reportgen.study.model import USUAL_INTERVAL


def _follow_up(trial: Prepared) -> Findings:
    found, settings = Findings(), trial.settings
    method = POINTWISE[USUAL_INTERVAL[settings.convention]]
    for group, causes in trial.causes.items():
        reverse = causes.censoring_table()
        median = float(quantile(reverse, 0.5, flat_end_midpoint=settings.flat_end == "midpoint")[0])
        for level in settings.levels:
            interval = quantile_interval(method, reverse, 0.5, Options(level=level))
            row = Result(
                group=group,
                estimand="follow-up",
                at=0.5,
                method=REVERSE_KAPLAN_MEIER.identifier,
                level=level,
                estimate=median,
                lower=float(interval.lower[0]),
                upper=float(interval.upper[0]),
                flags=flags_at(interval.flags, 0) + ("not-reached",) * isnan(median),
            )
            found.results.append(row)
    return found


REVERSE_KAPLAN_MEIER = Procedure(
    identifier="reverse-km",
    name="Follow-up, reverse Kaplan–Meier",
    family=CURVE_SUMMARIES,
    sources=("schemper-smith-1996",),
    estimands=("follow-up",),
    definition=(
        "The median of the Kaplan–Meier curve in which being censored is the event and an "
        "event of any kind censors, with the convention's Greenwood interval."
    ),
    guidance=(
        "It measures how long subjects could have been followed, and is often not reached "
        "when most have the event."
    ),
    compute=_follow_up,
    lines=(
        Line(
            part="follow-up",
            estimand="follow-up",
            label="Median follow-up",
            scale="time",
            note="By the reverse Kaplan–Meier curve, in which being censored is the event.",
        ),
    ),
)
