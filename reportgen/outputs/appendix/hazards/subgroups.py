"""The forest plot, and the table of its counts and footnotes."""

from functools import partial

from reportgen.analysis.findings import Result
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import NE_NOTE, Format, interval_cell, ratio_text
from reportgen.outputs.appendix.comparison_words import link, two_sided
from reportgen.outputs.appendix.output import Output
from reportgen.outputs.document import Cell, Figure, Heading, Row, Table, heading_row
from reportgen.outputs.figures.forest import Record, forest_parts, forest_plot
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import against, compared
from reportgen.outputs.paging import part_of
from reportgen.text.notation import typeset
from reportgen.text.numbers import count

_CAPTION = "Hazard ratio and difference in medians by subgroup"


def _table(view: View) -> Table:
    footnotes, rows = Footnotes(), []
    for group in compared(view):
        rows.append(heading_row(against(view, group)))
        column = ""
        for row in view.table("subgroups", group=group).to_dict("records"):
            if row["column"] != column:
                column = row["column"]
                rows.append(Row([Cell(view.label(column), _missing(view, column, footnotes), 5)]))
            counts = [
                f"{count(row[f'{side}_events'])} / {count(row[f'{side}_subjects'])}"
                for side in ("group", "reference")
            ]
            ratio = _cell(row, "ratio", ratio_text, footnotes)
            difference = _cell(row, "difference", view.time, footnotes)
            label = row["value"] if column else "All subjects"
            rows.append(Row([label, *counts, ratio, difference], indent=bool(column)))
    confidence = two_sided(view, view.level)
    unit = f", {view.settings.unit}" if view.settings.unit else ""
    headings = [
        Heading("Subgroup", "left"),
        *(Heading(side, "centre", above="Events / subjects") for side in ("Group", "Reference")),
        Heading(f"Hazard ratio ({confidence})", "centre"),
        Heading(f"Difference in medians{unit} ({confidence})", "centre"),
    ]
    note = typeset(
        "{} and {} interval within each subgroup, without strata or covariates. They are "
        "exploratory, and not adjusted for their number. {}",
        link("cox"),
        link("su-wei"),
        NE_NOTE,
    )
    return Table(_CAPTION, headings, rows, [note, *footnotes.notes()])


def _missing(view: View, column: str, footnotes: Footnotes) -> str:
    missing = view.facts.details["missing_subgroup"][column]
    note = f"Subjects of all groups without a value, who are in no subgroup: {count(missing)}."
    return footnotes.mark(note) if missing else ""


def _cell(row: Record, name: str, number: Format, footnotes: Footnotes) -> Cell:
    numbers = {key: row[f"{name}_{key}"] for key in ("estimate", "lower", "upper")}
    flags = tuple(filter(None, row[f"{name}_flags"].split(";")))
    return interval_cell(Result(group="", estimand="", flags=flags, **numbers), number, footnotes)


def _figures(view: View) -> list[Figure]:
    parts = forest_parts(view)
    note = (
        "Diamonds: all subjects. Open marks: estimates without an interval. Arrows: limits that "
        "are not reached or lie off the scale. The table gives the counts, and the reason for "
        "each NE."
    )
    return [
        Figure(
            view.figure_name(name),
            _CAPTION + part_of(list(parts), name),
            [note],
            alt="A forest plot of the estimates and intervals of the table of subgroups.",
            draw=partial(forest_plot, view, rows),
        )
        for name, rows in parts.items()
    ]


FOREST = Output("forest", "figure", _CAPTION, _figures)
SUBGROUPS = Output(
    "subgroups", "table", _CAPTION, lambda view: [_table(view)] if view.has("subgroups") else []
)
