"""What describes each group: its counts, kinds of event, reasons for censoring and range."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.incidence.curves import incidence_rows
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation, Line
from reportgen.stats.arrays import Bools, chi_square_critical, normal_critical
from reportgen.stats.incidence.causes import CauseTable
from reportgen.stats.life_table import LifeTable
from reportgen.stats.points import points_at

if TYPE_CHECKING:
    from reportgen.analysis.stored import View

UNDESCRIBED = "Not described"


def count_rows(trial: Prepared, estimand: str, counted: Bools, given: str = "") -> Iterator[Result]:
    """For each group, how many of its subjects are marked, and their percentage of it."""
    for group, table in trial.tables.items():
        number = int(np.count_nonzero(counted & trial.members(group)))
        yield Result(group=group, estimand=estimand, given=given, estimate=number)
        percent = 100 * number / table.subjects
        yield Result(group=group, estimand=f"{estimand}-percent", given=given, estimate=percent)


def count_line(part: str, estimand: str, label: str = "") -> Line:
    """For rows of `count_rows`. Without a label, one indented row for each kind."""
    return Line(
        part=part,
        estimand=estimand,
        label=label or _kind,
        shape="count",
        percent=f"{estimand}-percent",
        indent=not label,
        shown=lambda view, row: True,
    )


def life_table_rows(group: str, table: LifeTable) -> pd.DataFrame:
    names = ("time", "at_risk", "events", "censored", "survival", "cumulative_hazard")
    columns = {name: getattr(table, name)[0] for name in (*names, "greenwood_sum")}
    return pd.DataFrame({"group": group, **columns})


def _kind(view: "View", row: Result) -> str:
    return row.given


def _counts(trial: Prepared) -> Findings:
    subjects, rows = trial.subjects, []
    censored = ~subjects.event
    if subjects.competing is not None:
        censored &= ~subjects.competing
    for group, table in trial.tables.items():
        at_risk = points_at(table, trial.landmarks).at_risk[0].tolist()
        rows.append(Result(group=group, estimand="subjects", estimate=table.subjects))
        rows += [
            Result(group=group, estimand="at-risk", at=time, estimate=number)
            for time, number in zip(trial.landmarks, at_risk, strict=True)
        ]
        rows.append(_range(group, trial.causes[group]))
    rows += count_rows(trial, "events", subjects.event)
    rows += _by_kind(trial, "event-kind", subjects.event, subjects.description)
    if subjects.competing is not None:
        rows += count_rows(trial, "competing-events", subjects.competing)
        rows += _by_kind(trial, "competing-kind", subjects.competing, subjects.description)
    rows += count_rows(trial, "censored", censored)
    rows += _by_kind(trial, "censoring-reason", censored, subjects.censoring_reason)
    return Findings(rows)


def _range(group: str, causes: CauseTable) -> Result:
    # At a tie, events come first: they give the minimum, and censorings the maximum.
    table = causes.table
    ends = {
        "minimum-censored": table.events[0, 0] + causes.competing[0, 0] == 0,
        "maximum-censored": causes.censored[0, -1],
    }
    return Result(
        group=group,
        estimand="range",
        lower=float(table.time[0, 0]),
        upper=float(table.last_time[0]),
        flags=tuple(flag for flag, censored in ends.items() if censored),
    )


def _by_kind(
    trial: Prepared, estimand: str, among: Bools, kinds: pd.Categorical | None
) -> Iterator[Result]:
    if kinds is None:
        return
    names = [*map(str, kinds.categories), UNDESCRIBED]  # the code of a missing kind is -1
    codes: dict[str, list[int]] = {}
    for code in np.unique(kinds.codes[among]).tolist():
        codes.setdefault(names[code], []).append(code)
    for name in sorted(codes):
        yield from count_rows(trial, estimand, among & np.isin(kinds.codes, codes[name]), name)


def _tables(trial: Prepared) -> Findings:
    level = trial.two_sided(trial.settings.levels[0])
    critical = {
        "two_sided_level": level,
        "normal_critical": normal_critical(level),
        "chi_square_critical": chi_square_critical(level),
    }
    found = Findings(facts=critical)
    for group, table in trial.tables.items():
        competes = trial.subjects.competing is not None
        rows = trial.once(incidence_rows, group) if competes else life_table_rows(group, table)
        found.add_rows("life-table", rows)
    return found


_LINES = (
    Line(part="subjects", estimand="subjects", label="Subjects", shape="count", indent=False),
    count_line("events", "events", "With the event"),
    count_line("event-kinds", "event-kind"),
    count_line("competing-events", "competing-events", "With a competing event"),
    count_line("competing-events", "competing-kind"),
    count_line("censored", "censored", "Censored"),
    count_line("censoring-reasons", "censoring-reason"),
    Line(part="range", estimand="range", label="Range", shape="range", scale="time"),
    Line(part="at-risk", estimand="at-risk", label="At risk", shape="count"),
)
COUNTS = Calculation(
    estimands=tuple(name for line in _LINES for name in (line.estimand, line.percent) if name),
    compute=_counts,
    tables=_tables,
    lines=_LINES,
)
