"""Which rows the summary table has, under the names by which a study chooses and rewords them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.analysis.findings import Result
from reportgen.analysis.procedure import PARTS, Calculation, Line, Procedure
from reportgen.analysis.registry import CALCULATIONS
from reportgen.analysis.stored import View

QUANTILES = {"lower-quartile": 0.25, "median": 0.5, "upper-quartile": 0.75}
# The headings within the table, which `labels` can reword too.
HEADINGS = ("times", "comparison", "all-groups", "landmarks", "goals")
_QUANTILE_PART = "quantiles"
# Parts whose rows have no one label in common.
_UNLABELLED = (_QUANTILE_PART, "event-kinds", "censoring-reasons")


@dataclass(frozen=True)
class SummaryRow:
    line: Line
    results: Sequence[Result]  # at most one for each group, and one for all of them together
    own_name: str  # of its quantile or its procedure; empty if only its part names it

    @property
    def block(self) -> str:
        return PARTS[self.line.part]


def row_names() -> list[str]:
    """The parts, then the names that choose less than a part."""
    return list(dict.fromkeys([*PARTS, *(name for part in PARTS for name in names_within(part))]))


def names_within(part: str) -> list[str]:
    if part == _QUANTILE_PART:
        return list(QUANTILES)
    procedures = (entry for entry, _ in _declared(part) if isinstance(entry, Procedure))
    return list(dict.fromkeys(each.identifier for each in procedures))


def label_names() -> list[str]:
    return [*(name for name in row_names() if name not in (*_UNLABELLED, *HEADINGS)), *HEADINGS]


def calculations_for(names: Sequence[str]) -> list[Calculation]:
    return [entry for name in names for entry, _ in _declared(name)]


def summary_rows(view: View, names: Sequence[str]) -> list[SummaryRow]:
    """In the order of `names`. A row that two of them choose stands at the first."""
    rows: dict[int, SummaryRow] = {}
    for name in names:
        for entry, line in _declared(name):
            for results in _results(view, entry, line):
                own_name = _own_name(entry, line, results[0])
                if name not in QUANTILES or name == own_name:
                    rows.setdefault(id(results[0]), SummaryRow(line, results, own_name))
    return list(rows.values())


def _declared(name: str) -> Iterator[tuple[Calculation, Line]]:
    part = _QUANTILE_PART if name in QUANTILES else name
    for entry in CALCULATIONS:
        named = name not in PARTS and isinstance(entry, Procedure) and entry.identifier == name
        yield from ((entry, line) for line in entry.lines if named or line.part == part)


def _own_name(entry: Calculation, line: Line, row: Result) -> str:
    if line.part == _QUANTILE_PART:
        return next((name for name, p in QUANTILES.items() if p == row.at), "")
    return entry.identifier if isinstance(entry, Procedure) else ""


def _results(view: View, entry: Calculation, line: Line) -> list[list[Result]]:
    rows: dict[tuple[str, ...], list[Result]] = {}
    for row in view.results(line.estimand):
        if entry.owns(row) and line.shown(view, row):
            rows.setdefault((str(row.at), row.given, row.method, str(row.level)), []).append(row)
    return sorted(rows.values(), key=lambda same: 0 if math.isnan(same[0].at) else same[0].at)
