"""Run a study's second program, and hold its results against the product's."""

import math
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from reportgen.analysis.compute import results_only
from reportgen.analysis.prepared import prepare
from reportgen.analysis.stored import RESULTS
from reportgen.archive.diff import ADDED, CHANGED, REMOVED, TOLERANCE, compare, row_key
from reportgen.archive.result_files import KEYS, VALUES, ResultFile, parse_results
from reportgen.crosscheck.program import FOLDER, PROGRAM, program
from reportgen.errors import InputError
from reportgen.load import load_study, warn
from reportgen.pipeline.folder import FileSet, check_out, locked
from reportgen.study.read import OpenedStudy, seen_from
from reportgen.text.tables import to_csv

_WORDS = {CHANGED: "differs", ADDED: "only in R", REMOVED: "missing in R"}


@dataclass(frozen=True)
class Crosscheck:
    """A value is a number; a cell that both programs leave empty is not counted."""

    agreeing: int
    differences: pd.DataFrame
    unchecked: int  # the values that R has no counterpart for
    unchecked_methods: list[str]
    why_exported: str


def crosscheck(source: OpenedStudy, out: Path) -> Crosscheck:
    check_out(out)
    loaded = load_study(source)
    warn(loaded)
    trials = [prepare(subjects, source.study.seed) for subjects in loaded]
    data, adsl = (
        name and seen_from(out / FOLDER, source.locate(name))
        for name in (source.study.data.file, source.study.data.adsl)
    )
    written = program(trials, str(data), adsl)
    files = written.subjects | {PROGRAM: written.source}
    with locked(out) as folder:
        folder.write({FOLDER: FileSet({f"{FOLDER}/{name}": files[name] for name in files})})
        theirs = _run(out / FOLDER)
    ours = parse_results(to_csv(results_only(trials)), "reportgen's results")
    return _judged(ours, theirs, written.why_exported)


def _run(folder: Path) -> ResultFile:
    (folder / RESULTS).unlink(missing_ok=True)  # an earlier run's must not pass for this one's
    rscript = shutil.which("Rscript")
    if rscript is None:
        raise InputError(
            f"Wrote {folder / PROGRAM}, but could not run it: there is no Rscript on the PATH. "
            "Install R with the packages survival and cmprsk, or run the program elsewhere and "
            f"compare its {RESULTS} with `reportgen diff --common`."
        )
    done = subprocess.run(
        [rscript, PROGRAM], cwd=folder, capture_output=True, encoding="utf-8", errors="replace"
    )
    if done.returncode or not (folder / RESULTS).is_file():
        said = "\n".join(f"    {line}" for line in done.stderr.strip().splitlines()[-8:])
        raise InputError(
            f"Wrote {folder / PROGRAM}, but R could not run it:\n{said}\nInstall any package that "
            "it lacks. Otherwise adapt the program, run it, and use `reportgen diff --common`."
        )
    return parse_results((folder / RESULTS).read_bytes(), str(folder / RESULTS))


def _judged(ours: ResultFile, theirs: ResultFile, why_exported: str) -> Crosscheck:
    """A row that R lacks is a difference if R has others of its analysis, estimand and method."""

    def kind(row: dict[str, object]) -> tuple[object, ...]:
        return row["analysis"], row["estimand"], row["method"], bool(row["reference"])

    def values(row: dict[str, float]) -> int:
        return sum(not math.isnan(row[name]) for name in VALUES)

    covered = set(map(kind, theirs.rows))
    unchecked = [row for row in ours.rows if kind(row) not in covered]
    checked = ResultFile(ours.origin, ours.columns, [r for r in ours.rows if kind(r) in covered])
    differences = compare(checked, theirs, TOLERANCE, with_flags=False).differences
    keys, changed = list(KEYS), differences[differences["change"] == CHANGED]
    matched = {row_key(row, keys) for row in theirs.rows}
    compared = sum(values(row) for row in checked.rows if row_key(row, keys) in matched)
    differences = differences.rename(columns={"old": "reportgen", "new": "R"})
    methods = {row["method"] or row["estimand"] for row in unchecked if values(row)}
    return Crosscheck(
        agreeing=compared - int((changed["old"] != "").sum()),
        differences=differences.assign(change=differences["change"].map(_WORDS)),
        unchecked=sum(map(values, unchecked)),
        unchecked_methods=sorted(methods),
        why_exported=why_exported,
    )
