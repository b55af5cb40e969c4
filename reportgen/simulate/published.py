"""Each cell of a paper's tables beside ours."""

import csv
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cache
from math import inf, nan, sqrt
from typing import Any

import pandas as pd

from reportgen.shipped import DATA
from reportgen.simulate.design import Design
from reportgen.simulate.tally import RateRow
from reportgen.stats.arrays import TOLERANCE
from reportgen.stats.quantiles.uncensored import count_beyond, exact_coverage, table_2_coverages
from reportgen.stats.registry import QUANTILE
from reportgen.text.numbers import fixed

STANDARD_ERRORS = 4
SHARES = ("coverage", "error_low", "error_high", "rejected")
AGREES, MISPRINT, DIFFERS = "agrees", "misprint", "differs"


@dataclass(frozen=True, kw_only=True)
class PublishedCell:
    """A published figure and ours. The numbers are in the printed unit."""

    table: str
    scenario: str
    n: float
    at: float
    given: str
    method: str
    level: float
    measure: str
    printed: str
    corrected: str  # what a misprint stands for; empty if the cell is right
    ours: str  # with one decimal more than the paper, unless it is a count
    gap: float  # ours less the published value, or less the nearer end of a published range
    allowed: float
    verdict: str  # a misprint is a cell whose correction agrees


def compare(name: str, design: Design, rows: Iterable[RateRow]) -> pd.DataFrame:
    """The published cells of a shipped design, which holds the paper's numbers of replicates."""
    replicates = {scenario.name: scenario.replicates for scenario in design.scenarios()}
    ours = {_key(vars(row)): row for row in rows}
    cells = list(_slud_exact()) if name == "slud-1984" else []
    for entry in _published(f"{name}-simulation"):
        if row := ours.get(_key(entry)):
            cells.append(_simulated(entry, row, replicates[row.scenario]))
    return pd.DataFrame(map(vars, cells), columns=[each.name for each in fields(PublishedCell)])


def agreement(cells: pd.DataFrame) -> pd.DataFrame:
    """For each table, how many cells it has with each verdict."""
    verdicts = {each: cells["verdict"] == each for each in (AGREES, MISPRINT, DIFFERS)}
    counted = pd.DataFrame({"table": cells["table"], "cells": 1, **verdicts})
    return counted.groupby("table", sort=False).sum().reset_index()


def table_name(table: str) -> str:
    return table if table.startswith("§") else f"Table {table}"


def _published(name: str) -> list[dict[str, str]]:
    with (DATA / "published" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _key(entry: Mapping[str, Any]) -> tuple[str, ...]:
    numbers = (f"{float(entry[key] or 'nan'):.6g}" for key in ("n", "at", "level"))
    return (*(entry[key] for key in ("scenario", "estimand", "given", "method")), *numbers)


def _simulated(entry: dict[str, str], row: RateRow, theirs: int) -> PublishedCell:
    measure, printed = entry["measure"], _Printed(entry)
    ours = row.error_low + row.error_high if measure == "rejected" else getattr(row, measure)
    if measure in SHARES:
        # Pooled, so that a share of 0 in one simulation does not pass for one without error.
        share = ours * row.replicates + printed.nearest(ours, printed.rounding) * theirs
        share /= row.replicates + theirs
        error = sqrt(share * (1 - share) * (1 / row.replicates + 1 / theirs))
    else:
        # The papers give no spread for these; theirs is taken to be the same as ours.
        error = getattr(row, f"{measure}_se") * sqrt(1 + row.replicates / theirs)
    place = {key: getattr(row, key) for key in ("scenario", "n", "at", "given", "level")}
    return printed.cell(ours, error, table=entry["table"], measure=measure, **place)


def _slud_exact() -> Iterator[PublishedCell]:
    """Tables 1 and 2, which need no simulation."""
    place = {"scenario": "no censoring", "at": 0.5, "given": ""}
    for entry in _published("slud-table-1"):
        n, level, measure = int(entry["subjects"]), float(entry["level"]), entry["quantity"]
        ours = getattr(exact_coverage(QUANTILE[entry["method"]], n, level), measure)
        yield _Printed(entry).cell(ours, 0, table="1", n=n, level=level, measure=measure, **place)
    coverages = cache(lambda method, level: table_2_coverages(QUANTILE[method], level))
    for entry in _published("slud-table-2"):
        level, side, bound = float(entry["level"]), entry["side"], entry["bound"]
        ours = count_beyond(coverages(entry["method"], level), side, float(bound))
        measure = f"sizes with coverage {side} {bound}"
        yield _Printed(entry).cell(ours, 0, table="2", n=nan, level=level, measure=measure, **place)


class _Printed:
    """A published value, such as `.972`, `6.7%`, `2.6 to 5.5%` or `< 0%`."""

    def __init__(self, entry: dict[str, str]) -> None:
        self.entry = entry
        text = entry["corrected"] or entry["printed"]
        self.unit = 100 if text.endswith("%") else 1
        words = text.removesuffix("%").split()
        self.low = -inf if words[0] == "<" else float(words[0])
        self.high = float(words[-1])
        self.decimals = len(words[-1].partition(".")[2])
        self.rounding = 0 if self.low == -inf else 10**-self.decimals / 2

    def nearest(self, ours: float, slack: float = 0) -> float:
        return min(max(ours, (self.low - slack) / self.unit), (self.high + slack) / self.unit)

    def cell(self, ours: float, error: float, **place: Any) -> PublishedCell:
        gap = (ours - self.nearest(ours)) * self.unit
        allowed = STANDARD_ERRORS * error * self.unit + self.rounding
        agreed = MISPRINT if self.entry["corrected"] else AGREES
        percent = self.unit == 100
        return PublishedCell(
            **place,
            method=self.entry["method"],
            printed=self.entry["printed"],
            corrected=self.entry["corrected"],
            ours=fixed(ours * self.unit, self.decimals + (percent or self.decimals > 0))
            + "%" * percent,
            gap=gap,
            allowed=allowed,
            verdict=agreed if abs(gap) <= allowed + TOLERANCE else DIFFERS,
        )
