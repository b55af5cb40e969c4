"""An analysis's main results, chosen once for every display that quotes them."""

from dataclasses import dataclass, replace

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
from reportgen.analysis.main_comparison import main_ratio, main_test
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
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
        first("hazard-ratio", method=main_ratio(settings).method, level=view.level),
        first("equality", method=main_test(settings).method),
    )


def comparison_words(view: View) -> str:
    """What a headline's hazard ratio and test are, as a sentence."""
    strata = view.settings.strata
    stratified = f", stratified by {view.columns_words(strata)}" * bool(strata)
    ratio, test = main_ratio(view.settings), main_test(view.settings)
    side = "two-sided" if view.settings.alternative == "two-sided" else "one-sided"
    both = f"{ratio.words} hazard ratio{ratio.limits} and {side} {test.words}"
    plain = ", without covariates" * bool(view.settings.adjust)
    sentence = f"{both} against the reference{stratified}{plain}."
    return sentence + _ALTERNATIVES[view.settings.alternative]
