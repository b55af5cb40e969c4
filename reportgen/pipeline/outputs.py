"""The study report's outputs: each is a job of its own, on the results that it prints."""

import json
from collections.abc import Sequence

import pandas as pd

from reportgen.analysis.compute import findings_and_tables
from reportgen.analysis.counts import COUNTS
from reportgen.analysis.prepared import Prepared, prepare
from reportgen.analysis.procedure import Calculation
from reportgen.analysis.stored import (
    Files,
    Stored,
    StoredAnalysis,
    folder_names,
    joined,
    store_analysis,
    store_findings,
)
from reportgen.load import load_study
from reportgen.load.subjects import Subjects
from reportgen.outputs.report.kinds import find_kind
from reportgen.outputs.report.plan import Planned, output_doubts, plan_outputs
from reportgen.pipeline.inputs import Inputs
from reportgen.pipeline.output_files import FOLDER, INDEX, OutputFiles
from reportgen.pipeline.work import Job, Work
from reportgen.study.read import OpenedStudy


def identifier_table(source: OpenedStudy) -> pd.DataFrame:
    """What `reportgen outputs` lists."""
    from reportgen.outputs.report.from_appendix import identifiers

    analyses = [prepare(each, source.study.seed).as_planned for each in load_study(source)]
    return pd.DataFrame(identifiers(analyses, source.study.report.numbering))


def planned_outputs(inputs: Inputs, trials: Sequence[Prepared]) -> list[Planned]:
    """Raises if any `[[output]]` is wrong, so call it before anything is written."""
    analyses = [trial.as_planned for trial in trials]
    return plan_outputs(inputs.study.output, analyses, inputs.study_file or "The study")


def doubts_of_outputs(inputs: Inputs, trials: Sequence[Prepared]) -> list[str]:
    return list(output_doubts(inputs.study.output, [trial.as_planned for trial in trials]))


def report_outputs(
    inputs: Inputs, loaded: Sequence[Subjects], trials: Sequence[Prepared], work: Work
) -> OutputFiles:
    """`trials` are the `loaded` subjects, prepared."""
    planned = planned_outputs(inputs, trials)
    if not planned:
        return OutputFiles()
    work.expect("reportgen.pipeline.output_jobs", __name__)
    results = _results(inputs, planned, trials, work)

    # The writers are loaded only now, so that the other stages' check of the plan does without.
    from reportgen.pipeline.output_jobs import Order, print_outputs

    subjects = {str(each.analysis.name): each for each in loaded}
    orders = [
        Order(
            each,
            [results[name] for name in each.analyses],
            subjects[each.analyses[0]] if find_kind(each.kind).holds_subject_data else None,
        )
        for each in planned
    ]
    printed = print_outputs(orders, inputs, work)
    singles, bound = printed.singles, printed.bound
    files = {FOLDER + name: each[name] for each in (*singles, bound) for name in each}
    listings = [own for order, own in zip(orders, singles, strict=True) if order.subjects]
    private = [FOLDER + name for own in (*listings, bound) for name in own] if listings else []
    files[INDEX] = _index(planned, singles, bound)
    return OutputFiles(
        files, len(planned), private, printed.own_templates, printed.shipped_templates
    )


def _results(
    inputs: Inputs, planned: Sequence[Planned], trials: Sequence[Prepared], work: Work
) -> dict[str, StoredAnalysis]:
    """Each analysis that an output prints, computed no further than its outputs need."""
    names = [str(trial.settings.name) for trial in trials]
    jobs, whole = {}, {}
    for name, folder, trial in zip(names, folder_names(names), trials, strict=True):
        asked = [each for each in planned if name in each.analyses]
        if any(find_kind(each.kind).needs is None for each in asked):
            job = Job(name, store_analysis, trial, folder)
            if kept := work.kept("results", job):
                whole[name] = kept
            else:
                jobs[name] = job
        elif asked:
            wants = sorted({(each.kind, each.settings.rows or ()) for each in asked})
            jobs[name] = Job(name, printed_results, trial, folder, wants)
    found = whole | dict(zip(jobs, work.run("printed-results", list(jobs.values())), strict=True))
    stored = Stored(joined(inputs.study, {}, list(found.values())).__getitem__)
    for view in stored.analyses:
        view.position = names.index(str(view.settings.name)) + 1
    return {str(view.settings.name): view.alone() for view in stored.analyses}


def printed_results(
    trial: Prepared, folder: str, wants: Sequence[tuple[str, tuple[str, ...]]]
) -> Files:
    """Like `store_analysis`, but only what these kinds of output, with these rows, print."""
    computed, drawn = [COUNTS], list[Calculation]()
    for name, rows in wants:
        kind = find_kind(name)
        computed += kind.needs(rows) if kind.needs else []
        drawn += kind.draws
    trial = trial.primary_only()
    return store_findings(trial, findings_and_tables(trial, computed, drawn), folder)


def _index(planned: Sequence[Planned], singles: Sequence[Files], bound: Files) -> bytes:
    entries = [
        {
            "label": each.label,
            "kind": each.kind,
            "analyses": each.analyses,
            "titles": each.titles,
            "files": list(own),
        }
        for each, own in zip(planned, singles, strict=True)
    ]
    index = {"format": 1, "outputs": entries, "bound": list(bound)}
    return (json.dumps(index, indent=1, ensure_ascii=False) + "\n").encode()
