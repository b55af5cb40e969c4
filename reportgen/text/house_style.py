"""The house style: how a sponsor's numbers print, in the outputs and the appendix alike."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from reportgen.text.numbers import NOT_ESTIMABLE, count, fixed, short

USUAL_THRESHOLDS = (0.001, 0.01, 0.025, 0.05)
# A p-value that so many decimals cannot tell from a threshold prints as <0.05 or >0.05.
_MOST_P_DECIMALS = 8


@dataclass(frozen=True)
class HouseStyle:
    """Each method takes a stored number, which may be NaN or infinite, and gives its text."""

    ratio_decimals: int = 3
    rate_decimals: int = 3
    p_decimals: int = 4
    share_decimals: int = 1
    statistic_decimals: int = 3
    percent_rates: bool = False
    not_estimable: str = NOT_ESTIMABLE
    thresholds: tuple[float, ...] = USUAL_THRESHOLDS
    colours: Mapping[str, str] = field(default_factory=dict)

    @property
    def not_estimable_note(self) -> str:
        return f"{self.not_estimable}: not estimable."

    def fixed(self, value: float, decimals: int) -> str:
        return fixed(value, decimals, self.not_estimable)

    def rate(self, value: float) -> str:
        """A probability, or a difference of two: 0.753, or 75.3%."""
        if self.percent_rates and math.isfinite(value):
            return fixed(100 * value, self.rate_decimals) + "%"
        return self.fixed(value, self.rate_decimals)

    def ratio(self, value: float) -> str:
        """A hazard ratio or any other ratio; a tiny one must not read as 0."""
        unit = 10.0**-self.ratio_decimals
        if 0 < value < unit / 2:
            return "<" + fixed(unit, self.ratio_decimals)
        return self.fixed(value, self.ratio_decimals)

    def statistic(self, value: float) -> str:
        """A test's chi-square or z."""
        return self.fixed(value, self.statistic_decimals)

    def share(self, number: float, percentage: float) -> str:
        """A count with its percentage: 9 (42.9%)."""
        if not math.isfinite(percentage):
            return count(number)
        return f"{count(number)} ({fixed(percentage, self.share_decimals)}%)"

    def p_value(self, value: float) -> str:
        """With more decimals where the usual ones would round it onto or across a threshold."""
        if not math.isfinite(value):
            return self.not_estimable
        exact, unit = Decimal(f"{value:.14g}"), 10.0**-self.p_decimals
        if exact < Decimal(short(unit)):
            return "<" + fixed(unit, self.p_decimals)
        thresholds = [Decimal(short(each)) for each in self.thresholds]
        for decimals in range(self.p_decimals, _MOST_P_DECIMALS + 1):
            text = fixed(value, decimals)
            if all(Decimal(text).compare(each) == exact.compare(each) for each in thresholds):
                return text
        nearest = min(thresholds, key=lambda each: abs(each - exact))
        return f"{'<' if exact < nearest else '>'}{nearest:f}"

    def p_relation(self, value: float) -> str:
        """What follows the p in a sentence: `= 0.0312` or `< 0.0001`."""
        text = self.p_value(value)
        return f"{text[0]} {text[1:]}" if math.isfinite(value) and text[0] in "<>" else f"= {text}"


def thresholds_for(levels: Iterable[float]) -> tuple[float, ...]:
    """The usual thresholds, and the two-sided and one-sided ones of these confidence levels."""
    own = (round((1 - level) / sides, 12) for level in levels for sides in (1, 2))
    return tuple(sorted({*USUAL_THRESHOLDS, *own}))
