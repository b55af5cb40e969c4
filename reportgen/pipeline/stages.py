"""Data and study → results → figures → appendix, one stage at a time or all at once."""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from reportgen.analysis.prepared import Prepared
from reportgen.analysis.stored import (
    FACTS,
    RESULTS,
    Files,
    Stored,
    folder_names,
    joined,
    store_analysis,
)
from reportgen.analysis.workload import prepare_all
from reportgen.errors import InputError
from reportgen.load import load_study, warn
from reportgen.load.subjects import Subjects
from reportgen.pipeline.depfile import write_depfile
from reportgen.pipeline.digests import Digests, digest, digests
from reportgen.pipeline.folder import FileSet, Folder, check_out, locked
from reportgen.pipeline.inputs import Inputs, hashed, inputs_of, unchanged
from reportgen.pipeline.ledger import APPENDIX, FIGURES, OUTPUTS, TABLES
from reportgen.pipeline.output_files import INDEX, OutputFiles
from reportgen.pipeline.versions import COMPUTING, versions_of
from reportgen.pipeline.work import QUIETLY, Job, Work, Working, working
from reportgen.study.read import OpenedStudy


def compute(
    source: OpenedStudy, out: Path, depfile: Path | None = None, how: Working = QUIETLY
) -> None:
    check_out(out)
    with working(out, how) as work:
        tables = _tables(_read(source), work)
        with locked(out) as folder:
            if depfile:
                write_depfile(depfile, {out / RESULTS: source.inputs()})
            folder.write({TABLES: tables})


def figures(source: OpenedStudy, out: Path, how: Working = QUIETLY) -> None:
    with working(out, how) as work, _with_tables(inputs_of(source), out) as (folder, tables):
        folder.write({FIGURES: _figures(tables, work)})


def render(
    source: OpenedStudy, out: Path, depfile: Path | None = None, how: Working = QUIETLY
) -> None:
    from reportgen.pipeline.appendix import appendix_files, date_of
    from reportgen.pipeline.chapters import HTML

    inputs = inputs_of(source)
    with working(out, how) as work, _with_tables(inputs, out) as (folder, tables):
        drawn = folder.read(FIGURES, _figure_basis(tables))
        if drawn is None:
            raise InputError(_not_ready(out, "figures of these results", "figures"))
        written = (
            _outputs(_read(source, quietly=True), work) if source.study.output else OutputFiles()
        )
        files, used = appendix_files(inputs, tables | drawn, written, date_of(source.study), work)
        if depfile:
            write_depfile(depfile, {out / HTML: used, out / INDEX: [*source.inputs(), *used]})
        folder.write({OUTPUTS: FileSet(written.files), APPENDIX: FileSet(files)})


def outputs(
    source: OpenedStudy, out: Path, depfile: Path | None = None, how: Working = QUIETLY
) -> int:
    """Write the study report's outputs alone, and give their number. It needs no other stage."""
    check_out(out)
    with working(out, how) as work:
        work.expect("reportgen.pipeline.outputs", "reportgen.pipeline.output_jobs")
        study = _read(source)
        written = _outputs(study, work)
        with locked(out) as folder:
            if depfile:
                own = study.inputs.templates
                templates = [own / name for name in ("", *written.own_templates)] if own else []
                used = [*source.inputs(), *templates, *study.inputs.fonts.values()]
                write_depfile(depfile, {out / INDEX: used})
            folder.write({OUTPUTS: FileSet(written.files)})
    return written.count


def build(source: OpenedStudy, out: Path, how: Working = QUIETLY) -> None:
    from reportgen.pipeline.appendix import date_of

    check_out(out)
    with working(out, how) as work:
        sets = all_stages(source, date_of(source.study), work)
        with locked(out) as folder:
            folder.write(sets)


def all_stages(source: OpenedStudy, date: str | None, work: Work) -> dict[str, FileSet]:
    """Every stage's files, in memory."""
    from reportgen.pipeline.appendix import appendix_files

    work.expect("reportgen.pipeline.chapters")
    study = _read(source)
    tables = _tables(study, work)
    drawn = _figures(tables.files, work)
    written = _outputs(study, work) if source.study.output else OutputFiles()
    files, _ = appendix_files(study.inputs, tables.files | drawn.files, written, date, work)
    return {
        TABLES: tables,
        FIGURES: drawn,
        OUTPUTS: FileSet(written.files),
        APPENDIX: FileSet(files),
    }


@dataclass(frozen=True)
class _ReadStudy:
    inputs: Inputs
    read: Digests  # of the study file and the data
    loaded: Sequence[Subjects]
    trials: Sequence[Prepared]


def _read(source: OpenedStudy, quietly: bool = False) -> _ReadStudy:
    inputs = inputs_of(source)
    with unchanged(inputs.analysed.values()):
        loaded = load_study(source)
        read = hashed(inputs.analysed)
    # No statistic depends on what a subject is called, and reading the names takes time.
    trials = prepare_all(
        [replace(subjects, identify=None, doubts=()) for subjects in loaded], source.study.seed
    )
    groups = list(dict.fromkeys(group for trial in trials for group in trial.tables))
    doubts = list(source.study.report.style_doubts(groups))
    if source.study.output:
        from reportgen.pipeline.outputs import doubts_of_outputs, planned_outputs

        planned_outputs(inputs, trials)  # so that a wrong one stops every stage before it writes
        doubts += doubts_of_outputs(inputs, trials)
    if not quietly:
        warn(loaded)
        for doubt in doubts:
            print(f"reportgen: check {doubt}", file=sys.stderr)
    return _ReadStudy(inputs, read, loaded, trials)


def _tables(study: _ReadStudy, work: Work) -> FileSet:
    names = [str(trial.settings.name) for trial in study.trials]
    jobs = [
        Job(name, store_analysis, trial, folder)
        for name, trial, folder in zip(names, study.trials, folder_names(names), strict=True)
    ]
    files = joined(study.inputs.study, study.read, work.run("results", jobs))
    return FileSet(files, _table_basis(study.inputs, study.read))


def _outputs(study: _ReadStudy, work: Work) -> OutputFiles:
    from reportgen.pipeline.outputs import report_outputs

    with unchanged(study.inputs.fonts.values()):
        return report_outputs(study.inputs, study.loaded, study.trials, work)


def _figures(tables: Files, work: Work) -> FileSet:
    from reportgen.pipeline.figures import figure_files

    return FileSet(figure_files(Stored(tables.__getitem__), work), _figure_basis(tables))


@contextmanager
def _with_tables(inputs: Inputs, out: Path) -> Iterator[tuple[Folder, Files]]:
    """The folder stays locked, so that no other run changes the tables under a later stage."""
    basis = _table_basis(inputs, hashed(inputs.analysed))
    if not (out / FACTS).is_file():
        raise InputError(_not_ready(out, "results", "compute"))
    with locked(out) as folder:
        tables = folder.read(TABLES, basis)
        if tables is None:
            wanted = "results of the present study, data and software"
            raise InputError(_not_ready(out, wanted, "compute"))
        yield folder, tables


def _not_ready(out: Path, what: str, stage: str) -> str:
    return (
        f"{out} holds no {what}: they are missing, edited or out of date. "
        f"Run `reportgen {stage}` first, or `make -B`."
    )


def _table_basis(inputs: Inputs, read: Digests) -> str:
    return _basis(inputs.study.model_dump(mode="json"), read, versions_of(COMPUTING))


def _figure_basis(tables: Files) -> str:
    return _basis(digests(tables), versions_of(["Matplotlib"]))


def _basis(*parts: object) -> str:
    return digest(json.dumps(parts).encode())
