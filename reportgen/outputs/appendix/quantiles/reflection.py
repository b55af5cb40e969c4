"""Figure 1 of Slud, Byar and Green (1984), drawn on the trial's own curves."""

import math
from collections.abc import Sequence
from functools import partial

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.output import Output, asks_for
from reportgen.outputs.document import Figure
from reportgen.outputs.figures.steps import draw_curve, draw_limits, follow_up_end, survival_axes
from reportgen.outputs.figures.style import GREY, INK, legend_above, line_style, panel_grid
from reportgen.outputs.groups import group_name
from reportgen.outputs.paging import named_chunks, part_of
from reportgen.text.numbers import quantile_name, short

_LEGEND = (
    "Kaplan–Meier",
    "Pointwise linear limits",
    "Margin, reflected on the curve",
    "Simple reflected interval (R)",
    "Test-based interval (T)",
)
# The two intervals are drawn as bars under the curve.
_REFLECTED_BAR, _TEST_BAR = -0.07, -0.16


def _drawing(view: View, groups: Sequence[str]) -> Drawing:
    figure, panels = panel_grid([group_name(view, group) for group in groups], legend_lines=4)
    for axes, group in zip(panels, groups, strict=True):
        handles = _panel(axes, view, group)
    legend_above(figure, handles, _LEGEND)
    figure.supxlabel(view.in_unit("Time"))
    figure.supylabel("Event-free probability")
    return figure


def _panel(axes: Axes, view: View, group: str) -> list[Artist]:
    p, end = featured_quantile(view.settings), follow_up_end(view, group)
    reflected, tested = (
        view.result("quantile", group=group, at=p, method=method, level=view.level)
        for method in ("simple-reflected", "brookmeyer-crowley")
    )
    anchor, low, high = view.table("reflection", group=group)[["anchor", "low", "high"]].iloc[0]
    blue, orange = line_style(0)["color"], line_style(1)["color"]

    axes.axhline(1 - p, color=GREY, linewidth=0.4)
    curve = draw_curve(axes, view.table("curve", group=group), marks=False, color=INK)
    limits = view.table("reflection-limits", group=group)
    pointwise = draw_limits(axes, limits, end, **line_style(1), linewidth=0.8)
    left, right = min(reflected.lower, end), min(reflected.upper, end)
    (margin,) = axes.plot([left, anchor, anchor, right], [high, high, low, low], color=blue, lw=0.9)
    bars = [
        _bar(axes, reflected, end, (high, low), _REFLECTED_BAR, "R", blue),
        _bar(axes, tested, end, (1 - p, 1 - p), _TEST_BAR, "T", orange),
    ]
    survival_axes(axes, view)
    axes.set_ylim(-0.22, 1.03)
    axes.set_yticks([0, 0.25, 0.5, 0.75, 1])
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
    reached = math.isfinite(result.upper) and "upper-not-reached" not in result.flags
    shown = 2 if reached else 1
    axes.vlines(ends[:shown], height, tops[:shown], color=colour, linewidth=0.6, linestyle=":")
    if not reached:
        axes.plot(ends[1], height, ">", color=colour, markersize=5)
    axes.annotate(
        letter, (ends[0], height), (-3, 0), textcoords="offset points", ha="right", va="center"
    )
    return axes.plot(ends, [height, height], color=colour, linewidth=3 if letter == "R" else 1.8)[0]


def _figures(view: View) -> list[Figure]:
    p = featured_quantile(view.settings)
    note = (
        f"R: a margin about {short(1 - p)} is taken at the estimate, and its ends are carried "
        "across to the curve. T: the times at which the pointwise limits enclose "
        f"{short(1 - p)}, which is the Brookmeyer–Crowley interval. An arrow marks a limit that is "
        "not reached. After Figure 1 of Slud et al. (1984)."
    )
    caption = f"Reflected and test-based construction for the {quantile_name(p)}"
    parts = named_chunks("reflection", view.groups) if view.has("reflection") else {}
    return [
        Figure(
            view.figure_name(name),
            caption + part_of(list(parts), name),
            [note],
            alt=f"Each group's curve near its {quantile_name(p)}, with both intervals as bars.",
            draw=partial(_drawing, view, groups),
        )
        for name, groups in parts.items()
    ]


REFLECTION = Output(
    "reflection",
    "figure",
    "Reflected and test-based construction",
    _figures,
    lambda settings: (
        asks_for(settings, "simple-reflected") and asks_for(settings, "brookmeyer-crowley")
    ),
)
