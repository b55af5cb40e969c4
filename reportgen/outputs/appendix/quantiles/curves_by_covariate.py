"""Kaplan-Meier curves by group and band of a covariate: Figure 1 of Chen and Chang (2007)."""

from collections.abc import Sequence
from functools import partial
from itertools import product

from matplotlib.figure import Figure as Drawing
from matplotlib.lines import Line2D

from reportgen.analysis.stored import View
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.appendix.quantiles.profiles import (
    covariate_number,
    covariates,
)
from reportgen.outputs.document import Figure
from reportgen.outputs.figures.panels import Panels
from reportgen.outputs.figures.steps import draw_curve, survival_axes
from reportgen.outputs.figures.style import group_style, rate_axis
from reportgen.outputs.groups import group_label
from reportgen.outputs.paging import chunks, named_parts, part_of
from reportgen.text.numbers import count, listed


def _drawing(view: View, covariate: str, bands: Sequence[str], groups: Sequence[str]) -> Drawing:
    """A panel for each band."""
    titles = [f"{view.label(covariate)} {band}" for band in bands]
    names = [group_label(view, group) for group in groups]
    panels = Panels(titles, names, (view.in_unit("Time"), "Event-free probability"))
    for axes, band in zip(panels.axes, bands, strict=True):
        sizes = []
        for group in groups:
            curve = view.table("curves-by-band", covariate=covariate, band=band, group=group)
            sizes.append(count(curve["subjects"].iloc[0] if len(curve) else 0))
            if len(curve):
                draw_curve(axes, curve, marks=False, **group_style(view, group))
        axes.text(1, 1, f"n = {'; '.join(sizes)}", ha="right", va="top", transform=axes.transAxes)
        survival_axes(axes, view)
        axes.set_ylim(top=1.15)
        rate_axis(axes.yaxis, view)
    return panels.with_legend([Line2D([], [], **group_style(view, group)) for group in groups])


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
                ["n: the subjects of each group, in the order of the legend."],
                alt=f"Step curves of {listed(list(groups))}, for {label} {listed(list(bands))}.",
                draw=partial(_drawing, view, covariate, bands, groups),
            )
            for name, (bands, groups) in parts.items()
        ]
    return figures


CURVES_BY_COVARIATE = AppendixOutput(
    "curves-by-covariate", "figure", "Kaplan–Meier estimates by group and covariate", _figures
)
