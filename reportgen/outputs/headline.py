"""An analysis's main results, chosen once for every display that quotes them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from reportgen.analysis.counts import COUNTS
from reportgen.analysis.findings import Result
from reportgen.analysis.hazards import cox, log_rank
from reportgen.analysis.incidence.comparisons import (
    FINE_GRAY,
    FINE_GRAY_STRATIFIED,
    GRAY,
    GRAY_STRATIFIED,
)
from reportgen.analysis.incidence.cumulative import AALEN_JOHANSEN, INCIDENCE
from reportgen.analysis.intervals import INTERVALS
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.study.model import Analysis
from reportgen.text.numbers import count

# All that `headline` reads.
HEADLINE_CALCULATIONS = (
    COUNTS,
    INTERVALS,
    *cox.PROCEDURES,
    *log_rank.PROCEDURES,
    AALEN_JOHANSEN,
    GRAY,
    GRAY_STRATIFIED,
    FINE_GRAY,
    FINE_GRAY_STRATIFIED,
)

_SIDE_FLAGS = ("p-better", "p-worse")
_ALTERNATIVES = {
    "two-sided": "",
    "better": " The test is for fewer events than in the reference.",
    "worse": " The test is for more events than in the reference.",
}


@dataclass(frozen=True)
class Headline:
    """One group's. The reference, or a group on its own, has no comparison."""

    subjects: float
    events: float
    median: Result | None  # none where events compete
    incidence: Result | None  # only then, and at the `main_landmark`
    hazard_ratio: Result | None
    test: Result | None

    @property
    def events_of_subjects(self) -> str:
        return f"{count(self.events)} / {count(self.subjects)}"


class ComparisonNames(NamedTuple):
    """What the main hazard ratio and test are called."""

    model: str
    test: str
    ratio_heading: str
    test_heading: str


def main_comparison(settings: Analysis) -> ComparisonNames:
    if settings.competing_values:
        return ComparisonNames("Fine–Gray", "Gray test", "Fine–Gray ratio", "Gray test")
    return ComparisonNames("Cox", "log-rank test", "Hazard ratio", "Log-rank")


def main_landmark(view: View) -> float | None:
    """The study's last landmark."""
    return max(view.settings.at or (), default=None)


def headline(view: View, group: str) -> Headline:
    """The comparison is the stratified one if the analysis has strata."""

    def first(estimand: str, **match: object) -> Result | None:
        for row in view.results(estimand, group=group, given="", **match):
            # `comparison_words` gives the side of the test, once for all the groups.
            return replace(row, flags=tuple(f for f in row.flags if f not in _SIDE_FLAGS))
        return None

    settings = view.settings
    subjects, events = (
        view.result(each, group=group, given="").estimate for each in ("subjects", "events")
    )
    return Headline(
        subjects,
        events,
        first(
            "quantile", at=featured_quantile(settings), method=settings.primary, level=view.level
        ),
        first(INCIDENCE, at=main_landmark(view), level=view.level),
        first("hazard-ratio", method=settings.main_hazard_method, level=view.level),
        first("equality", method=settings.main_test_method),
    )


def comparison_words(view: View) -> str:
    """What a headline's hazard ratio and test are, as a sentence."""
    strata = view.settings.strata
    stratified = f", stratified by {view.columns_words(strata)}" * bool(strata)
    names, profile = main_comparison(view.settings), "-profile" in view.settings.main_hazard_method
    limits = " with profile-likelihood limits" * profile
    side = "two-sided" if view.settings.alternative == "two-sided" else "one-sided"
    both = f"{names.model} hazard ratio{limits} and {side} {names.test}"
    plain = ", without covariates" * bool(view.settings.adjust)
    sentence = f"{both} against the reference{stratified}{plain}."
    return sentence + _ALTERNATIVES[view.settings.alternative]
