"""Published steps on the way to a result, checked against the construction tables."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from math import sqrt
from pathlib import Path

import pandas as pd

from reportgen.analysis.compute import all_findings, findings
from reportgen.analysis.construction import table_name
from reportgen.analysis.intervals import INTERVALS
from reportgen.analysis.registry import PROCEDURES
from reportgen.stats.registry import QUANTILE
from reportgen.text.numbers import percent
from reportgen.validate.checks import Check, failure, last_digit, published
from reportgen.validate.examples import EXAMPLES

# Chen and Chang (2007), section 4: each model's coefficient of age, and its standard error.
_HIV_MODELS = {
    "reference": ("non-users", "chen-chang-unstratified", "0.09", "0.02"),
    "group": ("users", "chen-chang-unstratified", "0.08", "0.031"),
    "stratified": ("stratified", "chen-chang-stratified", "0.09", "0.02"),
}
# By level, the age up to which the users' median is found to be shorter.
_HIV_AGES = {0.95: "47", 0.9: "48"}
# Slud et al. (1984), section 7.
_LOG_RANK_DEVIATE = "4.10"


def working_checks(folder: Path | None) -> list[Check]:
    return [*_table_6(), _log_rank_deviate(), *_hiv_coefficients(folder), *_hiv_ages(folder)]


def _filled(check: Check, compute: Callable[[], float]) -> Check:
    try:
        return check if check.not_run else replace(check, computed=compute())
    except Exception as raised:  # whatever stops an analysis belongs in the report
        return replace(check, error=failure(raised))


def _table_6() -> Iterator[Check]:
    @cache
    def rows(method: str) -> pd.DataFrame:
        trial = EXAMPLES["leukemia"].trial(None, methods=[method], quantiles=[0.5], at=[])
        table = INTERVALS.compute(replace(trial, keeps_columns=True)).tables[table_name(method)]
        return table[table["group"] == "6-MP"].set_index("time")

    def value(cell: dict[str, str]) -> float:
        return float(rows(cell["method"])[cell["quantity"]][float(cell["time"])])

    for cell in published("slud-table-6"):
        check = Check(
            source="slud-example",
            subject=f"Table 6, column {cell['column']} ({cell['quantity'].replace('_', ' ')})",
            method=QUANTILE[cell["method"]],
            item=f"week {cell['time']}",
            quantity=cell["quantity"],
            reference=cell["printed"],
            corrected=cell["corrected"],
            tolerance=last_digit(cell["corrected"] or cell["printed"]),
        )
        yield _filled(check, partial(value, cell))


def _log_rank_deviate() -> Check:
    def deviate() -> float:
        results = findings(EXAMPLES["leukemia"].trial(None, methods=["log-rank"])).results
        return sqrt(next(row.estimate for row in results if row.method == "log-rank"))

    check = Check(
        source="slud-example",
        subject=EXAMPLES["leukemia"].title,
        method=PROCEDURES["log-rank"],
        item="normal deviate",
        quantity="deviate",
        reference=_LOG_RANK_DEVIATE,
        tolerance=last_digit(_LOG_RANK_DEVIATE),
    )
    return _filled(check, deviate)


def _hiv_coefficients(folder: Path | None) -> Iterator[Check]:
    example = EXAMPLES["hiv"]

    @cache
    def fits() -> pd.DataFrame:
        trial = example.trial(
            folder, methods=["chen-chang-stratified"], quantiles=[0.5], sections=["comparison"]
        )
        return all_findings(trial).tables["cox-coefficients"].set_index("fitted_to")

    def value(model: str, quantity: str) -> float:
        return float(fits()[quantity][model])

    for model, (label, method, *printed) in _HIV_MODELS.items():
        for quantity, reference in zip(("coefficient", "standard_error"), printed, strict=True):
            check = Check(
                source="chen-chang-example",
                subject=example.title,
                method=PROCEDURES[method],
                item=f"{label}, coefficient of age and its standard error",
                quantity=quantity,
                reference=reference,
                tolerance=last_digit(reference),
                not_run=example.absence(folder),
            )
            yield _filled(check, partial(value, model, quantity))


def _hiv_ages(folder: Path | None) -> Iterator[Check]:
    example, method, ages = EXAMPLES["hiv"], "chen-chang-stratified", range(30, 55)

    def oldest(level: float) -> float:
        given = [{"Age": age} for age in ages]
        trial = example.trial(
            folder, methods=[method], quantiles=[0.5], levels=[level], given=given
        )
        upper = {
            row.given: row.upper
            for row in findings(trial).results
            if (row.method, row.estimand) == (method, "quantile-difference")
        }
        # The upper limit is open under this search, so one of 0 excludes 0.
        return next(age for age in ages if not upper[f"Age={age}"] <= 0) - 1

    for level, age in _HIV_AGES.items():
        check = Check(
            source="chen-chang-example",
            subject=example.title,
            method=PROCEDURES[method],
            item=f"oldest age at which the {percent(level)} interval excludes 0",
            quantity="age",
            reference=age,
            tolerance=0,
            not_run=example.absence(folder),
        )
        yield _filled(check, partial(oldest, level))
