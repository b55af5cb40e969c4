"""Kaplan-Meier curves by group and band of a covariate: Figure 1 of Chen and Chang (2007)."""

import math
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from reportgen.analysis.stored import View
from reportgen.outputs.figures.compare.plan import group_label
from reportgen.outputs.figures.steps import draw_curve, survival_axes
from reportgen.outputs.figures.style import legend_above, legend_columns, line_style, panel_grid
from reportgen.text.numbers import count


def bands_figure(view: View, covariate: str, bands: Sequence[str], groups: Sequence[str]) -> Figure:
    """Up to four curves share a panel; with more, each band has its own."""
    label, together = view.label(covariate), len(bands) * len(groups) <= 4
    titles = [""] if together else [f"{label} {band}" for band in bands]
    lines = math.ceil(len(groups) / legend_columns([group_label(view, each) for each in groups]))
    figure, panels = panel_grid(titles, legend_lines=2 if together else lines + 1)
    legend: dict[str, Artist] = {}
    for order, band in enumerate(bands):
        axes = panels[0 if together else order]
        for group in groups:
            curve = view.table("curves-by-band", covariate=covariate, band=band, group=group)
            if curve.empty:
                continue
            name, style = group_label(view, group), line_style(view.groups.index(group))
            if together:
                name += f", {label} {band} (n = {count(curve['subjects'].iloc[0])})"
                style["linewidth"] = 1.7 if order == 0 else 0.7
            legend[name] = draw_curve(axes, curve, marks=False, **style)
        survival_axes(axes, view)
    legend_above(figure, list(legend.values()), list(legend))
    figure.supxlabel(view.in_unit("Time"))
    figure.supylabel("Event-free probability")
    return figure
