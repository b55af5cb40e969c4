"""How often each method missed on each side: a row per method, a panel per group and target."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from reportgen.analysis.stored import View
from reportgen.outputs.coverage_panels import Panel, methods_in
from reportgen.outputs.figures.style import INK, LINE_HEIGHT, WIDTH, wrap
from reportgen.outputs.groups import group_name
from reportgen.text.notation import plain
from reportgen.text.numbers import percent

# A panel reaches this many times the allowed rate to each side.
REACH = 4
_ROW, _NAMES = 0.135, 1.85  # inches: a row's height, and the width of the methods' names
_HALF, _GROUP_GAP = 0.45, 0.2  # in panels
_BAR = 0.33  # half a bar's height, in rows
_COLOURS = {False: "#b4b4b4", True: "#b33c00"}  # by whether the rate is marked
_ALLOWED = {"color": INK, "linewidth": 0.5, "linestyle": (0, (2, 1.5))}

Outline = list[tuple[float, float]]


def coverage_figure(view: View, panels: Sequence[Panel]) -> Figure:
    methods = methods_in(panels)
    groups = list(dict.fromkeys(panel.group for panel in panels))
    centres = [i + 0.5 + _GROUP_GAP * groups.index(each.group) for i, each in enumerate(panels)]
    span = max(centres[-1] + 0.5, 4)
    letters = int(15.5 * (WIDTH - _NAMES) / span)  # that fit in a panel
    titles = [wrap(panel.title, letters, 2) for panel in panels]
    title_lines = 1 + max(title.count("\n") for title in titles)

    # Placed by hand: a layout engine would measure every name, and take most of the time.
    top, bottom = LINE_HEIGHT * (title_lines + 1) + 0.1, 2 * LINE_HEIGHT + 0.12
    height = top + _ROW * len(methods) + bottom
    figure = Figure(figsize=(WIDTH, height))
    box = (_NAMES / WIDTH, bottom / height, 1 - _NAMES / WIDTH, _ROW * len(methods) / height)
    axes = figure.add_axes(box, xlim=(0, span), ylim=(len(methods) - 0.5, -0.5))
    axes.set_axis_off()
    for place, method in enumerate(methods):
        axes.text(-0.05, place, wrap(plain(method.name), 38, 1), ha="right", va="center_baseline")
    _bars(axes, panels, centres, [each.identifier for each in methods])
    for centre, title in zip(centres, titles, strict=True):
        axes.text(centre, -1, title, ha="center", va="baseline", linespacing=1)
        for side, letter in (-1, "L"), (1, "U"):
            axes.text(centre + side * _HALF / 2, len(methods) - 0.2, letter, ha="center", va="top")
    for group, own in groupby(zip(panels, centres, strict=True), lambda pair: pair[0].group):
        places = [centre for _, centre in own]
        name = wrap(group_name(view, group), int(0.9 * letters * len(places)), 1)
        line = -1 - title_lines * LINE_HEIGHT / _ROW
        axes.text((places[0] + places[-1]) / 2, line, name, ha="center", weight="bold")
    _key(figure, float(panels[0].rows["nominal_error"].iloc[0]))
    return figure


def _bars(axes: Axes, panels: Sequence[Panel], centres: list[float], methods: list[str]) -> None:
    shapes: dict[str, list[Outline]] = {"#f3f3f3": [], **{each: [] for each in _COLOURS.values()}}
    ends = []
    for panel, centre in zip(panels, centres, strict=True):
        places = panel.rows["method"].map(methods.index)
        shapes["#f3f3f3"] += [_box(centre - _HALF, centre + _HALF, each, 0.44) for each in places]
        ends.append(places.max() + 0.5)
        for place, (_, row) in zip(places, panel.rows.iterrows(), strict=True):
            for side, name in (-1, "error_low"), (1, "error_high"):
                if row[name] > 0:
                    colour = _COLOURS[bool(row[f"{name}_marked"])]
                    shapes[colour].append(_bar(centre, side, place, row, name))
    for colour, outlines in shapes.items():
        # One path of each colour keeps the drawing small, and quick to lay out.
        path = Path.make_compound_path(*(Path([*each, each[0]], closed=True) for each in outlines))
        axes.add_artist(PathPatch(path, facecolor=colour, linewidth=0, clip_on=False))
    axes.vlines(centres, -0.5, ends, color="white", linewidth=0.7)
    for side in -1, 1:
        axes.vlines([each + side * _HALF / REACH for each in centres], -0.5, ends, **_ALLOWED)  # type: ignore[arg-type]


def _box(start: float, end: float, place: float, half: float) -> Outline:
    return [(start, place + half), (start, place - half), (end, place - half), (end, place + half)]


def _bar(centre: float, side: int, place: int, row: "pd.Series[float]", name: str) -> Outline:
    """One that the panel cannot hold ends in a point."""
    share = row[name] / (REACH * row["nominal_error"])
    if share <= 1:
        return _box(centre, centre + side * _HALF * share, place, _BAR)
    outline = _box(centre, centre + side * _HALF * 0.8, place, _BAR)
    return [*outline[:3], (centre + side * _HALF, place), outline[3]]


def _key(figure: Figure, allowed: float) -> None:
    handles = [*(Patch(facecolor=each) for each in _COLOURS.values()), Line2D([], [], **_ALLOWED)]  # type: ignore[arg-type]
    labels = ["As allowed", "Too often", f"The rate allowed, {percent(round(allowed, 9))}"]
    figure.legend(handles, labels, loc="lower right", ncols=3, borderaxespad=0, handlelength=2)
