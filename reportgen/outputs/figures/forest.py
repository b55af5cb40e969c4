"""The forest plot: each arm's events and median, and the hazard ratio, by subgroup."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reportgen.analysis.hazards.cox import COX_STRATIFIED
from reportgen.analysis.hazards.interaction import INTERACTIONS
from reportgen.analysis.stored import View
from reportgen.analysis.subgroups import SUBGROUPS
from reportgen.outputs import document
from reportgen.outputs.figures.canvas import Canvas, Frame, inches
from reportgen.outputs.figures.forest_layout import (
    ForestLayout,
    Record,
    all_ratios,
    events_in,
    everyone,
    forest_records,
    ratio_words,
)
from reportgen.outputs.figures.style import GREY, INK
from reportgen.outputs.groups import against, compared
from reportgen.outputs.paging import named_parts, part_of
from reportgen.stats.flags import FLAGS
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import count

CALCULATIONS = (COX_STRATIFIED, SUBGROUPS, INTERACTIONS)  # all that it prints
_APPENDIX_HEIGHT = 7.3  # inches
TITLE = "Hazard ratio by subgroup"
LABELS = ("subgroup", "all-subjects", "events", "median", "hazard-ratio", "interaction", "favours")


def forest_figures(view: View, frame: Frame | None = None) -> list[document.Figure]:
    parts = named_parts("forest", forest_pages(view, frame)) if view.has("subgroups") else {}
    return [
        document.Figure(
            view.figure_name(name),
            TITLE + part_of(list(parts), name),
            forest_notes(view, frame),
            alt=_description(view, rows),
            draw=partial(forest_plot, view, rows, frame),
        )
        for name, rows in parts.items()
    ]


def _description(view: View, rows: Sequence[Record]) -> str:
    ratios = (
        f"{view.label(row['column'])} {row['value']}: {ratio_words(view, row)}"
        if row["column"]
        else f"{everyone(view, row)}: {ratio_words(view, row)}"
        for row in rows
    )
    return f"Hazard ratios of {against(view, rows[0]['group'])}. {'; '.join(ratios)}."


def forest_pages(view: View, frame: Frame | None = None) -> list[tuple[Record, ...]]:
    """The rows of each figure. A comparison has its own, and goes on in another if it is long."""
    frame, pages = frame or Frame(), []
    for group in compared(view):
        layout, page = ForestLayout(view, group, frame), list[Record]()
        room = (frame.height or _APPENDIX_HEIGHT) - layout.head - layout.foot
        for _, rows in groupby(forest_records(view, group), key=lambda record: record["column"]):
            records = list(rows)
            # A column's values stay together if any page can hold them.
            overflows = layout.height(records) <= room < layout.height(page + records)
            if overflows and any(record["column"] for record in page):
                pages.append(tuple(page))
                page = []
            for record in records:
                if page and layout.height([*page, record]) > room:
                    pages.append(tuple(page))
                    page = []
                page.append(record)
        pages.append(tuple(page))
    return pages


def forest_plot(view: View, rows: Sequence[Record], frame: Frame | None = None) -> Figure:
    """`rows` are one of `forest_pages`."""
    layout = ForestLayout(view, rows[0]["group"], frame or Frame())
    lines, tall = layout.lines(rows), layout.height(rows)
    canvas = Canvas(layout.frame.width, layout.head + tall + layout.foot)
    layout.draw_head(canvas)
    axes = canvas.axes(layout.plot_left, layout.head, layout.plot_width, tall)
    layout.scale.apply(axes, "x")
    axes.set(ylim=(tall, 0), yticks=[])
    axes.spines["left"].set_visible(False)
    axes.patch.set_visible(False)
    top, marks, crossed = 0.0, [], []
    for line in lines:
        layout.draw_line(canvas, line, layout.head + top + line.height / 2)
        if line.record:
            marks.append((top + line.height / 2, line.record))
        # The line of no difference breaks at a column's name that runs across it.
        if line.record or inches(line.label, bold=True) < layout.null:
            crossed.append((top, top + line.height))
        top += line.height
    tops, bottoms = zip(*crossed, strict=True)
    axes.vlines([1] * len(crossed), tops, bottoms, GREY, linewidth=0.5)
    _draw_intervals(axes, marks, layout.scale.low, layout.scale.high, layout.events)
    layout.draw_foot(canvas, layout.head + tall)
    return canvas.figure


def forest_notes(view: View, frame: Frame | None = None) -> list[str]:
    frame, table = frame or Frame(), view.table("subgroups")
    model = "cause-specific Cox" if view.settings.competing_values else "Cox"
    sentences = [
        f"Each subgroup has its own {model} model, without strata or covariates; its hazard ratio "
        "is exploratory, and not adjusted for the number of subgroups."
    ]
    if strata := view.settings.strata:
        sentences.append(f"Stratified: by {view.columns_words(strata)}.")
    if view.settings.hazard_limits == "profile":
        sentences.append("All limits are Wald's.")
    if view.results("interaction"):
        sentences.append("Interaction: likelihood-ratio test of treatment by subgroup.")
    scale = ForestLayout(view, compared(view)[0], frame).scale
    off_scale = any(ratio < scale.low or ratio > scale.high for ratio in all_ratios(view))
    sentences.append(
        f"The favoured arm has the {'lower' if frame.lower_is_better else 'higher'} hazard. "
        "Squares grow with the events; a diamond is all subjects"
        f"{'; an arrow is a limit off the scale' * off_scale}. CI: confidence interval."
    )
    medians = table.filter(regex="_median$").to_numpy(dtype=float)
    if not np.isfinite([*medians.ravel(), *all_ratios(view)]).all():
        sentences.append(view.style.not_estimable_note)
    for column, missing in view.facts.details["missing_subgroup"].items():
        if missing:
            subjects = "1 subject has" if missing == 1 else f"{count(missing)} subjects have"
            sentences.append(f"{subjects} no value of {view.label(column)}.")
    flags = dict.fromkeys(flag for each in table["ratio_flags"] for flag in each.split(";") if flag)
    sentences += [typeset("Where a hazard ratio is lacking: {}", typeset(FLAGS[f])) for f in flags]
    return [Text(" ").join(sentences)]


def _draw_intervals(
    axes: Axes, marks: Sequence[tuple[float, Record]], low: float, high: float, events: int
) -> None:
    bars = []
    for y, record in marks:
        estimate, lower, upper = (record[f"ratio_{key}"] for key in ("estimate", "lower", "upper"))
        if not (math.isnan(lower) or math.isnan(upper)):
            bars.append((y, *np.clip([lower, upper], low, high)))
        beyond = (
            (lower < low or estimate < low, low, "<"),
            (upper > high or estimate > high, high, ">"),
        )
        for passed, edge, marker in beyond:
            if passed:
                axes.plot(edge, y, marker, color=INK, markersize=3, mew=0, clip_on=False)
        if low <= estimate <= high:
            # A filled mark without a line would pass for a very short interval.
            fill = "white" if math.isnan(lower) or math.isnan(upper) else INK
            shape = "s" if record["column"] else "D"
            size = 2 + 3 * math.sqrt(events_in(record) / max(events, 1))
            axes.plot(estimate, y, shape, color=INK, mfc=fill, mew=0.6, ms=size, clip_on=False)
    if bars:
        heights, lefts, rights = zip(*bars, strict=True)
        axes.hlines(heights, lefts, rights, INK, linewidth=0.8)
