"""The Kaplan-Meier figure: curves, censor marks, limits, medians and the main results."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs import document
from reportgen.outputs.appendix.cells import confidence, method_link, with_interval
from reportgen.outputs.appendix.comparison_words import two_sided
from reportgen.outputs.figures import curve_frame
from reportgen.outputs.figures.canvas import Frame, fitted
from reportgen.outputs.figures.curve_frame import KeyColumn, curve_figure
from reportgen.outputs.figures.steps import (
    draw_curve,
    draw_limits,
    follow_up_end,
    shade_limits,
    survival_axes,
)
from reportgen.outputs.figures.style import GREY, group_style, rate_axis
from reportgen.outputs.groups import group_name
from reportgen.outputs.headline import comparison_words, headline
from reportgen.outputs.paging import named_chunks, part_of
from reportgen.stats.flags import FLAGS
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import quantile_name

TITLE = "Kaplan–Meier estimates"
LABELS = (*curve_frame.LABELS, "events", "median", "hazard-ratio", "p-value")


def kaplan_meier_figures(view: View, frame: Frame | None = None) -> list[document.Figure]:
    parts = named_chunks("kaplan-meier", view.groups)
    return [
        document.Figure(
            view.figure_name(name),
            TITLE + part_of(list(parts), name),
            kaplan_meier_notes(view, groups, frame),
            alt=curve_frame.description(view, groups, _key_columns(view, groups, frame or Frame())),
            draw=partial(kaplan_meier, view, groups, frame),
        )
        for name, groups in parts.items()
    ]


def kaplan_meier(view: View, groups: Sequence[str], frame: Frame | None = None) -> Figure:
    frame = frame or Frame()
    label = "Probability of the event" if frame.failure else "Event-free probability"
    figure, axes = curve_figure(view, groups, frame, label, _key_columns(view, groups, frame))
    _draw_curves(axes, view, groups, frame)
    return figure


def draw_with_legend(axes: Axes, view: View) -> None:
    """For the user's own axes, where there is no room for numbers at risk."""
    survival_axes(axes, view)
    lines = _draw_curves(axes, view, view.groups, Frame())
    axes.set_xticks(view.table("at-risk", group=view.groups[0])["time"])
    axes.set(xlabel=view.in_unit("Time"), ylabel="Event-free probability")
    rate_axis(axes.yaxis, view)
    legend = axes.legend(lines, [group_name(view, group) for group in view.groups], frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)


def kaplan_meier_notes(view: View, groups: Sequence[str], frame: Frame | None = None) -> list[str]:
    frame, choice = frame or Frame(), view.facts.choice
    marks = Text("Ticks: censored times. Thin grey lines: medians, where reached.")
    if frame.limits:
        drawn = "Shading" if view.settings.sides == "two-sided" else "Thin steps"
        method = method_link(ONE_SAMPLE[choice.survival_primary])
        marks = (
            typeset("{}: pointwise {} ({}). ", drawn, confidence(view, view.level), method) + marks
        )
    if not frame.statistics:
        return [marks]
    sentences = [marks, "CI: confidence interval."]
    if not frame.limits or choice.primary != choice.survival_primary:
        method = method_link(ONE_SAMPLE[choice.primary])
        sentences[1] = typeset("CI: confidence interval ({}, for the times).", method)
    if any(
        view.style.not_estimable in t
        for c in _key_columns(view, groups, frame)
        for t in c.texts.values()
    ):
        sentences.append(view.style.not_estimable_note)
    return [Text(" ").join([*sentences, *comparison_sentences(view, groups)])]


def comparison_sentences(view: View, groups: Sequence[str]) -> list[str]:
    """What the hazard ratios and tests are, and why any of them is missing."""
    compared = {g: each for g in groups if (each := headline(view, g)).hazard_ratio and each.test}
    if not compared:
        return []
    sentences = [comparison_words(view)]
    for group, each in compared.items():
        flags = [flag for row in (each.hazard_ratio, each.test) if row for flag in row.flags]
        sentences += [group + ": " + typeset(FLAGS[flag]) for flag in dict.fromkeys(flags)]
    return sentences


def _key_columns(view: View, groups: Sequence[str], frame: Frame) -> list[KeyColumn]:
    settings, style = view.settings, view.style
    found = {group: headline(view, group) for group in groups}

    def heading(name: str, usual: str) -> str:
        return fitted(frame.labels[name], 1.3, 3, bold=True) if name in frame.labels else usual

    def texts(part: str, text: Callable[[Result], str]) -> dict[str, str]:
        return {g: text(row) for g, each in found.items() if (row := getattr(each, part))}

    median = quantile_name(featured_quantile(settings)).capitalize()
    median += f", {settings.unit}" * bool(settings.unit)
    columns = [
        KeyColumn(
            heading("events", "Events /\nsubjects"),
            {group: each.events_of_subjects for group, each in found.items()},
        ),
        KeyColumn(
            heading("median", f"{median}\n({confidence(view, view.level)})"),
            texts("median", lambda row: with_interval(row, view.time, settings.sides)),
        ),
    ]
    if ratios := texts("hazard_ratio", lambda row: with_interval(row, style.ratio)):
        interval = f"({two_sided(view, view.level)})"
        tests = texts("test", lambda row: style.p_value(row.p_value))
        columns += [
            KeyColumn(
                heading("hazard-ratio", f"Hazard ratio\n{interval}"),
                {str(settings.reference): "Reference", **ratios},
            ),
            KeyColumn(heading("p-value", "Log-rank\np-value"), tests),
        ]
    return columns


def _draw_curves(axes: Axes, view: View, groups: Sequence[str], frame: Frame) -> list[Line2D]:
    lines = []
    for group in groups:
        style, end = group_style(view, group), follow_up_end(view, group)
        curve = view.table("curve", group=group)
        limits = view.table("curve-limits", group=group, method=view.facts.choice.survival_primary)
        if frame.failure:
            curve = curve.assign(survival=1 - curve["survival"])
            limits = limits.assign(lower=1 - limits["upper"], upper=1 - limits["lower"])
        if frame.limits and view.settings.sides == "two-sided":
            shade_limits(axes, limits, end, style["color"])
        elif frame.limits:
            draw_limits(axes, limits, end, **style, linewidth=0.5)
        lines.append(draw_curve(axes, curve, start=0 if frame.failure else 1, **style))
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
