"""The rows of a hazard ratio: one for each level, and one for the margin."""

from dataclasses import replace
from math import inf, isfinite, log, nan

import numpy as np

from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.hazards.arms import Arms
from reportgen.analysis.hypotheses import MARGIN, with_verdict
from reportgen.analysis.rows import flagged, with_alternative
from reportgen.stats.arrays import normal_critical
from reportgen.stats.hazards.ratio import LogRatio, Profile
from reportgen.stats.hazards.significance import normal_p
from reportgen.stats.method import Column

COLUMNS = (
    Column("coefficient", "$β$", "logarithm of the hazard ratio", 4),
    Column("standard_error", "se", "its standard error", 4),
)
PROFILE_COLUMNS = (
    *COLUMNS,
    Column("highest", "$ℓ(β)$", "the highest log partial likelihood"),
    Column("null", "$ℓ(0)$", "the highest with a hazard ratio of 1"),
)


def ratio_rows(arms: Arms, ratio: LogRatio | str) -> Findings:
    """`ratio` is what the model says, or the flag that tells why it says nothing."""
    found, settings = Findings(), arms.trial.settings
    rows = [replace(arms.blank, level=level) for level in settings.levels]
    tested = settings.margin is not None and not arms.blank.given
    if isinstance(ratio, str):
        found.add(flagged(rows[0], ratio), {})
        if tested:
            rows.append(_margin_blank(arms))
        found.results += [flagged(row, ratio) for row in rows[1:]]
        return found

    deviate, terms = ratio.deviate(0), _terms(ratio)
    for row in rows:
        z = normal_critical(row.level)
        row = _with_limits(row, ratio, ratio.limit(-z), ratio.limit(z))
        found.add(with_alternative(row, deviate, settings), terms)
    if tested:
        found.results.append(_against_margin(arms, ratio))
    return found


def _margin_blank(arms: Arms) -> Result:
    """Its limit is one end of the primary two-sided interval, as ICH E9 advises."""
    settings = arms.trial.settings
    level = round((1 + settings.levels[0]) / 2, 12)
    return replace(arms.blank, estimand=MARGIN, at=settings.margin or nan, level=level)


def _against_margin(arms: Arms, ratio: LogRatio) -> Result:
    row = _margin_blank(arms)
    z, deviate = normal_critical(arms.trial.settings.levels[0]), ratio.deviate(log(row.at))
    if arms.trial.settings.alternative == "worse":
        row = _with_limits(row, ratio, ratio.limit(-z), inf)
        row, met = replace(row, p_value=normal_p(deviate, "worse")), row.lower > row.at
    else:
        row = _with_limits(row, ratio, -inf, ratio.limit(z))
        row, met = replace(row, p_value=normal_p(deviate, "better")), row.upper < row.at
    return with_verdict(flagged(row, "one-sided"), met)


def _with_limits(row: Result, ratio: LogRatio, lower: float, upper: float) -> Result:
    finite = isfinite(ratio.coefficient)
    with np.errstate(over="ignore"):
        values = np.exp([ratio.coefficient if finite else nan, lower, upper]).tolist()
    row = replace(row, estimate=values[0], lower=values[1], upper=values[2])
    return row if finite else flagged(row, "one-limit")


def _terms(ratio: LogRatio) -> dict[str, float]:
    terms = {"coefficient": ratio.coefficient, "standard_error": ratio.standard_error}
    if isinstance(ratio, Profile):
        terms |= {"highest": ratio.highest, "null": ratio.log_likelihood(0)}
    return terms
