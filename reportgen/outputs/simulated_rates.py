"""How a simulated row reads in a table, in the appendix and in a simulation's own report."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from reportgen.outputs.document import Cell
from reportgen.simulate.table import MARK_CHANCE
from reportgen.text.numbers import fixed, short

Record = Mapping[Any, Any]

HEADINGS = {
    "coverage": "Cov.",
    "error_low": "Low",
    "error_high": "High",
    "undefined": "None",
    "unbounded": "Open",
    "mean_length": "Len.",
}
_MEANINGS = {
    "coverage": "the interval holds the true value",
    "error_low": "its lower limit is too high",
    "error_high": "its upper limit is too low",
    "undefined": "there is no interval",
    "unbounded": "a limit is not reached",
    "mean_length": "mean length",
}
MARKED = (
    "worse than the nominal rate beyond Monte Carlo error "
    f"(one-sided binomial test at {short(MARK_CHANCE)})"
)
PLOT_NOTE = (
    "Vertical lines: nominal rates. Filled symbols: worse than nominal beyond Monte Carlo error. "
    "Lengths are relative to the median over the methods."
)


def measures_of(records: Iterable[Record]) -> list[str]:
    """The columns to print: undefined and unbounded intervals only where there are any."""
    rows = list(records)
    optional = ("undefined", "unbounded", "mean_length")
    return [name for name in HEADINGS if name not in optional or any(row[name] > 0 for row in rows)]


def meanings(measures: Iterable[str]) -> str:
    return "; ".join(f"{HEADINGS[name]}: {_MEANINGS[name]}" for name in measures)


def key_to(measures: Iterable[str]) -> str:
    return f"Percent of trials. {meanings(measures)}. Shaded: {MARKED}."


def rate_cells(
    record: Record, measures: Iterable[str], length: Callable[[float], str]
) -> list[Cell]:
    cells = []
    for name in measures:
        value, mark = record[name], bool(record.get(f"{name}_marked"))
        text = length(value) if name == "mean_length" else fixed(100 * value, 1)
        cells.append(Cell("—" if math.isnan(value) else text, strong=mark, shaded=mark))
    return cells


def three_digits(values: Iterable[float]) -> Callable[[float], str]:
    """The format that gives the largest of these values three significant digits."""
    largest = max((abs(each) for each in values if math.isfinite(each)), default=0)
    decimals = max(2 - math.floor(math.log10(largest)), 0) if largest else 0
    return lambda value: fixed(value, decimals)
