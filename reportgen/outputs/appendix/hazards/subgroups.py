"""The forest plot, and the table of each subgroup's difference in medians."""

from dataclasses import replace

from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import interval_cell, signs_note
from reportgen.outputs.appendix.comparison_words import link, two_sided
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.document import Cell, Heading, Row, Table
from reportgen.outputs.figures.forest import TITLE, forest_figures
from reportgen.outputs.figures.forest_layout import Record
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import compared, reference
from reportgen.outputs.paging import chunks, part_of
from reportgen.stats.quantiles.pair import SU_WEI
from reportgen.text.notation import typeset

_CAPTION = "Difference in medians by subgroup"


def _tables(view: View) -> list[Table]:
    if not view.has("subgroups"):
        return []
    parts = chunks(compared(view), 3)
    return [_table(view, groups, part_of(parts, groups)) for groups in parts]


def _table(view: View, groups: tuple[str, ...], part: str) -> Table:
    footnotes, rows, column = Footnotes(), [], ""
    tables = (view.table("subgroups", group=group).to_dict("records") for group in groups)
    for records in zip(*tables, strict=True):
        first = records[0]
        if not first["column"]:  # all subjects, whom the summary table has
            continue
        name = view.label(first["column"]) if first["column"] != column else ""
        column = first["column"]
        labels = [name, first["value"]]
        rows.append(Row([*labels, *(_cell(view, record, footnotes) for record in records)]))
    above = f"{view.in_unit('Difference')}, with {two_sided(view, view.level)}"
    headings = [
        Heading("Subgroup", "left"),
        Heading("", "left"),
        *(Heading(group, "centre", above) for group in groups),
    ]
    note = typeset(
        "Each group's median minus that of {}, with the {} interval, without strata or covariates. "
        "They are exploratory, and not adjusted for their number.{}",
        view.group_phrase(reference(view)),
        link(SU_WEI.identifier),
        signs_note(view, rows, " "),
    )
    return Table(_CAPTION + part, headings, rows, [note, *footnotes.notes()])


def _cell(view: View, record: Record, footnotes: Footnotes) -> Cell:
    given = f"{record['column']}={record['value']}"
    labels = {"group": record["group"], "given": given, "level": view.level}
    result = view.result("quantile-difference", method=SU_WEI.identifier, **labels)
    flags = tuple(flag for flag in result.flags if flag != "subgroup")  # the note says so
    return interval_cell(replace(result, flags=flags), view.time, footnotes)


FOREST = AppendixOutput("forest", "figure", TITLE, forest_figures)
SUBGROUPS = AppendixOutput(
    "subgroups", "table", _CAPTION, _tables, lambda settings: not settings.competing_values
)
