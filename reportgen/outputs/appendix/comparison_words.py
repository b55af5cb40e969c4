"""How a comparison reads in a cell, a caption or a note."""

from dataclasses import replace

from reportgen.analysis.findings import Result
from reportgen.analysis.registry import PROCEDURES
from reportgen.analysis.rows import SIDE_FLAGS
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import Format, method_link
from reportgen.outputs.document import Cell
from reportgen.outputs.footnotes import Footnotes
from reportgen.stats.quantiles.pair import PAIR_METHODS
from reportgen.text.inline import Text
from reportgen.text.numbers import percent


def link(identifier: str) -> Text:
    return method_link(PROCEDURES[identifier])


def two_sided(view: View, level: float) -> str:
    """`95% CI`, which says that it is two-sided where each group's own limits are not."""
    return f"{'' if view.settings.sides == 'two-sided' else 'two-sided '}{percent(level)} CI"


def mean_format(view: View) -> Format:
    """A mean or a Wald limit has one more decimal than exact data, unless it has four digits."""
    extra = view.time.exact and view.facts.details["horizon"] < 1000
    return lambda value: view.style.fixed(value, view.time.decimals + extra)


def quantile_format(view: View, result: Result) -> Format:
    """A Wald limit is no difference of observed times, so it has a mean's decimals."""
    if result.estimand == "quantile-ratio":
        return view.style.ratio
    kernel = PAIR_METHODS.get(result.method)
    return mean_format(view) if kernel and not kernel.by_dispersion else view.time


def counted(result: Result) -> Result:
    """For a table whose own note counts the subjects left out: without the flag that says so."""
    return replace(result, flags=tuple(f for f in result.flags if f != "subjects-left-out"))


def without_p(result: Result) -> Result:
    """For a cell that shows no p-value: without the flag that tells its side."""
    return replace(result, flags=tuple(f for f in result.flags if f not in SIDE_FLAGS))


def p_cell(view: View, result: Result, footnotes: Footnotes) -> Cell:
    sides = [flag for flag in result.flags if flag in SIDE_FLAGS]
    return Cell(view.style.p_value(result.p_value), footnotes.flags(sides))
