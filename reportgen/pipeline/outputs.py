"""The study report's outputs: each is a job of its own, on the results that it prints."""

import json
from collections.abc import Sequence
from dataclasses import replace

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
from reportgen.outputs.report.plan import BOUND, Planned, plan_outputs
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


def report_outputs(
    inputs: Inputs, loaded: Sequence[Subjects], trials: Sequence[Prepared], work: Work
) -> OutputFiles:
    """`trials` are the `loaded` subjects, prepared."""
    planned = planned_outputs(inputs, trials)
    if not planned:
        return OutputFiles()
    work.expect("reportgen.pipeline.output_jobs", __name__)
    results = _results(inputs, planned, trials, work)

    from reportgen.pipeline import output_jobs as jobs  # the writers, while a helper loads them too

    subjects = {str(each.analysis.name): each for each in loaded}
    orders = [
        jobs.Order(
            each,
            [results[name] for name in each.analyses],
            subjects[each.analyses[0]] if find_kind(each.kind).holds_subject_data else None,
        )
        for each in planned
    ]
    press, report = jobs.press_of(inputs), inputs.study.report
    endings = list(dict.fromkeys(report.bound))
    if not press.pango and any("pdf" in (*endings, *each.settings.formats) for each in planned):
        from reportgen.pipeline.reports import say_pdf_left_out

        say_pdf_left_out(f"each PDF of {FOLDER}")
    binds_pdf = "pdf" in endings and bool(press.pango)
    made = work.run(
        "outputs",
        [Job(each.planned.label, jobs.one_output, each, press, binds_pdf) for each in orders],
    )
    binding = [
        Job(f"{BOUND}.{ending}", jobs.bound_document, ending, orders, report.title, press)
        for ending in endings
        if ending != "pdf"
    ]
    written = [jobs.part_of(files, jobs.WRITTEN) for files in made]
    if binds_pdf:
        pdfs = [
            (jobs.part_of(files, jobs.TO_BIND) or own)[f"{each.file}.pdf"]
            for each, files, own in zip(planned, made, written, strict=True)
        ]
        binding.append(Job(f"{BOUND}.pdf", jobs.bound_pdf, pdfs, report.title, press))
    bound = work.run("bound", binding)
    together = {name: content for files in (*made, *bound) for name, content in files.items()}
    return replace(
        _gathered(planned, written, [jobs.part_of(files, jobs.WRITTEN) for files in bound]),
        own_templates=jobs.part_of(together, jobs.OWN),
        shipped_templates=jobs.part_of(together, jobs.SHIPPED),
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


def _gathered(
    planned: Sequence[Planned], made: Sequence[Files], bound: Sequence[Files]
) -> OutputFiles:
    entries, private = [], []
    for each, own in zip(planned, made, strict=True):
        private += list(own) * find_kind(each.kind).holds_subject_data
        facts = {"kind": each.kind, "analyses": each.analyses, "titles": each.titles}
        entries.append({"label": each.label, **facts, "files": list(own)})
    binding = [name for files in bound for name in files]
    files = {FOLDER + name: each[name] for each in (*made, *bound) for name in each}
    index = {"format": 1, "outputs": entries, "bound": binding}
    files[INDEX] = (json.dumps(index, indent=1, ensure_ascii=False) + "\n").encode()
    return OutputFiles(
        files, len(planned), [FOLDER + name for name in private + binding * bool(private)]
    )
