"""Result rows for the difference and ratio of quantiles, by every method and at every profile."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from reportgen.analysis.compare.rows import ESTIMANDS, filled, not_estimable, tested
from reportgen.analysis.findings import Findings, Result, flags_at
from reportgen.analysis.quantiles.comparison import QuantileComparison, question
from reportgen.stats.arrays import Floats
from reportgen.stats.contrast import Interval, Scale
from reportgen.stats.quantiles.pair import WITHOUT_PROFILE, Pair
from reportgen.stats.quantiles.pair_bootstrap import Target, bootstrap

Intervals = dict[tuple[Scale, float], Interval]
# A quantile, a profile's label and values, and its intervals, which are None without subjects.
Answer = tuple[float, str, Floats | None, Intervals | None]


def quantile_rows(versus: QuantileComparison, details: bool) -> Findings:
    """With `details`, also the terms of the Wald intervals and the bootstrap's errors."""
    found = Findings()
    if versus.design is not None:
        found.results.append(_equal_coefficients(versus))
    for method in versus.methods:
        terms = []
        for p, given, profile, intervals in _answers(versus, method):
            adjusted = bool(given) or method == "wald-adjusted"
            blank = Result(
                group=versus.group,
                reference=versus.reference,
                estimand="",
                at=p,
                given=given,
                method=method,
                flags=versus.cautions(profile) if adjusted else (),
            )
            for scale, level in product(ESTIMANDS, versus.trial.settings.levels):
                interval = intervals[scale, level] if intervals else not_estimable("no-subjects")
                row = filled(replace(blank, estimand=ESTIMANDS[scale], level=level), interval)
                found.results.append(row)
                if details and interval.columns:
                    terms.append(labels(row) | {k: v[0] for k, v in interval.columns.items()})
        if terms:
            name = "comparison-bootstrap" if method == "bootstrap" else "comparison-wald"
            found.add_rows(name, pd.DataFrame(terms))
    return found


def labels(row: Result) -> dict[str, object]:
    """The columns by which a construction table refers to a result row."""
    return {
        key: getattr(row, key) for key in ("group", "method", "given", "estimand", "at", "level")
    }


def _equal_coefficients(versus: QuantileComparison) -> Result:
    row = Result(
        group=versus.group,
        reference=versus.reference,
        estimand="equality",
        method="equal-coefficients",
        flags=(f"{versus.model}-chosen",) + ("subjects-left-out",) * versus.incomplete,
    )
    if versus.adjusted is None:
        return filled(row, not_estimable("no-subjects"))
    reasons = flags_at(versus.adjusted.obstacles("unstratified"), 0)
    return tested(replace(row, flags=reasons + row.flags), versus.adjusted.equal_coefficients())


def _answers(versus: QuantileComparison, method: str) -> Iterator[Answer]:
    if method == "bootstrap":
        yield from _resampled(versus, versus.plain, {"": None})
        yield from _resampled(versus, versus.adjusted, dict(versus.profiles))
        return
    pair = versus.plain if method == "su-wei" else versus.adjusted
    profiles = [("", None)] if method in WITHOUT_PROFILE else list(versus.profiles.items())
    for (given, profile), p in product(profiles, versus.trial.settings.quantiles):
        asked = question(versus.trial, p)
        yield p, given, profile, pair.intervals(method, profile, asked) if pair else None


def _resampled(
    versus: QuantileComparison, pair: Pair | None, profiles: dict[str, Floats | None]
) -> Iterator[Answer]:
    trial = versus.trial
    cases = list(product(profiles, trial.settings.quantiles))
    found: list[Intervals | None] = [None] * len(cases)
    if pair and cases:
        targets = [
            Target(versus.model if given else None, profiles[given], question(trial, p))
            for given, p in cases
        ]
        # A stream for each group, so that swapping the reference mirrors the interval.
        one, other = (
            np.random.default_rng(trial.seed_for(group, "comparison-bootstrap"))
            for group in (versus.group, versus.reference)
        )
        found = list(bootstrap(pair, targets, trial.settings.resamples, (one, other)))
    for (given, p), intervals in zip(cases, found, strict=True):
        yield p, given, profiles[given], intervals
