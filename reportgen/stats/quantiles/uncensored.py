"""Exact coverage of the median without censoring: Slud, Byar and Green (1984), Tables 1 and 2.

Each interval then runs between two order statistics whose ranks depend on n alone, so its
coverage is a binomial probability, whatever the distribution of the times.
"""

from typing import NamedTuple

import numpy as np

from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options, PointwiseMethod, QuantileMethod
from reportgen.stats.quantiles.inversion import quantile_interval
from reportgen.stats.quantiles.slud import binomial_tail

TABLE_2_SIZES = range(21, 76)


class ExactCoverage(NamedTuple):
    """The ranks of the two limits, fractional where a method interpolates, and the coverage."""

    lower_rank: float
    upper_rank: float
    coverage: float


def exact_coverage(method: PointwiseMethod | QuantileMethod, n: int, level: float) -> ExactCoverage:
    """A cell of Table 1. Between whole ranks the probability is interpolated linearly."""
    table = life_table(np.arange(1, n + 1), np.ones(n))
    interval = quantile_interval(method, table, 0.5, Options(level=level))
    ranks = float(interval.lower[0]), float(interval.upper[0])
    whole = np.arange(n + 1)
    at_most_median = np.interp(ranks, whole, binomial_tail(whole, n, np.asarray(0.5)), right=0)
    return ExactCoverage(*ranks, float(at_most_median[0] - at_most_median[1]))


def table_2_coverages(method: PointwiseMethod | QuantileMethod, level: float) -> list[float]:
    """The coverage at each of the 55 sample sizes over which Table 2 counts."""
    return [exact_coverage(method, n, level).coverage for n in TABLE_2_SIZES]


def count_beyond(coverages: list[float], side: str, bound: float) -> int:
    """A cell of Table 2: how many coverages lie "below" or "above" the bound."""
    return sum(each < bound if side == "below" else each > bound for each in coverages)
