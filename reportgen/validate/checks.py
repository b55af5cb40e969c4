"""One reference value beside the value computed now, and the rule that judges it."""

import csv
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import inf, isfinite, isnan, nan

import pandas as pd

from reportgen.shipped import DATA
from reportgen.stats.method import Method
from reportgen.text.numbers import NOT_ESTIMABLE

PASSED, FAILED, NOT_RUN = "passed", "failed", "not run"

# Reference programs print ten digits or more, and their own roots and fits are good to about nine.
RELATIVE_TOLERANCE = 1e-8
# A value exactly half a unit from the printed one must not fail on binary round-off.
_ROUND_OFF = 1e-12


@dataclass(frozen=True, kw_only=True)
class Check:
    source: str  # a key of `SOURCES`
    subject: str  # the data or the table that the value belongs to
    method: Method | None
    item: str  # checks with the same subject, method and item print on one line
    quantity: str
    reference: str  # as the source gives it
    corrected: str = ""  # what a misprint stands for
    tolerance: float
    computed: float = nan
    not_run: str = ""  # the reason
    error: str = ""  # why nothing was computed, where something should have been
    repeats: bool = False  # an earlier check has the same value

    @property
    def difference(self) -> float:
        """0 where neither side has a value, and infinite where only one has."""
        expected = self.corrected or self.reference
        if self.not_run or self.error:
            return nan
        if expected == NOT_ESTIMABLE:
            # R and SAS write a limit that is not reached as missing, too.
            return inf if isfinite(self.computed) or self.computed < 0 else 0
        if self.computed == float(expected):
            return 0
        return inf if isnan(self.computed) else abs(self.computed - float(expected))

    @property
    def verdict(self) -> str:
        if self.not_run:
            return NOT_RUN
        return PASSED if self.difference <= self.tolerance * (1 + _ROUND_OFF) else FAILED


def last_digit(printed: str) -> float:
    """Half a unit of a printed value's last decimal. A whole number must be met exactly."""
    decimals = len(printed.partition(".")[2])
    return 0.5 * 10**-decimals if decimals else 0


def relative(value: str) -> float:
    size = 0 if value == NOT_ESTIMABLE else abs(float(value))
    return RELATIVE_TOLERANCE * size if isfinite(size) else 0


def failure(error: Exception) -> str:
    return f"{type(error).__name__}: {' '.join(str(error).split())}"


def published(name: str) -> list[dict[str, str]]:
    with (DATA / "published" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def with_verdict(checks: Iterable[Check], verdict: str) -> list[Check]:
    return [check for check in checks if check.verdict == verdict]


def with_repeats_marked(checks: Iterable[Check]) -> list[Check]:
    """A value counts once, however many formats, conventions or sources it is checked under.

    So does a point estimate that several methods or levels share.
    """
    seen, marked = set(), []
    for check in checks:
        method, item = check.method and check.method.identifier, check.item
        if check.quantity == "estimate":
            method, item = None, re.sub(r", [\d.]+%$", "", item)
        data = check.subject.partition(", ")[0]
        value = check.reference if check.not_run else f"{check.computed:.10g}"
        key = data, method, item, check.quantity, value
        marked.append(replace(check, repeats=key in seen))
        seen.add(key)
    return marked


def distinct(checks: Iterable[Check]) -> list[Check]:
    return [check for check in checks if not check.repeats]


def check_table(checks: Iterable[Check]) -> pd.DataFrame:
    """The rows of validation.csv."""
    return pd.DataFrame(
        {
            "source": check.source,
            "subject": check.subject,
            "method": check.method.identifier if check.method else "",
            "item": check.item,
            "quantity": check.quantity,
            "reference": check.reference,
            "corrected": check.corrected,
            "computed": check.computed,
            "difference": float(check.difference),
            "tolerance": float(check.tolerance),
            "verdict": check.verdict,
            "reason": check.not_run or check.error,
            "repeats": check.repeats,
        }
        for check in checks
    )
