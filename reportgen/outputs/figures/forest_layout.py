"""Where the columns and lines of a forest plot stand, and the text in them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reportgen.analysis.findings import Result
from reportgen.analysis.hazards.cox import COX_STRATIFIED
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import with_interval
from reportgen.outputs.appendix.comparison_words import two_sided
from reportgen.outputs.figures.canvas import GAP, LINE, Canvas, Frame, fitted, inches, lines_in
from reportgen.outputs.figures.ratio_axis import RatioScale, ratio_scale
from reportgen.outputs.groups import compared, group_label, reference
from reportgen.text.numbers import count

Record = dict[Any, Any]  # a row of the stored table `subgroups`, or the stratified ratio alone

_SIDES = ("group", "reference")
_NUMBERS = ("estimate", "lower", "upper")
_INDENT, _PADDING = 0.1, 0.045  # inches
_LEAST_PLOT, _LEAST_LABELS = 1.0, 0.8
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


class ForestLayout:
    """Where the columns of one comparison stand, the same on each of its pages."""

    def __init__(self, view: View, group: str, frame: Frame) -> None:
        self.view, self.group, self.frame = view, group, frame
        records = forest_records(view, group)
        self.events = events_in(records[0])
        self.medians = "group_median" in records[0]
        self.apart = frame.width >= _WIDE and bool(view.results("interaction"))
        self.headings = self._headings()
        cells = zip(*map(self._cells, records), strict=True)
        widths = [
            GAP + max(inches(heading, bold=True), *map(inches, texts))
            for heading, texts in zip(self.headings, cells, strict=True)
        ]
        self.arms = [group_label(view, each) for each in (group, reference(view))]
        if not self.medians:  # one column must hold the longest word of an arm's name
            word_room = max(inches(each, bold=True) for arm in self.arms for each in arm.split())
            widths[:2] = (max(each, GAP + min(word_room, 1.0) + 0.01) for each in widths[:2])
        spare = frame.width - sum(widths) - _PADDING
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
        arm_room = min(np.diff(self.edges[: 2 * self.per_arm + 1 : self.per_arm])) - GAP
        self.arm_names = [fitted(arm, arm_room, bold=True) for arm in self.arms]
        self.spanner = LINE * max(map(lines_in, self.arm_names)) + _PADDING
        self.head = self.spanner + LINE * max(map(lines_in, self.headings)) + 2 * _PADDING
        word = frame.labels.get("favours", "Favours")
        self.scale = _scale(view, frame, self.plot_width)
        self.null = self.plot_left + self.plot_width * self.scale.place(1)
        rooms = self.null - 0.3, frame.width - self.null - 0.3
        arms = self.arms if frame.lower_is_better else self.arms[::-1]
        self.favoured = [
            fitted(f"{word} {arm}", room) for arm, room in zip(arms, rooms, strict=True)
        ]
        self.foot = 0.26 + LINE * max(map(lines_in, self.favoured))

    def _headings(self) -> list[str]:
        view, labels = self.view, self.frame.labels

        def heading(name: str, usual: str, room: float) -> str:
            return fitted(labels[name], room, 3, bold=True) if name in labels else usual

        unit = f"\n({view.settings.unit})" * bool(view.settings.unit)
        arm = [heading("events", "Events /\nsubjects", 0.65)]
        arm += [heading("median", f"Median{unit}", 0.65)] * self.medians
        name = "Cause-specific\nhazard ratio" if view.settings.competing_values else "Hazard ratio"
        ratio = heading("hazard-ratio", f"{name}\n({two_sided(view, view.level)})", 1.2)
        test = heading("interaction", "Interaction\np-value", 0.8)
        return [*arm, *arm, ratio, *[test] * self.apart]

    def _cells(self, record: Record) -> list[str]:
        # The stratified model may lack some subjects, so the counts above are not repeated.
        cells = [""] * (2 + 2 * self.medians) if is_stratified(record) else []
        for side in () if cells else _SIDES:
            cells.append(f"{count(record[f'{side}_events'])} / {count(record[f'{side}_subjects'])}")
            if self.medians:
                cells.append(self.view.time(record[f"{side}_median"]))
        return [*cells, ratio_words(self.view, record), *[""] * self.apart]

    def _label(self, record: Record) -> str:
        if record["column"]:
            return str(record["value"])
        return everyone(self.view, record, self.frame.labels.get("all-subjects", "All subjects"))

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
                right = self.frame.width - _PADDING  # italics lean out of their box
                canvas.write(right, y, line.interaction, ha="right", style="italic")
            return
        canvas.write(_INDENT * bool(line.record["column"]), y, line.label)
        for x, text in zip(self.centres, self._cells(line.record), strict=True):
            canvas.write(x, y, text, ha="center")

    def draw_foot(self, canvas: Canvas, top: float) -> None:
        left, right = self.favoured
        canvas.write(
            self.null - 0.06, top + 0.24 + LINE * lines_in(left) / 2, f"← {left}", ha="right"
        )
        canvas.write(self.null + 0.06, top + 0.24 + LINE * lines_in(right) / 2, f"{right} →")


def forest_records(view: View, group: str) -> list[Record]:
    """With strata, the main analysis's ratio follows the plain one of all subjects."""
    whole, *subgroups = view.table("subgroups", group=group).to_dict("records")
    found = view.results(
        "hazard-ratio", group=group, method=COX_STRATIFIED.identifier, level=view.level, given=""
    )
    stratified = [
        whole | {"stratified": True} | {f"ratio_{key}": getattr(row, key) for key in _NUMBERS}
        for row in found
    ]
    return [whole, *stratified, *subgroups]


def is_stratified(record: Record) -> bool:
    return "stratified" in record


def everyone(view: View, record: Record, name: str = "All subjects") -> str:
    """The label of a row of all subjects."""
    if not view.settings.strata:
        return name
    return f"{name}, {'stratified' if is_stratified(record) else 'unstratified'}"


def events_in(record: Record) -> int:
    return int(record["group_events"] + record["reference_events"])


def ratio_words(view: View, record: Record) -> str:
    numbers = {key: record[f"ratio_{key}"] for key in _NUMBERS}
    return with_interval(Result(group="", estimand="", **numbers), view.style.ratio)


def all_ratios(view: View) -> list[float]:
    """The estimates and limits of every page."""
    records = (record for group in compared(view) for record in forest_records(view, group))
    return [float(record[f"ratio_{key}"]) for record in records for key in _NUMBERS]


def _scale(view: View, frame: Frame, width: float) -> RatioScale:
    """One scale for every page of an analysis, which always takes in 1."""
    values = np.ravel(frame.range or frame.ticks or all_ratios(view))
    scale = ratio_scale(values, max(3, int(width / 0.27)))
    if frame.range:
        scale = scale._replace(low=frame.range[0], high=frame.range[1])
    ticks = [
        tick for tick in sorted(set(frame.ticks or scale.ticks)) if scale.low <= tick <= scale.high
    ]
    if frame.ticks:
        return scale._replace(ticks=ticks)
    # Outwards from 1, each tick that has room for its label.
    kept: list[float] = []
    for tick in sorted(ticks, key=lambda tick: abs(math.log(tick))):
        if all(width * abs(scale.place(tick) - scale.place(other)) > 0.26 for other in kept):
            kept.append(tick)
    return scale._replace(ticks=sorted(kept))
