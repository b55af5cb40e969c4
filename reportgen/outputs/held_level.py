"""Whether the primary method held its level in simulated trials like this one."""

from dataclasses import dataclass
from functools import lru_cache
from math import isnan, nan
from typing import Any, Literal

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
        """For a table's cell: `Held (95%)`, `Fell short (88%)` or `No figure`."""
        share = "" if isnan(self.coverage) else f" ({fixed(100 * self.coverage, 0)}%)"
        return self.verdict.capitalize() + share


HELD_NOTE = (
    "Held: in simulated trials like this one, the primary interval missed the true value no more "
    "often than its level allows, in all and on each side, within the simulation's error. In "
    "brackets, how often it covered the true value."
)
# A footnote for each `HeldLevel.reason`.
HELD_REASONS = {
    "not simulated": "This was not simulated.",
    "beyond follow-up": "It lies beyond follow-up, so it cannot be simulated.",
    "too few events": f"Fewer than {FEWEST_EVENTS} events come before this landmark.",
    "lower limit": "The lower limit was too often above the true value.",
    "upper limit": "The upper limit was too often below the true value.",
}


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


@lru_cache(maxsize=1)  # Page one asks for every group and landmark of an analysis in turn.
def _primary_rows(view: View) -> dict[tuple[str, str, float, str], dict[Any, Any]]:
    if not view.has(COVERAGE):
        return {}
    table, choice = view.table(COVERAGE), view.facts.choice
    rows = table[table["method"].isin([choice.primary, choice.survival_primary])].to_dict("records")
    return {(row["scenario"], row["estimand"], row["at"], row["method"]): row for row in rows}


def held_level(view: View, group: str, estimand: str, at: float) -> HeldLevel:
    """`estimand` is `quantile`, with p for `at`, or `survival`, with a landmark."""
    if reason := why_no_figure(group_facts(view).get(group), estimand, at):
        return HeldLevel("no figure", reason=reason)
    row = _primary_rows(view).get((group, estimand, at, primary_method(view, estimand)))
    if row is None or isnan(row["coverage"]):
        return HeldLevel("no figure", reason="not simulated")
    coverage = row["coverage"]
    overall, low, high = (bool(row[f"{name}_marked"]) for name in RATES)
    if overall:
        return HeldLevel("fell short", coverage)
    if low or high:
        return HeldLevel("fell short", coverage, "lower limit" if low else "upper limit")
    return HeldLevel("held", coverage)
