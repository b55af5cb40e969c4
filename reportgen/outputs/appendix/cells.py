"""How a result reads in a table cell or a sentence."""

import math
import re
from collections.abc import Callable, Iterable

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.document import Cell, Row
from reportgen.outputs.footnotes import Footnotes
from reportgen.stats.method import Method
from reportgen.text.inline import Text, linked
from reportgen.text.notation import typeset
from reportgen.text.numbers import percent, quantile_name

Format = Callable[[float], str]

NO_LIMIT = "—"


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


def limits_phrase(view: View, row: Result, number: Format) -> str:
    """` (95% CI 13 to NE)`, to follow one group's estimate in a sentence; empty without limits."""
    sides, level = view.settings.sides, percent(view.level)
    lower, upper = limit_texts(row, number, sides)
    if sides != "two-sided":
        return f" (one-sided {level} {sides} limit {lower if sides == 'lower' else upper})"
    some = math.isfinite(row.lower) or math.isfinite(row.upper)
    return f" ({level} CI {lower} to {upper})" * some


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


def estimand_format(view: View, estimand: str) -> Format:
    """For one group's quantile, or its rate."""
    return view.time if estimand == "quantile" else view.style.rate


def target_words(view: View, estimand: str, at: float) -> str:
    """`median`, `rate at 6 months`, or `incidence at 6 months`."""
    if estimand == "incidence":
        return f"incidence at {view.moment(at)}"
    return quantile_name(at) if estimand == "quantile" else f"rate at {view.moment(at)}"


def signs_note(view: View, rows: Iterable[Row], before: str = "") -> str:
    """What the signs in these rows mean; empty, and without `before`, if they have none."""
    cells = (cell for row in rows if row.kind != "heading" for cell in row.cells)
    texts = "\n".join(cell if isinstance(cell, str) else cell.text for cell in cells)
    signs = {
        rf"(?<!\w){re.escape(view.style.not_estimable)}(?!\w)": view.style.not_estimable_note,
        r"\d\+": "+: the last observed time, standing in for a later limit.",
        rf"(^|[ (]){NO_LIMIT}($|[,)])": f"{NO_LIMIT}: no limit on this side.",
    }
    notes = [note for sign, note in signs.items() if re.search(sign, texts, re.MULTILINE)]
    return before + " ".join(notes) if notes else ""


def quantiles_word(view: View) -> str:
    """`medians`, or the plural of whichever quantile is featured."""
    return quantile_name(featured_quantile(view.settings)) + "s"
