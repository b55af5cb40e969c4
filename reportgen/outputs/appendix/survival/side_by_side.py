"""Every method side by side: each interval's limits, with a plot of it beside them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from reportgen.analysis.findings import Result
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import (
    confidence,
    estimand_format,
    limit_texts,
    method_link,
    signs_note,
)
from reportgen.outputs.appendix.output import AppendixOutput, Prose, has_landmarks
from reportgen.outputs.appendix.survival.interval_bars import Axis
from reportgen.outputs.appendix.survival.sheets import IntervalSheet, sheets
from reportgen.outputs.document import Bar, Cell, Heading, Paragraph, Row, Table
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.grid import lay_out
from reportgen.outputs.groups import group_name
from reportgen.outputs.paging import part_of
from reportgen.stats.method import BandMethod, Method
from reportgen.stats.registry import BANDS, ONE_SAMPLE
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import quantile_name

# Flags of the estimate, which every method shares.
_OF_ESTIMATE = ("not-reached", "beyond-follow-up")
_COLUMNS_OF_A_PANEL = 3


def _introduction(view: View) -> list[Paragraph]:
    choice = view.facts.choice
    text = Text(
        "The primary method is shaded, and the upright line is its estimate. Each bar is an "
        "interval, with a dot at the method's own estimate. Each plot has its own scale."
    )
    for identifier, reason in choice.left_out.items():
        method = ONE_SAMPLE.get(identifier) or BANDS[identifier]
        text += typeset(" Not computed: {}. {}", typeset(method.name), typeset(reason))
    return [Paragraph(text)]


def _tables(estimand: str, view: View) -> list[Table]:
    """Three plots abreast if they fit on an upright page, and else two."""
    tables = _tables_of(view, estimand, abreast=3)
    crowded = (table for table in tables if len(table.headings) > 1 + 2 * _COLUMNS_OF_A_PANEL)
    if any(lay_out(table).landscape for table in crowded):
        return _tables_of(view, estimand, abreast=2)
    return tables


def _tables_of(view: View, estimand: str, abreast: int) -> list[Table]:
    every = [sheet for sheet in sheets(view, abreast) if sheet.estimand == estimand]
    tables = []
    for sheet in every:
        subject = _subject(view, sheet)
        alike = [each for each in every if _subject(view, each) == subject]
        tables.append(_table(view, sheet, subject + part_of(alike, sheet)))
    return tables


def _subject(view: View, sheet: IntervalSheet) -> str:
    at = sheet.panels[0][1]
    if sheet.estimand == "quantile":
        what = view.in_unit(f"{quantile_name(at).capitalize()} time")
    else:
        what = "Event-free rate at " + ("the landmarks" if sheet.across_times else view.moment(at))
    return f"{what}: {confidence(view, sheet.level)} by every method"


def _table(view: View, sheet: IntervalSheet, caption: str) -> Table:
    footnotes, entries = Footnotes(), sheet.rows(view)
    primary = next(own for method, own in entries if method.identifier == sheet.primary(view))
    axes = [
        Axis.around([own[index] for _, own in entries], each.estimate, len(primary))
        for index, each in enumerate(primary)
    ]
    estimates = (
        _estimate_cells(view, *each, footnotes) for each in zip(primary, axes, strict=True)
    )
    rows, family = [Row(["Estimate", *(cell for cells in estimates for cell in cells)])], ""
    for method, results in entries:
        cells = [_label(method, results is primary, footnotes)]
        for result, axis, main in zip(results, axes, primary, strict=True):
            cells += _cells(view, result, axis, main, footnotes)
        if results is primary:
            cells = [replace(cell, shaded=True) for cell in cells]
        rows.append(Row(cells, "plain" if method.family == family else "total"))
        family = method.family

    headings = [Heading("Method", "left")]
    percent_rates = sheet.estimand != "quantile" and view.style.percent_rates
    for title, axis in zip(sheet.titles(view), axes, strict=True):
        above = group_name(view, title)
        headings += [Heading(side, above=above) for side in ("Lower", "Upper")]
        headings.append(Heading("", "plot", above, axis.scale(percent_rates)))
    plots = (cell.plot for row in rows for cell in row.cells if isinstance(cell, Cell))
    arrows = any(isinstance(each, Bar) and each.open_end for each in plots)
    arrow = "Arrow: the upper limit is not reached within follow-up." * arrows
    notes = filter(None, [signs_note(view, rows), arrow, *footnotes.notes()])
    note = Text(" ").join(notes)  # run together, to spare lines
    return Table(caption, headings, rows, [note] if note else [])


def _label(method: Method, primary: bool, footnotes: Footnotes) -> Cell:
    band = "A band holds at all times at once, so it is wider than an interval for one time."
    marks = footnotes.mark(band) if isinstance(method, BandMethod) else ""
    return Cell(method_link(method) + " (primary)" * primary, marks)


def _estimate_cells(view: View, result: Result, axis: Axis, footnotes: Footnotes) -> list[Cell]:
    text = estimand_format(view, result.estimand)(result.estimate)
    marks = footnotes.flags(flag for flag in result.flags if flag in _OF_ESTIMATE)
    return [Cell(text, marks, span=2), Cell(plot=axis.point(result.estimate))]


def _cells(
    view: View, result: Result, axis: Axis, primary: Result, footnotes: Footnotes
) -> Sequence[Cell]:
    """A flag stands at the limit that it concerns, or else at the end of the interval."""
    if math.isnan(result.level):  # an estimate without an interval
        return _estimate_cells(view, result, axis, footnotes)
    number = estimand_format(view, result.estimand)
    lower, upper = limit_texts(result, number, view.settings.sides)
    bar = axis.bar(result)
    drawn = ["upper-not-reached"] if bar and bar.open_end else []
    flags = [flag for flag in result.flags if flag not in (*_OF_ESTIMATE, "one-sided", *drawn)]
    of_lower = [flag for flag in flags if flag.startswith("lower")]
    of_upper = [flag for flag in flags if flag not in of_lower]
    marks = [footnotes.flags(of_lower)]
    if math.isfinite(result.estimate) and number(result.estimate) != number(primary.estimate):
        marks.append(footnotes.mark(f"Its own estimate is {number(result.estimate)}."))
    return [
        Cell(lower, ",".join(filter(None, marks))),
        Cell(upper, footnotes.flags(of_upper)),
        Cell(plot=bar),
    ]


INTRODUCTION = Prose(_introduction)
QUANTILE_BY_METHOD = AppendixOutput(
    "quantile-by-method", "table", "The median by every method", partial(_tables, "quantile")
)
RATES_BY_METHOD = AppendixOutput(
    "rates-by-method",
    "table",
    "Event-free rates by every method",
    partial(_tables, "survival"),
    has_landmarks,
    "No round time lies within every group's follow-up.",
)
