"""The plots of a simulation's own report."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reportgen.outputs.figures.simulated_rates import Series, coverage_plot
from reportgen.outputs.figures.style import (
    GREY,
    LINE_HEIGHT,
    MARKERS,
    line_style,
    new_figure,
    styled,
    svg,
    wrap,
)
from reportgen.outputs.paging import chunks
from reportgen.simulate.published import DIFFERS, table_name
from reportgen.text.numbers import count, short

AGREEMENT = "agreement"
MOST_ROWS = 34


@dataclass(frozen=True)
class Plot:
    """Rows of one estimand and level, with the labels `line` and `symbol` that place each."""

    name: str
    rows: pd.DataFrame


def case_labels(table: pd.DataFrame) -> "pd.Series[Any]":
    """Each row's scenario, size and target, as far as they differ within the table."""
    point = table["estimand"].map(lambda estimand: "t" if estimand == "survival" else "p")
    parts = [
        table["scenario"],
        "n = " + table["n"].map(count),
        point + " = " + table["at"].map(lambda at: short(float(f"{at:.4g}"))),
    ]
    varying = [part for part in parts if part.nunique() > 1] or parts[:1]
    return pd.Series(list(map(", ".join, zip(*varying, strict=True))), table.index)


def plots(table: pd.DataFrame) -> list[Plot]:
    """Scenarios with the same methods share a plot. Of cases and methods, the fewer are symbols."""
    table = table[table["level"].notna() & (table["tested"] == table["truth"])]
    method = (table["method"] + " " + table["given"]).str.strip()
    kinds = method.groupby(table["scenario"]).transform(lambda each: ";".join(each.unique()))
    found = []
    for _, rows in table.groupby([kinds, "estimand", "level"], sort=False):
        methods, cases = method[rows.index], case_labels(rows)
        by_method = methods.nunique() > len(MARKERS) or methods.nunique() >= cases.nunique()
        line, symbol = (methods, cases) if by_method else (cases, methods)
        for lines in chunks(line.unique().tolist(), MOST_ROWS):
            for symbols in chunks(symbol.unique().tolist(), len(MARKERS)):
                chosen = line.isin(lines) & symbol.isin(symbols)
                found.append(rows.assign(line=line, symbol=symbol)[chosen])
    return [Plot(f"coverage-{number}", rows) for number, rows in enumerate(found, 1) if len(rows)]


def draw_simulation(table: pd.DataFrame, cells: pd.DataFrame | None) -> dict[str, bytes]:
    """SVG by name."""
    with styled():
        return {name: svg(figure) for name, figure in _figures(table, cells)}


def _figures(table: pd.DataFrame, cells: pd.DataFrame | None) -> Iterator[tuple[str, Figure]]:
    if cells is not None and len(cells):
        yield AGREEMENT, _agreement(cells)
    for plot in plots(table):
        labels = plot.rows["line"].unique().tolist()
        rows = plot.rows.assign(place=plot.rows["line"].map(labels.index))
        series = [
            Series(wrap(str(label), 60, 1), own, line_style(index)["color"], MARKERS[index])
            for index, (label, own) in enumerate(rows.groupby("symbol", sort=False))
        ]
        yield plot.name, coverage_plot(labels, series)


def _agreement(cells: pd.DataFrame) -> Figure:
    """Each cell's gap as a multiple of the gap allowed, table by table."""
    tables = cells["table"].unique().tolist()
    figure = new_figure(0.7 + 3 * LINE_HEIGHT * len(tables))
    axes = figure.subplots()
    within = cells.groupby("table")
    # A table's cells run from the top of its strip to the bottom, in their printed order.
    height = cells["table"].map(tables.index) + 0.7 * (
        within.cumcount() / within["gap"].transform("size") - 0.5
    )
    multiple = cells["gap"] / cells["allowed"].replace(0, np.nan)
    differs = cells["verdict"] == DIFFERS
    for index, (chosen, marker) in enumerate([(~differs, "."), (differs, "x")]):
        colour = line_style(index)["color"]
        axes.plot(multiple[chosen], height[chosen], marker, color=colour, ms=3, mew=0.6)
    for edge in -1, 1:
        axes.axvline(edge, color=GREY, linewidth=0.6)
    reach = 1.15 * max(multiple.abs().max(), 1.5)
    axes.set_xscale("symlog", linthresh=1)
    ticks = [tick for tick in (-100, -30, -10, -3, -1, 0, 1, 3, 10, 30, 100) if abs(tick) < reach]
    axes.set_xticks(ticks, map(short, ticks))
    axes.set_yticks(range(len(tables)), map(table_name, tables))
    axes.set(xlim=(-reach, reach), ylim=(len(tables) - 0.5, -0.5))
    axes.set_xlabel("Ours less the published value, as a multiple of the difference allowed")
    return figure
