"""What the appendix says ahead of the comparisons between groups."""

from collections.abc import Sequence

from reportgen.analysis.quantiles.theory import MINIMUM_DISPERSION
from reportgen.analysis.registry import PROCEDURES
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.output import Prose
from reportgen.outputs.document import Block, Paragraph
from reportgen.outputs.groups import reference
from reportgen.stats.quantiles.pair import PAIR_METHODS

_DISPERSION = (
    "A minimum-dispersion interval, such as Su–Wei, holds each difference that fits both curves "
    "at some pair of times."
)
_SEARCHES = {
    "all-times": "All times are tried, so a limit itself lies just outside the interval.",
    "event-times": (
        "Only event times are tried, which gives shorter intervals than trying all times. The "
        "limits belong to the interval."
    ),
    "reference-event-times": (
        "Only the reference's event times are tried, so the interval depends on which group is "
        "the reference. An upper limit itself lies just outside the interval."
    ),
}


def comparison_notation(views: Sequence[View]) -> list[Block]:
    """For the methods section, ahead of the comparisons' definitions."""
    if all(len(view.groups) == 1 for view in views):
        return []
    text = (
        "In a comparison the subscript 1 marks the group and 0 the reference. Each uses the "
        "subjects of those two groups alone, and is two-sided unless its table says otherwise."
    )
    return [Paragraph(text)]


def _introduction(view: View) -> list[Paragraph]:
    text = (
        f"The reference is {view.group_phrase(reference(view))}. A difference is the group minus "
        "the reference, and a ratio the group over the reference"
    )
    if view.settings.competing_values:
        return [Paragraph(f"{text}. The Cox models and their checks are cause-specific.")]
    text += (
        ", so a positive difference or a ratio of times above 1 means a longer time to the event."
    )
    details = view.facts.details
    if any(MINIMUM_DISPERSION in PROCEDURES[each].theory for each in details["comparisons"]):
        text += f" {_DISPERSION} {_SEARCHES[view.settings.search]}"
    reasons: dict[str, list[str]] = {}
    for method, reason in details["left_out"].items():
        kernel = PAIR_METHODS.get(method)
        if kernel and kernel.model and not view.settings.covariates and not view.settings.methods:
            continue  # Nothing in the study points to it.
        reasons.setdefault(reason, []).append(PROCEDURES[method].name)
    notes = [_not_computed(names, reason) for reason, names in reasons.items()]
    return [Paragraph(text), *([Paragraph(" ".join(notes))] if notes else [])]


def _not_computed(names: list[str], reason: str) -> str:
    if len(names) > 1 and reason.startswith("It "):
        reason = "Each" + reason.removeprefix("It")
    return f"Not computed: {'; '.join(names)}. {reason}"


def obstacle(view: View) -> str:
    return "" if len(view.groups) > 1 else "The data hold one group only."


INTRODUCTION = Prose(_introduction)
