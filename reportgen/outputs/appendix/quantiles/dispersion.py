"""G(τ) against the critical value: the interval spans the values at which it lies below."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing

from reportgen.analysis.quantiles.dispersion_tables import DRAWN_UP_TO
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import quantiles_word
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.appendix.quantiles.profiles import (
    profile_words,
    profiles,
)
from reportgen.outputs.document import Figure
from reportgen.outputs.figures.panels import Panels
from reportgen.outputs.figures.style import (
    INK,
    line_style,
)
from reportgen.outputs.groups import against, group_label
from reportgen.outputs.paging import chunks, named_parts, part_of
from reportgen.text.notation import typeset
from reportgen.text.numbers import percent

Record = dict[Any, Any]


def _drawing(view: View, cases: Sequence[Record]) -> Drawing:
    legend = ["G(τ)", "Critical value", f"{percent(view.level)} CI"]
    names = view.in_unit(f"Difference in {quantiles_word(view)}, τ"), "Minimum dispersion, G(τ)"
    panels = Panels([_title(view, case) for case in cases], legend, names, abreast=4)
    for axes, case in zip(panels.axes, cases, strict=True):
        handles = _panel(axes, view, case)
    return panels.with_legend(handles)


def _title(view: View, case: Record) -> str:
    given = case["given"]
    if not view.has("conditional-curves"):
        return against(view, case["group"])
    title = profile_words(view, profiles(view)[given]) if given else "Without covariates"
    return f"{group_label(view, case['group'])}: {title}" if len(view.groups) > 2 else title


def _panel(axes: Axes, view: View, panel: Record) -> list[Artist]:
    table = view.table("dispersion", **panel)
    tau, critical = table["tau"].to_numpy(), table["critical"].iloc[0]
    top = DRAWN_UP_TO * critical
    height = table["dispersion"].clip(upper=2 * top)
    if view.settings.search == "event-times":
        (curve,) = axes.plot(tau, height, "o", color=INK, markersize=1.5)
    else:
        (curve,) = axes.step(tau, height, where="mid", color=INK, linewidth=0.9)
    line = axes.axhline(critical, **line_style(1), linewidth=0.9)
    rows = view.results("quantile-difference", at=table["at"].iloc[0], level=view.level, **panel)
    lower, upper = rows[0].lower, rows[0].upper
    ends = (lower if math.isfinite(lower) else tau[0], upper if math.isfinite(upper) else tau[-1])
    band = axes.axvspan(*ends, color=line_style(0)["color"], alpha=0.15, linewidth=0)
    axes.set_ylim(-0.02 * top, top)
    axes.margins(x=0)
    return [curve, line, band]


def _parts(view: View) -> dict[str, tuple[Record, ...]]:
    """The panels of each figure. Several comparisons show their first profile only."""
    if not view.has("dispersion"):
        return {}
    panels = view.table("dispersion")[["group", "method", "given"]].drop_duplicates()
    shown = ["", *profiles(view)][: 2 if len(view.groups) > 2 else 6]
    by_group = panels[panels["given"].isin(shown)].groupby("group", sort=False)
    own = [table.to_dict("records") for _, table in by_group]
    parts = chunks(own, 6 // len(shown))
    return named_parts(
        "dispersion", [tuple(each for rows in part for each in rows) for part in parts]
    )


def _figures(view: View) -> list[Figure]:
    parts = _parts(view)
    caption = typeset("Minimum dispersion $G(τ)$ by difference")
    note = "Without covariates: Su–Wei. At a profile: the main interval of Chen and Chang."
    return [
        Figure(
            view.figure_name(name),
            caption + part_of(list(parts), name),
            [note] if view.has("conditional-curves") else [],
            alt=f"The dispersion at each difference in {quantiles_word(view)}. The interval spans "
            "the differences at which it lies below the critical value.",
            draw=partial(_drawing, view, panels),
        )
        for name, panels in parts.items()
    ]


DISPERSION = AppendixOutput("dispersion", "figure", "Minimum dispersion by difference", _figures)
