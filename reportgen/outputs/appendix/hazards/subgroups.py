"""The forest plot, and the table of each subgroup's difference in medians."""

from reportgen.analysis.findings import Result
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import interval_cell
from reportgen.outputs.appendix.comparison_words import link, two_sided
from reportgen.outputs.appendix.output import Output
from reportgen.outputs.document import Cell, Heading, Row, Table
from reportgen.outputs.figures.forest import TITLE, Record, forest_figures
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import compared, reference
from reportgen.outputs.paging import chunks, part_of
from reportgen.text.notation import typeset

_CAPTION = "Difference in medians by subgroup"


def _tables(view: View) -> list[Table]:
    if not view.has("subgroups") or "difference_estimate" not in view.table("subgroups"):
        return []
    parts = chunks(compared(view), 3)
    return [_table(view, groups, part_of(parts, groups)) for groups in parts]


def _table(view: View, groups: tuple[str, ...], part: str) -> Table:
    footnotes, rows, column = Footnotes(), [], ""
    tables = (view.table("subgroups", group=group).to_dict("records") for group in groups)
    for records in zip(*tables, strict=True):
        first = records[0]
        name = view.label(first["column"]) if first["column"] != column else ""
        column = first["column"]
        labels = [name, first["value"]] if column else ["All subjects", ""]
        rows.append(Row([*labels, *(_cell(view, record, footnotes) for record in records)]))
    above = f"{view.in_unit('Difference')}, with {two_sided(view, view.level)}"
    headings = [
        Heading("Subgroup", "left"),
        Heading("", "left"),
        *(Heading(group, "centre", above) for group in groups),
    ]
    note = typeset(
        "Each group's median minus that of {}, with {} interval, without strata or covariates. "
        "They are exploratory, and not adjusted for their number. {}",
        view.group_phrase(reference(view)),
        link("su-wei"),
        view.style.not_estimable_note,
    )
    return Table(_CAPTION + part, headings, rows, [note, *footnotes.notes()])


def _cell(view: View, record: Record, footnotes: Footnotes) -> Cell:
    numbers = {key: record[f"difference_{key}"] for key in ("estimate", "lower", "upper")}
    flags = tuple(filter(None, record["difference_flags"].split(";")))
    result = Result(group="", estimand="", flags=flags, **numbers)
    return interval_cell(result, view.time, footnotes)


FOREST = Output("forest", "figure", TITLE, forest_figures)
SUBGROUPS = Output("subgroups", "table", _CAPTION, _tables)
