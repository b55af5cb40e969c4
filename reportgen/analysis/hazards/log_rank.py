"""The log-rank test, and how any weight makes a procedure of it."""

from collections.abc import Iterator
from functools import partial
from math import isnan
from typing import TYPE_CHECKING, Any

from reportgen.analysis.findings import Findings, Result, parameters_of
from reportgen.analysis.hazards.arms import Arms, plain_and_stratified
from reportgen.analysis.procedure import Line, Procedure, Words
from reportgen.analysis.rows import flagged, with_alternative, with_test
from reportgen.stats.families import TESTS
from reportgen.stats.hazards.log_rank import Weight, equal, log_rank
from reportgen.stats.method import Column

if TYPE_CHECKING:
    from reportgen.analysis.stored import View

COLUMNS = (
    Column("observed", "$O$", "events in the group", 0),
    Column("expected", "$E$", "those expected if the hazards are equal"),
    Column("score", "$U$", "sum of observed less expected events, with the test's weights"),
    Column("variance", "$V$", "its variance; the result is $χ^2 = U^2/V$"),
    Column("freedom", "df", "degrees of freedom", 0),
)


def weighted_outcome(weight: Weight, arms: Arms) -> Findings:
    sums = log_rank(arms.counts, weight)
    test = sums.test
    terms: dict[str, float] = {"freedom": test.freedom[0]}
    if arms.count == 2:
        if weight is equal:
            terms |= {"observed": sums.observed[1], "expected": sums.expected[1]}
        terms |= {"score": sums.observed[1] - sums.expected[1], "variance": sums.covariance[1, 1]}
    if isnan(test.statistic[0]):
        return Findings().add(untestable(arms), terms)
    row = with_test(arms.blank, test)
    if arms.count == 2:
        row = with_alternative(row, sums.deviate, arms.trial.settings)
    return Findings().add(row, terms)


def untestable(arms: Arms) -> Result:
    """The row of a test without variance, with the reason."""
    if not arms.kept.any():
        return flagged(arms.blank, "no-subjects")
    if not arms.counts.events.any():
        return flagged(arms.blank, "no-events")
    plain = log_rank(arms.counts).covariance.any()
    return flagged(arms.blank, "no-weight" if plain else "no-overlap")


def line_of_test(label: str, note: Words = "") -> Line:
    def worded(view: "View", row: Result) -> str:
        return label.replace("(p,q)", parameters_of(row.method))

    return Line(part="tests", estimand="equality", label=worded, shape="test", note=note)


def weighted_test(identifier: str, label: str, weight: Weight, **words: Any) -> Iterator[Procedure]:
    """A log-rank test with this weight, for a study that names it in `tests`."""
    return plain_and_stratified(
        partial(weighted_outcome, weight),
        overall=True,
        applies=lambda settings: identifier in settings.tests,
        line=line_of_test(label),
        identifier=identifier,
        name=f"{label} test",
        family=TESTS,
        columns=COLUMNS,
        stratified={"definition": STRATIFIED},
        asked_by="tests",
        **words,
    )


STRATIFIED = "Each stratum has its own weights; the scores add, and so do their variances."

PROCEDURES = tuple(
    plain_and_stratified(
        partial(weighted_outcome, equal),
        overall=True,
        line=line_of_test("Log-rank"),
        identifier="log-rank",
        name="Log-rank test",
        family=TESTS,
        sources=("mantel-1966",),
        definition=(
            "At each event time, the group's events $d_1$ are set against those expected if the "
            "$d$ events fell on the groups in proportion to their numbers at risk. Every time has "
            "the weight $w$ = 1. For three or more groups together, $U$ is a vector and $V$ its "
            "covariance matrix."
        ),
        guidance="It is most powerful under proportional hazards, and weak if the curves cross.",
        formulas=(
            r"U = \sum w \left(d_1 - \frac{d \, r_1}{r}\right), \quad "
            r"V = \sum w^2 \, \frac{r_1 r_0 \, d \, (r - d)}{r^2 (r - 1)}, \quad "
            r"\chi^2 = U^T V^{-1} U",
        ),
        columns=COLUMNS,
        stratified={"definition": "The log-rank test with $U$ and $V$ summed over the strata."},
    )
)
