"""Each group's median follow-up and restricted mean, and the differences between those means."""

from dataclasses import replace
from itertools import product
from math import isnan

import numpy as np

from reportgen.analysis.compare.rows import filled, not_estimable
from reportgen.analysis.findings import Findings, Result, flags_at
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.quantiles.comparison import others, reference_of
from reportgen.stats.arrays import Floats
from reportgen.stats.contrast import normal_interval
from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options
from reportgen.stats.points import points_at
from reportgen.stats.quantiles.estimate import quantile
from reportgen.stats.quantiles.inversion import quantile_interval
from reportgen.stats.registry import POINTWISE
from reportgen.stats.survival.restricted_mean import restricted_mean
from reportgen.study.model import USUAL_INTERVAL


def follow_up(trial: Prepared) -> Findings:
    found, settings = Findings(), trial.settings
    method = POINTWISE[USUAL_INTERVAL[settings.convention]]
    for group, table in trial.tables.items():
        reverse = life_table(table.sample.time, ~table.sample.event)
        median = float(quantile(reverse, 0.5, flat_end_midpoint=settings.flat_end == "midpoint")[0])
        for level in settings.levels:
            interval = quantile_interval(method, reverse, 0.5, Options(level=level))
            row = Result(
                group=group,
                estimand="follow-up",
                at=0.5,
                method="reverse-km",
                level=level,
                estimate=median,
                lower=float(interval.lower[0]),
                upper=float(interval.upper[0]),
                flags=flags_at(interval.flags, 0) + ("not-reached",) * isnan(median),
            )
            found.results.append(row)
    return found


def restricted_means(trial: Prepared) -> Findings:
    settings, tables = trial.settings, trial.tables
    horizon = settings.horizon or min(float(table.last_time[0]) for table in tables.values())
    means = {group: restricted_mean(table, horizon) for group, table in tables.items()}
    beyond = {
        g for g, table in tables.items() if points_at(table, [horizon]).beyond_follow_up[0, 0]
    }

    def result(row: Result, estimate: Floats, variance: Floats) -> Result:
        interval = normal_interval(estimate, np.sqrt(variance), row.level)
        if not row.reference:
            interval = replace(interval, p_value=None)
        if not beyond & {row.group, row.reference}:
            return filled(row, interval)
        if settings.beyond == "last-value":
            return filled(replace(row, flags=("beyond-follow-up",)), interval)
        return filled(row, not_estimable("beyond-follow-up"))

    found = Findings(facts={"horizon": horizon})
    blank = Result(group="", estimand="rmst", at=horizon, method="rmst")
    for group, level in product(tables, settings.levels):
        found.results.append(result(replace(blank, group=group, level=level), *means[group]))
    reference = reference_of(trial)
    blank = replace(blank, estimand="rmst-difference", reference=reference)
    for group, level in product(others(trial), settings.levels):
        one, other = means[group], means[reference]
        row = replace(blank, group=group, level=level)
        found.results.append(
            result(row, one.estimate - other.estimate, one.variance + other.variance)
        )
    return found
