"""MaxCombo: the most extreme of four Fleming-Harrington tests."""

from dataclasses import replace
from math import isnan
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.hazards.arms import Arms, plain_and_stratified
from reportgen.analysis.hazards.log_rank import line_of_test, untestable
from reportgen.analysis.rows import alternative_flags, flagged
from reportgen.stats.families import TESTS
from reportgen.stats.hazards.max_combo import EXPONENTS, MaxCombo, max_combo
from reportgen.text.notation import typeset

if TYPE_CHECKING:
    from reportgen.analysis.stored import View

COMPONENTS = tuple(f"({p},{q})" for p, q in EXPONENTS)
TABLE = "max-combo"


def _max_combo(arms: Arms) -> Findings:
    combined, settings = max_combo(arms.counts), arms.trial.settings
    if isnan(combined.statistic):
        return Findings([untestable(arms)])
    p_value = combined.p_value(settings.alternative)
    row = replace(arms.blank, estimate=combined.statistic, p_value=p_value)
    table = _components(combined).assign(group=row.group, method=row.method)
    return Findings([flagged(row, *alternative_flags(settings))], {TABLE: table})


def _components(combined: MaxCombo) -> pd.DataFrame:
    """Each test's deviate, and its correlation with each test."""
    tested = np.array(COMPONENTS)[~np.isnan(combined.deviates)]
    correlation = pd.DataFrame(combined.correlation, index=tested, columns=tested)
    table = correlation.reindex(index=COMPONENTS, columns=COMPONENTS)
    table.insert(0, "deviate", combined.deviates)
    return table.reset_index(names="test")


def _note(view: "View", row: Result) -> str:
    if view.settings.alternative == "two-sided":
        return typeset("The largest of four statistics; the $p$-value allows for that choice.")
    return typeset(
        "The largest of four statistics. The $p$-value is for the one that lies furthest in the "
        "direction tested, which may be another, and allows for that choice."
    )


PROCEDURES = tuple(
    plain_and_stratified(
        _max_combo,
        applies=lambda settings: "max-combo" in settings.tests,
        asked_by="tests",
        line=line_of_test("MaxCombo", _note),
        identifier="max-combo",
        name="MaxCombo test",
        family=TESTS,
        sources=("lin-2020", "fleming-harrington-1991"),
        definition=(
            "Four log-rank tests with the Fleming–Harrington weights (0,0), (1,0), (0,1) and "
            "(1,1) each give a deviate $Z = U/√V$, and the statistic is the largest $Z^2$. The "
            "$p$-value is the chance of so extreme a deviate under the four tests' joint normal "
            "law, by numerical integration. A one-sided test looks only in its own direction. "
            "Below, $v$ is a time's term of the log-rank variance, and $Ŝ$ the pooled curve."
        ),
        guidance=(
            "It keeps its power whether the effect is early, late or constant. If the curves "
            "cross, it can favour either group."
        ),
        formulas=(
            r"w = \hat S(t-)^p (1 - \hat S(t-))^q, \quad "
            r"\mathrm{corr}(Z_a, Z_b) = \frac{\sum w_a w_b \, v}{\sqrt{V_a V_b}}",
        ),
        stratified={"definition": "MaxCombo with scores and covariances summed over the strata."},
    )
)
