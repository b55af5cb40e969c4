"""The notes of the summary table that no one row brings with it."""

from collections.abc import Sequence

from reportgen.analysis.incidence.cumulative import AALEN_JOHANSEN
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import method_link
from reportgen.outputs.document import Cell, Row
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.inline import Text
from reportgen.text.notation import typeset

_TIES = {
    "breslow": "Breslow's rule for ties",
    "efron": "Efron's rule for ties",
    "exact": "the exact likelihood for ties",
    "discrete": "the discrete likelihood for ties",
}


def comparison_note(view: View) -> str:
    settings = view.settings
    limits = "Wald's interval" + " unless marked" * (settings.hazard_limits == "profile")
    kind = "Cause-specific hazard" if settings.competing_values else "Hazard"
    note = (
        "Each group against the reference, on those two groups alone: group minus reference, or "
        f"group over reference. {kind} ratios are Cox's, with {_TIES[str(settings.ties)]} and "
        f"{limits}.{' Tests are two-sided.' * (settings.alternative == 'two-sided')}"
    )
    if settings.competing_values:
        note += (
            " Fine–Gray ratios and Gray's test compare the cumulative incidence; the "
            "cause-specific ones censor a subject at a competing event."
        )
    if len(view.groups) > 2:
        note += " Nothing is adjusted for the number of comparisons."
    return note


def method_note(view: View, rows: Sequence[Row]) -> Text:
    """How the estimates were made, and what those signs mean that the rows have."""
    cells = [cell.text for row in rows for cell in row.cells[1:] if isinstance(cell, Cell)]
    sentences = [_estimates(view)]
    if any(view.style.not_estimable in text for text in cells):
        sentences.append(Text(view.style.not_estimable_note))
    if any("+" in text for text in cells):
        beyond = "" if view.settings.competing_values else ", or a limit beyond that time"
        sentences.append(Text(f"+: a censored time{beyond}."))
    return Text(" ").join(sentences)


def _estimates(view: View) -> Text:
    if view.settings.competing_values:
        sentence = "{}, with log-log limits. CI: confidence interval."
        return typeset(sentence, method_link(AALEN_JOHANSEN))
    choice = view.facts.choice
    methods = method_link(ONE_SAMPLE[choice.primary])
    if choice.survival_primary != choice.primary:
        rates = method_link(ONE_SAMPLE[choice.survival_primary])
        methods = typeset("{} for quantiles and {} for rates", methods, rates)
    sentence = "Kaplan–Meier estimates. CI: confidence interval, by the primary method ({})."
    return typeset(sentence, methods)
