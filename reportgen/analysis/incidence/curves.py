"""The stored tables of the cumulative incidence: every row, and the steps that a figure draws."""

import numpy as np
import pandas as pd

from reportgen.analysis.curves import drawn_rows
from reportgen.analysis.findings import Findings
from reportgen.analysis.prepared import Prepared
from reportgen.stats.columns import AT_RISK
from reportgen.stats.incidence.aalen_johansen import aalen_johansen, incidence_limits
from reportgen.stats.method import Column
from reportgen.stats.points import points_at

CURVE_TABLE = "incidence-curve"
COLUMNS = (
    AT_RISK,
    Column("events", "$d$", "events of interest", 0),
    Column("competing", "$c$", "competing events", 0),
    Column("event_free", "$Ŝ$", "chance of neither event", 4),
    Column("step", "Step", "$d/r$ times $Ŝ$ just before", 4),
    Column("incidence", "$F$", "cumulative incidence, the sum of the steps", 4),
    Column("standard_error", "se", "its standard error", 4),
    Column("margin", "$w$", "$z$ se / |$F$ ln $F$|; the limits are $F$ to the power exp(±$w$)", 4),
)


def incidence_rows(trial: Prepared, group: str) -> pd.DataFrame:
    """A group's life table, ending in its limits at the primary level."""
    causes, settings = trial.causes[group], trial.settings
    table, curve = causes.table, aalen_johansen(causes)
    level = trial.two_sided(settings.levels[0])
    limits = incidence_limits(curve, points_at(table, table.time), level)
    columns = {
        "time": table.time,
        "at_risk": table.at_risk,
        "events": table.events,
        "competing": causes.competing,
        "censored": causes.censored,
        "step": curve.step,
        **limits.columns,
        "lower": np.where(settings.sides == "upper", np.nan, limits.lower),
        "upper": np.where(settings.sides == "lower", np.nan, limits.upper),
    }
    return pd.DataFrame({"group": group, **{name: each[0] for name, each in columns.items()}})


def incidence_curves(trial: Prepared) -> Findings:
    found = Findings()
    for group in trial.tables:
        table = trial.once(incidence_rows, group)
        rows, marked = drawn_rows(
            *(table[x].to_numpy() for x in ("time", "event_free", "censored"))
        )
        drawn = table.loc[rows, ["group", "time", "incidence", "lower", "upper"]]
        found.add_rows(CURVE_TABLE, drawn.assign(marked=marked).reset_index(drop=True))
    return found
