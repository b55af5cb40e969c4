"""Every method side by side, for the median and for each landmark."""

import math
from functools import partial
from itertools import groupby

from reportgen.analysis.findings import Result
from reportgen.analysis.registry import SOURCES
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import (
    NE_NOTE,
    NO_LIMIT,
    confidence,
    limit_texts,
    method_link,
    probability,
)
from reportgen.outputs.appendix.output import Output, Prose, has_landmarks
from reportgen.outputs.appendix.survival.sheets import Sheet, sheets
from reportgen.outputs.document import (
    Cell,
    Heading,
    Paragraph,
    Row,
    Table,
    heading_row,
)
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import group_name
from reportgen.outputs.paging import part_of
from reportgen.stats.method import Method
from reportgen.stats.registry import BANDS, ONE_SAMPLE
from reportgen.text.inline import Text, italic
from reportgen.text.notation import typeset
from reportgen.text.numbers import count, quantile_name


def _introduction(view: View) -> Paragraph:
    return Paragraph(
        typeset(
            "The primary method is {}; the others are sensitivity analyses, which show whether a "
            "conclusion depends on the method. A guide to them ends this section.",
            method_link(ONE_SAMPLE[view.facts.choice.primary]),
        )
    )


def _guide(view: View) -> Table:
    choice = view.facts.choice
    methods = [ONE_SAMPLE.get(each) or BANDS[each] for each in choice.computed]
    rows = []
    for family, members in groupby(methods, key=lambda method: method.family):
        rows.append(heading_row(typeset(family)))
        for method in members:
            guidance = typeset(method.guidance) + f" {SOURCES[method.sources[-1]].short}."
            rows.append(Row([method_link(method), guidance], indent=True))
    if choice.left_out:
        rows.append(heading_row("Not computed"))
    for identifier, reason in choice.left_out.items():
        method = ONE_SAMPLE.get(identifier) or BANDS[identifier]
        rows.append(Row([typeset(method.name), typeset(reason)], indent=True))
    headings = [Heading("Method", "left"), Heading("Guidance and source", "left")]
    return Table("Guide to the methods", headings, rows)


def _subject(view: View, sheet: Sheet) -> str:
    at = sheet.panels[0][1]
    if sheet.estimand == "quantile":
        what = view.in_unit(f"{quantile_name(at).capitalize()} time")
    else:
        what = "Event-free rate at " + ("the landmarks" if sheet.across_times else view.moment(at))
    return f"{what}: {confidence(view, sheet.level)} by every method"


def _table(view: View, sheet: Sheet, caption: str) -> Table:
    footnotes = Footnotes()
    primary = sheet.primary(view)
    entries = sheet.rows(view)
    estimates = next(results for method, results in entries if method.identifier == primary)

    rows = [Row([Cell("Estimate"), *_estimate_cells(view, estimates, footnotes)])]
    for family, members in groupby(entries, key=lambda entry: entry[0].family):
        rows.append(heading_row(typeset(family)))
        for method, results in members:
            chosen = method.identifier == primary
            name = method_link(method) + (" (primary)" if chosen else "")
            label = Cell(name, _random_mark(view, method, footnotes))
            if math.isnan(results[0].level):
                rows.append(Row([label, *_estimate_cells(view, results, footnotes)], indent=True))
                continue
            cells = [cell for each in results for cell in _limit_cells(view, each, footnotes)]
            rows.append(Row([label, *cells], "shaded" if chosen else "plain", indent=True))
            if not _same_estimates(results, estimates):
                own = _estimate_cells(view, results, footnotes)
                rows.append(Row(["\u2003" + italic("its own estimate"), *own], indent=True))

    headings = [Heading("Method", "left")]
    for title in sheet.titles(view):
        headings += [Heading(side, above=group_name(view, title)) for side in ("Lower", "Upper")]
    notes = NE_NOTE
    if sheet.estimand == "quantile":
        notes += " +: the last time, standing in for a later limit. Other quantiles: results.csv."
    if view.settings.sides != "two-sided":
        notes += f" {NO_LIMIT}: no limit on this side."
    # Run together, so that the first table fits on the page under the section's heading.
    return Table(caption, headings, rows, [Text(" ").join([notes, *footnotes.notes()])])


def _same_estimates(results: list[Result], others: list[Result]) -> bool:
    pairs = zip(results, others, strict=True)
    return all(math.isnan(a.estimate) or a.estimate == b.estimate for a, b in pairs)


def _estimate_cells(view: View, results: list[Result], footnotes: Footnotes) -> list[Cell]:
    number = view.time if results[0].estimand == "quantile" else probability
    return [
        Cell(number(each.estimate), footnotes.flags(_of_estimate(each)), span=2) for each in results
    ]


def _of_estimate(result: Result) -> list[str]:
    return [flag for flag in result.flags if flag in ("not-reached", "beyond-follow-up")]


def _limit_cells(view: View, result: Result, footnotes: Footnotes) -> list[Cell]:
    """A flag stands at the limit that it concerns, or else at the end of the interval."""
    number = view.time if result.estimand == "quantile" else probability
    lower, upper = limit_texts(result, number, view.settings.sides)
    flags = [flag for flag in result.flags if flag not in (*_of_estimate(result), "one-sided")]
    of_lower = [flag for flag in flags if flag.startswith("lower")]
    of_upper = [flag for flag in flags if flag not in of_lower]
    return [Cell(lower, footnotes.flags(of_lower)), Cell(upper, footnotes.flags(of_upper))]


def _random_mark(view: View, method: Method, footnotes: Footnotes) -> str:
    if method.replicates is None:
        return ""
    number = count(getattr(view.settings, method.replicates))
    return footnotes.mark(
        f"{number} {method.replicates}; the construction table gives the Monte Carlo error."
    )


def _tables(estimand: str, view: View) -> list[Table]:
    every = [sheet for sheet in sheets(view) if sheet.estimand == estimand]
    tables = []
    for sheet in every:
        subject = _subject(view, sheet)
        alike = [each for each in every if _subject(view, each) == subject]
        tables.append(_table(view, sheet, subject + part_of(alike, sheet)))
    return tables


INTRODUCTION = Prose(lambda view: [_introduction(view)])
QUANTILE_BY_METHOD = Output(
    "quantile-by-method", "table", "The median by every method", partial(_tables, "quantile")
)
RATES_BY_METHOD = Output(
    "rates-by-method",
    "table",
    "Event-free rates by every method",
    partial(_tables, "survival"),
    has_landmarks,
    "No round time lies within every group's follow-up.",
)
GUIDE = Output("guide", "table", "Guide to the methods", lambda view: [_guide(view)])
