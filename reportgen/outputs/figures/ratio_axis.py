"""A logarithmic axis for ratios, labelled with plain numbers."""

from typing import Literal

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


def ratio_axis(
    axes: Axes, which: Literal["x", "y"], values: Floats, ticks: int
) -> tuple[float, float]:
    """Span 1 and the positive, finite `values` with at most so many ticks; return the ends."""
    shown = np.clip(values[np.isfinite(values) & (values > 0)], 1 / _WIDEST, _WIDEST)
    low, high = shown.min(initial=0.9), shown.max(initial=1.1)
    margin = (high / low) ** 0.07
    low, high = low / margin, high * margin
    for choice in _TICKS:
        inside = [tick for tick in choice if low <= tick <= high]
        if len(inside) <= ticks and low >= choice[0] / 1.3 and high <= choice[-1] * 1.3:
            break
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_ticks(inside, [short(tick) for tick in inside])
    axis.set_ticks([], minor=True)
    return float(low), float(high)
