"""The standard table: counts, quantiles, range, comparisons and landmark rates."""

from collections.abc import Callable, Sequence
from typing import Any

from reportgen.analysis.stored import View
from reportgen.outputs.appendix import compare
from reportgen.outputs.appendix.cells import (
    NE_NOTE,
    Format,
    confidence,
    interval_cell,
    method_link,
    probability,
)
from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.grid import lay_out
from reportgen.outputs.groups import group_name
from reportgen.outputs.paging import chunks, part_of
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import count, fixed, quantile_name

RowMaker = Callable[[View, Sequence[str], Footnotes], list[Row]]
_FIRST_PAGE_LINES = 44


def standard_tables(view: View) -> list[Table]:
    """As many groups abreast as fit upright, so that the answer is on the first page."""
    for abreast in (4, 3, 2):
        parts = chunks(view.groups, abreast)
        tables = [
            each for groups in parts for each in _tables(view, groups, part_of(parts, groups))
        ]
        if not any(lay_out(table).landscape for table in tables):
            break
    return tables


def _tables(view: View, groups: Sequence[str], part: str) -> list[Table]:
    """One table, or the landmarks apart if it would not fit under the opening paragraph."""

    def table(caption: str, *makers: RowMaker) -> Table:
        footnotes = Footnotes()
        rows = [row for maker in makers for row in maker(view, groups, footnotes)]
        headings = [Heading("", "left"), *(Heading(group_name(view, g), "centre") for g in groups)]
        notes = [_method_note(view), *footnotes.notes()]
        return Table(caption.capitalize() + part, headings, rows, notes)

    whole = table("summary", _overall_rows, _rate_rows)
    if lay_out(whole).lines + len(groups) <= _FIRST_PAGE_LINES or not view.settings.at:
        return [whole]
    return [table("summary", _overall_rows), table("event-free rates", _rate_rows)]


def _overall_rows(view: View, groups: Sequence[str], footnotes: Footnotes) -> list[Row]:
    return [
        *_count_rows(view, groups),
        heading_row(view.in_unit("Time to the event")),
        *_quantile_rows(view, groups, footnotes),
        _counts_row(view, groups, "Range", lambda row: _range(view, row), indent=True),
        *compare.time_rows(view, groups, footnotes),
        *compare.comparison_rows(view, groups, footnotes),
    ]


def _rate_rows(view: View, groups: Sequence[str], footnotes: Footnotes) -> list[Row]:
    rows = []
    for time in view.settings.at or ():
        rows += _landmark_rows(view, groups, time, footnotes)
        rows += compare.landmark_rows(view, groups, time, footnotes)
    return rows


def _counts_row(
    view: View, groups: Sequence[str], label: str, text: Callable[[Any], str], indent: bool = False
) -> Row:
    cells = [text(view.table("counts", group=group).iloc[0]) for group in groups]
    return Row([label, *cells], indent=indent)


def _share(row: Any, name: str) -> str:
    return f"{count(row[name])} ({fixed(row[f'{name}_percent'], 1)}%)"


def _count_rows(view: View, groups: Sequence[str]) -> list[Row]:
    rows = [
        _counts_row(view, groups, "Subjects", lambda row: count(row["subjects"])),
        _counts_row(view, groups, "With the event", lambda row: _share(row, "events")),
    ]
    if view.has("kinds-of-event"):
        for kind, table in view.table("kinds-of-event").groupby("kind", sort=False):
            by_group = table.set_index("group")
            cells = [_share(by_group.loc[group], "events") for group in groups]
            rows.append(Row([str(kind), *cells], indent=True))
    return [*rows, _counts_row(view, groups, "Censored", lambda row: _share(row, "censored"))]


def _range(view: View, row: Any) -> str:
    ends = (
        view.time(row[end]) + "+" * int(row[f"{end}_censored"]) for end in ("minimum", "maximum")
    )
    return " to ".join(ends)


def _interval_rows(
    view: View,
    groups: Sequence[str],
    label: str,
    number: Format,
    footnotes: Footnotes,
    estimand: str,
    **match: object,
) -> list[Row]:
    """One row for each level."""
    rows = []
    for level in view.settings.levels:
        results = [view.result(estimand, group=group, level=level, **match) for group in groups]
        cells = [interval_cell(each, number, footnotes, view.settings.sides) for each in results]
        rows.append(Row([f"{label} ({confidence(view, level)})", *cells], indent=True))
    return rows


def _quantile_rows(view: View, groups: Sequence[str], footnotes: Footnotes) -> list[Row]:
    rows = []
    for p in view.settings.quantiles:
        label, method = quantile_name(p).capitalize(), view.settings.primary
        rows += _interval_rows(
            view, groups, label, view.time, footnotes, "quantile", at=p, method=method
        )
    return rows


def _landmark_rows(
    view: View, groups: Sequence[str], time: float, footnotes: Footnotes
) -> list[Row]:
    at_risk = [Cell(count(view.result("at-risk", group=g, at=time).estimate)) for g in groups]
    method = view.facts.choice.survival_primary
    rates = _interval_rows(
        view, groups, "Event-free rate", probability, footnotes, "survival", at=time, method=method
    )
    return [heading_row(f"At {view.moment(time)}"), Row(["At risk", *at_risk], indent=True), *rates]


def _method_note(view: View) -> Text:
    choice = view.facts.choice
    methods = method_link(ONE_SAMPLE[choice.primary])
    if choice.survival_primary != choice.primary:
        rates = method_link(ONE_SAMPLE[choice.survival_primary])
        methods = typeset("{} for quantiles and {} for rates", methods, rates)
    return typeset(
        "Kaplan–Meier estimates. CI: confidence interval, by the primary method ({}). {} "
        "+: a censored time, or a limit beyond that time.",
        methods,
        NE_NOTE,
    )
