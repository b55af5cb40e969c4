"""Data and study → results → figures → appendix, one stage at a time or all at once."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from reportgen.analysis.prepared import prepare
from reportgen.analysis.stored import FACTS, RESULTS, Files, Stored, store
from reportgen.errors import InputError
from reportgen.load import load_study, warn
from reportgen.pipeline.depfile import write_depfile
from reportgen.pipeline.digests import Digests, digest, digests
from reportgen.pipeline.folder import FileSet, Folder, check_out, locked
from reportgen.pipeline.inputs import Inputs, hashed, inputs_of, unchanged
from reportgen.pipeline.ledger import APPENDIX, FIGURES, TABLES
from reportgen.pipeline.versions import COMPUTING, versions_of
from reportgen.study.read import OpenedStudy


def compute(source: OpenedStudy, out: Path, depfile: Path | None = None) -> None:
    check_out(out)
    tables = _tables(source)
    with locked(out) as folder:
        if depfile:
            write_depfile(depfile, out / RESULTS, source.inputs())
        folder.write({TABLES: tables})


def figures(source: OpenedStudy, out: Path) -> None:
    with _with_tables(inputs_of(source), out) as (folder, tables):
        folder.write({FIGURES: _figures(tables)})


def render(source: OpenedStudy, out: Path, depfile: Path | None = None) -> None:
    from reportgen.pipeline.appendix import HTML, appendix_files, date_of

    inputs = inputs_of(source)
    with _with_tables(inputs, out) as (folder, tables):
        drawn = folder.read(FIGURES, _figure_basis(tables))
        if drawn is None:
            raise InputError(_not_ready(out, "figures of these results", "figures"))
        files, used = appendix_files(inputs, tables | drawn, date_of(source.study))
        if depfile:
            write_depfile(depfile, out / HTML, used)
        folder.write({APPENDIX: FileSet(files)})


def build(source: OpenedStudy, out: Path) -> None:
    from reportgen.pipeline.appendix import date_of

    check_out(out)
    sets = made(source, date_of(source.study))
    with locked(out) as folder:
        folder.write(sets)


def made(source: OpenedStudy, date: str | None) -> dict[str, FileSet]:
    """Every stage's files, in memory."""
    from reportgen.pipeline.appendix import appendix_files

    tables = _tables(source)
    drawn = _figures(tables.files)
    files, _ = appendix_files(inputs_of(source), tables.files | drawn.files, date)
    return {TABLES: tables, FIGURES: drawn, APPENDIX: FileSet(files)}


def _tables(source: OpenedStudy) -> FileSet:
    inputs = inputs_of(source)
    with unchanged(inputs.analysed.values()):
        loaded = load_study(source)
        warn(loaded)
        read = hashed(inputs.analysed)
        files = store(inputs.study, read, [prepare(each, source.study.seed) for each in loaded])
    return FileSet(files, _table_basis(inputs, read))


def _figures(tables: Files) -> FileSet:
    from reportgen.outputs.figures.draw import draw

    return FileSet(draw(Stored(tables.__getitem__)), _figure_basis(tables))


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
