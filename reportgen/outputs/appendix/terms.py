"""The numbers that each procedure was worked from: a table for each family."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.analysis.findings import parameters_of, terms_name
from reportgen.analysis.procedure import Procedure
from reportgen.analysis.registry import PROCEDURES
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import NO_LIMIT, method_anchor
from reportgen.outputs.appendix.columns import column_key, column_text
from reportgen.outputs.appendix.comparison_words import p_cell, without_p
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import against
from reportgen.outputs.summary_table import number_format
from reportgen.stats.method import Column
from reportgen.text.inline import linked
from reportgen.text.notation import typeset


def terms_tables(view: View) -> list[Table]:
    families: dict[str, list[Procedure]] = {}
    for procedure in PROCEDURES.values():
        if procedure.columns and view.has(terms_name(procedure.identifier)):
            families.setdefault(procedure.family, []).append(procedure)
    return [_table(view, family, procedures) for family, procedures in families.items()]


def _table(view: View, family: str, procedures: list[Procedure]) -> Table:
    columns = list(dict.fromkeys(column for each in procedures for column in each.columns))
    footnotes, by_comparison = Footnotes(), dict[str, list[Row]]()
    for procedure in procedures:
        for heading, row in _rows(view, procedure, columns, footnotes):
            by_comparison.setdefault(heading, []).append(row)
    rows = [row for name, own in by_comparison.items() for row in (heading_row(name), *own)]
    if len(view.groups) == 2:  # the one comparison needs no heading
        rows = [replace(row, indent=False) for row in rows[1:]]
    symbols = [*(each.symbol for each in columns), "Result", "$p$"]
    first = next(iter(by_comparison)) if len(view.groups) == 2 else ""
    headings = [Heading(first, "left"), *(Heading(typeset(each)) for each in symbols)]
    caption = typeset(f"Construction: {family[0].lower()}{family[1:]}")
    return Table(caption, headings, rows, [column_key(columns), *footnotes.notes()])


def _rows(
    view: View, procedure: Procedure, columns: Sequence[Column], footnotes: Footnotes
) -> Iterator[tuple[str, Row]]:
    number = number_format(view, procedure.lines[0].scale if procedure.lines else "statistic")
    # The terms are the same at every level.
    table = view.table(terms_name(procedure.identifier))
    keys = ["group", "reference", "given", "method"]
    for terms in table.drop_duplicates(keys).to_dict("records"):
        result = view.results(terms["estimand"], **{key: terms[key] for key in keys})[0]
        cells = [
            NO_LIMIT if math.isnan(value) else column_text(view, each, value)
            for each, value in ((each, terms.get(each.key, math.nan)) for each in columns)
        ]
        outcome = Cell(number(result.estimate), footnotes.flags(without_p(result).flags))
        name = procedure.name.replace("(p,q)", parameters_of(result.method))
        label = linked(typeset(name), method_anchor(procedure))
        heading = against(view, result.group) if result.reference else "All groups"
        yield (
            heading,
            Row([label, *cells, outcome, p_cell(view, result, footnotes)], indent=True),
        )


TERMS = AppendixOutput(
    "construction-hazards", "table", "Construction: tests and ratios", terms_tables
)
