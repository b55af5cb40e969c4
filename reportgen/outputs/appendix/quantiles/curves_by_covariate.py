"""Kaplan-Meier curves by group and band of a covariate: Figure 1 of Chen and Chang (2007)."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import product

from matplotlib.artist import Artist
from matplotlib.figure import Figure as Drawing

from reportgen.analysis.stored import View
from reportgen.outputs.appendix.output import Output
from reportgen.outputs.appendix.quantiles.profiles import (
    covariate_number,
    covariates,
)
from reportgen.outputs.document import Figure
from reportgen.outputs.figures.steps import draw_curve, survival_axes
from reportgen.outputs.figures.style import legend_above, legend_columns, line_style, panel_grid
from reportgen.outputs.groups import group_label
from reportgen.outputs.paging import chunks, named_parts, part_of
from reportgen.text.numbers import count, listed


def _drawing(view: View, covariate: str, bands: Sequence[str], groups: Sequence[str]) -> Drawing:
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


def _parts(view: View, covariate: str) -> dict[str, tuple[tuple[str, ...], tuple[str, ...]]]:
    """The bands and the groups of each figure."""
    if not view.has("curves-by-band"):
        return {}
    table = view.table("curves-by-band", covariate=covariate).sort_values("order")
    parts = product(chunks(list(dict.fromkeys(table["band"])), 6), chunks(view.groups, 6))
    return named_parts(f"curves-by-covariate-{covariate_number(view, covariate)}", list(parts))


def _figures(view: View) -> list[Figure]:
    figures = []
    for covariate in covariates(view):
        parts, label = _parts(view, covariate), view.label(covariate)
        figures += [
            Figure(
                view.figure_name(name),
                f"Kaplan–Meier estimates by group and {label}" + part_of(list(parts), name),
                alt=f"Step curves of {listed(list(groups))}, for {label} {listed(list(bands))}.",
                draw=partial(_drawing, view, covariate, bands, groups),
            )
            for name, (bands, groups) in parts.items()
        ]
    return figures


CURVES_BY_COVARIATE = Output(
    "curves-by-covariate", "figure", "Kaplan–Meier estimates by group and covariate", _figures
)
