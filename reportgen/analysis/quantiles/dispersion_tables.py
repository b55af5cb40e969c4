"""The stored tables behind one comparison: its fits, its curves, and G(τ) around each limit."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from reportgen.analysis.construction import STORED_WHOLE_UP_TO
from reportgen.analysis.findings import Findings, flags_at
from reportgen.analysis.quantiles.comparison import CHEN_CHANG, QuantileComparison, quantile_request
from reportgen.analysis.quantiles.differences import ESTIMANDS
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.quantiles.sweep import sweeps
from reportgen.stats.arrays import Floats, chi_square_critical
from reportgen.stats.contrast import LEAST, Interval
from reportgen.stats.quantiles.conditional_curves import Baseline
from reportgen.stats.quantiles.dispersion import Dispersion
from reportgen.stats.quantiles.pair import MODELS, SU_WEI, Pair
from reportgen.stats.quantiles.trace import Trace

STRETCHES = 3  # stored on either side of a limit
POINTS = 300  # at which G is drawn
DRAWN_UP_TO = 3  # times the critical value
SHORT_CURVE = 300  # steps; G is worked out however large it is


def comparison_details(comparison: QuantileComparison) -> Findings:
    found = Findings()
    settings = comparison.trial.settings
    if comparison.design is not None:
        choice = {
            "group": comparison.group,
            "model": comparison.model,
            "method": comparison.main_method or "",
        }
        found.add_rows("comparison-models", pd.DataFrame([choice]))
    if comparison.design is not None and comparison.adjusted is not None:
        found.add_rows(
            "cox-coefficients",
            _coefficients(comparison, comparison.adjusted, comparison.design.terms),
        )
        found += sweeps(comparison)
    asked = quantile_request(comparison.trial, featured_quantile(settings))
    for method, pair, given, profile in _exact_cases(comparison):
        labels = {"group": comparison.group, "method": method, "given": given, "at": asked.p}
        test = pair.dispersion(method, profile, asked)
        intervals = pair.intervals(method, profile, asked)
        steps = max(curve.start.shape[1] for curve in (test.group, test.reference))
        ceiling = 1e6 if steps <= SHORT_CURVE else 4 * chi_square_critical(max(settings.levels))
        for (scale, level), interval in intervals.items():
            for rows in _around_limits(Trace(test, scale, ceiling), interval, level):
                head = labels | {"estimand": ESTIMANDS[scale], "level": level}
                found.add_rows("dispersion-limits", pd.DataFrame(head | rows))
        shown = intervals["difference", settings.levels[0]]
        if np.isnan(shown.lower[0]):
            continue
        if method in (SU_WEI.identifier, comparison.main_method):
            drawn = _drawn(Trace(test, "difference", ceiling), shown, settings.levels[0])
            found.add_rows("dispersion", pd.DataFrame(labels | drawn))
        if profile is not None:
            names = comparison.group, comparison.reference
            bases = pair.baselines(MODELS[method])
            for side, name in enumerate(names):
                rows = _curve(bases[side], test, side, ceiling)
                found.add_rows("conditional-curves", pd.DataFrame(labels | {"curve": name} | rows))
    return found


def _exact_cases(comparison: QuantileComparison) -> Iterator[tuple[str, Pair, str, Floats | None]]:
    if SU_WEI.identifier in comparison.methods:
        yield SU_WEI.identifier, comparison.plain, "", None
    for method, (given, profile) in product(CHEN_CHANG, comparison.profiles.items()):
        if method.identifier in comparison.methods and comparison.adjusted is not None:
            yield method.identifier, comparison.adjusted, given, profile


def _coefficients(comparison: QuantileComparison, pair: Pair, terms: list[str]) -> pd.DataFrame:
    fits = {"group": pair.unstratified[0], "reference": pair.unstratified[1]}
    fits["stratified"] = pair.stratified[0]
    return pd.concat(
        pd.DataFrame(
            {
                "group": comparison.group,
                "fitted_to": name,
                "term": terms,
                "centre": base.centre[0],
                "coefficient": base.fit.coefficients[0],
                "standard_error": base.fit.standard_errors[0],
                "flags": ";".join(flags_at(base.fit.flags, 0)),
            }
        )
        for name, base in fits.items()
    )


def _around_limits(trace: Trace, interval: Interval, level: float) -> Iterator[dict[str, object]]:
    for side, limit in (("lower", interval.lower[0]), ("upper", interval.upper[0])):
        if np.isfinite(limit) and limit != LEAST[trace.scale]:
            columns = trace.around(float(limit), STRETCHES)
            accepted = columns["dispersion"] < chi_square_critical(level)
            # The outermost accepted stretch gives the limit.
            rows = np.flatnonzero(accepted)
            gives = np.isin(np.arange(len(accepted)), rows[:1] if side == "lower" else rows[-1:])
            yield {"limit": side, **columns, "accepted": accepted, "gives_limit": gives}


def _drawn(trace: Trace, interval: Interval, level: float) -> dict[str, object]:
    """G from well below the interval to well above it, and on both sides of each limit."""
    known = np.array([interval.lower[0], interval.estimate[0], interval.upper[0]])
    known = known[np.isfinite(known)]
    if len(known) == 0:
        known = np.zeros(1)
    times = trace.test.reference.start[0]
    width = np.ptp(known) or times[-1] / 2 or 1
    taus = np.linspace(known.min() - width, known.max() + width, POINTS)
    if trace.test.search == "event-times":
        taus = np.concatenate([known, *(trace.breaks(tau, 1) for tau in taus[::2])])
    else:
        taus = np.concatenate([taus, known - 1e-5 * width, known + 1e-5 * width])
    taus = np.unique(taus[(taus >= known.min() - width) & (taus <= known.max() + width)])
    values, critical = trace.dispersion(taus), chi_square_critical(level)
    # Keep a little beyond where G leaves the picture for good.
    seen = np.append(taus[values < DRAWN_UP_TO * critical], known)
    kept = (taus >= seen.min() - 0.1 * width) & (taus <= seen.max() + 0.1 * width)
    return {"tau": taus[kept], "dispersion": values[kept], "critical": critical}


def _curve(base: Baseline, test: Dispersion, side: int, ceiling: float) -> dict[str, object]:
    curve = (test.group, test.reference)[side]
    squared = test.deviate(curve)[0] ** 2
    rows = np.arange(1, len(squared))
    if len(rows) > STORED_WHOLE_UP_TO:
        rows = test.windows(ceiling)[side].step[0]
    return {
        "time": curve.start[0, rows],
        "events": base.events[0, rows],
        "total_risk": base.total_risk[0, rows],
        "survival": curve.survival[0, rows],
        "baseline_variance": curve.baseline_variance[0, rows],
        "coefficient_variance": (curve.loading[0][:, rows] ** 2).sum(axis=0),
        "deviate": squared[rows],
    }
