"""Tables that describe each group: its counts and range, its kinds of event, its life table."""

import numpy as np
import pandas as pd

from reportgen.analysis.findings import Findings
from reportgen.analysis.prepared import Prepared
from reportgen.stats.arrays import chi_square_critical, normal_critical
from reportgen.stats.life_table import LifeTable


def describe(trial: Prepared) -> Findings:
    level = trial.two_sided(trial.settings.levels[0])
    critical = {
        "two_sided_level": level,
        "normal_critical": normal_critical(level),
        "chi_square_critical": chi_square_critical(level),
    }
    found = Findings(facts=critical)
    for group, table in trial.tables.items():
        found.add_rows("counts", _counts(group, table))
        found.add_rows("life-table", life_table_rows(group, table))
    if trial.subjects.description is not None:
        found.add_rows("kinds-of-event", _kinds_of_event(trial, trial.subjects.description))
    return found


def life_table_rows(group: str, table: LifeTable) -> pd.DataFrame:
    names = ("time", "at_risk", "events", "censored", "survival", "cumulative_hazard")
    columns = {name: getattr(table, name)[0] for name in (*names, "greenwood_sum")}
    return pd.DataFrame({"group": group, **columns})


def _counts(group: str, table: LifeTable) -> pd.DataFrame:
    events = int(table.events.sum())
    censored = table.subjects - events
    row = {
        "group": group,
        "subjects": table.subjects,
        "events": events,
        "events_percent": 100 * events / table.subjects,
        "censored": censored,
        "censored_percent": 100 * censored / table.subjects,
        # At a tie, events come first: they give the minimum, and censorings the maximum.
        "minimum": table.time[0, 0],
        "minimum_censored": bool(table.events[0, 0] == 0),
        "maximum": table.last_time[0],
        "maximum_censored": bool(table.censored[0, -1] > 0),
    }
    return pd.DataFrame([row])


def _kinds_of_event(trial: Prepared, description: pd.Categorical) -> pd.DataFrame:
    subjects = trial.subjects
    kinds = ["Not described", *map(str, description.categories)]
    counts = np.zeros((len(kinds), len(trial.tables)), dtype=np.intp)
    np.add.at(counts, (description.codes[subjects.event] + 1, subjects.group[subjects.event]), 1)
    rows = [
        (group, kind, by_group[index], 100 * by_group[index] / table.subjects)
        for kind, by_group in sorted(zip(kinds, counts.tolist(), strict=True))
        if any(by_group)
        for index, (group, table) in enumerate(trial.tables.items())
    ]
    return pd.DataFrame(rows, columns=["group", "kind", "events", "events_percent"])
