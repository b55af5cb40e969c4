"""The fit statistics and global tests of the adjusted Cox models."""

import math
from typing import Any

from reportgen.analysis.hazards.adjusted import FIT_TABLE, GLOBAL_TESTS, PROCEDURES
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.document import Heading, Row, Table, heading_row
from reportgen.outputs.groups import against, compared
from reportgen.text.notation import typeset

_TITLE = "Fit of the adjusted Cox model"
_STATISTICS = {
    "null_deviance": "−2 log $L$, no terms",
    "deviance": "−2 log $L$",
    "aic": "AIC",
    "sbc": "SBC",
}
_TESTS = dict(zip(GLOBAL_TESTS, ("Likelihood ratio", "Score", "Wald"), strict=True))
_NOTE = (
    "$L$: the partial likelihood; df: the number of coefficients. AIC adds 2 for each coefficient "
    "to −2 log $L$, and SBC the logarithm of the number of events. The tests are two-sided."
)


def _tables(view: View) -> list[Table]:
    if not view.has(FIT_TABLE):
        return []
    models = [each for each in PROCEDURES[:2] if view.settings.strata or not each.stratified]
    labels = (*(typeset(each) for each in _STATISTICS.values()), "df")
    tests = typeset("Test that all coefficients are 0, $χ^2$ ($p$)")
    headings = [Heading("Model", "left"), *map(Heading, labels)]
    headings += [Heading(name, above=tests) for name in _TESTS.values()]
    rows = []
    for group in compared(view):
        rows.append(heading_row(against(view, group)))
        for model in models:
            (fit,) = view.table(FIT_TABLE, group=group, method=model.identifier).to_dict("records")
            label = "Stratified" if model.stratified else "Unstratified"
            rows.append(Row([label, *_cells(view, fit)], indent=True))
    notes = [typeset(_NOTE)]
    if view.table(FIT_TABLE)["deviance"].isna().any():
        notes[0] += " There are no figures for a model with a coefficient that is not finite."
    return [Table(_TITLE, headings, rows, notes)]


def _cells(view: View, fit: dict[Any, Any]) -> list[str]:
    style = view.style
    cells = [*(style.fixed(fit[key], 3) for key in _STATISTICS), style.fixed(fit["freedom"], 0)]
    for test in _TESTS:
        p_value = "" if math.isnan(fit[test]) else f" ({style.p_value(fit[f'{test}_p'])})"
        cells.append(style.fixed(fit[test], 3) + p_value)
    return cells


MODEL_FIT = AppendixOutput(
    "model-fit", "table", _TITLE, _tables, lambda settings: bool(settings.adjust)
)
