"""What surrounds the curves of several groups: a key with their numbers, axes, counts beneath."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reportgen.analysis.axis import round_times
from reportgen.analysis.curves import counts_at
from reportgen.analysis.stored import View
from reportgen.errors import InputError
from reportgen.outputs.figures.canvas import GAP, LINE, Canvas, Frame, fitted, inches, lines_in
from reportgen.outputs.figures.style import group_style, rate_axis
from reportgen.outputs.groups import group_name
from reportgen.text.numbers import count, short

LABELS = ("time-axis", "rate-axis", "at-risk", "cumulative-events")

_SAMPLE = 0.42  # inches for a group's line in the key
_NAMES = 1.45  # at most, for the groups' names beside the counts
_AXIS_LABELS = 0.42
_LEAST_PLOT, _USUAL_PLOT = 1.6, 2.2
_MOST_TICKS = 200


@dataclass(frozen=True)
class KeyColumn:
    """A column of the key: a heading of one or two lines, and a text for each group."""

    heading: str
    texts: Mapping[str, str]

    @property
    def width(self) -> float:
        return GAP + max(inches(self.heading, bold=True), *map(inches, self.texts.values()), 0)


def curve_figure(
    view: View,
    groups: Sequence[str],
    frame: Frame,
    rate_label: str,
    columns: Sequence[KeyColumn] = (),
) -> tuple[Figure, Axes]:
    """The figure, with its axes ready for curves in each group's `group_style`."""
    ticks, ends = _time_axis(view, frame)
    key = _Key(view, groups, columns if frame.statistics else (), frame.width)
    counts = _Counts(view, groups, frame, ticks)
    left = max(0.62, counts.margin)
    width = frame.width - left - max(0.05, counts.widest / 2)
    time_label = fitted(frame.labels.get("time-axis", view.in_unit("Time")), width, 2)
    below = _AXIS_LABELS + LINE * (lines_in(time_label) - 1)
    around = key.height + below + counts.height
    tall = _USUAL_PLOT
    if frame.height:
        tall = max(_LEAST_PLOT, min(frame.height - around, 0.72 * width))
    canvas = Canvas(frame.width, around + tall)
    key.draw(canvas)
    axes = canvas.axes(left, key.height, width, tall)
    low, high = frame.rate_range or (0, 1)
    axes.set(xlim=ends, ylim=(low - 0.02 * (high - low), high + 0.03 * (high - low)))
    rate_axis(axes.yaxis, view)
    across = [left + width * (tick - ends[0]) / (ends[1] - ends[0]) for tick in ticks]
    shown = _apart(across, max([counts.widest, *(inches(short(tick)) for tick in ticks)]) + 0.04)
    axes.set_xticks(ticks, [short(tick) * (n in shown) for n, tick in enumerate(ticks)])
    # Placed by hand, since matplotlib would measure every tick label to place them.
    canvas.write(left + width / 2, key.height + tall + (below + 0.2) / 2, time_label, ha="center")
    axes.set_ylabel(fitted(frame.labels.get("rate-axis", rate_label), tall + 0.2, 2))
    axes.yaxis.set_label_coords((-0.44 if left > 0.75 else -0.4) / width, 0.5)
    counts.draw(canvas, key.height + tall + below, {n: across[n] for n in shown})
    return canvas.figure, axes


def description(view: View, groups: Sequence[str], columns: Sequence[KeyColumn]) -> str:
    """The figure in words, for a reader who cannot see it."""
    sentences = ["Step curves over time."]
    for group in groups:
        facts = (f"{each.heading} {each.texts[group]}" for each in columns if group in each.texts)
        sentences.append(f"{group_name(view, group)}: {'; '.join(facts)}.")
    return " ".join(" ".join(sentences).split())


def _time_axis(view: View, frame: Frame) -> tuple[list[float], tuple[float, float]]:
    last = float(view.table("life-table")["time"].max()) or 1
    typed = sorted(set(frame.ticks or ()))
    start, end = frame.range or (0, max(last, typed[-1]) if len(typed) > 1 else last)
    if len(typed) == 1:
        if (end - start) / typed[0] > _MOST_TICKS:
            raise InputError(
                f"ticks = {short(typed[0])} gives over {_MOST_TICKS} ticks in "
                f"{view.settings.name}, whose axis runs to {view.time(end)}. Take a longer step."
            )
        steps = range(math.ceil(start / typed[0] - 1e-9), int(end / typed[0] + 1e-9) + 1)
        typed = [float(f"{typed[0] * step:.10g}") for step in steps]
    elif not typed:
        typed = [0.0, *round_times(end, 8, view.settings.unit)]
    ticks = [tick for tick in typed if start <= tick <= end]
    return ticks, (start, end if frame.range else end * 1.03)


def _apart(places: Sequence[float], room: float) -> list[int]:
    """The positions of the ticks that can carry a number without touching the one before."""
    kept: list[int] = []
    for number, place in enumerate(places):
        if not kept or place - places[kept[-1]] >= room:
            kept.append(number)
    return kept


class _Key:
    """Above the axes, where no curve can run into it."""

    def __init__(
        self, view: View, groups: Sequence[str], columns: Sequence[KeyColumn], width: float
    ) -> None:
        self.view, self.columns = view, columns
        room = max(0.6, width - 0.04 - _SAMPLE - sum(column.width for column in columns))
        self.names = {group: fitted(group_name(view, group), room) for group in groups}
        self.head = LINE * max((lines_in(each.heading) + 0.4 for each in columns), default=0)
        self.rows = {group: LINE * lines_in(name) + 0.02 for group, name in self.names.items()}
        self.height = self.head + sum(self.rows.values()) + 0.14

    def draw(self, canvas: Canvas) -> None:
        used = _SAMPLE + max(map(inches, self.names.values()))
        spare = canvas.width - used - sum(column.width for column in self.columns)
        extra = min(0.3, spare / max(len(self.columns), 1))
        start = max(0, spare - extra * len(self.columns)) / 2
        edges = np.cumsum([start + used, *(column.width + extra for column in self.columns)])
        centres = (edges[:-1] + edges[1:] + GAP) / 2
        for column, x in zip(self.columns, centres, strict=True):
            y = self.head - LINE * (0.4 + lines_in(column.heading) / 2) + 0.01
            canvas.write(x, y, column.heading, ha="center", weight="bold")
        if self.columns:
            canvas.rule(start, edges[-1], self.head - 0.02)
        top = self.head
        for group, height in self.rows.items():
            y = top + height / 2
            canvas.rule(start, start + _SAMPLE - 0.08, y, **group_style(self.view, group), lw=1.2)
            canvas.write(start + _SAMPLE, y, self.names[group])
            for column, x in zip(self.columns, centres, strict=True):
                canvas.write(x, y, column.texts.get(group, ""), ha="center")
            top += height


class _Counts:
    """The numbers at risk and the cumulative events, under their ticks."""

    def __init__(
        self, view: View, groups: Sequence[str], frame: Frame, ticks: Sequence[float]
    ) -> None:
        self.view = view
        found = {group: counts_at(view.table("life-table", group=group), ticks) for group in groups}
        wanted = (
            (frame.at_risk, frame.labels.get("at-risk", "Number at risk")),
            (frame.cumulative_events, frame.labels.get("cumulative-events", "Cumulative events")),
        )
        self.strips = [
            (fitted(title, frame.width, 1, bold=True), {g: found[g][place] for g in groups})
            for place, (printed, title) in enumerate(wanted)
            if printed
        ]
        self.names = {group: fitted(group_name(view, group), _NAMES, 4) for group in groups}
        numbers = [n for _, strip in self.strips for row in strip.values() for n in row]
        self.widest = inches(count(max(numbers))) if numbers else 0
        widest_name = max(map(inches, self.names.values()))
        self.margin = widest_name + GAP + self.widest / 2 if self.strips else 0
        lines = 1.3 + sum(lines_in(name) + 0.1 for name in self.names.values())
        self.height = LINE * lines * len(self.strips)

    def draw(self, canvas: Canvas, top: float, across: Mapping[int, float]) -> None:
        for title, strip in self.strips:
            canvas.write(0, top + 0.7 * LINE, title, weight="bold")
            top += 1.3 * LINE
            for group, numbers in strip.items():
                height = LINE * (lines_in(self.names[group]) + 0.1)
                colour = group_style(self.view, group)["color"]
                canvas.write(0, top + height / 2, self.names[group], color=colour)
                for position, x in across.items():
                    canvas.write(x, top + height / 2, count(numbers[position]), ha="center")
                top += height
