"""The log-rank tests that weigh early or late events more. A new weight is one entry here."""

from reportgen.analysis.findings import Findings, parameters_of
from reportgen.analysis.hazards.arms import Arms, plain_and_stratified
from reportgen.analysis.hazards.log_rank import (
    COLUMNS,
    STRATIFIED,
    line_of_test,
    weighted_outcome,
    weighted_test,
)
from reportgen.stats.families import TESTS
from reportgen.stats.hazards import log_rank as weights
from reportgen.study.model import Analysis


def _exponents(settings: Analysis) -> list[str]:
    """Those of each Fleming-Harrington test that the study names, as `(1,0)`."""
    named = [each for each in settings.tests if each.startswith("fleming-harrington(")]
    return [parameters_of(each) for each in named]


def _fleming_harrington(arms: Arms) -> Findings:
    found = Findings()
    for exponents in _exponents(arms.trial.settings):
        weight = weights.fleming_harrington(*map(float, exponents.strip("()").split(",")))
        method = arms.blank.method.replace("(p,q)", exponents)
        found += weighted_outcome(weight, arms.labelled(method=method))
    return found


PROCEDURES = (
    *weighted_test(
        "wilcoxon",
        "Gehan–Wilcoxon",
        weights.wilcoxon,
        sources=("gehan-1965",),
        definition="The log-rank test with the weight $w = r$, the number at risk in both groups.",
        guidance="It stresses early events, by weights that also depend on the censoring.",
    ),
    *weighted_test(
        "tarone-ware",
        "Tarone–Ware",
        weights.tarone_ware,
        sources=("tarone-ware-1977",),
        definition="The log-rank test with the weight $w = √r$.",
        guidance="It stresses early events less than the Gehan–Wilcoxon test does.",
    ),
    *weighted_test(
        "peto-peto",
        "Peto–Peto",
        weights.peto_peto,
        sources=("peto-peto-1972",),
        definition="The log-rank test weighted by Peto's estimate of the pooled curve, as in SAS.",
        guidance="It stresses early events, whatever the censoring.",
        formulas=(r"w(t) = \prod_{t_j \le t} \left(1 - \frac{d_j}{r_j + 1}\right)",),
    ),
    *weighted_test(
        "modified-peto-peto",
        "Modified Peto–Peto",
        weights.modified_peto_peto,
        sources=("peto-peto-1972", "andersen-1982"),
        definition="The log-rank test with Peto and Peto's weight, lowered when few are at risk.",
        guidance="It differs little from the Peto–Peto test.",
        formulas=(
            r"w(t) = \frac{r}{r + 1} \prod_{t_j \le t} \left(1 - \frac{d_j}{r_j + 1}\right)",
        ),
    ),
    *plain_and_stratified(
        _fleming_harrington,
        overall=True,
        applies=lambda settings: bool(_exponents(settings)),
        line=line_of_test("Fleming–Harrington (p,q)"),
        identifier="fleming-harrington(p,q)",
        name="Fleming–Harrington (p,q) test",
        family=TESTS,
        sources=("fleming-harrington-1991",),
        definition=(
            "The log-rank test weighted by powers of the Kaplan–Meier curve of both groups "
            "together, taken just before each time."
        ),
        guidance="(1,0) stresses early events, (0,1) late ones and (1,1) those between.",
        formulas=(r"w(t) = \hat S(t-)^p \, (1 - \hat S(t-))^q",),
        columns=COLUMNS,
        stratified={"definition": STRATIFIED},
        asked_by="tests",
    ),
)
