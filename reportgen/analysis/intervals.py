"""Each group's result rows: every method's interval at each quantile and landmark."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import inf, isnan, nan

from reportgen.analysis import construction
from reportgen.analysis.beyond import beyond_follow_up
from reportgen.analysis.findings import Findings, Result, flags_at
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation, Line
from reportgen.stats.arrays import TOLERANCE
from reportgen.stats.method import BandMethod, PointwiseMethod, QuantileMethod
from reportgen.stats.points import points_at
from reportgen.stats.quantiles.inversion import quantile_intervals
from reportgen.stats.registry import BANDS, ONE_SAMPLE
from reportgen.text.numbers import quantile_name


def _intervals(trial: Prepared) -> Findings:
    found = Findings()
    for group, identifier in product(trial.tables, trial.choice.computed):
        method, levels = ONE_SAMPLE.get(identifier) or BANDS[identifier], trial.settings.levels
        if isinstance(method, PointwiseMethod) and method.estimate_only:
            found.results += _own_quantiles(trial, group, method)
            found += _landmarks(trial, group, method, nan)
            continue
        for level in levels:
            if not isinstance(method, BandMethod):
                found += _quantiles(trial, group, method, level)
            if not isinstance(method, QuantileMethod):
                found += _landmarks(trial, group, method, level)
    return found


def _own_quantiles(trial: Prepared, group: str, method: PointwiseMethod) -> Iterator[Result]:
    """Of a method that gives only estimates."""
    assert method.own_quantile is not None
    options = trial.options(group, method.identifier, trial.settings.levels[0])
    blank = Result(group=group, estimand="quantile", method=method.identifier)
    for p in trial.settings.quantiles:
        time, flags = method.own_quantile(trial.tables[group], p, options)
        yield replace(blank, at=p, estimate=float(time[0]), flags=flags_at(flags, 0))


def _quantiles(
    trial: Prepared, group: str, method: PointwiseMethod | QuantileMethod, level: float
) -> Findings:
    found = Findings()
    options = trial.options(group, method.identifier, level)
    ps = trial.settings.quantiles
    intervals = quantile_intervals(method, trial.tables[group], ps, options)
    for p, interval in zip(ps, intervals, strict=True):
        estimate = trial.quantile(group, p)
        flags = flags_at(interval.flags, 0)
        if isnan(estimate) and "not-reached" not in flags:
            flags = (*flags, "not-reached")
        result = Result(
            group=group,
            estimand="quantile",
            at=p,
            method=method.identifier,
            level=level,
            estimate=estimate,
            lower=float(interval.lower[0]),
            upper=float(interval.upper[0]),
            flags=flags,
        )
        result = _with_estimate_checked(one_sided(result, trial.settings.sides, top=inf))
        found.results.append(result)
        if trial.keeps_columns:
            rows = construction.quantile_rows(result, interval, method)
            found.add_rows(construction.table_name(method.identifier), rows)
    return found


def _landmarks(
    trial: Prepared, group: str, method: PointwiseMethod | BandMethod, level: float
) -> Findings:
    """`level` is NaN for a method that gives only an estimate."""
    found = Findings()
    if not trial.landmarks:
        return found
    points = points_at(trial.tables[group], trial.landmarks)
    options = trial.options(group, method.identifier, 0.95 if isnan(level) else level)
    limits = method.limits(points, options)
    for index, time in enumerate(trial.landmarks):
        result = Result(
            group=group,
            estimand="survival",
            at=time,
            method=method.identifier,
            level=level,
            estimate=float(limits.estimate[0, index]),
            lower=float(limits.lower[0, index]),
            upper=float(limits.upper[0, index]),
            flags=flags_at(limits.flags, 0, index),
        )
        if not isnan(result.lower):
            result = _with_estimate_checked(one_sided(result, trial.settings.sides, top=1))
        if points.beyond_follow_up[0, index]:
            limits_hold = isinstance(method, PointwiseMethod) and method.outlasts_follow_up
            result = beyond_follow_up(result, trial.settings, limits_hold=limits_hold)
        found.results.append(result)
    if trial.keeps_columns:
        rows = construction.landmark_rows(found.results, limits, method)
        found.add_rows(construction.table_name(method.identifier), rows)
    return found


def _with_estimate_checked(result: Result) -> Result:
    """Limits that are not built on Kaplan-Meier can miss it, above all with heavy ties."""
    slack = TOLERANCE * result.estimate
    if result.lower > result.estimate + slack or result.upper < result.estimate - slack:
        return replace(result, flags=(*result.flags, "estimate-outside"))
    return result


def one_sided(result: Result, sides: str, top: float) -> Result:
    """Open the other end of the interval to the end of the range, 0 or `top`."""
    if sides == "two-sided":
        return result
    other = "upper" if sides == "lower" else "lower"
    flags = (*(flag for flag in result.flags if not flag.startswith(other)), "one-sided")
    if sides == "lower":
        return replace(result, upper=top, flags=flags)
    return replace(result, lower=0, flags=flags)


def _coverage(trial: Prepared) -> Findings:
    from reportgen.analysis.coverage import coverage  # the simulator is slow to import

    return coverage(trial)


INTERVALS = Calculation(
    estimands=("quantile", "survival"),
    compute=_intervals,
    lines=(
        Line(
            part="quantiles",
            estimand="quantile",
            label=lambda view, row: quantile_name(row.at).capitalize(),
            scale="time",
            follows_sides=True,
            shown=lambda view, row: row.method == view.facts.choice.primary,
        ),
        Line(
            part="rates",
            estimand="survival",
            label="Event-free rate",
            scale="rate",
            follows_sides=True,
            shown=lambda view, row: row.method == view.facts.choice.survival_primary,
        ),
    ),
)
COVERAGE = Calculation(tables=_coverage, applies=lambda settings: "coverage" in settings.sections)
