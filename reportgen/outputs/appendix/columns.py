"""Construction columns in print: their digits, and the note that explains their symbols."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from reportgen.analysis.stored import View
from reportgen.stats.method import Column
from reportgen.text.inline import Text
from reportgen.text.notation import typeset

# Columns that shrink with the size of the trial and with its unit of time.
_SMALL = re.compile("variance|_sum$|density|standard_error|hazard_error|deviation")
_ROUND_OFF = 1e-9  # of a column's largest value


def column_text(view: View, column: Column, value: float) -> str:
    """A statistic without bound reads ∞."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return view.time(value) if column.decimals is None else view.style.fixed(value, column.decimals)


def with_digits(column: Column, values: Iterable[float]) -> Column:
    """With decimals for three significant digits of each value, so that it can be worked with."""
    sizes = [abs(value) for value in values if 0 < abs(value) < math.inf]
    if column.decimals is None or not sizes:
        return column
    smallest = min(size for size in sizes if size >= _ROUND_OFF * max(sizes))
    return replace(column, decimals=max(column.decimals, 2 - math.floor(math.log10(smallest))))


def fitted(column: Column, values: Iterable[float]) -> Column:
    """A variance or the like `with_digits`; any other column as it is."""
    return with_digits(column, values) if _SMALL.search(column.key) else column


def column_key(columns: Sequence[Column]) -> Text:
    """A note that explains each heading. Twins for the lower and upper limit share an entry."""
    entries, waiting = [], list(columns)
    while waiting:
        column = waiting.pop(0)
        symbol, meaning = column.symbol, column.meaning
        if twin := next((each for each in waiting if _twins(column, each)), None):
            waiting.remove(twin)
            symbol += f", {twin.symbol}"
            meaning = meaning.replace("lower", "lower and upper")
            meaning = re.sub(r"\$(\w)_L\$", r"$\1_L$ and $\1_U$", meaning)
        entries.append(typeset(f"{symbol}: {meaning}"))
    return Text("; ").join(entries) + "."


def _twins(lower: Column, upper: Column) -> bool:
    swapped = lower.meaning.replace("lower", "upper").replace("_L", "_U")
    return swapped == upper.meaning != lower.meaning
