"""The difference and ratio against a covariate: Figure 2 of Chen and Chang (2007)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reportgen.analysis.stored import View
from reportgen.outputs.figures.compare.axes import ratio_axis
from reportgen.outputs.figures.compare.plan import against, covariates, quantiles_word, reference
from reportgen.outputs.figures.style import GREY, INK, legend_above, line_style, new_figure, wrap
from reportgen.text.numbers import percent


def covariate_figure(view: View, covariate: str, groups: Sequence[str]) -> Figure:
    figure = new_figure({1: 3.3, 2: 5.4, 3: 6.9}[len(groups)])
    categories = covariates(view)[covariate]
    word = quantiles_word(view)
    titles = {"difference": view.in_unit(f"Difference in {word}"), "ratio": f"Ratio of {word}"}
    for strip, group in zip(
        figure.subfigures(len(groups), squeeze=False)[:, 0], groups, strict=True
    ):
        strip.suptitle(wrap(against(view, group), 105, 2), fontsize=9, fontweight="bold")
        for axes, scale in zip(strip.subplots(1, 2), titles, strict=True):
            table = view.table(
                "against-covariate", group=group, covariate=covariate, estimand=f"quantile-{scale}"
            )
            legend = _panel(axes, table, scale == "ratio", categories)
            if not categories:
                legend |= _observed(axes, view, covariate, group)
            axes.set(xlabel=wrap(view.label(covariate), 50, 2), ylabel=wrap(titles[scale], 30, 2))
    legend_above(figure, list(legend.values()), list(legend))
    return figure


def _panel(
    axes: Axes, table: pd.DataFrame, ratio: bool, categories: list[str]
) -> dict[str, Artist]:
    values = table[["estimate", "lower", "upper"]].to_numpy(dtype=float).ravel()
    if ratio:
        low, high = ratio_axis(axes, "y", values, ticks=7)
        low /= (high / low) ** 0.1  # room for the observed ranges
    else:
        finite = np.append(values[np.isfinite(values)], 0)
        span = np.ptp(finite) or 1
        low, high = finite.min() - 0.18 * span, finite.max() + 0.07 * span
    axes.axhline(float(ratio), color=GREY, linewidth=0.6)
    colour = line_style(0)["color"]
    legend: dict[str, Artist] = {}
    for depth, level in enumerate(sorted(set(table["level"]), reverse=True)):
        own = table[table["level"] == level]
        x = own["position"].to_numpy(dtype=float)
        # An unbounded limit runs to the edge of the panel.
        lower, upper = (own[key].clip(low, high).to_numpy() for key in ("lower", "upper"))
        legend[f"{percent(level)} CI"] = (
            axes.vlines(x, lower, upper, colour, linewidth=1 + 3 * depth)
            if categories or len(x) < 3
            else axes.fill_between(
                x, lower, upper, step="mid", color=colour, alpha=0.22 + 0.2 * depth, lw=0
            )
        )
    if categories or len(x) < 3:
        (line,) = axes.plot(x, own["estimate"], "o", color=INK, markersize=4)
    else:
        (line,) = axes.step(x, own["estimate"], where="mid", color=INK, linewidth=1)
    if categories:
        crowded = len(x) > 5
        names = [
            wrap(categories[int(each)], 14 if crowded else 44 // len(x), 1 if crowded else 3)
            for each in x
        ]
        every = -(-len(x) // 16)
        axes.set_xticks(x[::every], names[::every], rotation=90 if crowded else 0)
        axes.set_xlim(x[0] - 0.6, x[-1] + 0.6)
    axes.set_ylim(low, high)
    return {"Estimate": line, **legend}


def _observed(axes: Axes, view: View, covariate: str, group: str) -> dict[str, Artist]:
    """Each group's range of the covariate, as a bar along the foot of the panel."""
    bars: dict[str, Artist] = {}
    for index, (role, name) in enumerate({"group": group, "reference": reference(view)}.items()):
        span = view.table("covariate-ranges", covariate=covariate, group=name).iloc[0]
        (bars[f"Range, {role}"],) = axes.plot(
            [span["minimum"], span["maximum"]],
            [0.07 - 0.04 * index] * 2,
            transform=axes.get_xaxis_transform(),
            **line_style(index + 1),
        )
    return bars
