"""Step curves and their limits, as several figures draw them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from reportgen.analysis.axis import round_times
from reportgen.analysis.stored import View
from reportgen.outputs.figures.style import group_style, rate_axis
from reportgen.outputs.groups import group_name


def draw_group(
    axes: Axes,
    view: View,
    group: str,
    curve: pd.DataFrame,
    limits: pd.DataFrame | None,
    start: float,
) -> Line2D:
    """A group's curve in its own style, over its limits: shaded, or a line if one-sided."""
    style, end = group_style(view, group), follow_up_end(view, group)
    if limits is not None and view.settings.sides == "two-sided":
        shade_limits(axes, limits, end, style["color"])
    elif limits is not None:
        draw_limits(axes, limits, end, **style, linewidth=0.5)
    return draw_curve(axes, curve, start=start, **style)


def label_own_axes(axes: Axes, view: View, lines: Sequence[Line2D], rate_label: str) -> None:
    """For the user's own axes, where there is no room for a key or numbers at risk."""
    survival_axes(axes, view)
    end = max(row.upper for row in view.results("range"))
    axes.set_xticks([0.0, *round_times(end, 8, view.settings.unit)])
    axes.set(xlabel=view.in_unit("Time"), ylabel=rate_label)
    rate_axis(axes.yaxis, view)
    legend = axes.legend(lines, [group_name(view, group) for group in view.groups], frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)


def draw_curve(
    axes: Axes, curve: pd.DataFrame, *, marks: bool = True, start: float = 1, **style: Any
) -> Line2D:
    """A curve from the height `start`, with a tick at each of its `marked` times."""
    time, survival = curve["time"].to_numpy(), curve["survival"].to_numpy()
    (line,) = axes.step(np.r_[0, time], np.r_[start, survival], where="post", **style)
    if marks:
        marked = curve["marked"].to_numpy(dtype=bool)
        axes.plot(time[marked], survival[marked], "|", color=line.get_color(), ms=5, mew=0.7)
    return line


def draw_limits(axes: Axes, limits: pd.DataFrame, end: float, **style: Any) -> Line2D:
    """Both limits as lines, the last step carried on to `end`."""
    time, lower, upper = _to_end(limits, end)
    axes.step(time, lower, where="post", **style)
    return axes.step(time, upper, where="post", **style)[0]


def shade_limits(axes: Axes, limits: pd.DataFrame, end: float, colour: str) -> None:
    # Corner by corner, so that the last step with limits is drawn up to the first without.
    time, lower, upper = (np.repeat(values, 2) for values in _to_end(limits, end))
    axes.fill_between(time[1:], lower[:-1], upper[:-1], color=colour, alpha=0.13, linewidth=0)


def survival_axes(axes: Axes, view: View) -> None:
    """Probability from 0 to 1, and time over the longest follow-up."""
    end = max(row.upper for row in view.results("range")) or 1
    axes.set_xlim(0, end * 1.03)
    axes.set_ylim(-0.02, 1.03)


def follow_up_end(view: View, group: str) -> float:
    return view.result("range", group=group).upper


def _to_end(limits: pd.DataFrame, end: float) -> tuple[Any, Any, Any]:
    time, lower, upper = (limits[name].to_numpy(dtype=float) for name in ("time", "lower", "upper"))
    return np.r_[time, max(end, time[-1])], np.r_[lower, lower[-1]], np.r_[upper, upper[-1]]
