"""How a result reads in a table cell or a sentence."""

import math
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.document import Cell
from reportgen.outputs.footnotes import Footnotes
from reportgen.stats.method import Column, Method
from reportgen.text.inline import Text, linked
from reportgen.text.notation import typeset
from reportgen.text.numbers import fixed, percent, quantile_name

Format = Callable[[float], str]

NE_NOTE = "NE: not estimable."
NO_LIMIT = "—"


def probability(value: float) -> str:
    return fixed(value, 3)


def limit_texts(result: Result, number: Format, sides: str = "two-sided") -> tuple[str, str]:
    """The last observed time, standing in for an upper limit, reads `35+`."""
    lower, upper = number(result.lower), number(result.upper)
    if "upper-not-reached" in result.flags and math.isfinite(result.upper):
        upper += "+"
    if "one-sided" not in result.flags:
        return lower, upper
    return (lower, NO_LIMIT) if sides == "lower" else (NO_LIMIT, upper)


def with_interval(result: Result, number: Format, sides: str = "two-sided") -> str:
    """`23 (13, NE)`; just `NE` where nothing at all is estimable."""
    if all(map(math.isnan, (result.estimate, result.lower, result.upper))):
        return number(math.nan)
    lower, upper = limit_texts(result, number, sides)
    return f"{number(result.estimate)} ({lower}, {upper})"


def interval_cell(
    result: Result, number: Format, footnotes: Footnotes, sides: str = "two-sided"
) -> Cell:
    return Cell(with_interval(result, number, sides), footnotes.flags(result.flags))


def confidence(view: View, level: float) -> str:
    """`95% CI`, or `one-sided 95% CI`, for one group's estimates."""
    prefix = "" if view.settings.sides == "two-sided" else "one-sided "
    return f"{prefix}{percent(level)} CI"


def method_anchor(method: Method) -> str:
    return f"method-{type(method).__name__.removesuffix('Method').lower()}-{method.identifier}"


def method_link(method: Method) -> Text:
    """The method's name, linked to its definition."""
    return linked(typeset(method.name), method_anchor(method))


def column_text(view: View, column: Column, value: float) -> str:
    """A construction column's value; a statistic without bound reads ∞, and one undefined NE."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return view.time(value) if column.decimals is None else fixed(value, column.decimals)


def with_digits(column: Column, values: "pd.Series[float]", digits: int = 3) -> Column:
    """With decimals for so many digits of a typical value, which shrinks with size and unit."""
    size = values.abs().dropna().median()
    if column.decimals is None or not 0 < size < math.inf:
        return column
    needed = digits - 1 - math.floor(math.log10(size))
    return replace(column, decimals=max(column.decimals, needed))


def column_key(columns: list[Column]) -> Text:
    """A note that explains each heading."""
    entries = (typeset(f"{column.symbol}: {column.meaning}") for column in columns)
    return Text("; ").join(entries) + "."


def ratio_text(value: float) -> str:
    """Three decimals, as SAS prints a hazard ratio; a tiny ratio must not read as 0."""
    return "<0.001" if 0 < value < 0.0005 else fixed(value, 3)


def quantiles_word(view: View) -> str:
    """`medians`, or the plural of whichever quantile is featured."""
    return quantile_name(featured_quantile(view.settings)) + "s"
