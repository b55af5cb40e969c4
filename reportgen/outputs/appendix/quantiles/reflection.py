"""Figure 1 of Slud, Byar and Green (1984), drawn on the trial's own curves."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.output import AppendixOutput, asks_for
from reportgen.outputs.document import Figure
from reportgen.outputs.figures.panels import Panels
from reportgen.outputs.figures.steps import draw_curve, draw_limits, follow_up_end
from reportgen.outputs.figures.style import (
    GREY,
    INK,
    line_style,
    rate_axis,
)
from reportgen.outputs.groups import group_name
from reportgen.outputs.paging import named_chunks, part_of
from reportgen.text.numbers import quantile_name, short

_METHODS = ("simple-reflected", "brookmeyer-crowley")
_LEGEND = (
    "Kaplan–Meier",
    "Pointwise linear limits",
    "Margin",
    "Reflected (R)",
    "Test-based (T)",
)
# The heights of the two bars under the curve, as shares of the panel.
_REFLECTED_BAR, _TEST_BAR = 0.15, 0.06


def _drawing(view: View, groups: Sequence[str]) -> Drawing:
    titles = [group_name(view, group) for group in groups]
    panels = Panels(titles, _LEGEND, (view.in_unit("Time"), "Event-free probability"), shared=False)
    for axes, group in zip(panels.axes, groups, strict=True):
        handles = _panel(axes, view, group)
        rate_axis(axes.yaxis, view)
    return panels.with_legend(handles)


def _panel(axes: Axes, view: View, group: str) -> list[Artist]:
    """Zoomed to the two intervals."""
    p, end = featured_quantile(view.settings), follow_up_end(view, group)
    reflected, tested = _intervals(view, group)
    anchor, low, high = view.table("reflection", group=group)[["anchor", "low", "high"]].iloc[0]
    blue, orange = line_style(0)["color"], line_style(1)["color"]

    axes.axhline(1 - p, color=GREY, linewidth=0.4)
    curve = draw_curve(axes, view.table("curve", group=group), marks=False, color=INK)
    limits = view.table("reflection-limits", group=group)
    pointwise = draw_limits(axes, limits, end, **line_style(1), linewidth=0.8)
    left, right = min(reflected.lower, end), min(reflected.upper, end)
    (margin,) = axes.plot([left, anchor, anchor, right], [high, high, low, low], color=blue, lw=0.9)

    times = [anchor, *(min(each, end) for r in (reflected, tested) for each in (r.lower, r.upper))]
    first, last = np.nanmin(times), np.nanmax(times)
    room = 0.2 * (last - first) or 0.1 * last or 1
    reach = min(1.3 * (high - low), 0.6) if high > low else 0.5
    bottom, top = 1 - p - 1.3 * reach, min(1 - p + reach, 1.03)
    axes.set(xlim=(first - room, last + room), ylim=(bottom, top))
    axes.set_xticks(
        [tick for tick in axes.get_xticks() if max(0, first - room) <= tick <= last + room]
    )
    axes.set_yticks([tick for tick in axes.get_yticks() if max(0, bottom) <= tick <= top])
    heights = [bottom + share * (top - bottom) for share in (_REFLECTED_BAR, _TEST_BAR)]
    bars = [
        _bar(axes, reflected, end, (high, low), heights[0], "R", blue),
        _bar(axes, tested, end, (1 - p, 1 - p), heights[1], "T", orange),
    ]
    return [curve, pointwise, margin, *bars]


def _bar(
    axes: Axes,
    result: Result,
    end: float,
    tops: tuple[float, float],
    height: float,
    letter: str,
    colour: str,
) -> Artist:
    """An interval as a bar, with a thin line up from each limit to where it was found."""
    ends = [min(result.lower, end), min(result.upper, end)]
    reached = _is_reached(result)
    shown = 2 if reached else 1
    axes.vlines(ends[:shown], height, tops[:shown], color=colour, linewidth=0.6, linestyle=":")
    if not reached:
        axes.plot(ends[1], height, ">", color=colour, markersize=5)
    axes.annotate(
        letter, (ends[0], height), (-3, 0), textcoords="offset points", ha="right", va="center"
    )
    return axes.plot(ends, [height, height], color=colour, linewidth=3 if letter == "R" else 1.8)[0]


def _is_reached(result: Result) -> bool:
    return math.isfinite(result.upper) and "upper-not-reached" not in result.flags


def _intervals(view: View, group: str) -> list[Result]:
    match = {"group": group, "at": featured_quantile(view.settings), "level": view.level}
    return [view.result("quantile", method=method, given="", **match) for method in _METHODS]


def _arrow_note(view: View, groups: Sequence[str]) -> str:
    reached = all(_is_reached(each) for group in groups for each in _intervals(view, group))
    return "" if reached else " An arrow marks a limit that is not reached."


def _figures(view: View) -> list[Figure]:
    p = featured_quantile(view.settings)
    note = (
        f"R: the margin of error at the estimate is drawn above and below {short(1 - p)}, and "
        "carried across to the curve. T: the times at which the pointwise limits enclose "
        f"{short(1 - p)}, which is the Brookmeyer–Crowley interval. After Figure 1 of Slud et al. "
        "(1984)."
    )
    caption = f"Reflected and test-based limits of the {quantile_name(p)}"
    parts = named_chunks("reflection", view.groups) if view.has("reflection") else {}
    return [
        Figure(
            view.figure_name(name),
            caption + part_of(list(parts), name),
            [note + _arrow_note(view, groups)],
            alt=f"Each group's curve near its {quantile_name(p)}, with both intervals as bars.",
            draw=partial(_drawing, view, groups),
        )
        for name, groups in parts.items()
    ]


REFLECTION = AppendixOutput(
    "reflection",
    "figure",
    "Reflected and test-based construction",
    _figures,
    lambda settings: all(asks_for(settings, each) for each in _METHODS),
)
