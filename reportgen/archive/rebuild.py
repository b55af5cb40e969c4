"""Make an appendix again from its manifest's settings, and say how the two compare."""

import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

import pandas as pd

from reportgen.analysis.stored import RESULTS
from reportgen.archive import bag
from reportgen.archive.contents import Contents
from reportgen.archive.diff import ADDED, TOLERANCE, compare, same_table
from reportgen.archive.gather import gathered
from reportgen.archive.result_files import parse_results
from reportgen.errors import InputError
from reportgen.pipeline.digests import digests, stays_inside
from reportgen.pipeline.folder import FileSet
from reportgen.pipeline.manifest import MANIFEST, Manifest
from reportgen.pipeline.stages import all_stages
from reportgen.pipeline.work import QUIETLY, Working, working
from reportgen.study.model import Study
from reportgen.study.read import OpenedStudy, checked


class Verdict(StrEnum):
    SAME_BYTES = "same bytes"
    SAME_NUMBERS = "same numbers"
    DIFFERENT = "different"


@dataclass(frozen=True)
class Rebuild:
    verdict: Verdict
    results: pd.DataFrame  # those that differ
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
            raise InputError(f"{contents.path} cannot be rebuilt. {reason}") from error
    return _judged(contents, manifest, sets)


def _study(manifest: Manifest, origin: Path) -> Study:
    """The settings may be anyone's, so they may name no file but the listed inputs."""
    study = checked(Study, manifest.settings, f"The settings in {origin}")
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
    found = compare(was, now, TOLERANCE, with_flags=False).differences
    results = found[found["change"] != ADDED]
    # Only results.csv keeps its layout from one release to the next.
    same_release = old.versions.get("reportgen") == new.versions["reportgen"]
    shared = (name for name in other_bytes if name in files and name in old.outputs)
    tables = [
        name
        for name in shared
        if same_release and name.startswith("tables/") and name.endswith(".csv")
        if not same_table(before(name), files[name], TOLERANCE)
    ]
    verdict = Verdict.SAME_NUMBERS if other_bytes else Verdict.SAME_BYTES
    if len(results) or tables:
        verdict = Verdict.DIFFERENT
    added = len(found) - len(results)
    return Rebuild(verdict, results, added, tables, other_bytes, _software(old, new), sets)


def _software(old: Manifest, new: Manifest) -> list[str]:
    changes = [
        f"{name} {old.versions.get(name) or 'absent'}, now {new.versions.get(name) or 'absent'}"
        for name in old.versions | new.versions
        if old.versions.get(name) != new.versions.get(name)
    ]
    return changes + ["the shipped templates"] * (old.shipped_templates != new.shipped_templates)
