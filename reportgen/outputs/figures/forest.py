"""The forest plot: each arm's events and median, and the hazard ratio, by subgroup."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reportgen.analysis.findings import Result
from reportgen.analysis.hazards.interaction import INTERACTIONS
from reportgen.analysis.stored import View
from reportgen.analysis.subgroups import SUBGROUPS
from reportgen.outputs import document
from reportgen.outputs.appendix.cells import with_interval
from reportgen.outputs.appendix.comparison_words import two_sided
from reportgen.outputs.figures.canvas import GAP, LINE, Canvas, Frame, fitted, inches, lines_in
from reportgen.outputs.figures.ratio_axis import ratio_axis
from reportgen.outputs.figures.style import GREY, INK
from reportgen.outputs.groups import against, compared, group_label, reference
from reportgen.outputs.paging import named_parts, part_of
from reportgen.stats.flags import FLAGS
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import count, short

Record = dict[Any, Any]

CALCULATIONS = (SUBGROUPS, INTERACTIONS)  # all that it prints
TITLE = "Hazard ratio by subgroup"
LABELS = ("subgroup", "all-subjects", "events", "median", "hazard-ratio", "interaction", "favours")

_SIDES = ("group", "reference")
_INDENT, _PADDING = 0.1, 0.045  # inches
_LEAST_PLOT, _LEAST_LABELS = 1.0, 0.8
_APPENDIX_HEIGHT = 7.3
_WIDE = 7.5  # from this width on, the interaction test has a column of its own


@dataclass(frozen=True)
class _Line:
    """A subgroup's row or, without a record, the name of the column that the next rows divide."""

    label: str
    record: Record | None = None
    interaction: str = ""

    @property
    def height(self) -> float:
        return LINE * lines_in(self.label) + _PADDING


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
        f"{view.label(row['column'])} {row['value']}: {_ratio(view, row)}"
        if row["column"]
        else f"All subjects: {_ratio(view, row)}"
        for row in rows
    )
    return f"Hazard ratios of {against(view, rows[0]['group'])}. {'; '.join(ratios)}."


def _ratio(view: View, record: Record) -> str:
    numbers = {key: record[f"ratio_{key}"] for key in ("estimate", "lower", "upper")}
    return with_interval(Result(group="", estimand="", **numbers), view.style.ratio)


def forest_pages(view: View, frame: Frame | None = None) -> list[tuple[Record, ...]]:
    """The rows of each figure. A comparison has its own, and goes on in another if it is long."""
    frame, pages = frame or Frame(), []
    for group in compared(view):
        layout, page = _Layout(view, group, frame), list[Record]()
        room = (frame.height or _APPENDIX_HEIGHT) - layout.head - layout.foot
        for _, rows in view.table("subgroups", group=group).groupby("column", sort=False):
            records = rows.to_dict("records")
            # A column's values stay together if any page can hold them.
            if layout.height(records) <= room < layout.height(page + records) and len(page) > 1:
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
    layout = _Layout(view, rows[0]["group"], frame or Frame())
    lines, tall = layout.lines(rows), layout.height(rows)
    canvas = Canvas(layout.frame.width, layout.head + tall + layout.foot)
    layout.draw_head(canvas)
    axes = canvas.axes(layout.plot_left, layout.head, layout.plot_width, tall)
    low, high = _ratio_scale(axes, view, layout.frame, layout.plot_width)
    axes.set(ylim=(tall, 0), yticks=[])
    axes.spines["left"].set_visible(False)
    axes.patch.set_visible(False)
    null = layout.plot_left + layout.plot_width * math.log(1 / low) / math.log(high / low)
    top, marks, crossed = 0.0, [], []
    for line in lines:
        layout.draw_line(canvas, line, layout.head + top + line.height / 2)
        if line.record:
            marks.append((top + line.height / 2, line.record))
        # The line of no difference breaks at a column's name that runs across it.
        if line.record or inches(line.label, bold=True) < null:
            crossed.append((top, top + line.height))
        top += line.height
    axes.vlines([1] * len(crossed), *zip(*crossed, strict=True), GREY, linewidth=0.5)
    _draw_intervals(axes, marks, low, high, layout.events)
    layout.draw_foot(canvas, null, layout.head + tall)
    return canvas.figure


def forest_notes(view: View, frame: Frame | None = None) -> list[str]:
    frame, table = frame or Frame(), view.table("subgroups")
    model = "cause-specific Cox" if view.settings.competing_values else "Cox"
    sentences = [
        f"Hazard ratios are from a {model} model within each subgroup, without strata or "
        "covariates; they are exploratory, and not adjusted for their number."
    ]
    if view.results("interaction"):
        sentences.append("Interaction: likelihood-ratio test of treatment by subgroup.")
    sentences.append(
        f"The favoured arm has the {'lower' if frame.lower_is_better else 'higher'} hazard. "
        "Squares grow with the events; the diamond is all subjects; an arrow is a limit off the "
        "scale. CI: confidence interval."
    )
    printed = table.filter(regex="^ratio_(estimate|lower|upper)$|_median$").to_numpy(dtype=float)
    if not np.isfinite(printed).all():
        sentences.append(view.style.not_estimable_note)
    for column, missing in view.facts.details["missing_subgroup"].items():
        if missing:
            subjects = "1 subject has" if missing == 1 else f"{count(missing)} subjects have"
            sentences.append(f"{subjects} no value of {view.label(column)}.")
    flags = dict.fromkeys(flag for each in table["ratio_flags"] for flag in each.split(";") if flag)
    sentences += [typeset("Where a hazard ratio is lacking: {}", typeset(FLAGS[f])) for f in flags]
    return [Text(" ").join(sentences)]


class _Layout:
    """Where the columns of one comparison stand, the same on each of its pages."""

    def __init__(self, view: View, group: str, frame: Frame) -> None:
        self.view, self.group, self.frame = view, group, frame
        records = view.table("subgroups", group=group).to_dict("records")
        self.events = _events(records[0])
        self.medians = "group_median" in records[0]
        self.apart = frame.width >= _WIDE and bool(view.results("interaction"))
        self.headings = self._headings()
        cells = zip(*map(self._cells, records), strict=True)
        widths = [
            GAP + max(inches(heading, bold=True), *map(inches, texts))
            for heading, texts in zip(self.headings, cells, strict=True)
        ]
        spare = frame.width - sum(widths)
        wanted = max(_INDENT + inches(self._label(record)) for record in records)
        self.label_room = max(_LEAST_LABELS, min(wanted, 0.45 * spare, spare - _LEAST_PLOT - GAP))
        self.plot_width = max(0.5, min(spare - self.label_room - GAP, 0.36 * frame.width))
        extra = max(0, spare - self.label_room - GAP - self.plot_width) / len(widths)
        self.per_arm = 1 + self.medians
        widths = [width + extra for width in widths]
        widths.insert(2 * self.per_arm, self.plot_width + GAP)
        self.edges = np.cumsum([self.label_room, *widths])
        self.plot_left = self.edges[2 * self.per_arm] + GAP
        centres = (self.edges[:-1] + self.edges[1:] + GAP) / 2
        self.centres = np.delete(centres, 2 * self.per_arm)
        self.arms = [group_label(view, each) for each in (group, reference(view))]
        arm_room = min(np.diff(self.edges[: 2 * self.per_arm + 1 : self.per_arm])) - GAP
        self.arm_names = [fitted(arm, arm_room, bold=True) for arm in self.arms]
        self.spanner = LINE * max(map(lines_in, self.arm_names)) + _PADDING
        self.head = self.spanner + LINE * max(map(lines_in, self.headings)) + 2 * _PADDING
        word = frame.labels.get("favours", "Favours")
        rooms = self.plot_left - 0.3, frame.width - self.plot_left - self.plot_width - 0.3
        arms = self.arms if frame.lower_is_better else self.arms[::-1]
        self.favoured = [
            fitted(f"{word} {arm}", room, 3) for arm, room in zip(arms, rooms, strict=True)
        ]
        self.foot = 0.26 + LINE * max(map(lines_in, self.favoured))

    def _headings(self) -> list[str]:
        view, labels = self.view, self.frame.labels

        def heading(name: str, usual: str, room: float) -> str:
            return fitted(labels[name], room, 3, bold=True) if name in labels else usual

        unit = f"\n({view.settings.unit})" * bool(view.settings.unit)
        arm = [heading("events", "Events /\nsubjects", 0.65)]
        arm += [heading("median", f"Median{unit}", 0.65)] * self.medians
        ratio = heading("hazard-ratio", f"Hazard ratio\n({two_sided(view, view.level)})", 1.2)
        test = heading("interaction", "Interaction\np-value", 0.8)
        return [*arm, *arm, ratio, *[test] * self.apart]

    def _cells(self, record: Record) -> list[str]:
        cells = []
        for side in _SIDES:
            cells.append(f"{count(record[f'{side}_events'])} / {count(record[f'{side}_subjects'])}")
            if self.medians:
                cells.append(self.view.time(record[f"{side}_median"]))
        return [*cells, _ratio(self.view, record), *[""] * self.apart]

    def _label(self, record: Record) -> str:
        everyone = self.frame.labels.get("all-subjects", "All subjects")
        return str(record["value"]) if record["column"] else everyone

    def _interaction(self, column: str) -> str:
        style = self.view.style
        for test in self.view.results("interaction", group=self.group, given=column):
            if self.apart:
                return style.p_value(test.p_value)
            words = self.frame.labels.get("interaction", "Interaction p")
            return f"{words} {style.p_relation(test.p_value)}"
        return ""

    def lines(self, rows: Sequence[Record]) -> list[_Line]:
        lines, column = [], ""
        for record in rows:
            if record["column"] != column:
                column = record["column"]
                test = self._interaction(column)
                room = self.frame.width - inches(test) - 0.5
                lines.append(_Line(fitted(self.view.label(column), room, 2, bold=True), None, test))
            lines.append(
                _Line(fitted(self._label(record), self.label_room - _INDENT + 1e-9), record)
            )
        return lines

    def height(self, rows: Sequence[Record]) -> float:
        return sum(line.height for line in self.lines(rows))

    def draw_head(self, canvas: Canvas) -> None:
        for side, name in enumerate(self.arm_names):
            left, right = (
                self.edges[side * self.per_arm] + GAP,
                self.edges[(side + 1) * self.per_arm],
            )
            y = self.spanner - _PADDING - LINE * lines_in(name) / 2
            canvas.write((left + right) / 2, y, name, ha="center", weight="bold")
            canvas.rule(left, right, self.spanner - 0.02, lw=0.3)
        bottom = self.head - _PADDING
        first = fitted(self.frame.labels.get("subgroup", "Subgroup"), self.label_room, 2, bold=True)
        canvas.write(0, bottom - LINE * lines_in(first) / 2, first, weight="bold")
        for x, text in zip(self.centres, self.headings, strict=True):
            canvas.write(x, bottom - LINE * lines_in(text) / 2, text, ha="center", weight="bold")
        canvas.rule(0, self.frame.width, self.head - 0.02)

    def draw_line(self, canvas: Canvas, line: _Line, y: float) -> None:
        if line.record is None:
            canvas.write(0, y, line.label, weight="bold")
            if self.apart:
                canvas.write(self.centres[-1], y, line.interaction, ha="center")
            else:
                canvas.write(self.frame.width, y, line.interaction, ha="right", style="italic")
            return
        canvas.write(_INDENT * bool(line.record["column"]), y, line.label)
        for x, text in zip(self.centres, self._cells(line.record), strict=True):
            canvas.write(x, y, text, ha="center")

    def draw_foot(self, canvas: Canvas, null: float, top: float) -> None:
        left, right = self.favoured
        canvas.write(null - 0.06, top + 0.24 + LINE * lines_in(left) / 2, f"← {left}", ha="right")
        canvas.write(null + 0.06, top + 0.24 + LINE * lines_in(right) / 2, f"{right} →")


def _events(record: Record) -> int:
    return int(record["group_events"] + record["reference_events"])


def _ratio_scale(axes: Axes, view: View, frame: Frame, width: float) -> tuple[float, float]:
    """One scale for every page of an analysis, which always takes in 1."""
    numbers = view.table("subgroups")[["ratio_estimate", "ratio_lower", "ratio_upper"]]
    values = numbers.to_numpy(dtype=float).ravel()
    if frame.range or frame.ticks:
        values = np.array([*(frame.range or frame.ticks or ()), 1.0])
    low, high = ratio_axis(axes, "x", values, ticks=max(3, int(width / 0.27)))
    if frame.range:
        low, high = values.min(), values.max()
    ticks = [tick for tick in frame.ticks or axes.get_xticks() if low <= tick <= high]
    axes.set_xticks(ticks, [short(tick) for tick in ticks])
    axes.set_xlim(low, high)
    return low, high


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
            size = 2 + 3 * math.sqrt(_events(record) / max(events, 1))
            axes.plot(estimate, y, shape, color=INK, mfc=fill, mew=0.6, ms=size, clip_on=False)
    if bars:
        axes.hlines(*zip(*bars, strict=True), INK, linewidth=0.8)
