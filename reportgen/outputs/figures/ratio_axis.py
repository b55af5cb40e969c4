"""A logarithmic axis for ratios, labelled with plain numbers."""

import math
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from reportgen.stats.arrays import Floats
from reportgen.text.numbers import short

_WIDEST = 1000.0
# Ever sparser sets of ticks, over ever wider ranges.
_TICKS = (
    (0.8, 0.9, 1, 1.1, 1.25),
    (0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 3),
    (0.125, 0.25, 0.5, 1, 2, 4, 8),
    (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100),
    (0.001, 0.01, 0.1, 1, 10, 100, 1000),
    (0.01, 1, 100),
)


class RatioScale(NamedTuple):
    low: float
    high: float
    ticks: list[float]

    def place(self, ratio: float) -> float:
        """From 0 at the low end to 1 at the high one."""
        return math.log(ratio / self.low) / math.log(self.high / self.low)

    def apply(self, axes: Axes, which: Literal["x", "y"]) -> None:
        axes.set(**{f"{which}scale": "log", f"{which}lim": (self.low, self.high)})
        axis = axes.xaxis if which == "x" else axes.yaxis
        axis.set_ticks(self.ticks, [short(tick) for tick in self.ticks])
        axis.set_ticks([], minor=True)


def ratio_scale(values: Floats, ticks: int) -> RatioScale:
    """It spans 1 and the positive, finite `values`, with at most so many ticks."""
    shown = np.clip(values[np.isfinite(values) & (values > 0)], 1 / _WIDEST, _WIDEST)
    low, high = shown.min(initial=0.9), shown.max(initial=1.1)
    margin = (high / low) ** 0.07
    low, high = low / margin, high * margin
    for choice in _TICKS:
        inside = [float(tick) for tick in choice if low <= tick <= high]
        if len(inside) <= ticks and low >= choice[0] / 1.3 and high <= choice[-1] * 1.3:
            break
    return RatioScale(float(low), float(high), inside)


def ratio_axis(
    axes: Axes, which: Literal["x", "y"], values: Floats, ticks: int
) -> tuple[float, float]:
    """Give the axis a `ratio_scale`, and return its ends."""
    scale = ratio_scale(values, ticks)
    scale.apply(axes, which)
    return scale.low, scale.high
