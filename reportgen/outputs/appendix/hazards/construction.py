"""The terms of MaxCombo and of the tests of interaction, which one row each cannot hold."""

import math

from reportgen.analysis.hazards import interaction, max_combo
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import against, compared
from reportgen.text.notation import typeset
from reportgen.text.numbers import count

_MAX_COMBO = "Construction: MaxCombo"
_INTERACTION = "Construction: tests of interaction"


def _max_combo(view: View) -> list[Table]:
    if not view.has(max_combo.TABLE):
        return []
    rows, style = [], view.style
    for result in view.results("equality"):
        tests = view.table(max_combo.TABLE, group=result.group, method=result.method)
        if tests.empty:
            continue
        stratified = ", stratified" * (result.method != max_combo.PROCEDURES[0].identifier)
        numbers = style.statistic(result.estimate), style.p_relation(result.p_value)
        name = against(view, result.group) + stratified
        rows.append(heading_row(typeset("{}: largest $Z^2$ = {}, $p$ {}", name, *numbers)))
        for test in tests.to_dict("records"):
            cells = [style.fixed(test[key], 4) for key in ("deviate", *max_combo.COMPONENTS)]
            rows.append(Row([f"Fleming–Harrington {test['test']}", *cells], indent=True))
    headings = [
        Heading("Weight", "left"),
        Heading(typeset("$Z$")),
        *(Heading(each, above="Correlation with") for each in max_combo.COMPONENTS),
    ]
    side = {"two-sided": "furthest from 0", "better": "lowest", "worse": "highest"}
    note = typeset(
        "$Z$ is negative if the group has fewer events than expected. The $p$-value is that of the "
        "$Z$ that is {}, under the normal law with these correlations.",
        side[view.settings.alternative],
    )
    return [Table(_MAX_COMBO, headings, rows, [note])]


def _interaction(view: View) -> list[Table]:
    footnotes, rows, style = Footnotes(), [], view.style
    for group in compared(view):
        rows.append(heading_row(against(view, group)))
        for terms in view.table(interaction.TABLE, group=group).to_dict("records"):
            result = view.result(interaction.ESTIMAND, group=group, given=terms["given"])
            cells: list[Cell | str] = [
                *(style.fixed(terms[key], 3) for key in ("common", "separate")),
                style.not_estimable if math.isnan(result.estimate) else count(terms["freedom"]),
                Cell(style.statistic(result.estimate), footnotes.flags(result.flags)),
                style.p_value(result.p_value),
            ]
            rows.append(Row([view.label(terms["given"]), *cells], indent=True))
    symbols = ("$ℓ_0$", "$ℓ_1$", "df", "$χ^2$", "$p$")
    headings = [Heading("", "left"), *(Heading(typeset(each)) for each in symbols)]
    note = typeset(
        "$ℓ_0$, $ℓ_1$: log partial likelihood with one hazard ratio, and with one for each "
        "subgroup; df: degrees of freedom; $χ^2 = 2(ℓ_1 − ℓ_0)$."
    )
    return [Table(_INTERACTION, headings, rows, [note, *footnotes.notes()])]


MAX_COMBO = AppendixOutput(
    "construction-max-combo",
    "table",
    _MAX_COMBO,
    _max_combo,
    lambda settings: "max-combo" in settings.tests,
    "MaxCombo cannot be computed from these data.",
)
INTERACTION = AppendixOutput(
    "construction-interaction",
    "table",
    _INTERACTION,
    _interaction,
    lambda settings: bool(settings.subgroups),
)
