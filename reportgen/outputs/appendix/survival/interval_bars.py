"""Intervals as bars in a table's column, on a scale that holds them all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from reportgen.analysis.findings import Result
from reportgen.outputs.document import Bar, Scale
from reportgen.text.numbers import short

# Room at each side, so that the label of a tick at either end stays within the column.
_MARGIN = 0.09
_APART = 0.5  # the least share of the scale between two lone ticks, whose labels would else touch


def _end(result: Result) -> float:
    """The last observed time that stands in for a limit would only squeeze the other bars."""
    return math.inf if "upper-not-reached" in result.flags else result.upper


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    guide: float  # the primary estimate, if it is finite
    most_ticks: int

    @classmethod
    def around(cls, results: Sequence[Result], guide: float, abreast: int) -> Self:
        """For one of so many columns, with room on the right for a limit that is not reached."""
        values = [value for each in results for value in (each.lower, each.estimate, _end(each))]
        finite = [value for value in values if math.isfinite(value)] or [0, 1]
        low, high = min(finite), max(finite)
        if high - low <= 1e-9 * high:
            low, high = (0.9 * high, high) if high else (0, 1)
        high += 0.12 * (high - low) * (math.inf in values)
        return cls(low, high, guide, {1: 8, 2: 4}.get(abreast, 2))

    def position(self, value: float) -> float:
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return round(_MARGIN + (1 - 2 * _MARGIN) * share, 3)

    def bar(self, result: Result) -> Bar | None:
        if not math.isfinite(result.lower) or math.isnan(_end(result)):
            return self.point(result.estimate)
        point = self.position(result.estimate) if math.isfinite(result.estimate) else None
        start, end = self.position(result.lower), self.position(_end(result))
        return Bar(start, end, point, _end(result) == math.inf, self._guides())

    def point(self, value: float) -> Bar | None:
        if not math.isfinite(value):
            return None
        position = self.position(value)
        return Bar(position, position, position, guides=self._guides())

    def scale(self, percent: bool) -> Scale:
        def label(value: float) -> str:
            return short(100 * value) + "%" if percent else short(value)

        return Scale(tuple((self.position(value), label(value)) for value in self._ticks()))

    def _guides(self) -> tuple[float, ...]:
        return (self.position(self.guide),) if math.isfinite(self.guide) else ()

    def _ticks(self) -> list[float]:
        """Round values, as close together as their labels allow; at least two, if any will do."""
        unit = 10.0 ** math.floor(math.log10((self.high - self.low) / self.most_ticks))
        denser: list[float] = []
        for step in (unit * factor for factor in (1, 2, 5, 10, 20)):
            first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
            ticks = [step * number for number in range(first, last + 1)]
            if len(ticks) <= self.most_ticks:
                apart = len(ticks) > 1 and ticks[-1] - ticks[0] >= _APART * (self.high - self.low)
                return ticks if apart or not denser else [denser[0], denser[-1]]
            denser = ticks
        return denser
