"""Make an appendix again from its manifest's settings, and say how the two compare."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

import pandas as pd

from reportgen.analysis.stored import FACTS, RESULTS
from reportgen.archive import bag
from reportgen.archive.contents import Contents
from reportgen.archive.corrections import (
    AsRead,
    Correction,
    Difference,
    corrections_since,
    is_earlier,
    readings,
)
from reportgen.archive.diff import ADDED, TOLERANCE, compare, row_key, same_table
from reportgen.archive.gather import gathered
from reportgen.archive.result_files import FLAGS, KEYS, ResultFile, parse_results
from reportgen.errors import InputError
from reportgen.pipeline.digests import digests, stays_inside
from reportgen.pipeline.folder import FileSet
from reportgen.pipeline.manifest import MANIFEST, Manifest
from reportgen.pipeline.stages import all_stages
from reportgen.pipeline.work import QUIETLY, Working, working
from reportgen.study.model import Study
from reportgen.study.read import OpenedStudy, checked
from reportgen.version import __version__


class RebuildVerdict(StrEnum):
    SAME_BYTES = "same bytes"
    SAME_NUMBERS = "same numbers"
    COMPLETED = "same numbers, with corrections"
    CORRECTED = "different, by corrections alone"
    DIFFERENT = "different"

    @property
    def agrees(self) -> bool:
        """Whether every number in the archive still stands."""
        return self not in (RebuildVerdict.CORRECTED, RebuildVerdict.DIFFERENT)


@dataclass(frozen=True)
class Rebuild:
    verdict: RebuildVerdict
    results: pd.DataFrame  # those that differ, and that no correction explains
    corrected: dict[Correction, pd.DataFrame]  # the others; none for a correction of a table
    new_rows: int
    tables: list[str]  # those whose numbers differ
    other_bytes: list[str]
    software: list[str]  # what was not the same as before
    sets: dict[str, FileSet]


def rebuild(
    contents: Contents, manifest: Manifest, places: Sequence[Path] = (), how: Working = QUIETLY
) -> Rebuild:
    """`places` are files or folders in which to find the inputs that `contents` lacks."""
    study = _study(manifest, contents.path)
    with tempfile.TemporaryDirectory(prefix="reportgen-") as temporary:
        folder = Path(temporary)
        for name, content in gathered(contents, manifest, places):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        study_file = folder / manifest.study_file if manifest.study_file else None
        try:
            with working(None, how) as work:  # A check reuses nothing.
                sets = all_stages(OpenedStudy(study, folder, study_file), manifest.date, work)
        except InputError as error:
            reason = str(error).replace(f"{folder}{os.sep}", "")
            raise _refusal(contents.path, manifest, reason) from error
    return _judged(contents, manifest, sets)


def _refusal(origin: Path, manifest: Manifest, reason: str) -> InputError:
    message = f"{origin} cannot be rebuilt. {reason}"
    if is_earlier(release := manifest.versions.get("reportgen"), __version__):
        message += (
            f"\nIt was made by reportgen {release}, which accepted these inputs; this is "
            f"{__version__}. If the cause lies in the data, {release} may have misread them, and "
            "the archived numbers may be wrong: see docs/upgrading.md. To check them, mend a copy "
            "of the inputs as above, build it, and compare with `reportgen diff`. To make the "
            f"archived numbers again, use reportgen {release}."
        )
    return InputError(message)


def _study(manifest: Manifest, origin: Path) -> Study:
    """The settings may be anyone's, so they may name no file but the listed inputs."""
    try:
        study = checked(Study, manifest.settings, "Its settings")
    except InputError as error:
        raise _refusal(origin, manifest, str(error)) from error
    report = study.report
    named = (manifest.study_file, study.data.file, study.data.adsl, *report.fonts)
    wrong = [name for name in named if name is not None and name not in manifest.inputs]
    own = [report.templates or ".", *bag.input_digests(manifest)]
    wrong += [name for name in own if name != "." and not stays_inside(name)]
    if wrong:
        raise InputError(
            f"{origin} cannot be rebuilt: its settings name {wrong[0]!r}, which is not among its "
            "inputs. reportgen does not write such a manifest."
        )
    return study


def _judged(contents: Contents, old: Manifest, sets: dict[str, FileSet]) -> Rebuild:
    files = {name: content for each in sets.values() for name, content in each.files.items()}
    new = Manifest.model_validate_json(files.pop(MANIFEST))
    other_bytes = sorted({name for name, _ in old.outputs.items() ^ digests(files).items()})

    def before(name: str) -> bytes:
        return contents.read(contents.outputs + name, old.outputs.get(name))

    was, now = (parse_results(each, RESULTS) for each in (before(RESULTS), files[RESULTS]))
    found = compare(was, now, TOLERANCE, with_flags=True).differences
    added = found["change"] == ADDED
    since = corrections_since(old.versions.get("reportgen"))
    facts = (before(FACTS), files[FACTS]) if since and FACTS in old.outputs else (b"", b"")
    results, corrected = _explained(found[~added], now, since, *map(readings, facts))
    stored = {name.rpartition("/")[2] for name in old.outputs if name.startswith("tables/")}
    of_tables = {each: found.iloc[:0] for each in since if each.table in stored}
    # Only results.csv keeps its layout from one release to the next.
    same_release = old.versions.get("reportgen") == new.versions["reportgen"]
    shared = (name for name in other_bytes if name in files and name in old.outputs)
    tables = [
        name
        for name in shared
        if same_release and name.startswith("tables/") and name.endswith(".csv")
        if not same_table(before(name), files[name], TOLERANCE)
    ]
    verdict = RebuildVerdict.SAME_NUMBERS if other_bytes else RebuildVerdict.SAME_BYTES
    if corrected:
        only_adds = all(each.only_adds for each in corrected)
        verdict = RebuildVerdict.COMPLETED if only_adds else RebuildVerdict.CORRECTED
    if len(results) or tables:
        verdict = RebuildVerdict.DIFFERENT
    corrected |= of_tables
    software = _software(old, new)
    return Rebuild(verdict, results, corrected, added.sum(), tables, other_bytes, software, sets)


def _explained(
    differences: pd.DataFrame,
    rebuilt: ResultFile,
    corrections: Sequence[Correction],
    old: Mapping[str, AsRead],
    new: Mapping[str, AsRead],
) -> tuple[pd.DataFrame, dict[Correction, pd.DataFrame]]:
    """The differences that no correction explains, and those that each does."""
    flags = {row_key(row): row[FLAGS].split(";") for row in rebuilt.rows}
    # Where a number changed, that the row's flags did too is no news.
    differences = differences[
        ~differences.duplicated(list(KEYS)) | (differences["column"] != FLAGS)
    ]

    def cause(line: dict[Any, Any]) -> Correction | None:
        if (name := line["analysis"]) not in old or name not in new:
            return None
        difference = Difference(line, flags.get(row_key(line), []), old[name], new[name])
        fitting = (each for each in corrections if each.only_adds or line["column"] != FLAGS)
        return next((each for each in fitting if each.explains(difference)), None)

    causes = [cause(line) for line in differences.to_dict("records")]

    def due_to(correction: Correction | None) -> pd.DataFrame:
        return differences.loc[[each is correction for each in causes]]

    # A flag is no number, and a later release may word one anew.
    unexplained = due_to(None).loc[lambda lines: lines["column"] != FLAGS]
    return unexplained, {each: due_to(each) for each in corrections if each in causes}


def _software(old: Manifest, new: Manifest) -> list[str]:
    changes = [
        f"{name} {old.versions.get(name) or 'absent'}, now {new.versions.get(name) or 'absent'}"
        for name in old.versions | new.versions
        if old.versions.get(name) != new.versions.get(name)
    ]
    return changes + ["the shipped templates"] * (old.shipped_templates != new.shipped_templates)
