"""The limits of several methods over one curve, as in Figures 1 and 3 of Fay et al. (2013)."""

from collections.abc import Sequence
from functools import partial

from matplotlib.figure import Figure as Drawing

from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import confidence
from reportgen.outputs.appendix.output import AppendixOutput, asks_for
from reportgen.outputs.document import Figure
from reportgen.outputs.figures.panels import Panels
from reportgen.outputs.figures.steps import draw_curve, draw_limits, follow_up_end, survival_axes
from reportgen.outputs.figures.style import (
    GREY,
    line_style,
    rate_axis,
)
from reportgen.outputs.groups import group_name
from reportgen.outputs.paging import named_chunks, part_of
from reportgen.stats.registry import BANDS, POINTWISE
from reportgen.text.notation import plain
from reportgen.text.numbers import percent


def _drawing(view: View, groups: Sequence[str], methods: Sequence[str]) -> Drawing:
    names = [plain((POINTWISE.get(each) or BANDS[each]).name) for each in methods]
    titles = [group_name(view, group) for group in groups]
    panels = Panels(
        titles, ["Kaplan–Meier", *names], (view.in_unit("Time"), "Event-free probability")
    )
    for axes, group in zip(panels.axes, groups, strict=True):
        curve, end = view.table("curve", group=group), follow_up_end(view, group)
        handles = [draw_curve(axes, curve, marks=False, color=GREY, linewidth=1.4)]
        for index, method in enumerate(methods):
            limits = view.table("curve-limits", group=group, method=method)
            handles.append(draw_limits(axes, limits, end, **line_style(index), linewidth=0.7))
        survival_axes(axes, view)
        rate_axis(axes.yaxis, view)
    return panels.with_legend(handles)


def _figures(
    view: View, kind: str, methods: Sequence[str], caption: str, note: str
) -> list[Figure]:
    names = [plain((POINTWISE.get(each) or BANDS[each]).name) for each in methods]
    parts = named_chunks(kind, view.groups) if methods else {}
    return [
        Figure(
            view.figure_name(name),
            caption + part_of(list(parts), name),
            [note],
            alt=f"Each group's Kaplan–Meier curve between the limits of: {'; '.join(names)}.",
            draw=partial(_drawing, view, groups, methods),
        )
        for name, groups in parts.items()
    ]


def _pointwise(view: View) -> list[Figure]:
    caption = f"Pointwise {confidence(view, view.level)} by selected methods"
    note = "Each limit holds at one time, not for the whole curve."
    return _figures(view, "pointwise-limits", view.facts.choice.drawn, caption, note)


def _bands(view: View) -> list[Figure]:
    bands = [each for each in view.facts.choice.computed if each in BANDS]
    note = "Each band holds at all times at once, over the range on which it is drawn."
    return _figures(view, "bands", bands, f"Simultaneous {percent(view.level)} bands", note)


POINTWISE_LIMITS = AppendixOutput(
    "pointwise-limits",
    "figure",
    "Pointwise limits by selected methods",
    _pointwise,
    lambda settings: settings.drawn != (),
)
SIMULTANEOUS_BANDS = AppendixOutput(
    "bands",
    "figure",
    "Simultaneous bands",
    _bands,
    lambda settings: settings.sides == "two-sided" and asks_for(settings, *BANDS),
)
