"""Run the registry's entries on an analysis."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import pandas as pd

from reportgen.analysis.findings import TERM_LABELS, Findings, entry_name, result_table, terms_name
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation, Procedure, has_competing
from reportgen.analysis.registry import CALCULATIONS, FROM_KAPLAN_MEIER
from reportgen.stats.method import Inapplicable
from reportgen.study.model import Analysis
from reportgen.text.notation import plain

WHY_NO_KAPLAN_MEIER = (
    "Another event competes with this one, so one minus the Kaplan–Meier curve would overstate "
    "the risk. Its rates, quantiles and restricted mean, and all that rests on them, are left out; "
    "the cumulative incidence takes their place."
)


def findings(trial: Prepared, wanted: Iterable[Calculation] = CALCULATIONS) -> Findings:
    """The result rows of those entries that apply, without the appendix's own tables."""
    found = Findings(facts={"left_out": _left_out(trial)})
    for each in runnable(trial, wanted):
        found += trial.once(each.compute)
    return found


def findings_and_tables(
    trial: Prepared, wanted: Collection[Calculation], tabulated: Collection[Calculation]
) -> Findings:
    """The rows of some entries and the tables of some, each once and in the registry's order."""
    found = findings(trial, [each for each in CALCULATIONS if each in wanted])
    for each in runnable(trial, [each for each in CALCULATIONS if each in tabulated]):
        found += each.tables(trial)
    return found


def all_findings(trial: Prepared) -> Findings:
    """The results, and every table that the appendix prints or draws."""
    found = findings_and_tables(replace(trial, keeps_columns=True), CALCULATIONS, CALCULATIONS)
    by_method: dict[str, list[dict[str, object]]] = {}
    for row, terms in found.terms:
        labels = {key: getattr(row, key) for key in TERM_LABELS}
        by_method.setdefault(entry_name(row.method), []).append(labels | dict(terms))
    for method, rows in by_method.items():
        found.add_rows(terms_name(method), pd.DataFrame(rows))
    return found


def results_only(trials: Iterable[Prepared]) -> pd.DataFrame:
    return result_table((str(each.settings.name), findings(each).results) for each in trials)


def omissions(trial: Prepared) -> list[str]:
    """The methods and rows that the results lack, which only the appendix would otherwise tell."""
    names: dict[str, list[str]] = {}
    for name, why in [*trial.choice.left_out.items(), *_left_out(trial).items()]:
        if not isinstance(why, Inapplicable) or name in (trial.settings.methods or ()):
            names.setdefault(why, []).append(name)
    methods = [f"{', '.join(each)} not computed. {plain(why)}" for why, each in names.items()]
    rows = [f"row {each.row} excluded: {each.reason}" for each in trial.subjects.log.excluded]
    return [WHY_NO_KAPLAN_MEIER] * has_competing(trial.settings) + methods + rows


def applies(entry: Calculation, settings: Analysis) -> bool:
    misleads = has_competing(settings) and entry in FROM_KAPLAN_MEIER
    return entry.applies(settings) and not misleads


def runnable(trial: Prepared, wanted: Iterable[Calculation] = CALCULATIONS) -> list[Calculation]:
    return [
        each
        for each in wanted
        if applies(each, trial.settings)
        and not (isinstance(each, Procedure) and each.obstacle(trial))
    ]


def _left_out(trial: Prepared) -> dict[str, str]:
    """The procedures that apply and yet are not computed, each with the reason."""
    return {
        each.identifier: reason
        for each in CALCULATIONS
        if isinstance(each, Procedure) and applies(each, trial.settings)
        if (reason := each.obstacle(trial))
    }
