"""Every method's interval side by side, on the user's own axes."""

import math
from itertools import groupby

from matplotlib.axes import Axes

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.survival.sheets import IntervalSheet
from reportgen.outputs.figures.style import GREY, INK, line_style, wrap
from reportgen.outputs.groups import group_name
from reportgen.stats.method import Method
from reportgen.text.notation import plain

_FAMILY_GAP = 0.6


def draw_intervals(axes: Axes, view: View, group: str, landmark: float | None) -> None:
    """A landmark's rate, or else the median."""
    at = featured_quantile(view.settings) if landmark is None else landmark
    sheet = IntervalSheet(
        "quantile" if landmark is None else "survival", view.level, ((group, at),)
    )
    rows = sheet.rows(view)
    heights = _heights(rows)
    chosen = [method.identifier for method, _ in rows].index(sheet.primary(view))
    _panel(axes, [results[0] for _, results in rows], heights, chosen, view.style.not_estimable)
    axes.set_title(wrap(group_name(view, group), 64, 3), parse_math=False)
    axes.set_yticks(heights, [plain(method.name) for method, _ in rows])
    axes.get_yticklabels()[chosen].set_fontweight("bold")
    axes.set_xlabel(view.in_unit("Time") if landmark is None else "Event-free probability")


def _heights(rows: list[tuple[Method, list[Result]]]) -> list[float]:
    """One unit a method, and a gap between families."""
    heights: list[float] = []
    for gaps, (_, family) in enumerate(groupby(rows, key=lambda row: row[0].family)):
        heights += [len(heights) + index + gaps * _FAMILY_GAP for index, _ in enumerate(family)]
    return heights


def _span(results: list[Result]) -> tuple[float, float]:
    """The range of the finite values, with room on the right for arrows."""
    values = [value for each in results for value in (each.lower, each.estimate, each.upper)]
    finite = [value for value in values if math.isfinite(value)] or [0, 1]
    low, high = min(finite), max(finite)
    width = high - low or 0.1 * high or 1
    return low - 0.05 * width, high + (0.14 if math.inf in values else 0.05) * width


def _panel(
    axes: Axes, results: list[Result], heights: list[float], chosen: int, missing: str
) -> None:
    span = _span(results)
    edge = span[1] - 0.03 * (span[1] - span[0])
    ends = [min(result.upper, edge) for result in results]
    starts = [result.lower if math.isfinite(result.lower) else math.nan for result in results]
    colours = [line_style(0)["color"]] * len(results)
    colours[chosen] = INK
    axes.axhspan(heights[chosen] - 0.5, heights[chosen] + 0.5, color="#ececec", linewidth=0)
    if math.isfinite(results[chosen].estimate):
        axes.axvline(results[chosen].estimate, color=GREY, linewidth=0.4)
    axes.hlines(heights, starts, ends, colors=colours, linewidth=1.2)
    axes.plot([result.estimate for result in results], heights, "o", color=INK, markersize=2.5)

    arrows = []
    for result, start, end, height in zip(results, starts, ends, heights, strict=True):
        if math.isnan(start) and not math.isnan(result.level):
            axes.text(0.02, height, missing, va="center", transform=axes.get_yaxis_transform())
        elif result.upper == math.inf or "upper-not-reached" in result.flags:
            arrows.append((end, height))
    if arrows:
        axes.plot(*zip(*arrows, strict=True), ">", color=line_style(0)["color"], markersize=3.5)
    axes.set(xlim=span, ylim=(heights[-1] + 0.8, -0.8), yticks=[])
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
