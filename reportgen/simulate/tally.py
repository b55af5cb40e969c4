"""What is counted over the replicates, and the rows that the counts become."""

from dataclasses import dataclass, fields
from math import nan, sqrt
from typing import NamedTuple

import numpy as np

from reportgen.stats.arrays import Bools, Floats
from reportgen.stats.method import Verdict


@dataclass(frozen=True, kw_only=True)
class Target:
    """One method aimed at one quantity."""

    estimand: str
    at: float
    given: str = ""
    method: str
    level: float  # NaN for an estimator, which gives no interval
    truth: float
    tested: float  # the value that the interval should hold: the truth, unless power is studied


class Sums(NamedTuple):
    """Sums over replicates. Those of two blocks add, so nothing is kept per replicate."""

    intervals: float = 0
    set_aside: float = 0  # of those, how many are not judged, having ended before the landmark
    ended_early: float = 0  # trials with nobody at risk at the landmark, set aside or not
    above: float = 0
    below: float = 0
    undefined: float = 0
    unbounded: float = 0
    lengths: float = 0
    length: float = 0
    length_squared: float = 0
    estimates: float = 0
    loss: float = 0  # squared error
    loss_squared: float = 0
    rival: float = 0  # the squared error of the scenario's first estimator
    rival_squared: float = 0
    loss_by_rival: float = 0


@dataclass(frozen=True, kw_only=True)
class RateRow:
    """One row of a simulation's output; NaN where a figure does not apply.

    `coverage`, `error_low`, `error_high` and `undefined` are shares of the `judged` replicates,
    and add to 1.
    """

    scenario: str
    n: int
    estimand: str
    at: float
    given: str
    method: str
    level: float
    truth: float
    tested: float
    replicates: int
    coverage: float
    coverage_se: float
    error_low: float  # the lower limit is too high
    error_low_se: float
    error_high: float  # the upper limit is too low
    error_high_se: float
    undefined: float
    undefined_se: float
    unbounded: float
    unbounded_se: float
    mean_length: float
    mean_length_se: float
    mse: float
    mse_se: float
    mse_saving: float  # how much of this estimator's error the scenario's first one saves
    mse_saving_se: float
    judged: int  # all the replicates, unless those that end before the landmark are set aside
    reached: float  # the share of all the replicates with someone still at risk at the landmark
    reached_se: float


COLUMNS = tuple(field.name for field in fields(RateRow))


def verdict_of(lower: Floats, upper: Floats, value: float | Floats) -> Verdict:
    """Where closed intervals lie against a value. One that lacks a limit is undefined."""
    defined = ~(np.isnan(lower) | np.isnan(upper))
    return Verdict(defined & (lower > value), defined & (upper < value), defined)


def interval_sums(
    verdict: Verdict, length: Floats | None = None, unbounded: Bools | None = None
) -> Sums:
    """Count one block's intervals. Those of finite length make up the mean length."""
    defined = verdict.defined
    finite = np.empty(0) if length is None else length[defined & np.isfinite(length)]
    return Sums(
        intervals=defined.size,
        above=int(np.count_nonzero(verdict.above & defined)),
        below=int(np.count_nonzero(verdict.below & defined)),
        undefined=int(np.count_nonzero(~defined)),
        unbounded=0 if unbounded is None else int(np.count_nonzero(unbounded & defined)),
        lengths=finite.size,
        length=finite.sum(),
        length_squared=(finite**2).sum(),
    )


def estimate_sums(error: Floats, rival_error: Floats) -> Sums:
    loss, rival = error**2, rival_error**2
    return Sums(
        estimates=loss.size,
        loss=loss.sum(),
        loss_squared=(loss**2).sum(),
        rival=rival.sum(),
        rival_squared=(rival**2).sum(),
        loss_by_rival=(loss * rival).sum(),
    )


def make_row(scenario: str, n: int, target: Target, sums: Sums) -> RateRow:
    total = sums.intervals - sums.set_aside
    at_landmark = sums.intervals if target.estimand == "survival" else 0
    covered = total - sums.above - sums.below - sums.undefined
    measures = {
        "coverage": _share(covered, total),
        "error_low": _share(sums.above, total),
        "error_high": _share(sums.below, total),
        "undefined": _share(sums.undefined, total),
        "unbounded": _share(sums.unbounded, total),
        "mean_length": _mean(sums.length, sums.length_squared, sums.lengths),
        "mse": _mean(sums.loss, sums.loss_squared, sums.estimates),
        "mse_saving": _saving(sums),
        "reached": _share(at_landmark - sums.ended_early, at_landmark),
    }
    figures = dict(vars(target))
    for name, (value, error) in measures.items():
        figures |= {name: value, f"{name}_se": error}
    replicates, judged = (int(each + sums.estimates) for each in (sums.intervals, total))
    return RateRow(scenario=scenario, n=n, replicates=replicates, judged=judged, **figures)


def _share(count: float, total: float) -> tuple[float, float]:
    if total == 0:
        return nan, nan
    share = count / total
    return share, sqrt(share * (1 - share) / total)


def _mean(total: float, squares: float, count: float) -> tuple[float, float]:
    if count < 2:
        return (total if count else nan), nan
    mean = total / count
    return mean, sqrt(max(squares / count - mean**2, 0) / (count - 1))


def _saving(sums: Sums) -> tuple[float, float]:
    """1 − rival / loss, with the delta method's standard error for paired samples."""
    if sums.loss == 0:
        return nan, nan
    ratio = sums.rival / sums.loss
    spread = sums.rival_squared - 2 * ratio * sums.loss_by_rival + ratio**2 * sums.loss_squared
    return 1 - ratio, sqrt(max(spread, 0)) / sums.loss
