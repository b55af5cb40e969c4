"""The dot plot of coverage, one-sided errors and length, in a simulation's own report."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from reportgen.outputs.figures.style import (
    GREY,
    LINE_HEIGHT,
    legend_above,
    legend_columns,
    new_figure,
    wrap,
)

_ROW_HEIGHT = 0.14


@dataclass(frozen=True)
class Series:
    """Rows of a marked table, drawn alike; their column `place` is the plot's row."""

    label: str
    rows: pd.DataFrame
    colour: str
    marker: str
    shift: float = 0  # in rows


def coverage_plot(labels: Sequence[str], series: Sequence[Series]) -> Figure:
    """A row per label. A filled symbol is worse than nominal beyond Monte Carlo error."""
    names = [each.label for each in series]
    legend_lines = -(-len(names) // legend_columns(names))
    figure = new_figure(0.85 + LINE_HEIGHT * legend_lines + _ROW_HEIGHT * max(len(labels), 4))
    first = series[0].rows.iloc[0]
    level, tail = 100 * first["level"], 100 * first["nominal_error"]
    panels = {
        "coverage": ("Coverage (%)", level),
        "error_low": ("Low error (%)", tail),
        "error_high": ("High error (%)", tail),
        "relative_length": ("Relative length", 1),
    }
    grid = figure.subplots(1, len(panels))
    for axes, (measure, (title, nominal)) in zip(grid, panels.items(), strict=True):
        _panel(axes, measure, series, len(labels))
        axes.axvline(nominal, color=GREY, linewidth=0.6)
        axes.set_title(title)
    grid[0].set_yticks(range(len(labels)), [wrap(label, 44, 1) for label in labels])
    symbols = [
        Line2D([], [], color=each.colour, marker=each.marker, ls="", ms=4, mfc="none", mew=0.7)
        for each in series
    ]
    legend_above(figure, symbols, names)
    return figure


def _panel(axes: Axes, measure: str, series: Sequence[Series], size: int) -> None:
    stripes = np.arange(0, size, 2)
    axes.hlines(
        stripes,
        0,
        1,
        "#f0f0f0",
        lw=72 * _ROW_HEIGHT,
        transform=axes.get_yaxis_transform(),
        zorder=0,
    )
    for each in series:
        values = each.rows[measure].to_numpy(dtype=float)
        places = each.rows["place"].to_numpy() + each.shift
        filled = np.zeros(len(values), dtype=np.bool_)
        if measure != "relative_length":
            values, filled = 100 * values, each.rows[f"{measure}_marked"].to_numpy(dtype=bool)
        for chosen, face in (filled, each.colour), (~filled, "none"):
            if chosen.any():
                points = values[chosen], places[chosen]
                axes.plot(*points, each.marker, color=each.colour, mfc=face, ms=3.4, mew=0.6)
    axes.margins(x=0.08)
    axes.set(ylim=(size - 0.5, -0.5), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
