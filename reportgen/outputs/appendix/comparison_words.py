"""How a comparison reads in a cell, a caption or a note."""

import math
from dataclasses import replace

from reportgen.analysis.findings import Result
from reportgen.analysis.registry import PROCEDURES
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import Format, method_link, ratio_text
from reportgen.outputs.document import Cell
from reportgen.outputs.footnotes import Footnotes
from reportgen.text.inline import Text
from reportgen.text.numbers import NOT_ESTIMABLE, fixed, p_value, percent


def link(identifier: str) -> Text:
    return method_link(PROCEDURES[identifier])


def two_sided(view: View, level: float) -> str:
    """`95% CI`, which says that it is two-sided where each group's own limits are not."""
    return f"{'' if view.settings.sides == 'two-sided' else 'two-sided '}{percent(level)} CI"


def mean_format(view: View) -> Format:
    """A mean or a Wald limit has one more decimal than exact data, unless it has four digits."""
    extra = view.time.exact and view.facts.details["horizon"] < 1000
    return lambda value: fixed(value, view.time.decimals + extra)


def quantile_format(view: View, result: Result) -> Format:
    if result.estimand == "quantile-ratio":
        return ratio_text
    return mean_format(view) if result.method.startswith("wald") else view.time


def p_text(value: float) -> str:
    """`p = 0.0312` or `p < 0.0001`, without the p."""
    text = p_value(value)
    return f"< {text[1:]}" if text.startswith("<") else f"= {text}"


def test_cell(result: Result, footnotes: Footnotes, span: int = 1) -> Cell:
    text = f"{fixed(result.estimate, 3)} ({p_value(result.p_value)})"
    text = NOT_ESTIMABLE if math.isnan(result.estimate) else text
    return Cell(text, footnotes.flags(result.flags), span)


def counted(result: Result) -> Result:
    """For a table whose own note counts the subjects left out: without the flag that says so."""
    return replace(result, flags=tuple(f for f in result.flags if f != "subjects-left-out"))
