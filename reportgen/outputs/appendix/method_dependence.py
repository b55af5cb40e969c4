"""For page one: a row for each analysis, on whether its conclusion depends on the method."""

from collections.abc import Sequence

from reportgen.analysis.procedure import has_competing
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.analysis.verdicts import verdicts
from reportgen.outputs.appendix.agreement import OPEN_ENDED, agreement_of
from reportgen.outputs.appendix.cells import NO_LIMIT
from reportgen.outputs.appendix.comparison_agreement import shared_findings
from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import compared
from reportgen.text.inline import Text
from reportgen.text.numbers import quantile_name

TITLE = "Does the conclusion depend on the method?"
_CHANGE = "Largest change in a limit"
_CHANGE_NOTE = "Change: from the primary method's confidence limit to any other method's."
_HELD_NOTE = "Held: covered the true value as often as they should in simulated trials."
_COMPARISONS_NOTE = (
    "Comparisons: of the quantities that several methods compare between the groups, those in "
    "which all find a difference or none does."
)


def _columns(views: Sequence[View]) -> list[tuple[Heading, str]]:
    """Each heading, and what the note says of it."""
    name, *others = {quantile_name(featured_quantile(view.settings)) for view in views}
    return [
        (Heading("Quantile" if others else name.capitalize(), "centre", _CHANGE), _CHANGE_NOTE),
        (Heading("Rate", "centre", _CHANGE), _CHANGE_NOTE),
        (Heading("Primary intervals that held their level", "centre"), _HELD_NOTE),
        (Heading("Comparisons on which all methods agree", "centre"), _COMPARISONS_NOTE),
        (
            Heading("Verdicts on which all methods agree", "centre"),
            "Verdicts: on goals and margins.",
        ),
    ]


def dependence_table(views: Sequence[View]) -> Table | None:
    """Without the columns that no analysis fills; None if that is all of them."""
    footnotes, columns = Footnotes(), _columns(views)
    cells = [_cells(view, footnotes) for view in views]
    filled = [index for index in range(len(columns)) if any(own[index].text for own in cells)]
    if not filled:
        return None
    rows: list[Row] = []
    for population in dict.fromkeys(view.settings.population_title for view in views):
        rows += [heading_row(population)] if population else []
        for view, own in zip(views, cells, strict=True):
            if view.settings.population_title == population:
                shown = (own[index] if own[index].text else NO_LIMIT for index in filled)
                name = view.settings.title or str(view.settings.name)
                rows.append(Row([name, *shown], indent=bool(population)))
    headings = [Heading("Analysis", "left"), *(columns[index][0] for index in filled)]
    key = dict.fromkeys(columns[index][1] for index in filled)
    dashes = [f"{NO_LIMIT}: does not apply."] * any(NO_LIMIT in row.cells for row in rows)
    note = Text(" ").join([*key, *dashes, *footnotes.notes()])
    return Table(TITLE, headings, rows, [note])


def _cells(view: View, footnotes: Footnotes) -> list[Cell]:
    findings = [same for group in compared(view) for same in shared_findings(view, group).values()]
    unanimous = [
        len(set(each.by_method.values())) == 1 for each in verdicts(view) if len(each.by_method) > 1
    ]
    return [*_of_one_group(view, footnotes), _share(findings), _share(unanimous)]


def _of_one_group(view: View, footnotes: Footnotes) -> list[Cell]:
    if has_competing(view.settings):
        return [Cell()] * 3
    found = agreement_of(view)
    marks = footnotes.mark(OPEN_ENDED) if found.open_ended and found.quantile_change else ""
    return [Cell(found.quantile_change, marks), Cell(found.rate_change), _share(found.held)]


def _share(outcomes: Sequence[bool]) -> Cell:
    return Cell(f"{sum(outcomes)} of {len(outcomes)}" if outcomes else "")
