"""The hazard ratio and the difference in medians within each subgroup."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from reportgen.analysis.covariates import categories_of
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.hazards.arms import against_reference
from reportgen.analysis.hazards.cox import COX, hazard_ratios
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation, between_groups
from reportgen.analysis.quantiles.comparison import quantile_request
from reportgen.analysis.rows import not_estimable, with_interval
from reportgen.errors import InputError
from reportgen.stats.arrays import Bools
from reportgen.stats.hazards.risk_sets import cohort
from reportgen.stats.quantiles.pair import SU_WEI, Pair

MOST_SUBGROUPS = 100


def _subgroups(trial: Prepared) -> Findings:
    """The table `subgroups` starts each comparison with all its subjects, under no column."""
    found = Findings()
    table = []
    for group in trial.compared:
        one, other = trial.members(group), trial.members(trial.reference)
        for column, value, inside in _subsets(trial):
            blank = Result(
                group=group, reference=trial.reference, estimand="", given=f"{column}={value}"
            )
            sides = one & inside, other & inside
            ratios, differences = _compared(trial, blank, *sides)
            if column:
                rows = ratios + differences
                found.results += [replace(row, flags=(*row.flags, "subgroup")) for row in rows]
            table.append(
                {"group": group, "column": column, "value": value}
                | _counts(trial, *sides)
                | _numbers("ratio", ratios[0])
                | _numbers("difference", differences[0])
            )
    found.add_rows("subgroups", pd.DataFrame(table))
    columns = trial.subjects.columns
    missing = {name: int(columns[name].isna().sum()) for name in trial.settings.subgroups}
    found.facts["missing_subgroup"] = missing
    return found


def _subsets(trial: Prepared) -> Iterator[tuple[str, str, Bools]]:
    everyone = np.ones(len(trial.subjects.time), dtype=np.bool_)
    yield "", "", everyone
    for column in dict.fromkeys(trial.settings.subgroups):
        position, values = categories_of(trial.subjects.columns[column], everyone)
        if len(values) > MOST_SUBGROUPS:
            raise InputError(
                f"The subgroup column {column!r} has {len(values):,} values, and a forest plot "
                f"takes at most {MOST_SUBGROUPS}. Name a column of bands, such as age groups, in "
                "`subgroups`."
            )
        for index, value in enumerate(values):
            yield column, value, position == index


def _compared(
    trial: Prepared, blank: Result, group: Bools, reference: Bools
) -> tuple[list[Result], list[Result]]:
    """The hazard ratio and the difference in medians, each at every level."""
    levels, subjects = trial.settings.levels, trial.subjects
    differences = [not_estimable("no-subjects")] * len(levels)
    if group.any() and reference.any():
        one, other = (cohort(subjects.time[r], subjects.event[r]) for r in (group, reference))
        asked = replace(quantile_request(trial, 0.5), scales=("difference",))
        differences = list(Pair(one, other).intervals(SU_WEI.identifier, None, asked).values())
    ratio = replace(blank, estimand="hazard-ratio", method=COX.identifier)
    arms = replace(against_reference(trial, blank.group, group | reference), blank=ratio)
    difference = replace(blank, estimand="quantile-difference", at=0.5, method=SU_WEI.identifier)
    return (
        hazard_ratios(arms).results,
        [
            with_interval(replace(difference, level=v), x)
            for v, x in zip(levels, differences, strict=True)
        ],
    )


def _counts(trial: Prepared, group: Bools, reference: Bools) -> dict[str, object]:
    counts: dict[str, object] = {}
    for side, rows in (("group", group), ("reference", reference)):
        counts[f"{side}_subjects"] = int(rows.sum())
        counts[f"{side}_events"] = int(trial.subjects.event[rows].sum())
    return counts


def _numbers(name: str, row: Result) -> dict[str, object]:
    numbers = {f"{name}_{key}": getattr(row, key) for key in ("estimate", "lower", "upper")}
    return numbers | {f"{name}_flags": ";".join(sorted(row.flags))}


SUBGROUPS = Calculation(
    estimands=("hazard-ratio", "quantile-difference"),
    compute=_subgroups,
    applies=lambda settings: between_groups(settings) and bool(settings.subgroups),
)
