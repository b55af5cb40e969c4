"""The section on each method's coverage in trials like this one."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from reportgen.analysis.coverage import COVERAGE, GroupFacts, simulated_landmarks
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import confidence, method_link, probability
from reportgen.outputs.appendix.output import Output, Prose, has_landmarks
from reportgen.outputs.document import Cell, Figure, Heading, Paragraph, Row, Table
from reportgen.outputs.figures.coverage import coverage_figure, figure_groups, target_name
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import group_name
from reportgen.outputs.paging import part_of
from reportgen.outputs.simulated_rates import (
    HEADINGS,
    PLOT_NOTE,
    Record,
    key_to,
    measures_of,
    rate_cells,
    three_digits,
)
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.inline import Text, italic
from reportgen.text.numbers import count, fixed, listed, quantile_name, short

TITLE = "Coverage in trials like this one"


def _by_group(view: View, facts: dict[str, GroupFacts], text: Callable[[GroupFacts], str]) -> str:
    """One value if the groups share it, and otherwise each with its group."""
    values = {group_name(view, group): text(each) for group, each in facts.items()}
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    return listed([f"{value} for {group}" for group, value in values.items()])


def _model(view: View, facts: dict[str, GroupFacts]) -> str:
    def step(each: GroupFacts) -> str:
        rounded = float(f"{each.step:.4g}")
        return view.moment(rounded).removeprefix("time ") if rounded else "none"

    return (
        "Each group was simulated at its own size "
        f"(trials: {_by_group(view, facts, lambda each: count(each.replicates))}). Lifetimes come "
        "from a piecewise constant hazard fitted to the group by maximum likelihood "
        f"(pieces: {_by_group(view, facts, lambda each: count(each.pieces))}; largest distance "
        "from its Kaplan–Meier curve: "
        f"{_by_group(view, facts, lambda each: fixed(each.largest_gap, 2))}), and are rounded up "
        f"as its times are (step: {_by_group(view, facts, step)}). Censoring is independent, and "
        "follows the group's reverse Kaplan–Meier curve. The true values are those of the rounded "
        "lifetimes. A trial without an interval counts against coverage. A limit that is not "
        "reached counts as infinite, but lengths are measured only to the end of follow-up."
    )


def _limits(view: View) -> str:
    error = 100 * view.table(COVERAGE)["coverage_se"].max()
    return (
        "The figures hold for this model, which is itself estimated, and cannot reveal informative "
        f"censoring. Their Monte Carlo standard errors are at most {fixed(error, 1)} percentage "
        "points. They inform the reader, and do not change the primary method."
    )


def _remarks(view: View, facts: dict[str, GroupFacts]) -> Iterator[str]:
    quantile = quantile_name(featured_quantile(view.settings))
    for group, each in facts.items():
        name = "the trial" if view.settings.group is None else group
        if each.left_out:
            yield f"No coverage was simulated for {name}: {each.left_out}."
        if each.extrapolated:
            yield (
                f"The {quantile} of {name} lies beyond follow-up. Its true value carries the last "
                "hazard forward, so coverage shows little more than how often the interval is "
                "left open."
            )
        if each.late:
            times = listed([view.moment(time) for time in each.late])
            yield f"Follow-up of {name} ends before {times}, where nothing was simulated."
    landmarks = view.settings.at or ()
    if len(chosen := simulated_landmarks(landmarks)) < len(landmarks) and view.has(COVERAGE):
        yield f"Of the landmarks, only {listed(list(map(short, chosen)))} were simulated."


def _costly(view: View, facts: dict[str, GroupFacts]) -> Text:
    groups = defaultdict(list)
    for group, each in facts.items():
        if each.costly:
            groups[tuple(each.costly)].append(group_name(view, group))
    sentences = [
        Text("Left out for cost{}: {}.").format(
            "" if len(names) == len(facts) else f" in {listed(names)}",
            Text("; ").join(method_link(ONE_SAMPLE[name]) for name in methods),
        )
        for methods, names in groups.items()
    ]
    if sentences:
        sentences.append(italic("reportgen simulate --method") + " runs any of them.")
    return Text(" ").join(sentences)


def _table(view: View, stored: pd.DataFrame, facts: dict[str, GroupFacts], part: str) -> Table:
    """Groups across; down, the quantile or each landmark, with a row per method."""
    groups, first = tuple(stored["scenario"].unique()), stored.iloc[0]
    unused = {"two-sided": "", "lower": "error_high", "upper": "error_low"}[view.settings.sides]
    measures = [name for name in measures_of(stored.to_dict("records")) if name != unused]
    footnotes = Footnotes()
    rows = []
    for _, own in stored.groupby("at"):
        records: list[Record] = list(own.to_dict("records"))
        rows.append(_target_row(view, groups, records, facts, len(measures)))
        rows += _method_rows(view, groups, records, measures, facts, footnotes)
    headings = [
        Heading(HEADINGS[name], above=group_name(view, group))
        for group in groups
        for name in measures
    ]
    subject = quantile_name(first["at"]) if first["estimand"] == "quantile" else "event-free rate"
    caption = f"Simulated coverage of the {subject}{part}"
    note = f"{key_to(measures)} Bold name: the primary method."
    return Table(caption, [Heading("Method", "left"), *headings], rows, [note, *footnotes.notes()])


def _target_row(
    view: View,
    groups: tuple[str, ...],
    records: list[Record],
    facts: dict[str, GroupFacts],
    span: int,
) -> Row:
    estimand, at = records[0]["estimand"], records[0]["at"]
    name = target_name(view, estimand, at).capitalize()
    number = view.time if estimand == "quantile" else probability
    truths = {each["scenario"]: f"true value {number(each['truth'])}" for each in records}
    if estimand == "quantile":
        truths |= {group: "beyond follow-up" for group in truths if facts[group].extrapolated}
    cells = [Cell(truths.get(group, "not simulated"), span=span) for group in groups]
    title = italic(view.in_unit(name) if estimand == "quantile" else name)
    return Row([title, *cells], "total")


def _method_rows(
    view: View,
    groups: tuple[str, ...],
    records: list[Record],
    measures: list[str],
    facts: dict[str, GroupFacts],
    footnotes: Footnotes,
) -> Iterator[Row]:
    is_time = records[0]["estimand"] == "quantile"
    length = three_digits(each["mean_length"] for each in records) if is_time else probability
    primary = view.facts.choice.primary if is_time else view.facts.choice.survival_primary
    for name, method in ONE_SAMPLE.items():
        found = {each["scenario"]: each for each in records if each["method"] == name}
        marks = {
            footnotes.mark(f"{count(each['replicates'])} trials only, for its cost.")
            for group, each in found.items()
            if each["replicates"] < facts[group].replicates
        }
        cells = [Cell(method_link(method), ",".join(sorted(marks)), strong=name == primary)]
        for group in groups:
            absent = [Cell("—", span=len(measures))]
            cells += rate_cells(found[group], measures, length) if group in found else absent
        if found:
            yield Row(cells, indent=True)


def _facts(view: View) -> dict[str, GroupFacts]:
    return {group: GroupFacts(**each) for group, each in view.facts.details[COVERAGE].items()}


def _introduction(view: View) -> list[Paragraph]:
    facts = _facts(view)
    remarks = " ".join(_remarks(view, facts))
    if not view.has(COVERAGE):
        return [Paragraph(remarks + " " + _costly(view, facts))]
    return [
        Paragraph(_model(view, {group: each for group, each in facts.items() if each.pieces})),
        Paragraph(f"{_limits(view)} {remarks} " + _costly(view, facts)),
    ]


def _figures(view: View) -> list[Figure]:
    parts = figure_groups(view)
    caption = f"Simulated coverage, errors and length of each {confidence(view, view.level)}"
    return [
        Figure(
            view.figure_name(name),
            caption + part_of(list(parts), name),
            [PLOT_NOTE],
            alt="A dot plot of the tables of simulated coverage, with a row for each method.",
            draw=partial(coverage_figure, view, groups),
        )
        for name, groups in parts.items()
    ]


def _tables(estimand: str, view: View) -> list[Table]:
    parts, tables = figure_groups(view), []
    for name, groups in parts.items():
        stored = view.table(COVERAGE, estimand=estimand)
        if len(rows := stored[stored["scenario"].isin(groups)]):
            tables.append(_table(view, rows, _facts(view), part_of(list(parts), name)))
    return tables


_NOT_SIMULATED = "Nothing was simulated."
INTRODUCTION = Prose(_introduction)
COVERAGE_PLOT = Output(
    "coverage", "figure", "Simulated coverage", _figures, otherwise=_NOT_SIMULATED
)
QUANTILE_COVERAGE = Output(
    "coverage-quantile",
    "table",
    "Simulated coverage of the median",
    partial(_tables, "quantile"),
    otherwise=_NOT_SIMULATED,
)
RATE_COVERAGE = Output(
    "coverage-rates",
    "table",
    "Simulated coverage of the event-free rate",
    partial(_tables, "survival"),
    has_landmarks,
    _NOT_SIMULATED,
)
