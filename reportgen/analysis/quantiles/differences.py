"""Result rows for the difference and ratio of quantiles, by every method and at every profile."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from reportgen.analysis.findings import Findings, Result, flags_at
from reportgen.analysis.quantiles.comparison import QuantileComparison, quantile_request
from reportgen.analysis.rows import not_estimable, with_interval, with_test
from reportgen.stats.arrays import Floats
from reportgen.stats.contrast import ContrastScale
from reportgen.stats.quantiles.pair import Intervals, Pair, PairMethod
from reportgen.stats.quantiles.pair_bootstrap import ResampledComparison, bootstrap

ESTIMANDS: dict[ContrastScale, str] = {
    "difference": "quantile-difference",
    "ratio": "quantile-ratio",
}


class Answer(NamedTuple):
    p: float
    given: str
    cautions: tuple[str, ...]
    intervals: Intervals | None  # None without subjects


def quantile_rows(
    comparison: QuantileComparison, method: str, answers: Iterable[Answer], table: str
) -> Findings:
    """The intervals' own columns, where they have any, go into the stored `table`."""
    found, terms = Findings(), []
    for p, given, cautions, intervals in answers:
        blank = Result(
            group=comparison.group,
            reference=comparison.reference,
            estimand="",
            at=p,
            given=given,
            method=method,
            flags=cautions,
        )
        for scale, level in product(ESTIMANDS, comparison.trial.settings.levels):
            interval = intervals[scale, level] if intervals else not_estimable("no-subjects")
            row = with_interval(replace(blank, estimand=ESTIMANDS[scale], level=level), interval)
            found.results.append(row)
            if comparison.trial.keeps_columns and interval.columns:
                terms.append(labels(row) | {k: v[0] for k, v in interval.columns.items()})
    if terms:
        found.add_rows(table, pd.DataFrame(terms))
    return found


def labels(row: Result) -> dict[str, object]:
    """The columns by which a construction table refers to a result row."""
    return {
        key: getattr(row, key) for key in ("group", "method", "given", "estimand", "at", "level")
    }


def equal_coefficients(comparison: QuantileComparison, method: str) -> Result:
    row = Result(
        group=comparison.group,
        reference=comparison.reference,
        estimand="equality",
        method=method,
        flags=(f"{comparison.model}-chosen",) + ("subjects-left-out",) * comparison.incomplete,
    )
    if comparison.adjusted is None:
        return with_interval(row, not_estimable("no-subjects"))
    reasons = flags_at(comparison.adjusted.obstacles("unstratified"), 0)
    return with_test(
        replace(row, flags=reasons + row.flags), comparison.adjusted.equal_coefficients()
    )


def exact_answers(kernel: PairMethod, comparison: QuantileComparison) -> Iterator[Answer]:
    pair = comparison.adjusted if kernel.model else comparison.plain
    profiles = list(comparison.profiles.items()) if kernel.at_profile else [("", None)]
    for (given, profile), p in product(profiles, comparison.trial.settings.quantiles):
        asked = quantile_request(comparison.trial, p)
        intervals = pair.intervals(kernel.identifier, profile, asked) if pair else None
        yield Answer(p, given, comparison.cautions(profile) if kernel.model else (), intervals)


def bootstrap_answers(comparison: QuantileComparison) -> Iterator[Answer]:
    yield from _resampled(comparison, comparison.plain, {"": None})
    yield from _resampled(comparison, comparison.adjusted, dict(comparison.profiles))


def _resampled(
    comparison: QuantileComparison, pair: Pair | None, profiles: dict[str, Floats | None]
) -> Iterator[Answer]:
    trial = comparison.trial
    cases = list(product(profiles, trial.settings.quantiles))
    found: list[Intervals | None] = [None] * len(cases)
    if pair and cases:
        targets = [
            ResampledComparison(
                comparison.model if given else None, profiles[given], quantile_request(trial, p)
            )
            for given, p in cases
        ]
        # A stream for each group, so that swapping the reference mirrors the interval.
        one, other = (
            np.random.default_rng(trial.seed_for(group, "comparison-bootstrap"))
            for group in (comparison.group, comparison.reference)
        )
        found = list(bootstrap(pair, targets, trial.settings.resamples, (one, other)))
    for (given, p), intervals in zip(cases, found, strict=True):
        yield Answer(p, given, comparison.cautions(profiles[given]) if given else (), intervals)
