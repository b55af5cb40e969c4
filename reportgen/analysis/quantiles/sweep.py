"""The difference and ratio against each covariate, as in Figure 2 of Chen and Chang (2007)."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from reportgen.analysis.covariates import Covariate, Value, value_text
from reportgen.analysis.findings import Findings, flags_at
from reportgen.analysis.quantiles.comparison import QuantileComparison, quantile_request
from reportgen.analysis.quantiles.differences import ESTIMANDS
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.stats.arrays import Floats
from reportgen.stats.contrast import NULL, ContrastScale, Interval

# The most steps across a covariate's range; fewer in a large trial, whose limits are smooth.
STEPS, STEPS_WHEN_LARGE, LARGE = 100, 20, 20_000


def sweeps(comparison: QuantileComparison) -> Findings:
    """Each covariate over its observed values, with the others at their usual ones."""
    found, trial = Findings(), comparison.trial
    design, pair, method = comparison.design, comparison.adjusted, comparison.main_method
    if design is None or pair is None or method is None:
        return found
    asked = quantile_request(trial, featured_quantile(trial.settings))
    asked = replace(asked, levels=_two_levels(trial.settings.levels))
    inside = design.complete & (
        trial.members(comparison.group) | trial.members(comparison.reference)
    )
    for covariate in design.covariates:
        labels = {"group": comparison.group, "covariate": covariate.name}
        rows = []
        for position, value in _grid(covariate, covariate.values[inside]):
            profile = design.encode(design.usual | {covariate.name: value})
            place = labels | {"position": position, "value": value_text(value)}
            for (scale, level), interval in pair.intervals(method, profile, asked).items():
                kind = {"estimand": ESTIMANDS[scale], "level": level}
                rows.append(place | kind | _numbers(interval, scale))
        table = pd.DataFrame(rows)
        found.add_rows("against-covariate", table)
        found.add_rows("against-covariate-verdicts", _verdicts(table, asked.levels[0]))
    return found


def _two_levels(levels: tuple[float, ...]) -> tuple[float, ...]:
    """The study's first two, or its only one and the next lower of 90% and 80%."""
    return (*levels, *(level for level in (0.9, 0.8) if level < levels[0]))[:2]


def _grid(covariate: Covariate, values: Floats) -> list[tuple[float, Value]]:
    if covariate.categories:
        return [(each, covariate.categories[int(each)]) for each in np.unique(values)]
    distinct = np.unique(values)
    low, high = distinct[0], distinct[-1]
    if len(distinct) > 2:
        rough = (high - low) / (STEPS if len(values) <= LARGE else STEPS_WHEN_LARGE)
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough)
        if (distinct == distinct.round()).all():
            step = max(step, 1)
        inner = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)
        distinct = np.unique([float(value_text(each)) for each in (low, *inner, high)])
    return [(float(each), float(each)) for each in distinct]


def _numbers(interval: Interval, scale: ContrastScale) -> dict[str, object]:
    lower, upper = interval.lower[0], interval.upper[0]
    verdict = "longer" if lower >= NULL[scale] else "shorter"
    if interval.covers(NULL[scale])[0]:
        verdict = "includes-null"
    return {
        "estimate": interval.estimate[0],
        "lower": lower,
        "upper": upper,
        "verdict": "not-estimable" if np.isnan(lower) else verdict,
        "flags": ";".join(sorted(flags_at(interval.flags, 0))),
    }


def _verdicts(table: pd.DataFrame, level: float) -> pd.DataFrame:
    """The stretches of the covariate over which the difference has one verdict."""
    own = table[(table["estimand"] == ESTIMANDS["difference"]) & (table["level"] == level)]
    stretches = [list(run) for _, run in groupby(own.to_dict("records"), lambda r: r["verdict"])]
    return pd.DataFrame(
        {key: run[0][key] for key in ("group", "covariate", "level", "verdict")}
        | {"first": run[0]["value"], "last": run[-1]["value"]}
        for run in stretches
    )
