"""The result table's row, and what each part of an analysis hands back."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from math import nan
from typing import Any, Self

import pandas as pd

from reportgen.stats.arrays import Bools


@dataclass(frozen=True, kw_only=True)
class Result:
    """One row of `results.csv`, less its analysis. NaN is not estimable; inf is not reached."""

    group: str
    reference: str = ""
    estimand: str
    at: float = nan
    given: str = ""
    method: str = ""
    level: float = nan
    estimate: float = nan
    lower: float = nan
    upper: float = nan
    p_value: float = nan
    flags: tuple[str, ...] = ()


RESULT_COLUMNS = ("analysis", *(each.name for each in fields(Result)))
RESULT_NUMBERS = ("at", "level", "estimate", "lower", "upper", "p_value")
RESULT_LABELS = tuple(name for name in RESULT_COLUMNS if name not in RESULT_NUMBERS)
# The columns by which a table of terms refers to a result.
TERM_LABELS = ("group", "reference", "estimand", "at", "given", "method", "level")


@dataclass
class Findings:
    """Everything computed for an analysis, or for a part of it."""

    results: list[Result] = field(default_factory=list)
    # Each is stored as tables/<analysis>/<name>.csv; names are lower case, with hyphens.
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    # Choices made on the way that the text must state, as plain JSON values.
    facts: dict[str, Any] = field(default_factory=dict)
    terms: list[tuple[Result, Mapping[str, float]]] = field(default_factory=list)

    def __iadd__(self, other: Self) -> Self:
        self.results += other.results
        self.facts |= other.facts
        self.terms += other.terms
        for name, table in other.tables.items():
            self.add_rows(name, table)
        return self

    def add(self, row: Result, terms: Mapping[str, float]) -> Self:
        """A result, with the numbers that it was worked from, by its method's column keys."""
        self.results.append(row)
        self.terms.append((row, terms))
        return self

    def add_rows(self, name: str, rows: pd.DataFrame) -> None:
        """Start the table of this name, or extend it."""
        known = self.tables.get(name)
        self.tables[name] = rows if known is None else pd.concat([known, rows], ignore_index=True)


def parameters_of(method: str) -> str:
    """`(1,0)` of `fleming-harrington(1,0)`; empty for a method without parameters."""
    found = re.search(r"\(.*\)", method)
    return found[0] if found else ""


def entry_name(method: str) -> str:
    """The identifier that a row's method has in the registry, where parameters read `(p,q)`."""
    return re.sub(r"\(.*\)", "(p,q)", method)


def terms_name(identifier: str) -> str:
    """The stored table of a procedure's terms."""
    return f"terms-{re.sub('[^a-z0-9]+', '-', identifier).strip('-')}"


def flags_at(flags: Mapping[str, Bools], *position: int) -> tuple[str, ...]:
    """The names of a kernel's flags that are true at one position."""
    return tuple(name for name, mask in flags.items() if mask[position])


def result_table(analyses: Iterable[tuple[str, list[Result]]]) -> pd.DataFrame:
    """The rows of named analyses as one table."""
    rows = [
        {"analysis": name, **vars(result), "flags": ";".join(sorted(set(result.flags)))}
        for name, results in analyses
        for result in results
    ]
    return pd.DataFrame(rows, columns=RESULT_COLUMNS).astype(dict.fromkeys(RESULT_NUMBERS, float))


def result_rows(table: pd.DataFrame) -> list[Result]:
    """The inverse of `result_table`, for one analysis."""
    rows: list[dict[Any, Any]] = table.drop(columns="analysis").to_dict("records")
    return [
        Result(**{**row, "flags": tuple(filter(None, row["flags"].split(";")))}) for row in rows
    ]
