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
from reportgen.outputs.figures.canvas import fitted
from reportgen.outputs.figures.style import GREY, INK, WIDTH, group_style
from reportgen.outputs.groups import group_label, reference
from reportgen.text.numbers import short

_ROW_HEIGHT = 1.8


def proportional_hazards(view: View, groups: Sequence[str]) -> Figure:
    figure = Figure(figsize=(WIDTH, _ROW_HEIGHT * len(groups)))
    foot, head = 0.42 / figure.get_figheight(), 0.08 / figure.get_figheight()
    margins = {"left": 0.095, "right": 0.98, "bottom": foot, "top": 1 - head}
    spacing = margins | {"wspace": 0.25, "hspace": 0.4}
    panels = figure.subplots(len(groups), 2, squeeze=False, gridspec_kw=spacing)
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
    # A cumulative hazard rises, so it leaves the lower right free unless it starts late.
    first, last = np.log(axes.get_xlim())
    latest_start = max(np.log(each["time"].min()) for each in curves if not each.empty)
    late = latest_start > first + 0.4 * (last - first)
    labels = [fitted(group_label(view, group), 1.3, 2) for group in groups]
    axes.legend(
        lines,
        labels,
        loc="upper left" if late else "lower right",
        handlelength=2,
        borderaxespad=0.1,
    )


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
    """The roundest times that are far enough apart along the scale."""
    time, scale = smooth["time"].to_numpy(), smooth["scale"].to_numpy()
    ticks: dict[float, float] = {}
    # More digits are needed only where all the times lie close together.
    digits = (1, 2) if time[-1] > 1.5 * time[0] else (1, 2, 6)
    for each in sorted({float(f"{t:.{n}g}") for t in time for n in digits}, key=_awkwardness):
        place = float(np.interp(each, time, scale))
        apart = all(abs(place - other) > np.ptp(scale) / 7 for other in ticks)
        if apart and time[0] <= each <= time[-1]:
            ticks[place] = each
    return list(ticks), [short(each) for each in ticks.values()]


def _awkwardness(time: float) -> tuple[int, bool, bool, float]:
    digits = f"{time:e}".partition("e")[0].replace(".", "").rstrip("0")
    return len(digits), digits != "1", not digits.endswith(("2", "5")), time


def _say(axes: Axes, words: str) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, words, ha="center", va="center", color=GREY, transform=axes.transAxes)
