"""Number formats. Nothing prints as nan or inf, and halves round away from zero."""

import math
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

NOT_ESTIMABLE = "NE"
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


def fixed(value: float, decimals: int, not_estimable: str = NOT_ESTIMABLE) -> str:
    """`value` to so many decimals, rounded on its decimal value: 2.675 gives 2.68."""
    if not math.isfinite(value):
        return not_estimable
    # Fourteen digits drop the round-off of a computed half, such as 0.28749999999999998.
    rounded = Decimal(f"{value:.14g}").quantize(Decimal(1).scaleb(-decimals), context=_ROUNDING)
    return f"{abs(rounded) if rounded == 0 else rounded:f}".replace("-", "−")


def short(value: float) -> str:
    """A setting such as a landmark, as it was typed: 10, 0.5, 365.25."""
    if not math.isfinite(value):
        return NOT_ESTIMABLE
    return f"{Decimal(f'{value:.10g}'):f}".replace("-", "−")


def count(value: float) -> str:
    return f"{round(value):,}"


def percent(probability: float) -> str:
    """A level, as 95% or 97.5%."""
    return f"{short(100 * probability)}%"


def quantile_name(p: float) -> str:
    """In lower case: median, lower quartile, 90% quantile."""
    names = {0.25: "lower quartile", 0.5: "median", 0.75: "upper quartile"}
    return names.get(p, f"{percent(p)} quantile")


def listed(items: list[str]) -> str:
    """a, b and c."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


@dataclass(frozen=True)
class TimeFormat:
    """Times print with the decimals of the data."""

    decimals: int
    # The data have no further digits, so a midpoint or an interpolated time gets up to two more.
    exact: bool
    not_estimable: str = NOT_ESTIMABLE

    def __call__(self, value: float) -> str:
        if not self.exact or not math.isfinite(value):
            return fixed(value, self.decimals, self.not_estimable)
        for decimals in (self.decimals, self.decimals + 1):
            if math.isclose(value, round(value, decimals), rel_tol=1e-11, abs_tol=1e-12):
                return fixed(value, decimals)
        return fixed(value, self.decimals + (2 if abs(value) < 100 else 1))
