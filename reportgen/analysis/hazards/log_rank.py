"""The log-rank test."""

from math import isnan

from reportgen.analysis.findings import Findings
from reportgen.analysis.hazards.arms import Arms, plain_and_stratified
from reportgen.analysis.procedure import Line
from reportgen.analysis.rows import not_estimable, with_interval, with_test
from reportgen.stats.families import TESTS
from reportgen.stats.hazards.log_rank import log_rank
from reportgen.stats.method import Column

COLUMNS = (
    Column("observed", "$O$", "events in the group", 0),
    Column("expected", "$E$", "those expected if the hazards are equal"),
    Column("variance", "$V$", "variance of $O − E$"),
    Column("freedom", "df", "degrees of freedom", 0),
)


def _log_rank(arms: Arms) -> Findings:
    found = Findings()
    if not arms.strata:
        return found.add(with_interval(arms.blank, not_estimable("no-subjects")), {})
    sums = log_rank(arms.strata, arms.count)
    test = sums.test
    terms: dict[str, float] = {"freedom": test.freedom[0]}
    if arms.count == 2:
        terms["observed"], terms["expected"] = sums.observed[0, 1], sums.expected[0, 1]
        terms["variance"] = sums.covariance[0, 1, 1]
    if isnan(test.statistic[0]):
        reason = "no-overlap" if sums.observed.any() else "no-events"
        return found.add(with_interval(arms.blank, not_estimable(reason)), terms)
    return found.add(with_test(arms.blank, test), terms)


LOG_RANK, LOG_RANK_STRATIFIED = PROCEDURES = tuple(
    plain_and_stratified(
        _log_rank,
        overall=True,
        line=Line(part="tests", estimand="equality", label="Log-rank", shape="test"),
        identifier="log-rank",
        name="Log-rank test",
        family=TESTS,
        sources=("mantel-1966",),
        definition=(
            "Observed events $O$ against those expected, $E$, if each event time's events fell on "
            "the groups in proportion to their numbers at risk; $V$ is the hypergeometric "
            "covariance. A group is tested against the reference on those two groups alone."
        ),
        guidance="Most powerful under proportional hazards; weak when the curves cross.",
        formulas=(r"\chi^2 = (O - E)^T V^{-1} (O - E)",),
        columns=COLUMNS,
        stratified={
            "definition": "The log-rank test with $O$, $E$ and $V$ each summed over the strata."
        },
    )
)
