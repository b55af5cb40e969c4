"""The numbers that each procedure was worked from: a table for those that share their columns."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.findings import terms_name
from reportgen.analysis.procedure import Procedure
from reportgen.analysis.registry import PROCEDURES
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import NO_LIMIT, method_link
from reportgen.outputs.appendix.columns import column_key, column_text
from reportgen.outputs.appendix.output import Output
from reportgen.outputs.document import Heading, Row, Table, heading_row
from reportgen.outputs.groups import against
from reportgen.outputs.summary_table import number_format
from reportgen.stats.method import Column
from reportgen.text.notation import typeset


def terms_tables(view: View) -> list[Table]:
    sharing: dict[tuple[Column, ...], list[Procedure]] = {}
    for procedure in PROCEDURES.values():
        if procedure.columns and view.has(terms_name(procedure.identifier)):
            sharing.setdefault(procedure.columns, []).append(procedure)
    return [_table(view, columns, procedures) for columns, procedures in sharing.items()]


def _table(view: View, columns: Sequence[Column], procedures: list[Procedure]) -> Table:
    by_comparison: dict[str, list[Row]] = {}
    for procedure in procedures:
        for heading, row in _rows(view, procedure):
            by_comparison.setdefault(heading, []).append(row)
    rows = [row for name, own in by_comparison.items() for row in (heading_row(name), *own)]
    symbols = [*(each.symbol for each in columns), "Result", "$p$"]
    headings = [Heading("", "left"), *(Heading(typeset(each)) for each in symbols)]
    caption = typeset(f"Construction: {procedures[0].family[0].lower()}{procedures[0].family[1:]}")
    return Table(caption, headings, rows, [column_key(list(columns))])


def _rows(view: View, procedure: Procedure) -> Iterator[tuple[str, Row]]:
    number = number_format(view, procedure.lines[0].scale if procedure.lines else "statistic")
    # The terms are the same at every level.
    table = view.table(terms_name(procedure.identifier))
    for terms in table.drop_duplicates(["group", "reference", "given"]).to_dict("records"):
        labels = {key: terms[key] for key in ("group", "reference", "given", "method")}
        result = view.results(terms["estimand"], **labels)[0]
        cells = [
            column_text(view, each, terms[each.key]) if each.key in terms else NO_LIMIT
            for each in procedure.columns
        ]
        if not result.reference:  # a group's own terms mean nothing for all together
            cells = [NO_LIMIT if each == view.style.not_estimable else each for each in cells]
        outcome = [number(result.estimate), view.style.p_value(result.p_value)]
        heading = against(view, result.group) if result.reference else "All groups"
        yield heading, Row([method_link(procedure), *cells, *outcome], indent=True)


TERMS = Output("construction-hazards", "table", "Construction: tests and ratios", terms_tables)
