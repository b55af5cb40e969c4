"""The hazard ratio and the difference in medians within each subgroup."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from reportgen.analysis.covariates import categories_of
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.hazards.arms import Arms, against_reference
from reportgen.analysis.hazards.cox import COX, hazard_ratios
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation, between_groups
from reportgen.analysis.quantiles.comparison import quantile_request
from reportgen.analysis.rows import SIDE_FLAGS, not_estimable, with_interval
from reportgen.stats.arrays import Bools
from reportgen.stats.hazards.risk_sets import Cohort, cohort
from reportgen.stats.quantiles.estimate import quantile
from reportgen.stats.quantiles.pair import SU_WEI, Pair
from reportgen.study.model import Analysis


def _subgroups(trial: Prepared) -> Findings:
    """The table `subgroups` starts each comparison with all its subjects, under no column."""
    found, table = Findings(), []
    for column, value, arms in trial.once(_compared):
        ratios = hazard_ratios(
            arms.labelled(estimand="hazard-ratio", method=COX.identifier)
        ).results
        if column:
            found.results += ratios
        row = {"group": arms.blank.group, "column": column, "value": value}
        table.append(row | _sides(arms) | _numbers(ratios[0]))
    found.add_rows("subgroups", pd.DataFrame(table))
    columns = trial.subjects.columns
    missing = {name: int(columns[name].isna().sum()) for name in trial.settings.subgroups}
    found.facts["missing_subgroup"] = missing
    return found


def _median_differences(trial: Prepared) -> Findings:
    found, levels = Findings(), trial.settings.levels
    asked = replace(quantile_request(trial, 0.5), scales=("difference",))
    for column, _, arms in trial.once(_compared):
        if not column:
            continue
        group, reference = arms.once(_cohorts)
        intervals = [not_estimable("no-subjects")] * len(levels)
        if group and reference:
            intervals = [*Pair(group, reference).intervals(SU_WEI.identifier, None, asked).values()]
        row = replace(arms.blank, estimand="quantile-difference", at=0.5, method=SU_WEI.identifier)
        for level, interval in zip(levels, intervals, strict=True):
            found.results.append(with_interval(replace(row, level=level), interval))
    return found


def _compared(trial: Prepared) -> list[tuple[str, str, Arms]]:
    """Each column and value, with the group and the reference in that subgroup."""
    found = []
    for group in trial.compared:
        whole = against_reference(trial, group)
        for column, value, inside in _subsets(trial):
            blank = replace(whole.blank, given=f"{column}={value}", flags=("subgroup",))
            found.append((column, value, replace(whole, blank=blank, kept=whole.kept & inside)))
    return found


def _subsets(trial: Prepared) -> Iterator[tuple[str, str, Bools]]:
    everyone = np.ones(len(trial.subjects.time), dtype=np.bool_)
    yield "", "", everyone
    for column in dict.fromkeys(trial.settings.subgroups):
        position, values = categories_of(trial.subjects.columns[column], everyone)
        for index, value in enumerate(values):
            yield column, value, position == index


def _cohorts(arms: Arms) -> list[Cohort | None]:
    """The group and then the reference; None for one without subjects."""
    subjects, sides = arms.trial.subjects, (arms.kept & (arms.arm == side) for side in (1, 0))
    return [cohort(subjects.time[r], subjects.event[r]) if r.any() else None for r in sides]


def _sides(arms: Arms) -> dict[str, object]:
    """Each side's subjects and events and, unless events compete, its median."""
    settings, numbers = arms.trial.settings, dict[str, object]()
    for side, each in zip(("group", "reference"), arms.once(_cohorts), strict=True):
        numbers[f"{side}_subjects"] = each.table.subjects if each else 0
        numbers[f"{side}_events"] = int(each.table.events.sum()) if each else 0
        if not settings.competing_values:
            midpoint = settings.flat_end == "midpoint"
            median = quantile(each.table, 0.5, flat_end_midpoint=midpoint)[0] if each else np.nan
            numbers[f"{side}_median"] = median
    return numbers


def _numbers(row: Result) -> dict[str, object]:
    numbers = {f"ratio_{key}": getattr(row, key) for key in ("estimate", "lower", "upper")}
    # The forest plot prints no p-value, and says once that subgroups are exploratory.
    reasons = [flag for flag in row.flags if flag not in ("subgroup", *SIDE_FLAGS)]
    return numbers | {"ratio_flags": ";".join(sorted(reasons))}


def has_subgroups(settings: Analysis) -> bool:
    return between_groups(settings) and bool(settings.subgroups)


SUBGROUPS = Calculation(estimands=("hazard-ratio",), compute=_subgroups, applies=has_subgroups)
MEDIAN_DIFFERENCES = Calculation(
    estimands=("quantile-difference",),
    compute=_median_differences,
    applies=lambda settings: has_subgroups(settings) and not settings.competing_values,
)
