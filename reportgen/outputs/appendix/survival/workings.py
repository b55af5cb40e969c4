"""One method's construction: the columns and the stored rows that the appendix prints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reportgen.analysis.construction import quantile_columns, table_name
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.stats.columns import LOWER, UPPER
from reportgen.stats.method import Column, Method, PointwiseMethod, QuantileMethod

ESTIMATE = Column("estimate", "Estimate", "estimate of $S(t)$", 4)
Record = dict[Any, Any]


class Place(NamedTuple):
    """A row of a family's table. Within a group, these sort into print order."""

    group: str
    of_quantile: bool  # or else of a landmark
    time: float
    repeat: int = 0  # a method may test a time twice: at it, and just after


@dataclass(frozen=True)
class Workings:
    method: Method
    columns: tuple[Column, ...]
    rows: dict[Place, Record]

    def agrees_with(self, other: "Workings", column: Column) -> bool:
        """Whether this column is the same in the two, in every row that both print."""
        pairs = (
            (row[column.key], other.rows[place][column.key])
            for place, row in self.rows.items()
            if place in other.rows
        )
        return all(math.isclose(a, b) or (math.isnan(a) and math.isnan(b)) for a, b in pairs)


def workings_of(view: View, method: Method) -> list[Workings]:
    """One, or two if the method reaches a quantile by a test with columns of its own."""
    if not view.has(table_name(method.identifier)):
        return []
    stored = view.table(table_name(method.identifier))
    stored = stored[(stored["level"] == view.level) | stored["level"].isna()]
    landmarks = stored[stored["estimand"] == "survival"].to_dict("records")
    rates = {Place(row["group"], False, row["time"]): row for row in landmarks}
    tested = stored[
        (stored["estimand"] == "quantile") & (stored["at"] == featured_quantile(view.settings))
    ]
    quantile = _quantile_rows(view, tested)
    columns = (*method.columns, *_results(method))
    found = [Workings(method, columns, rates | quantile)]
    if isinstance(method, PointwiseMethod) and method.test:
        found = [
            Workings(method, columns, rates),
            Workings(method, quantile_columns(method), quantile),
        ]
    return [each for each in found if each.rows]


def places(view: View, workings: Sequence[Workings]) -> list[Place]:
    """Every row that any of them prints, in order."""
    every = {place for each in workings for place in each.rows}
    return sorted(every, key=lambda place: (view.groups.index(place.group), place))


def _results(method: Method) -> tuple[Column, ...]:
    if isinstance(method, QuantileMethod):
        return ()
    if isinstance(method, PointwiseMethod) and method.estimate_only:
        return (ESTIMATE,)
    return LOWER, UPPER


def _quantile_rows(view: View, tested: pd.DataFrame) -> dict[Place, Record]:
    """In brief, the row that gives each limit and the one before it; or else the last row."""
    rows = {}
    for group, own in tested.groupby("group", sort=False):
        times, kept = own["time"].to_numpy(), np.arange(len(own))
        if view.study.report.construction == "brief":
            limits = own["limit"].to_numpy()
            giving = np.flatnonzero(limits != "")
            last = [] if any("upper" in each for each in limits[giving]) else [len(limits) - 1]
            kept = np.unique(np.r_[np.maximum(giving - 1, 0), giving, last]).astype(int)
        repeats = kept - np.searchsorted(times, times[kept])
        for row, repeat in zip(own.iloc[kept].to_dict("records"), repeats, strict=True):
            rows[Place(str(group), True, row["time"], int(repeat))] = row
    return rows
