"""Data and study → results → figures → appendix, one stage at a time or all at once."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from reportgen.analysis.prepared import prepare
from reportgen.analysis.stored import (
    FACTS,
    RESULTS,
    Files,
    Stored,
    folder_names,
    joined,
    store_analysis,
)
from reportgen.errors import InputError
from reportgen.load import load_study, warn
from reportgen.load.subjects import Subjects
from reportgen.pipeline.depfile import write_depfile
from reportgen.pipeline.digests import Digests, digest, digests
from reportgen.pipeline.folder import FileSet, Folder, check_out, locked
from reportgen.pipeline.inputs import Inputs, hashed, inputs_of, unchanged
from reportgen.pipeline.ledger import APPENDIX, FIGURES, TABLES
from reportgen.pipeline.versions import COMPUTING, versions_of
from reportgen.pipeline.work import QUIETLY, Job, Work, Working, working
from reportgen.study.read import OpenedStudy


def compute(
    source: OpenedStudy, out: Path, depfile: Path | None = None, how: Working = QUIETLY
) -> None:
    check_out(out)
    with working(out, how) as work:
        tables = _tables(source, work)
        with locked(out) as folder:
            if depfile:
                write_depfile(depfile, out / RESULTS, source.inputs())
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
        files, used = appendix_files(inputs, tables | drawn, date_of(source.study), work)
        if depfile:
            write_depfile(depfile, out / HTML, used)
        folder.write({APPENDIX: FileSet(files)})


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
    tables = _tables(source, work)
    drawn = _figures(tables.files, work)
    files, _ = appendix_files(inputs_of(source), tables.files | drawn.files, date, work)
    return {TABLES: tables, FIGURES: drawn, APPENDIX: FileSet(files)}


def result_jobs(loaded: Sequence[Subjects], seed: int) -> list[Job]:
    """For each analysis, the job that gives its `store_analysis` files."""
    names = [str(subjects.analysis.name) for subjects in loaded]
    # No statistic depends on what a subject is called, and reading the names takes time.
    trials = [prepare(replace(subjects, identify=None), seed) for subjects in loaded]
    return [
        Job(name, store_analysis, trial, folder)
        for name, trial, folder in zip(names, trials, folder_names(names), strict=True)
    ]


def _tables(source: OpenedStudy, work: Work) -> FileSet:
    inputs = inputs_of(source)
    with unchanged(inputs.analysed.values()):
        loaded = load_study(source)
        warn(loaded)
        read = hashed(inputs.analysed)
    analyses = work.run("results", result_jobs(loaded, source.study.seed))
    return FileSet(joined(inputs.study, read, analyses), _table_basis(inputs, read))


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
