"""An analysis's main results, chosen once for every display that quotes them."""

from dataclasses import dataclass

from reportgen.analysis.counts import COUNTS
from reportgen.analysis.findings import Result
from reportgen.analysis.hazards import cox, log_rank
from reportgen.analysis.intervals import INTERVALS
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.text.numbers import count

# All that `headline` reads.
HEADLINE_CALCULATIONS = (COUNTS, INTERVALS, *cox.PROCEDURES, *log_rank.PROCEDURES)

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
    hazard_ratio: Result | None
    test: Result | None

    @property
    def events_of_subjects(self) -> str:
        return f"{count(self.events)} / {count(self.subjects)}"


def headline(view: View, group: str) -> Headline:
    """The comparison is the stratified one if the analysis has strata."""

    def first(estimand: str, **match: object) -> Result | None:
        return next(iter(view.results(estimand, group=group, given="", **match)), None)

    settings, suffix = view.settings, "-stratified" * bool(view.settings.strata)
    subjects, events = (
        view.result(each, group=group, given="").estimate for each in ("subjects", "events")
    )
    return Headline(
        subjects,
        events,
        first(
            "quantile", at=featured_quantile(settings), method=settings.primary, level=view.level
        ),
        first("hazard-ratio", method=settings.main_hazard_method, level=view.level),
        first("equality", method=f"log-rank{suffix}"),
    )


def comparison_words(view: View) -> str:
    """What a headline's hazard ratio and test are, as a sentence."""
    strata = view.settings.strata
    stratified = f", stratified by {view.columns_words(strata)}" * bool(strata)
    limits = " with profile-likelihood limits" * (view.settings.hazard_limits == "profile")
    side = "two-sided" if view.settings.alternative == "two-sided" else "one-sided"
    words = f"Cox hazard ratio{limits} and {side} log-rank test against the reference{stratified}."
    return words + _ALTERNATIVES[view.settings.alternative]
