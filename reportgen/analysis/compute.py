"""Run every part of an analysis."""

from collections.abc import Iterable

import pandas as pd

from reportgen.analysis.compare import compare
from reportgen.analysis.compare.choice import choose_comparisons
from reportgen.analysis.findings import Findings, result_table
from reportgen.analysis.one_sample import one_sample
from reportgen.analysis.prepared import Prepared
from reportgen.text.notation import plain


def results_only(trials: Iterable[Prepared]) -> pd.DataFrame:
    """The result table, without the tables that only the appendix needs."""
    return result_table(
        (str(each.settings.name), _intervals(each, False).results) for each in trials
    )


def omissions(trial: Prepared) -> list[str]:
    """The methods and rows that the results lack, which only the appendix would otherwise tell."""
    names: dict[str, list[str]] = {}
    for name, why in [*trial.choice.left_out.items(), *choose_comparisons(trial)[1].items()]:
        names.setdefault(why, []).append(name)
    methods = [f"{', '.join(each)} not computed. {plain(why)}" for why, each in names.items()]
    rows = [f"row {each.row} excluded: {each.reason}" for each in trial.subjects.log.excluded]
    return methods + rows


def everything(trial: Prepared) -> Findings:
    # Imported here so that `analyze`, which needs none of these, starts sooner.
    from reportgen.analysis.coverage import coverage
    from reportgen.analysis.curves import curves
    from reportgen.analysis.describe import describe
    from reportgen.analysis.quantiles.reflection import reflection

    found = _intervals(trial, True)
    found += describe(trial)
    found += curves(trial)
    if "construction" in trial.settings.sections:
        found += reflection(trial, found.results)
    if "coverage" in trial.settings.sections:
        found += coverage(trial)
    return found


def _intervals(trial: Prepared, details: bool) -> Findings:
    found = one_sample(trial, details)
    found += compare(trial, details)
    return found
