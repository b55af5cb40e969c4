"""The limits of several methods over one curve, as in Figures 1 and 3 of Fay et al. (2013)."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from reportgen.analysis.stored import View
from reportgen.outputs.figures.kaplan_meier import group_name
from reportgen.outputs.figures.steps import draw_curve, draw_limits, follow_up_end, survival_axes
from reportgen.outputs.figures.style import GREY, legend_above, line_style, panel_grid
from reportgen.stats.registry import BANDS, POINTWISE
from reportgen.text.notation import plain


def limit_sets(view: View) -> dict[str, tuple[str, ...]]:
    """The methods of each kind of figure that this analysis has."""
    choice = view.facts.choice
    bands = tuple(each for each in choice.computed if each in BANDS)
    kinds = {"pointwise-limits": choice.drawn, "bands": bands}
    return {name: methods for name, methods in kinds.items() if methods}


def limits_figure(view: View, groups: Sequence[str], methods: Sequence[str]) -> Figure:
    figure, panels = panel_grid([group_name(view, group) for group in groups], legend_lines=2)
    for axes, group in zip(panels, groups, strict=True):
        handles = [draw_curve(axes, view.table("curve", group=group), color=GREY, linewidth=1.6)]
        for index, method in enumerate(methods):
            limits = view.table("curve-limits", group=group, method=method)
            end = follow_up_end(view, group)
            handles.append(draw_limits(axes, limits, end, **line_style(index), linewidth=0.9))
        survival_axes(axes, view)
    names = [plain((POINTWISE.get(each) or BANDS[each]).name) for each in methods]
    legend_above(figure, handles, ["Kaplan–Meier", *names])
    figure.supxlabel(view.in_unit("Time"))
    figure.supylabel("Event-free probability")
    return figure
