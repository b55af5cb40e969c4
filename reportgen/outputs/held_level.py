"""Whether the primary method held its level in simulated trials like this one."""

from dataclasses import dataclass
from math import isnan, nan
from typing import Literal

from reportgen.analysis.coverage import COVERAGE, GroupFacts
from reportgen.analysis.stored import View
from reportgen.simulate.fitted import FEWEST_EVENTS
from reportgen.text.numbers import fixed

RATES = ("coverage", "error_low", "error_high")


@dataclass(frozen=True)
class HeldLevel:
    verdict: Literal["held", "fell short", "no figure"]
    coverage: float = nan
    reason: str = ""  # why there is no figure, or which limit alone fell short

    def __str__(self) -> str:
        """For a table's cell: `Held (95%)`, `Fell short (88%)` or `No figure (few events)`."""
        share = "" if isnan(self.coverage) else f"{fixed(100 * self.coverage, 0)}%"
        return f"{self.verdict.capitalize()} ({', '.join(filter(None, [share, self.reason]))})"


HELD_NOTE = (
    "Held: in simulated trials like this one, the primary interval missed the true value no more "
    "often than its level allows, in all and on each side, within the simulation's error. In "
    "brackets, how often it held the true value. A landmark with fewer than "
    f"{FEWEST_EVENTS} events before it gets no figure."
)


def group_facts(view: View) -> dict[str, GroupFacts]:
    """By group; empty if the analysis has no coverage part."""
    stored = view.facts.details.get(COVERAGE, {})
    return {group: GroupFacts(**each) for group, each in stored.items()}


def primary_method(view: View, estimand: str) -> str:
    choice = view.facts.choice
    return choice.primary if estimand == "quantile" else choice.survival_primary


def why_no_figure(facts: GroupFacts | None, estimand: str, at: float) -> str:
    """In two or three words; empty if nothing in the data stands against a figure."""
    if facts is None or facts.left_out:
        return "not simulated"
    if estimand == "quantile":
        return "beyond follow-up" * facts.extrapolated
    return "too few events" * (at in facts.early) or "beyond follow-up" * (at in facts.late)


def held_level(view: View, group: str, estimand: str, at: float) -> HeldLevel:
    """`estimand` is `quantile`, with p for `at`, or `survival`, with a landmark."""
    if reason := why_no_figure(group_facts(view).get(group), estimand, at):
        return HeldLevel("no figure", reason=reason)
    match = {"scenario": group, "estimand": estimand, "method": primary_method(view, estimand)}
    rows = view.table(COVERAGE, at=at, **match).to_dict("records") if view.has(COVERAGE) else []
    if not rows or isnan(rows[0]["coverage"]):
        return HeldLevel("no figure", reason="not simulated")
    coverage = rows[0]["coverage"]
    overall, low, high = (bool(rows[0][f"{name}_marked"]) for name in RATES)
    if overall:
        return HeldLevel("fell short", coverage)
    if low or high:
        return HeldLevel("fell short", coverage, "lower limit" if low else "upper limit")
    return HeldLevel("held", coverage)
