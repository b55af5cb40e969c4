"""Tables of the difference and ratio of quantiles, a row per method."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.procedures import QuantileProcedure
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.registry import PROCEDURES
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import interval_cell, signs_note
from reportgen.outputs.appendix.comparison_words import (
    counted,
    link,
    mean_format,
    quantile_format,
    two_sided,
)
from reportgen.outputs.appendix.output import AppendixOutput, asks_for
from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import against, compared
from reportgen.text.inline import Text, italic
from reportgen.text.numbers import count, quantile_name

# Those that need no covariates.
_METHODS = [
    name
    for name, each in PROCEDURES.items()
    if isinstance(each, QuantileProcedure) and not (each.kernel and each.kernel.model)
]
_TITLE = "Difference and ratio of quantiles"
OTHER_QUANTILES = "The other quantiles are in results.csv."


def plain_tables(view: View) -> list[Table]:
    """Without covariates: a table for each level, of every quantile unless the groups are many."""
    methods = [each for each in _METHODS if each in view.facts.details["comparisons"]]
    tables, quantiles, notes = [], view.settings.quantiles, []
    if len(view.groups) > 4 and len(quantiles) > 1:
        quantiles, notes = (featured_quantile(view.settings),), [OTHER_QUANTILES]
    for level in view.settings.levels if methods else ():
        footnotes, rows = Footnotes(), []
        for group in compared(view):
            rows.append(heading_row(against(view, group)))
            for p in quantiles:
                match = {"group": group, "at": p, "level": level}
                for index, row in enumerate(method_rows(view, methods, footnotes, match)):
                    label = "" if index else quantile_name(p).capitalize()
                    rows.append(replace(row, cells=[label, *row.cells]))
        caption = _TITLE + ", without covariates" * bool(view.settings.covariates)
        first = ["Quantile", "Method"]
        tables.append(contrast_table(view, caption, first, level, rows, footnotes, notes))
    return tables


def contrast_table(
    view: View,
    caption: str,
    first: list[str],
    level: float,
    rows: list[Row],
    footnotes: Footnotes,
    notes: Sequence[str] = (),
) -> Table:
    confidence = two_sided(view, level)
    unit = f", {view.settings.unit}" if view.settings.unit else ""
    headings = [Heading(text, "left") for text in first]
    headings += [
        Heading(f"{name} ({confidence})", "centre") for name in (f"Difference{unit}", "Ratio")
    ]
    if len(view.settings.levels) > 1:
        caption += f": {confidence}"
    note = Text(" ").join(filter(None, [*notes, signs_note(view, rows), *footnotes.notes()]))
    return Table(caption, headings, rows, [note] if note else [])


def method_rows(
    view: View,
    methods: Sequence[str],
    footnotes: Footnotes,
    match: Mapping[str, object],
    *,
    main: str = "",
    given: str = "",
) -> list[Row]:
    """The row of the `main` method is shaded."""
    rows: list[Row] = []
    for method in methods:
        results = [
            view.result(estimand, method=method, given=given, **match)
            for estimand in ("quantile-difference", "quantile-ratio")
        ]
        cells = [_cell(view, each, footnotes) for each in results]
        rows.append(
            Row([link(method), *cells], "shaded" if method == main else "plain", indent=True)
        )
        if PROCEDURES[method].replicates:
            rows += _monte_carlo(view, results, footnotes)
    return rows


def _cell(view: View, result: Result, footnotes: Footnotes) -> Cell:
    if "lower-not-reached" in result.flags:  # for a ratio it is stored as 0
        result = replace(result, lower=-math.inf)
    return interval_cell(counted(result), quantile_format(view, result), footnotes)


def _monte_carlo(view: View, results: list[Result], footnotes: Footnotes) -> list[Row]:
    if all(math.isnan(result.lower) for result in results):
        return []
    cells = []
    for result, number in zip(results, (mean_format(view), view.style.ratio), strict=True):
        keys = ("group", "given", "estimand", "at", "level")
        row = view.table("comparison-bootstrap", **{k: getattr(result, k) for k in keys}).iloc[0]
        cells.append(f"{number(row['lower_error'])}, {number(row['upper_error'])}")
    label = "\u2003" + italic("Monte Carlo errors")
    marks = footnotes.mark(
        f"How far each limit varies from one set of {count(view.settings.resamples)} resamples to "
        "another, as a standard error."
    )
    if row["incomplete"]:
        label += f" [{count(row['incomplete'])}]"
        marks += "," + footnotes.mark(
            "In brackets: resamples that did not reach the quantile or had no fit. They are kept, "
            "at the values that widen the interval most."
        )
    return [Row([Cell(label, marks), *cells], indent=True)]


QUANTILE_CONTRASTS = AppendixOutput(
    "quantile-contrasts",
    "table",
    _TITLE,
    plain_tables,
    lambda settings: asks_for(settings, *_METHODS),
)
