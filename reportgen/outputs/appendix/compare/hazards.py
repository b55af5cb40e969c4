"""The terms of the log-rank tests and the hazard ratios."""

from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import NE_NOTE, NO_LIMIT, column_key, column_text
from reportgen.outputs.appendix.compare.standard import stratified_note
from reportgen.outputs.document import Heading, Row, Table, heading_row
from reportgen.outputs.groups import against
from reportgen.stats.method import Column
from reportgen.text.notation import typeset
from reportgen.text.numbers import fixed, p_value

_SUMS = (
    Column("observed", "$O$", "events in the group", 0),
    Column("expected", "$E$", "those expected if the hazards are equal"),
    Column("variance", "$V$", "variance of $O − E$"),
)
_FREEDOM = Column("freedom", "df", "degrees of freedom", 0)
_FIT = (
    Column("coefficient", "$β$", "logarithm of the hazard ratio", 4),
    Column("standard_error", "se", "its standard error", 4),
)


def hazards_table(view: View) -> Table:
    rows = []
    table = view.table("log-rank-and-cox")
    for (group, reference), own in table.groupby(["group", "reference"], sort=False):
        rows.append(heading_row(against(view, str(group)) if reference else "All groups"))
        for row in own.to_dict("records"):
            match = {"group": group, "reference": reference}
            test = view.result("equality", method=row["method"], **match)
            sums, fit = ([column_text(view, c, row[c.key]) for c in each] for each in (_SUMS, _FIT))
            if reference:
                method = row["method"].replace("log-rank", "cox")
                ratio = view.results("hazard-ratio", method=method, given="", **match)[0]
                fit.append(p_value(ratio.p_value))
            else:
                sums = fit = [NO_LIMIT] * 3
            outcome = [fixed(test.estimate, 3), fixed(row["freedom"], 0), p_value(test.p_value)]
            label = "Unstratified" if row["method"] == "log-rank" else "Stratified"
            rows.append(Row([label, *sums, *outcome, *fit], indent=True))
    symbols = {
        "Log-rank test": [*(each.symbol for each in _SUMS), "$χ^2$", _FREEDOM.symbol, "$p$"],
        "Cox model": [*(each.symbol for each in _FIT), "Wald $p$"],
    }
    headings = [Heading(typeset(each), above=above) for above in symbols for each in symbols[above]]
    note = column_key([*_SUMS, _FREEDOM, *_FIT])
    if view.settings.strata:
        note += " " + stratified_note(view)
    caption = "Construction: the log-rank tests and hazard ratios"
    return Table(caption, [Heading("", "left"), *headings], rows, [note + " " + NE_NOTE])
