"""Every coefficient of the adjusted Cox models."""

import math
from collections.abc import Iterator

from reportgen.analysis.hazards.adjusted import COVARIATE_RATIO, PROCEDURES, TABLE, adjusted_note
from reportgen.analysis.hazards.arms import stratified_note
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import interval_cell, method_link
from reportgen.outputs.appendix.comparison_words import counted, p_cell, two_sided, without_p
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import against, compared
from reportgen.text.notation import typeset

_TITLE = "Coefficients of the adjusted Cox model"


def _tables(view: View) -> list[Table]:
    footnotes, rows = Footnotes(), []
    plain, stratified = PROCEDURES[:2]
    for group in compared(view):
        rows.append(heading_row(against(view, group)))
        rows += _rows(view, group, plain.identifier, footnotes)
        if view.settings.strata:
            marks = footnotes.mark(stratified_note(view))
            rows.append(heading_row(f"{against(view, group)}, stratified", marks))
            rows += _rows(view, group, stratified.identifier, footnotes)
    headings = [
        Heading("Term", "left"),
        Heading("Coefficient"),
        Heading("Standard error"),
        Heading(f"Hazard ratio ({two_sided(view, view.level)})", "centre"),
        Heading(typeset("$p$")),
    ]
    note = typeset(
        "{}, with Wald's intervals and tests. {} A numeric covariate's ratio is for one unit more.",
        method_link(plain),
        adjusted_note(view),
    )
    return [Table(_TITLE, headings, rows, [note, *footnotes.notes()])]


def _rows(view: View, group: str, method: str, footnotes: Footnotes) -> Iterator[Row]:
    own = {"group": group, "method": method}
    terms = view.table(TABLE, **own).to_dict("records") if view.has(TABLE) else []
    for term in terms or [{"given": "", "coefficient": math.nan, "standard_error": math.nan}]:
        estimand = COVARIATE_RATIO if term["given"] else "hazard-ratio"
        result = view.result(estimand, given=term["given"], level=view.level, **own)
        label = view.label(term["column"]) if term["given"] else f"Group: {group}"
        if term.get("category"):
            label += f": {term['category']} against {term['baseline']}"
        numbers = (view.style.fixed(term[key], 4) for key in ("coefficient", "standard_error"))
        ratio = interval_cell(without_p(counted(result)), view.style.ratio, footnotes)
        cells: list[Cell | str] = [label, *numbers, ratio, p_cell(view, result, footnotes)]
        yield Row(cells, indent=True)


COEFFICIENTS = AppendixOutput(
    "coefficients", "table", _TITLE, _tables, lambda settings: bool(settings.adjust)
)
