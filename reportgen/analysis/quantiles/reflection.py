"""Table 6 and Figure 1 of Slud, Byar and Green (1984), on the trial's own data."""

import numpy as np
import pandas as pd

from reportgen.analysis.construction import (
    STORED_AROUND_LIMIT,
    STORED_WHOLE_UP_TO,
    limit_rows,
    rows_around,
)
from reportgen.analysis.curves import limit_curve
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.intervals import INTERVALS
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation
from reportgen.analysis.quantiles.sign_test import sign_test
from reportgen.stats.arrays import normal_critical
from reportgen.stats.quantiles.slud import anchor_row, anchor_sum
from reportgen.stats.registry import POINTWISE, QUANTILE
from reportgen.study.model import Analysis

# Columns 9 to 14: each method, with the construction column that decides it.
TABLE_6 = {
    "simple-reflected": "statistic",
    "emerson": "p_value",
    "transformed-reflected": "statistic",
    "brookmeyer-crowley": "statistic",
    "simon-lee": "statistic",
    "reid-smoothed": "p_value",
}
_LIFE_TABLE = ("time", "at_risk", "events", "survival", "cumulative_hazard", "greenwood_sum")


def featured_quantile(settings: Analysis) -> float:
    """The quantile whose construction is printed: the median, if the study has it."""
    return 0.5 if 0.5 in settings.quantiles else settings.quantiles[0]


def _reflection(trial: Prepared) -> Findings:
    found, results = Findings(), trial.once(INTERVALS.compute).results
    computed = set(trial.choice.computed)
    target = ("quantile", featured_quantile(trial.settings), trial.settings.levels[0])
    featured = [each for each in results if (each.estimand, each.at, each.level) == target]
    for group in trial.tables:
        own = {each.method: each for each in featured if each.group == group}
        if computed >= set(TABLE_6):
            found.add_rows("reflected-and-test-based", _table_6(trial, group, own))
        if "brookmeyer-crowley" in computed:
            found += sign_test(trial.tables[group], own["brookmeyer-crowley"])
        if computed >= {"simple-reflected", "brookmeyer-crowley"}:
            found.add_rows("reflection", _margin(trial, group))
            # Brookmeyer and Crowley's interval is where these limits enclose one half.
            linear = limit_curve(trial, group, POINTWISE["greenwood-linear"])
            found.add_rows("reflection-limits", linear)
    return found


def _table_6(trial: Prepared, group: str, results: dict[str, Result]) -> pd.DataFrame:
    table, p = trial.tables[group], featured_quantile(trial.settings)
    size, anchor = table.time.shape[1], int(anchor_row(table, p)[0])
    limits = {name: limit_rows(table.time[0], table.events, results[name]) for name in TABLE_6}
    rows = np.arange(size)
    if size > STORED_WHOLE_UP_TO:
        centres = [0, anchor, size - 1, *(row for each in limits.values() for row in each.values())]
        rows = rows_around(centres, STORED_AROUND_LIMIT, size)

    columns = {"row": rows + 1, **{name: getattr(table, name)[0, rows] for name in _LIFE_TABLE}}
    decisions, marks = {}, {"anchor": rows == anchor}
    for name, key in TABLE_6.items():
        options = trial.options(group, name, trial.settings.levels[0])
        verdict = QUANTILE[name].interval(table, p, options).verdict
        decisions[name] = verdict.columns[key][0, rows]
        marks[f"{name}_accepted"] = ~(verdict.above | verdict.below)[0, rows]
        for side in ("lower", "upper"):
            marks[f"{name}_{side}"] = rows == limits[name].get(side, -1)
        if "variance" in verdict.columns:
            columns[f"{name}_variance"] = verdict.columns["variance"][0, rows]
    return pd.DataFrame({"group": group, **columns, **decisions, **marks})


def _margin(trial: Prepared, group: str) -> pd.DataFrame:
    table, p = trial.tables[group], featured_quantile(trial.settings)
    level = trial.two_sided(trial.settings.levels[0])
    margin = normal_critical(level) * (1 - p) * np.sqrt(anchor_sum(table, p)[0, 0])
    anchor = table.time[0, anchor_row(table, p)[0]]
    row = {"group": group, "anchor": anchor, "low": 1 - p - margin, "high": 1 - p + margin}
    return pd.DataFrame([row])


REFLECTION = Calculation(
    tables=_reflection, applies=lambda settings: "construction" in settings.sections
)
