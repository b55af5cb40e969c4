"""From a kernel's interval to a result row."""

from dataclasses import replace
from math import nan

import numpy as np

from reportgen.analysis.findings import Result, flags_at
from reportgen.stats.contrast import Interval
from reportgen.stats.hazards.significance import ChiSquare, normal_p
from reportgen.study.model import Analysis

SIDE_FLAGS = ("p-better", "p-worse")


def with_interval(row: Result, interval: Interval, *position: int) -> Result:
    """`row` with the numbers of one sample, or of one of its landmarks."""
    at = (0, *position)
    return replace(
        row,
        estimate=float(interval.estimate[at]),
        lower=float(interval.lower[at]),
        upper=float(interval.upper[at]),
        p_value=nan if interval.p_value is None else float(interval.p_value[at]),
        flags=(*flags_at(interval.flags, *at), *row.flags),
    )


def with_test(row: Result, test: ChiSquare) -> Result:
    return replace(row, estimate=float(test.statistic[0]), p_value=float(test.p_value[0]))


def with_alternative(row: Result, deviate: float, settings: Analysis) -> Result:
    """With the p-value on the study's side. A positive deviate means more events in the group."""
    row = replace(row, p_value=normal_p(deviate, settings.alternative))
    return flagged(row, *alternative_flags(settings))


def alternative_flags(settings: Analysis) -> tuple[str, ...]:
    return () if settings.alternative == "two-sided" else (f"p-{settings.alternative}",)


def flagged(row: Result, *flags: str) -> Result:
    return replace(row, flags=(*row.flags, *flags))


def not_estimable(flag: str) -> Interval:
    nothing = np.full(1, np.nan)
    return Interval(nothing, nothing, nothing, {flag: np.ones(1, dtype=np.bool_)})
