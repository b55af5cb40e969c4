"""The one rule for a result that looks past a last time which is censored."""

from dataclasses import replace
from math import nan

from reportgen.analysis.findings import Result
from reportgen.study.model import Analysis

BEYOND = "beyond-follow-up"


def beyond_follow_up(row: Result, settings: Analysis, *, limits_hold: bool = False) -> Result:
    """The row as computed from the curve's last value, or not estimable, as `beyond` says.

    Limits that allow for any curve after that time, as the beta product's do, stand either way.
    """
    if settings.beyond == "last-value":
        return replace(row, flags=(*row.flags, BEYOND))
    if limits_hold:
        return replace(row, estimate=nan, flags=(*row.flags, BEYOND))
    return replace(row, estimate=nan, lower=nan, upper=nan, p_value=nan, flags=(BEYOND,))
