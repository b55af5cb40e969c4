"""The notes of the summary table that no one row brings with it."""

from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import method_link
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
    note = (
        "Each group against the reference, on those two groups alone: group minus reference, or "
        f"group over reference. Hazard ratios are Cox's, with {_TIES[str(settings.ties)]} and "
        f"{limits}.{' Tests are two-sided.' * (settings.alternative == 'two-sided')}"
    )
    if len(view.groups) > 2:
        note += " Nothing is adjusted for the number of comparisons."
    return note


def method_note(view: View) -> Text:
    choice = view.facts.choice
    methods = method_link(ONE_SAMPLE[choice.primary])
    if choice.survival_primary != choice.primary:
        rates = method_link(ONE_SAMPLE[choice.survival_primary])
        methods = typeset("{} for quantiles and {} for rates", methods, rates)
    return typeset(
        "Kaplan–Meier estimates. CI: confidence interval, by the primary method ({}). {} "
        "+: a censored time, or a limit beyond that time.",
        methods,
        view.style.not_estimable_note,
    )
