"""The forest plot: hazard ratios and differences in medians, by subgroup."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import ratio_text
from reportgen.outputs.figures.ratio_axis import ratio_axis
from reportgen.outputs.figures.style import GREY, INK, WIDTH, line_style, wrap
from reportgen.outputs.groups import against, compared
from reportgen.outputs.paging import chunks, named_parts
from reportgen.stats.arrays import Floats
from reportgen.text.numbers import NOT_ESTIMABLE, percent

Record = dict[Any, Any]
_KEYS = ("estimate", "lower", "upper")
_LINE, _ABOVE, _BELOW = 0.2, 0.42, 0.45  # inches
# The left edge and width of each plot, and the centre of the numbers beside it, in inches.
_COLUMNS = {"ratio": (1.5, 1.15, 3.3), "difference": (4.0, 1.15, 5.78)}


def forest_plot(view: View, rows: Sequence[Record]) -> Figure:
    labels, heights = _labels(view, rows)
    lines = heights[-1] + 1
    tall = _ABOVE + _BELOW + _LINE * lines
    figure = Figure(figsize=(WIDTH, tall))

    def write(x: float, line: float, text: str, **style: str) -> None:
        y = tall - _ABOVE - _LINE * (line + 0.5)
        figure.text(x / WIDTH, y / tall, text, {"va": "center", **style})

    for line, text, kind in labels:
        style = {"comparison": {"weight": "bold"}, "column": {"style": "italic"}}.get(kind, {})
        write(0.14 if kind == "value" else 0.02, line, text, **style)
    numbers: dict[str, Callable[[float], str]] = {"ratio": ratio_text, "difference": view.time}
    titles = {"ratio": "Hazard ratio", "difference": view.in_unit("Difference in medians")}
    better = {"ratio": "Below 1: fewer events", "difference": "Above 0: longer to the event"}
    for name, (left, width, centre) in _COLUMNS.items():
        axes = figure.add_axes((left / WIDTH, _BELOW / tall, width / WIDTH, _LINE * lines / tall))
        values = np.array([[row[f"{name}_{key}"] for row in rows] for key in _KEYS])
        _panel(axes, values, heights, [not row["column"] for row in rows], name == "ratio")
        # The null line breaks at a heading, which may run across the plots.
        null = float(name == "ratio")
        axes.vlines([null] * len(rows), np.add(heights, -0.5), np.add(heights, 0.5), GREY, lw=0.5)
        axes.set(ylim=(lines - 0.5, -0.5), xlabel=better[name])
        for line, title in ((-1.8, titles[name]), (-1.05, f"with {percent(view.level)} CI")):
            write((left + centre + 0.55) / 2, line, title, ha="center", weight="bold")
        for line, (estimate, lower, upper) in zip(heights, values.T, strict=True):
            text = "{} ({}, {})".format(*map(numbers[name], (estimate, lower, upper)))
            nothing = math.isnan(estimate) and math.isnan(lower)
            write(centre, line, NOT_ESTIMABLE if nothing else text, ha="center")
    return figure


def _labels(view: View, rows: Sequence[Record]) -> tuple[list[tuple[float, str, str]], list[float]]:
    """Each label with its line and kind, and the line of each row."""
    labels: list[tuple[float, str, str]] = []
    heights, line = [], 0.0

    def add(text: str, kind: str) -> float:
        nonlocal line
        size = 1 + 0.7 * text.count("\n")
        labels.append((line + (size - 1) / 2, text, kind))
        line += size
        return labels[-1][0]

    for previous, row in zip([None, *rows], rows, strict=False):
        fresh = previous is None or previous["group"] != row["group"]
        if fresh:
            line += 0.4 * bool(labels)
            add(wrap(against(view, row["group"]), 105, 2), "comparison")
        if row["column"] and (fresh or (previous and previous["column"] != row["column"])):
            add(wrap(view.label(row["column"]), 100, 1), "column")
        value = wrap(row["value"], 26, 2) if row["column"] else "All subjects"
        heights.append(add(value, "value" if row["column"] else "all"))
    return labels, heights


def _panel(
    axes: Axes, values: Floats, heights: list[float], overall: list[bool], ratio: bool
) -> None:
    finite = np.append(values[np.isfinite(values)], float(ratio))
    if ratio:
        low, high = ratio_axis(axes, "x", finite, ticks=4)
    else:
        margin = 0.08 * (np.ptp(finite) or 1)
        low, high = finite.min() - margin, finite.max() + margin
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    colour = line_style(0)["color"]
    for (estimate, lower, upper), line, whole in zip(values.T, heights, overall, strict=True):
        axes.hlines(line, max(lower, low), min(upper, high), colour, linewidth=1.1)
        for beyond, edge, marker in ((lower < low, low, "<"), (upper > high, high, ">")):
            if beyond:
                axes.plot(edge, line, marker, color=colour, markersize=3.5, clip_on=False)
        # A filled mark without a line would pass for a very short interval.
        fill = "white" if math.isnan(lower) else INK
        axes.plot(
            estimate, line, "D" if whole else "s", color=INK, mfc=fill, mew=0.6, ms=3.4 + whole
        )
    axes.set(xlim=(low, high), yticks=[])
    axes.spines["left"].set_visible(False)
    axes.patch.set_visible(False)


def forest_parts(view: View) -> dict[str, tuple[Record, ...]]:
    if not view.has("subgroups"):
        return {}
    tables = [view.table("subgroups", group=group).to_dict("records") for group in compared(view)]
    # Short comparisons share a figure; a long one is split.
    lines = len(tables[0]) + len(view.settings.subgroups) + 1
    together = [
        [row for table in part for row in table] for part in chunks(tables, 30 // lines or 1)
    ]
    size = 30 if lines <= 30 else 16
    return named_parts("forest", [part for rows in together for part in chunks(rows, size)])
