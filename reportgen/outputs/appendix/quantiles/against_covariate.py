"""The difference and ratio against a covariate: Figure 2 of Chen and Chang (2007)."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing

from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import quantiles_word
from reportgen.outputs.appendix.comparison_words import link
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.appendix.quantiles.profiles import (
    covariate_number,
    covariates,
    main_method,
    profile_words,
    value_words,
)
from reportgen.outputs.document import Block, Figure, Paragraph
from reportgen.outputs.figures.panels import LEGEND, legend_size
from reportgen.outputs.figures.ratio_axis import ratio_axis
from reportgen.outputs.figures.style import (
    GREY,
    INK,
    group_style,
    line_style,
    new_figure,
    wrap,
)
from reportgen.outputs.groups import against, compared, group_label, reference
from reportgen.outputs.paging import chunks, named_parts, part_of
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import listed, percent, quantile_name


def _drawing(view: View, covariate: str, groups: Sequence[str]) -> Drawing:
    figure = new_figure({1: 2.25, 2: 4.5, 3: 6.6}[len(groups)])
    categories = covariates(view)[covariate]
    word = quantiles_word(view)
    titles = {"difference": view.in_unit(f"Difference in {word}"), "ratio": f"Ratio of {word}"}
    legend: dict[str, Artist] = {}
    for strip, group in zip(
        figure.subfigures(len(groups), squeeze=False)[:, 0], groups, strict=True
    ):
        strip.suptitle(wrap(against(view, group), 105, 2), fontsize=9, fontweight="bold")
        for axes, scale in zip(strip.subplots(1, 2), titles, strict=True):
            table = view.table(
                "against-covariate", group=group, covariate=covariate, estimand=f"quantile-{scale}"
            )
            legend |= _panel(axes, table, scale == "ratio", categories)
            if not categories:
                legend |= _observed(axes, view, covariate, group)
            axes.set(xlabel=wrap(view.label(covariate), 50, 2), ylabel=wrap(titles[scale], 30, 2))
    labels = [wrap(label, 90, 3) for label in legend]
    columns, _ = legend_size(labels)
    figure.legend(legend.values(), labels, loc="outside upper center", ncols=columns, **LEGEND)
    return figure


def _panel(
    axes: Axes, table: pd.DataFrame, ratio: bool, categories: list[str]
) -> dict[str, Artist]:
    values = table[["estimate", "lower", "upper"]].to_numpy(dtype=float).ravel()
    if ratio:
        low, high = ratio_axis(axes, "y", values, ticks=5)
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
    for index, name in enumerate((group, reference(view))):
        span = view.table("covariate-ranges", covariate=covariate, group=name).iloc[0]
        (bars[f"Range in {group_label(view, name)}"],) = axes.plot(
            [span["minimum"], span["maximum"]],
            [0.07 - 0.04 * index] * 2,
            transform=axes.get_xaxis_transform(),
            **group_style(view, name),
        )
    return bars


def _parts(view: View, covariate: str) -> dict[str, tuple[str, ...]]:
    """The comparisons of each figure; one with nothing estimable is left out."""
    if not view.has("against-covariate"):
        return {}
    table = view.table("against-covariate", covariate=covariate)
    groups = list(dict.fromkeys(table["group"][table["lower"].notna()]))
    return named_parts(f"against-covariate-{covariate_number(view, covariate)}", chunks(groups, 3))


def _finding(view: View, covariate: str, group: str) -> str:
    name = quantile_name(featured_quantile(view.settings))
    where = partial(_where, view, covariate, group)
    start = f"For {view.group_phrase(group)}, the pointwise {percent(view.level)} interval"
    findings = [
        f"for {where(verdict)}, where its {name} is {verdict} than the reference's"
        for verdict in ("shorter", "longer")
        if where(verdict)
    ]
    text = f"{start} excludes a difference of 0 {', and '.join(findings)}"
    if not findings:
        text = f"{start} always includes a difference of 0, for {where('includes-null')}"
    if where("not-estimable"):
        text += f"; it is not estimable for {where('not-estimable')}"
    return text + "."


def _where(view: View, covariate: str, group: str, verdict: str) -> str:
    """The covariate with its values that have this verdict; empty if none has."""
    match = {"covariate": covariate, "group": group, "verdict": verdict, "level": view.level}
    stretches = view.table("against-covariate-verdicts", **match)
    if stretches.empty:
        return ""
    if covariates(view)[covariate]:
        values = view.table("against-covariate", estimand="quantile-difference", **match)["value"]
        return f"{view.label(covariate)} = {' or '.join(values)}"
    ends = zip(stretches["first"], stretches["last"], strict=True)
    words = [(value_words(float(first)), value_words(float(last))) for first, last in ends]
    spans = [f"at {first}" if first == last else f"from {first} to {last}" for first, last in words]
    return f"{view.label(covariate)} {listed(spans)}"


def _note(view: View, covariate: str, groups: tuple[str, ...]) -> Text:
    methods = {group: link(main_method(view, group)) for group in groups}
    names = next(iter(methods.values()))
    if len(set(methods.values())) > 1:
        names = Text("; ").join(method + f" ({group})" for group, method in methods.items())
    note = typeset(
        "{}. The intervals are pointwise: each holds at one value, not over the whole range at "
        "once. One that runs to the edge is unbounded. Grey line: no difference.",
        names,
    )
    if not covariates(view)[covariate]:
        note += " Bars at the foot: the observed range of the covariate in each group."
    usual = view.facts.details["usual_profile"]
    if rest := {name: usual[name] for name in covariates(view) if name != covariate}:
        note += f" Held at {profile_words(view, rest)}."
    return note


def _blocks(view: View) -> list[Block]:
    return [block for covariate in covariates(view) for block in _of_covariate(view, covariate)]


def _of_covariate(view: View, covariate: str) -> list[Block]:
    if not view.has("comparison-models"):
        return []
    label, parts = view.label(covariate), _parts(view, covariate)
    caption = f"Difference and ratio of {quantiles_word(view)} against {label}"
    blocks: list[Block] = []
    for name, groups in parts.items():
        findings = [_finding(view, covariate, group) for group in groups]
        blocks.append(
            Figure(
                view.figure_name(name),
                caption + part_of(list(parts), name),
                [Text(" ").join([*findings, _note(view, covariate, groups)])],
                alt=" ".join([f"{caption}, with pointwise intervals.", *findings]),
                draw=partial(_drawing, view, covariate, groups),
            )
        )
    drawn = {group for groups in parts.values() for group in groups}
    undrawn = [each for each in compared(view) if main_method(view, each) and each not in drawn]
    if undrawn:
        which = listed([view.group_phrase(group) for group in undrawn])
        blocks.append(Paragraph(f"For {which}, no interval is estimable at any value of {label}."))
    return blocks


AGAINST_COVARIATE = AppendixOutput(
    "against-covariate", "figure", "Difference and ratio of quantiles against a covariate", _blocks
)
