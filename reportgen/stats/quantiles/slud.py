"""The reflected and test-based intervals compared by Slud, Byar and Green (1984).

The paper treats the median. For another quantile, 1 - p takes the place of one half.
"""

import numpy as np
from scipy.special import betainc

from reportgen.stats.arrays import (
    TOLERANCE,
    Bools,
    Floats,
    Ints,
    chi_square_critical,
    divide,
    first,
    last,
    pick,
    prepend,
)
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Columns, Options, QuantileInterval, Verdict
from reportgen.stats.points import points_at
from reportgen.stats.survival.bootstrap import bootstrap_variance


def anchor_row(table: LifeTable, p: float) -> Ints:
    """The paper's quantile: the first row with S ≤ 1 - p, or else the last row."""
    return np.minimum(first(table.survival <= 1 - p + TOLERANCE), table.last_row)


def anchor_sum(table: LifeTable, p: float) -> Floats:
    """The Greenwood sum at the anchor, shaped (samples, 1); a term with r = d is d / r² (§4)."""
    row = anchor_row(table, p)
    last_term = np.where(pick(table.survival, row) == 0, 1 / pick(table.at_risk, row), 0)
    return (pick(table.greenwood_sum, row) + last_term)[:, np.newaxis]


def simple_reflected(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    """I1: accept the times where S lies within the Greenwood margin taken at the quantile."""
    total = anchor_sum(table, p)
    statistic = divide((table.survival - (1 - p)) ** 2, (1 - p) ** 2 * total, np.inf)
    return _chi_square_interval(table, p, options, statistic, {"anchor_sum": total})


def efron_reflected(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    """I1 as Efron first gave it, with the bootstrap's variance of S at the quantile."""
    anchor = points_at(table, pick(table.time, anchor_row(table, p))[:, np.newaxis])
    variance = bootstrap_variance(anchor, options)
    statistic = divide((table.survival - (1 - p)) ** 2, variance, np.inf)
    interval = _chi_square_interval(table, p, options, statistic, {"anchor_variance": variance})
    # A variance from B near-normal draws has a relative standard error of √(2 / (B - 1)).
    slack = 2 * np.sqrt(2 / (options.resamples - 1))
    near = np.abs(statistic / chi_square_critical(options.level) - 1) < slack
    interval.flags["within-monte-carlo-error"] = np.any(near & (table.events > 0), axis=1)
    return interval


def transformed_reflected(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    """I3: reflect the Nelson-Aalen estimate about its value at the quantile."""
    centre = pick(table.cumulative_hazard, anchor_row(table, p))[:, np.newaxis]
    return _reflect_hazard(table, p, options, table.cumulative_hazard, centre)


def transformed_reflected_ln2(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    """I3′: reflect the Nelson-Aalen estimate about -ln(1 - p)."""
    return _reflect_hazard(table, p, options, table.cumulative_hazard, -np.log1p([[-p]]))


def transformed_reflected_log_km(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    """I3″: reflect -ln S about -ln(1 - p)."""
    with np.errstate(divide="ignore"):
        hazard = 0 - np.log(table.survival)
    return _reflect_hazard(table, p, options, hazard, -np.log1p([[-p]]))


def brookmeyer_crowley(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    """I4: the sign test, with Greenwood's variance at each time."""
    variance = table.survival**2 * table.greenwood_sum
    statistic = divide((table.survival - (1 - p)) ** 2, variance, np.inf)
    columns = {"greenwood_sum": table.greenwood_sum, "variance": variance}
    return _chi_square_interval(table, p, options, statistic, columns)


def simon_lee(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    """I5: the sign test, with the binomial variance of an effective sample of (r - d) / S."""
    variance = divide(p * (1 - p) * table.survival, table.at_risk - table.events, 0)
    statistic = divide((table.survival - (1 - p)) ** 2, variance, np.inf)
    return _chi_square_interval(table, p, options, statistic, {"variance": variance})


def emerson(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    """I2: the two-sided binomial test of n S survivors, interpolated between whole numbers."""
    n = table.subjects
    survivors = n * table.survival
    whole = np.arange(n + 1)
    many = np.interp(survivors, whole, binomial_tail(whole, n, np.asarray(1 - p)))
    few = np.interp(n - survivors, whole, binomial_tail(whole, n, np.asarray(p)))
    p_value = np.minimum(2 * np.minimum(many, few), 1)
    columns = {"survivors": survivors, "p_value": p_value}
    return _interval(table, p, options, p_value >= 2 * options.tail, columns)


def reid(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    """I6: the central part of the bootstrap distribution of the quantile."""
    distribution = _bootstrap_distribution(table.survival, table.subjects, p)
    accepted = (distribution >= options.tail) & (distribution <= 1 - options.tail)
    return _interval(table, p, options, accepted, {"distribution": distribution})


def reid_smoothed(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    """I6′: average neighbouring steps of Reid's distribution, then interpolate the times."""
    position = np.arange(table.time.shape[1])
    at_end = position >= table.last_row[:, np.newaxis]
    knot = ((table.events > 0) | at_end) & table.observed
    distribution = _bootstrap_distribution(np.where(at_end, 0, table.survival), table.subjects, p)
    average = (distribution + prepend(0, distribution[:, :-1])) / 2
    smoothed = np.maximum.accumulate(np.where(knot, average, 0), axis=1)
    knot_time = np.maximum.accumulate(np.where(knot, table.time, -np.inf), axis=1)

    lower = _interpolate(smoothed, knot_time, options.tail)
    upper = _interpolate(smoothed, knot_time, 1 - options.tail)
    # The last knot may be a censored time, where the curve is only taken to be 0.
    unreached = np.isnan(upper)
    columns = {
        "distribution": distribution,
        "smoothed": smoothed,
        "p_value": 2 * np.minimum(smoothed, 1 - smoothed),
    }
    verdict = _verdict(table, smoothed < options.tail, smoothed > 1 - options.tail, columns)
    return _finish(table, p, options, lower, upper, unreached, verdict)


def binomial_tail(k: Ints | int, n: int, probability: Floats) -> Floats:
    """P(X ≥ k) for X binomial, with k from 0 to n."""
    tail = betainc(np.maximum(k, 1), n - k + 1, probability)
    return np.where(np.greater(k, 0), tail, 1)


def _bootstrap_distribution(survival: Floats, n: int, p: float) -> Floats:
    """The chance that the quantile of n draws from the curve is at or before each row."""
    rank = min(max(int((n + 1) * p + TOLERANCE), 1), n)
    return binomial_tail(rank, n, 1 - survival)


def _interpolate(smoothed: Floats, knot_time: Floats, probability: float) -> Floats:
    """The time at which `smoothed` reaches `probability`; the first knot if it starts above."""
    row = first(smoothed >= probability)
    end, start = pick(knot_time, row), pick(knot_time, row - 1, -np.inf)
    start = np.where(np.isinf(start), end, start)
    before = pick(smoothed, row - 1, 0)
    share = divide(probability - before, pick(smoothed, row) - before)
    return start + share * (end - start)


def _reflect_hazard(
    table: LifeTable, p: float, options: Options, hazard: Floats, centre: Floats
) -> QuantileInterval:
    total = anchor_sum(table, p)
    statistic = divide((hazard - centre) ** 2, total, np.inf)
    columns = {"hazard": hazard, "centre": centre, "anchor_sum": total}
    return _chi_square_interval(table, p, options, statistic, columns)


def _chi_square_interval(
    table: LifeTable, p: float, options: Options, statistic: Floats, columns: Columns
) -> QuantileInterval:
    accepted = statistic <= chi_square_critical(options.level)
    return _interval(table, p, options, accepted, {**columns, "statistic": statistic})


def _interval(
    table: LifeTable, p: float, options: Options, accepted: Bools, columns: Columns
) -> QuantileInterval:
    """From the first accepted row, first event on, to the row after the last accepted one."""
    accepted = accepted & table.observed & (table.survival < 1)
    start, end = first(accepted), last(accepted) + 1
    anchor = anchor_row(table, p)
    early = table.survival > 1 - p + TOLERANCE
    verdict = _verdict(table, ~accepted & early, ~accepted & ~early, columns)

    # With no accepted row the curve either jumps across the band, or never comes near it.
    empty = end == 0
    start, end = np.where(empty, anchor, start), np.where(empty, anchor, end)
    unreached = (end > table.last_row) | (empty & early[:, -1])
    interval = _finish(
        table, p, options, pick(table.time, start), pick(table.time, end), unreached, verdict
    )
    interval.flags["degenerate"] = empty
    interval.flags["disconnected"] = accepted.sum(axis=1) < end - start
    return interval


def _verdict(table: LifeTable, early: Bools, late: Bools, columns: Columns) -> Verdict:
    shared = {"at_risk": table.at_risk, "events": table.events, "survival": table.survival}
    return Verdict(early, late, table.observed, {**shared, **columns})


def _finish(
    table: LifeTable,
    p: float,
    options: Options,
    lower: Floats,
    upper: Floats,
    unreached: Bools,
    verdict: Verdict,
) -> QuantileInterval:
    """Apply the paper's rule (§4) that the largest time stands in for a limit not reached."""
    stand_in = table.last_time if options.unreached_upper == "last-time" else np.inf
    upper = np.where(unreached, stand_in, upper)
    flags = {
        "upper-not-reached": unreached,
        "last-row-as-quantile": table.survival[:, -1] > 1 - p + TOLERANCE,
        "degenerate": lower == upper,
    }
    return QuantileInterval(lower, upper, flags, table.time, verdict)
