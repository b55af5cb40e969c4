"""The tables of simulated coverage: a row per method, and a few columns per group and target."""

from collections.abc import Callable, Iterator, Sequence

from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import method_link
from reportgen.outputs.appendix.output import AppendixOutput, has_landmarks
from reportgen.outputs.coverage_panels import Panel, in_parts, methods_in, panels_of
from reportgen.outputs.document import Cell, Heading, Row, Table
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import group_name
from reportgen.outputs.held_level import RATES, group_facts, primary_method
from reportgen.outputs.paging import part_of
from reportgen.outputs.simulated_rates import (
    HEADINGS,
    Record,
    meanings,
    measures_of,
    rate_cells,
    three_digits,
)
from reportgen.text.inline import italic
from reportgen.text.numbers import count, fixed

MOST_GROUPS, MOST_LANDMARKS = 4, 9  # across one table
_SHADED = (
    "Shaded: missed more often than the level allows, in all or on one side, beyond the "
    "simulation's error. "
)


def _quantile_tables(view: View) -> Iterator[Table]:
    parts = in_parts(panels_of(view, "quantile"), MOST_GROUPS)
    for panels in parts:
        records = [each for panel in panels for each in panel.rows.to_dict("records")]
        measures = [name for name in measures_of(records) if name not in RATES[1:]]
        length = three_digits(each["mean_length"] for each in records)
        headings = [
            Heading(HEADINGS[name], above=group_name(view, panel.group))
            for panel in panels
            for name in measures
        ]
        footnotes = Footnotes()
        rows = [
            _fact_row(view.in_unit("True value"), panels, "truth", view.time, len(measures)),
            *_method_rows(view, panels, measures, length, footnotes),
        ]
        caption = f"Simulated coverage of the {panels[0].title.lower()}{part_of(parts, panels)}"
        notes = [
            f"Percent of trials. {meanings(measures)}. {_marks_note(rows)}",
            *footnotes.notes(),
        ]
        yield Table(caption, [Heading("Method", "left"), *headings], rows, notes)


def _rate_tables(view: View) -> Iterator[Table]:
    parts = in_parts(panels_of(view, "survival"), MOST_LANDMARKS)
    for panels in parts:
        headings = [Heading(each.title, above=group_name(view, each.group)) for each in panels]
        footnotes = Footnotes()
        rows = [
            _fact_row("True value", panels, "truth", view.style.rate),
            _fact_row("Trials that reach it (%)", panels, "reached", lambda x: fixed(100 * x, 1)),
            *_method_rows(view, panels, ["coverage"], view.style.rate, footnotes),
        ]
        note = (
            "Percent of trials whose interval holds the true value, among those with someone still "
            "at risk at the landmark; the beta product, which needs no one, among all. "
        )
        caption = f"Simulated coverage of the event-free rate{part_of(parts, panels)}"
        notes = [note + _marks_note(rows), *footnotes.notes()]
        yield Table(caption, [Heading("Method", "left"), *headings], rows, notes)


def _marks_note(rows: Sequence[Row]) -> str:
    shaded = any(isinstance(cell, Cell) and cell.shaded for row in rows for cell in row.cells)
    return _SHADED * shaded + "Bold name: the primary method."


def _fact_row(
    title: str, panels: Sequence[Panel], column: str, number: Callable[[float], str], span: int = 1
) -> Row:
    cells = [Cell(number(panel.rows[column].iloc[0]), span=span) for panel in panels]
    return Row([italic(title), *cells])


def _method_rows(
    view: View,
    panels: Sequence[Panel],
    measures: list[str],
    length: Callable[[float], str],
    footnotes: Footnotes,
) -> Iterator[Row]:
    primary, facts = primary_method(view, panels[0].rows["estimand"].iloc[0]), group_facts(view)
    by_method = [{row["method"]: row for row in each.rows.to_dict("records")} for each in panels]
    for place, method in enumerate(methods_in(panels)):
        records = [each.get(method.identifier) for each in by_method]
        marks = {
            footnotes.mark(f"{count(each['replicates'])} trials only, for its cost.")
            for each in filter(None, records)
            if each["replicates"] < facts[each["scenario"]].replicates
        }
        name = Cell(
            method_link(method), ",".join(sorted(marks)), strong=method.identifier == primary
        )
        cells = [cell for each in records for cell in _cells(each, measures, length)]
        yield Row([name, *cells], "plain" if place else "total")


def _cells(
    record: Record | None, measures: list[str], length: Callable[[float], str]
) -> list[Cell]:
    if record is None:
        return [Cell("—", span=len(measures))]
    fell_short = any(record[f"{name}_marked"] for name in RATES)
    return rate_cells({**record, "coverage_marked": fell_short}, measures, length)


_NO_FIGURE = "The data support no figure."
QUANTILE_COVERAGE = AppendixOutput(
    "coverage-quantile",
    "table",
    "Simulated coverage of the median",
    lambda view: list(_quantile_tables(view)),
    otherwise=_NO_FIGURE,
)
RATE_COVERAGE = AppendixOutput(
    "coverage-rates",
    "table",
    "Simulated coverage of the event-free rate",
    lambda view: list(_rate_tables(view)),
    has_landmarks,
    _NO_FIGURE,
)
