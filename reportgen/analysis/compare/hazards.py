"""Log-rank tests and hazard ratios, plain and stratified."""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan

import numpy as np
import pandas as pd

from reportgen.analysis.compare.rows import filled, not_estimable, tested
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.quantiles.comparison import members, others, reference_of
from reportgen.load.subjects import ALL
from reportgen.stats.arrays import Bools, Ints
from reportgen.stats.contrast import Interval, normal_interval
from reportgen.stats.hazards.cox import fit_cox
from reportgen.stats.hazards.log_rank import log_rank
from reportgen.stats.hazards.risk_sets import Cohort, cohort


def hazards(trial: Prepared) -> Findings:
    found = _tests(trial, np.zeros(len(trial.subjects.time), dtype=np.intp), "")
    if trial.settings.strata:
        stratum = _strata(trial.subjects.columns[list(dict.fromkeys(trial.settings.strata))])
        found += _tests(trial, stratum, "-stratified")
        missing = {group: int((stratum[members(trial, group)] < 0).sum()) for group in trial.tables}
        found.facts |= {"strata": int(stratum.max()) + 1, "missing_stratum": missing}
    return found


def hazard_ratios(
    trial: Prepared, group: Bools, reference: Bools, strata: Sequence[Cohort] = ()
) -> list[Interval]:
    """At each level, for the subjects marked; `strata` are the same subjects, if already split."""
    subjects, levels = trial.subjects, trial.settings.levels
    if not (group.any() and reference.any()):
        return [not_estimable("no-subjects")] * len(levels)
    if not (subjects.event[group].any() and subjects.event[reference].any()):
        return [not_estimable("no-events")] * len(levels)
    both = group | reference
    strata = strata or [cohort(subjects.time[both], subjects.event[both], group[both, np.newaxis])]
    fit = fit_cox(strata, trial.settings.ties or "breslow")
    if fit.failed[0]:
        reason = "no-maximum" if fit.flags["no-maximum"][0] else "no-overlap"
        return [not_estimable(reason)] * len(levels)
    beta, error = fit.coefficients[:, 0], fit.standard_errors[:, 0]
    return [
        replace(
            normal_interval(beta, error, level, log=True),
            columns={"coefficient": beta, "standard_error": error},
        )
        for level in levels
    ]


def _strata(columns: pd.DataFrame) -> Ints:
    """Each subject's stratum, or -1 where a value is missing."""
    stratum = columns.groupby(list(columns), observed=True).ngroup()
    return np.asarray(stratum.fillna(-1), dtype=np.intp)


def _split(trial: Prepared, kept: Bools, stratum: Ints, group: Ints | Bools) -> list[Cohort]:
    rows = np.flatnonzero(kept)
    rows = rows[np.argsort(stratum[rows], kind="stable")]
    time, event = trial.subjects.time, trial.subjects.event
    return [
        cohort(time[part], event[part], group[part, np.newaxis])
        for part in np.split(rows, np.flatnonzero(np.diff(stratum[rows])) + 1)
        if len(part)
    ]


def _tests(trial: Prepared, stratum: Ints, suffix: str) -> Findings:
    found, known, reference = Findings(), stratum >= 0, reference_of(trial)
    terms = []
    for group in others(trial):
        one, other = members(trial, group), members(trial, reference)
        flags = () if known[one | other].all() else ("subjects-left-out",)
        one, other = one & known, other & known
        strata = _split(trial, one | other, stratum, one)
        row = Result(group=group, reference=reference, estimand="equality", flags=flags)
        test, sums = _log_rank(replace(row, method=f"log-rank{suffix}"), strata, 2)
        ratios = hazard_ratios(trial, one, other, strata)
        row = replace(row, estimand="hazard-ratio", method=f"cox{suffix}")
        found.results += [test] + [
            filled(replace(row, level=level), ratio)
            for level, ratio in zip(trial.settings.levels, ratios, strict=True)
        ]
        terms.append(sums | {key: values[0] for key, values in ratios[0].columns.items()})
    if len(trial.tables) > 2:
        flags = () if known.all() else ("subjects-left-out",)
        row = Result(group=ALL, estimand="equality", method=f"log-rank{suffix}", flags=flags)
        strata = _split(trial, known, stratum, trial.subjects.group)
        test, sums = _log_rank(row, strata, len(trial.tables))
        found.results.append(test)
        terms.append(sums)
    labels = ["group", "reference", "method", "freedom"]
    numbers = ["observed", "expected", "variance", "coefficient", "standard_error"]
    found.add_rows("log-rank-and-cox", pd.DataFrame(terms, columns=labels + numbers))
    return found


def _log_rank(row: Result, strata: list[Cohort], groups: int) -> tuple[Result, dict[str, object]]:
    terms: dict[str, object] = {
        "group": row.group,
        "reference": row.reference,
        "method": row.method,
    }
    if not strata:
        return filled(row, not_estimable("no-subjects")), terms
    sums = log_rank(strata, groups)
    test = sums.test
    terms["freedom"] = test.freedom[0]
    if groups == 2:
        terms["observed"], terms["expected"] = sums.observed[0, 1], sums.expected[0, 1]
        terms["variance"] = sums.covariance[0, 1, 1]
    if isnan(test.statistic[0]):
        reason = "no-overlap" if sums.observed.any() else "no-events"
        return filled(row, not_estimable(reason)), terms
    return tested(row, test), terms
