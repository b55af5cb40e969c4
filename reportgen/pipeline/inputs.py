"""A study's files under names that say nothing of the machine, so that outputs do not either."""

import posixpath
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from reportgen.errors import InputError
from reportgen.pipeline.digests import Digests, file_digest, stays_inside
from reportgen.study.model import Study
from reportgen.study.read import OpenedStudy
from reportgen.study.text import require_file


@dataclass(frozen=True)
class Inputs:
    """A path below the study's folder keeps its name; any other is known by its last part."""

    study: Study  # with these names for its paths
    study_file: str | None
    analysed: dict[str, Path]  # the study file and the data
    fonts: dict[str, Path]
    templates: Path | None


def inputs_of(source: OpenedStudy) -> Inputs:
    data, report = source.study.data, source.study.report
    known: dict[str, Path] = {}

    def named(typed: str) -> str:
        path, name = source.locate(typed), _portable(typed)
        taken = {each.casefold() for each, other in known.items() if other != path}
        while name.casefold() in taken:
            name = next(f"{n}/{name}" for n in count(2) if f"{n}/{name}".casefold() not in taken)
        known[name] = path
        return name

    study_file = named(source.study_file.name) if source.study_file else None
    files = {"file": named(data.file), "adsl": named(data.adsl) if data.adsl else None}
    analysed = dict(known)
    fonts = tuple(named(each.replace("\\", "/")) for each in report.fonts)
    own = {"fonts": fonts, "templates": _portable(report.templates) if report.templates else None}
    tables = {"data": data.model_copy(update=files), "report": report.model_copy(update=own)}
    return Inputs(
        source.study.model_copy(update=tables),
        study_file,
        analysed,
        {name: known[name] for name in fonts},
        source.locate(report.templates) if report.templates else None,
    )


def _portable(typed: str) -> str:
    # An archive's list of files would read %0A or %0D as a line break.
    name = re.sub("%(?=0[AD])", "_", posixpath.normpath(typed), flags=re.IGNORECASE)
    if stays_inside(name):
        return name
    last = "".join(c if c.isprintable() and c not in "\\:" else "_" for c in Path(name).name)
    return last if stays_inside(last) else "."


def hashed(files: dict[str, Path]) -> Digests:
    return {name: _required_digest(path) for name, path in files.items()}


def _required_digest(path: Path) -> str:
    require_file(path)
    if found := file_digest(path):
        return found
    raise InputError(f"{path} is a pipe or a device, of which no record can be kept. Name a file.")


@contextmanager
def unchanged(paths: Iterable[Path]) -> Iterator[None]:
    """So that a hash taken inside the block is that of the bytes which are used in it."""
    before = {path: _state(path) for path in paths}
    yield
    for path, state in before.items():
        if _state(path) != state:
            raise InputError(f"{path} changed while it was in use. Nothing was written; run again.")


def _state(path: Path) -> tuple[int, ...]:
    if not path.is_file():
        return ()
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns
