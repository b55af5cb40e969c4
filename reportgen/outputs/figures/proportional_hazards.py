"""For each comparison, the log cumulative hazards beside the scaled Schoenfeld residuals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from reportgen.analysis.hazards.proportional import LOG_HAZARDS, RESIDUALS, SMOOTH
from reportgen.analysis.stored import View
from reportgen.outputs.figures.style import GREY, INK, group_style, new_figure, wrap
from reportgen.outputs.groups import group_label, reference
from reportgen.text.numbers import short

_ROW_HEIGHT = 2.15


def proportional_hazards(view: View, groups: Sequence[str]) -> Figure:
    figure = new_figure(_ROW_HEIGHT * len(groups))
    panels = figure.subplots(len(groups), 2, squeeze=False)
    for (left, right), group in zip(panels, groups, strict=True):
        _cumulative_hazards(left, view, [g for g in view.groups if g in (group, reference(view))])
        if view.has(RESIDUALS) and not view.table(RESIDUALS, group=group).empty:
            _residuals(right, view, group)
        else:
            _say(right, "No hazard ratio, and so no residuals")
    return figure


def _cumulative_hazards(axes: Axes, view: View, groups: Sequence[str]) -> None:
    curves = [view.table(LOG_HAZARDS, group=group) for group in groups]
    if all(each.empty for each in curves):
        _say(axes, "No event after time 0")
        return
    lines = [
        axes.step(
            curve["time"].to_numpy(),
            curve["cumulative_hazard"].to_numpy(),
            where="post",
            marker="." if len(curve) == 1 else "",
            **group_style(view, group),
        )[0]
        for group, curve in zip(groups, curves, strict=True)
    ]
    axes.set(xscale="log", yscale="log", xlabel=view.in_unit("Time"), ylabel="Cumulative hazard")
    _plain_ticks(axes.xaxis)
    _plain_ticks(axes.yaxis)
    # A cumulative hazard rises, so it leaves this corner free.
    labels = [wrap(group_label(view, group), 22, 2) for group in groups]
    axes.legend(lines, labels, loc="lower right", handlelength=2, borderaxespad=0.1)


def _plain_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    span = high / low
    steps = (1,) if span > 300 else (1, 3) if span > 60 else (1, 2, 5) if span > 5 else range(1, 10)
    axis.set_major_locator(LogLocator(subs=list(steps)))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: short(float(f"{value:.3g}"))))


def _residuals(axes: Axes, view: View, group: str) -> None:
    points, smooth = view.table(RESIDUALS, group=group), view.table(SMOOTH, group=group)
    for side, name, marker in ((1, group, "o"), (0, reference(view), "s")):
        own, colour = points[points["in_group"] == side], group_style(view, name)["color"]
        axes.plot(own["scale"], own["residual"], marker, color=colour, ms=1.8, mew=0)
    axes.fill_between(
        smooth["scale"], smooth["lower"], smooth["upper"], color=GREY, alpha=0.2, lw=0
    )
    axes.plot(smooth["scale"], smooth["mean"], color=INK, linewidth=1)
    axes.axhline(smooth["coefficient"].iloc[0], color=INK, linewidth=0.7, linestyle=(0, (4, 2)))
    axes.set_xticks(*_time_ticks(smooth))
    axes.set(xlabel=view.in_unit("Time"), ylabel="Log hazard ratio")


def _time_ticks(smooth: pd.DataFrame) -> tuple[list[float], list[str]]:
    """Round times, at about even steps along the scale."""
    time, scale = smooth["time"].to_numpy(), smooth["scale"].to_numpy()
    even = np.interp(np.linspace(scale[0], scale[-1], 11)[1::2], scale, time)
    for digits in (1, 2, 3, 6):
        times = sorted({float(f"{each:.{digits}g}") for each in even})
        if len(times) == len(set(even)) and time[0] <= times[0] and times[-1] <= time[-1]:
            places = np.interp(times, time, scale)
            if np.diff(places).min(initial=1) >= (scale[-1] - scale[0]) / 8:
                break
    return np.interp(times, time, scale).tolist(), [short(each) for each in times]


def _say(axes: Axes, words: str) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, words, ha="center", va="center", color=GREY, transform=axes.transAxes)
