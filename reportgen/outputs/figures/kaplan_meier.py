"""The Kaplan-Meier figure: curves, censor marks, limits, medians and the main results."""

import math
from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reportgen.analysis.stored import View
from reportgen.outputs import document
from reportgen.outputs.appendix.cells import method_link
from reportgen.outputs.figures import curve_frame
from reportgen.outputs.figures.canvas import Frame
from reportgen.outputs.figures.curve_frame import curve_figure
from reportgen.outputs.figures.curve_key import key_columns, key_sentences, limits_sentence
from reportgen.outputs.figures.steps import (
    draw_group,
    label_own_axes,
)
from reportgen.outputs.figures.style import GREY
from reportgen.outputs.paging import named_chunks, part_of
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.inline import Text
from reportgen.text.notation import typeset

TITLE = "Kaplan–Meier estimates"
LABELS = (*curve_frame.LABELS, "events", "median", "hazard-ratio", "p-value")


def kaplan_meier_figures(view: View, frame: Frame | None = None) -> list[document.Figure]:
    parts = named_chunks("kaplan-meier", view.groups)
    return [
        document.Figure(
            view.figure_name(name),
            TITLE + part_of(list(parts), name),
            kaplan_meier_notes(view, groups, frame),
            alt=curve_frame.description(view, groups, key_columns(view, groups, frame or Frame())),
            draw=partial(kaplan_meier, view, groups, frame),
        )
        for name, groups in parts.items()
    ]


def kaplan_meier(view: View, groups: Sequence[str], frame: Frame | None = None) -> Figure:
    frame = frame or Frame()
    label = "Probability of the event" if frame.failure else "Event-free probability"
    figure, axes = curve_figure(view, groups, frame, label, key_columns(view, groups, frame))
    _draw_curves(axes, view, groups, frame)
    return figure


def draw_with_legend(axes: Axes, view: View) -> None:
    lines = _draw_curves(axes, view, view.groups, Frame())
    label_own_axes(axes, view, lines, "Event-free probability")


def kaplan_meier_notes(view: View, groups: Sequence[str], frame: Frame | None = None) -> list[str]:
    frame, choice = frame or Frame(), view.facts.choice
    marks = Text("Ticks: censored times. Thin grey lines: medians, where reached.")
    if frame.limits:
        method = method_link(ONE_SAMPLE[choice.survival_primary])
        marks = limits_sentence(view, method) + " " + marks
    if not frame.statistics:
        return [marks]
    sentences = [marks, "CI: confidence interval."]
    if not frame.limits or choice.primary != choice.survival_primary:
        method = method_link(ONE_SAMPLE[choice.primary])
        sentences[1] = typeset("CI: confidence interval ({}, for the times).", method)
    return [Text(" ").join([*sentences, *key_sentences(view, groups, frame)])]


def _draw_curves(axes: Axes, view: View, groups: Sequence[str], frame: Frame) -> list[Line2D]:
    lines = []
    for group in groups:
        curve = view.table("curve", group=group)
        limits = view.table("curve-limits", group=group, method=view.facts.choice.survival_primary)
        if frame.failure:
            curve = curve.assign(survival=1 - curve["survival"])
            limits = limits.assign(lower=1 - limits["upper"], upper=1 - limits["lower"])
        shown = limits if frame.limits else None
        lines.append(draw_group(axes, view, group, curve, shown, start=0 if frame.failure else 1))
    _mark_medians(axes, view, groups)
    return lines


def _mark_medians(axes: Axes, view: View, groups: Sequence[str]) -> None:
    rows = view.results(
        "quantile", at=0.5, method=view.settings.primary, level=view.level, given=""
    )
    medians = [row.estimate for row in rows if row.group in groups and math.isfinite(row.estimate)]
    if medians:
        axes.hlines(0.5, 0, max(medians), color=GREY, linewidth=0.4, zorder=1)
        axes.vlines(medians, -0.02, 0.5, color=GREY, linewidth=0.4, zorder=1)
