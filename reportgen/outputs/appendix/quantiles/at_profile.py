"""Each group's own median at the covariate profiles."""

from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.registry import PROCEDURES
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import interval_cell, method_link, signs_note
from reportgen.outputs.appendix.comparison_words import two_sided
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.appendix.quantiles.profiles import profile_words, profiles
from reportgen.outputs.document import Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import group_name
from reportgen.text.numbers import quantile_name


def _tables(view: View) -> list[Table]:
    p, footnotes, rows = featured_quantile(view.settings), Footnotes(), []
    results = [row for row in view.results("quantile", at=p, level=view.level) if row.given]
    if not results:
        return []
    for given, profile in profiles(view).items():
        rows.append(heading_row(f"At {profile_words(view, profile)}"))
        for group in view.groups:
            own = (row for row in results if (row.group, row.given) == (group, given))
            cells = [interval_cell(row, view.time, footnotes, "two-sided") for row in own]
            rows.append(Row([group_name(view, group), *cells], indent=True))
    methods = dict.fromkeys(row.method for row in results)
    headings = [Heading(method_link(PROCEDURES[each]), "centre") for each in methods]
    note = (
        f"{view.in_unit('Estimate')} and {two_sided(view, view.level)}: the times at which the "
        f"group's curve for such a subject does not differ from {1 - p:g} by more than its "
        f"standard error allows.{signs_note(view, rows, ' ')}"
    )
    if len(view.groups) > 2:
        note += " The stratified model here is of all the groups; the comparisons fit each pair."
    caption = f"Each group's {quantile_name(p)}, given the covariates"
    return [Table(caption, [Heading("", "left"), *headings], rows, [note, *footnotes.notes()])]


AT_PROFILE = AppendixOutput(
    "conditional-quantiles",
    "table",
    "Each group's median, given the covariates",
    _tables,
    otherwise="Neither of Chen and Chang's two main methods was computed.",
)
