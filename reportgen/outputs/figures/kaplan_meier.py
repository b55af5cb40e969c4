"""The Kaplan-Meier figure: curves, censor marks, limits, medians and numbers at risk."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reportgen.analysis.stored import View
from reportgen.outputs.figures.steps import (
    draw_curve,
    draw_limits,
    follow_up_end,
    shade_limits,
    survival_axes,
)
from reportgen.outputs.figures.style import (
    GREY,
    LINE_HEIGHT,
    legend_above,
    legend_columns,
    line_style,
    new_figure,
    wrap,
)
from reportgen.outputs.groups import group_name
from reportgen.text.numbers import count


def draw_kaplan_meier(axes: Axes, view: View, groups: Sequence[str]) -> list[Line2D]:
    """Draw on given axes, and return each group's line."""
    lines = []
    for group in groups:
        style = line_style(view.groups.index(group))
        limits = view.table("curve-limits", group=group, method=view.facts.choice.survival_primary)
        if view.settings.sides == "two-sided":
            shade_limits(axes, limits, follow_up_end(view, group), style["color"])
        else:
            draw_limits(axes, limits, follow_up_end(view, group), **style, linewidth=0.5)
        lines.append(draw_curve(axes, view.table("curve", group=group), **style))
    _mark_medians(axes, view, groups)
    survival_axes(axes, view)
    axes.set_xticks(view.table("at-risk", group=groups[0])["time"])
    axes.set(xlabel=view.in_unit("Time"), ylabel="Event-free probability")
    return lines


def draw_with_legend(axes: Axes, view: View) -> None:
    """For the user's own axes, where there is no room for numbers at risk."""
    names = [group_name(view, group) for group in view.groups]
    legend = axes.legend(draw_kaplan_meier(axes, view, view.groups), names, frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)


def kaplan_meier(view: View, groups: Sequence[str]) -> Figure:
    names = [group_name(view, group) for group in groups]
    margin_names = [wrap(name, 24, 2) for name in names]
    spacing = 2.3 if any("\n" in name for name in margin_names) else 1.15
    strip = LINE_HEIGHT * spacing * len(groups)
    legend = sum(wrap(name, 90, 3).count("\n") + 1 for name in names) / legend_columns(names)
    figure = new_figure(3.3 + strip + LINE_HEIGHT * math.ceil(legend))
    axes, below = figure.subplots(2, 1, height_ratios=[2.3, strip])
    legend_above(figure, draw_kaplan_meier(axes, view, groups), names)
    _numbers_at_risk(below, view, groups, margin_names)
    below.set_xlim(axes.get_xlim())
    return figure


def _mark_medians(axes: Axes, view: View, groups: Sequence[str]) -> None:
    rows = view.results("quantile", at=0.5, method=view.settings.primary, level=view.level)
    medians = [row.estimate for row in rows if row.group in groups and math.isfinite(row.estimate)]
    if medians:
        axes.hlines(0.5, 0, max(medians), color=GREY, linewidth=0.4, zorder=1)
        axes.vlines(medians, -0.02, 0.5, color=GREY, linewidth=0.4, zorder=1)


def _numbers_at_risk(axes: Axes, view: View, groups: Sequence[str], names: list[str]) -> None:
    widest = 0
    for row, group in enumerate(groups):
        table = view.table("at-risk", group=group)
        for time, number in zip(table["time"], table["number"], strict=True):
            axes.text(time, row, count(number), ha="center", va="center")
            widest = max(widest, len(count(number)))
    axes.set_yticks(range(len(groups)), names)
    for label, group in zip(axes.get_yticklabels(), groups, strict=True):
        label.set_color(line_style(view.groups.index(group))["color"])
    axes.set_ylim(len(groups) - 0.5, -0.5)
    axes.set_title("Number at risk", loc="left", pad=3)
    axes.tick_params(length=0, pad=8 + 2.3 * widest)
    axes.set_xticks([])
    axes.spines[:].set_visible(False)
