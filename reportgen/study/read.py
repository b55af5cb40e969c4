"""Open a study file or a bare data file, with the command line's options laid over it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen.errors import InputError
from reportgen.study.check import checked, respelled
from reportgen.study.data import Data
from reportgen.study.model import Analysis, Study
from reportgen.study.report import Report
from reportgen.study.toml_file import PATH_KEYS, read_toml

__all__ = ["OpenedStudy", "checked", "open_source", "read_toml", "seen_from"]

FORMAT = 1

# An option displaces the keys of the study file that contradict it, and so does an analysis's own
# key those of `[defaults]`.
RIVALS = {
    "time": ("start", "end", "plus_one"),
    "end": ("time", "data_unit"),
    "event": ("censor",),
    "event_values": ("censored_values",),
    "censor": ("event", "event_values", "censored_values"),
    "potential": ("cutoff",),
    "cutoff": ("potential",),
}
# These keys describe another key's value, and lapse when an option changes that value.
DEPENDENTS = {
    "event": ("event_values", "censored_values", "competing_values"),
    "group": ("groups", "group_labels", "reference"),
    "covariates": ("given", "centre"),
}
# Tables of columns or labels, which are laid over one another entry by entry.
MERGED = ("where", "centre", "group_labels", "column_labels")


@dataclass(frozen=True)
class OpenedStudy:
    """A study, and the folder that its paths are relative to."""

    study: Study
    folder: Path
    study_file: Path | None

    def locate(self, name: str) -> Path:
        return self.folder / name

    def inputs(self) -> list[Path]:
        """The files that the numbers depend on."""
        data = self.study.data
        files = [self.locate(name) for name in (data.file, data.adsl) if name]
        return [self.study_file, *files] if self.study_file else files


def open_source(path: Path, options: Mapping[str, Any] | None = None) -> OpenedStudy:
    """`options` are study keys, each laid over the table that it belongs to.

    A path among them is relative to the source's folder, like one in a study file.
    """
    is_study = path.name.lower().endswith((".toml", ".toml.txt"))  # Notepad adds .txt unasked
    values = _study_values(path) if is_study else {"data": {"file": path.name}}
    _lay_defaults_under(values, str(path))
    _lay_over(values, options or {})
    study = checked(Study, values, str(path), options or ())
    return OpenedStudy(study, path.parent, path if is_study else None)


def seen_from(folder: Path, file: Path) -> str:
    """Relative, so that the two can move together, unless they share only the root."""
    folder, file = folder.resolve(), file.parent.resolve() / file.name
    related = folder.parts[:2] == file.parts[:2]
    return (Path(os.path.relpath(file, folder)) if related else file).as_posix()


def _study_values(path: Path) -> dict[str, Any]:
    values = respelled(Study, read_toml(path))
    version = values.get("format")
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError(
            f"{path} is in study format {version}, and this version of reportgen reads format "
            f"{FORMAT}. Install a newer reportgen."
        )
    for table in _tables(values.get("data")) + _tables(values.get("report")):
        for key in PATH_KEYS:
            if isinstance(table.get(key), str):
                table[key] = table[key].replace("\\", "/")
    return values


def _tables(value: Any) -> list[dict[str, Any]]:
    """The tables under a key. Anything else there is left for `checked` to report."""
    return [t for t in (value if isinstance(value, list) else [value]) if isinstance(t, dict)]


def _lay_defaults_under(values: dict[str, Any], origin: str) -> None:
    if "defaults" not in values:
        return
    # Alone first, so that a slip there is reported once, and under its own heading.
    checked(Study, {"data": {"file": origin}, "defaults": values["defaults"]}, origin)
    for analysis in _tables(values.setdefault("analysis", [{}])):
        whole = dict(values["defaults"])
        if analysis.get("group") == "":
            whole = {key: each for key, each in whole.items() if key not in DEPENDENTS["group"]}
        _override(whole, analysis)
        analysis.update(whole)


def _override(keys: dict[str, Any], winners: Mapping[str, Any]) -> None:
    for key in _displaced(keys, winners):
        keys.pop(key, None)
    for key, value in winners.items():
        keys[key] = _merged(keys.get(key), value) if key in MERGED else value


def _lay_over(values: dict[str, Any], options: Mapping[str, Any]) -> None:
    of_analysis = {}
    for key, value in options.items():
        if key == "seed":
            values[key] = value
        elif key in Analysis.model_fields or key not in Data.model_fields | Report.model_fields:
            of_analysis[key] = value
        else:
            for table in _tables(values.setdefault(_table_of(key), {})):
                table[key] = value
    values.setdefault("analysis", [{}])
    if chosen := _parameters(of_analysis):
        values["analysis"] = _of_parameters(_tables(values["analysis"]), chosen)
    for analysis in _tables(values["analysis"]):
        own = _parameters(analysis) & chosen
        _override(analysis, of_analysis)
        if own and own != chosen:
            analysis["where"] = _merged(analysis["where"], {"PARAMCD": sorted(map(str.upper, own))})


def _of_parameters(analyses: list[dict[str, Any]], chosen: set[str]) -> list[dict[str, Any]]:
    """The analyses of the chosen endpoints. Another's must not lend them its name and title."""
    fitting = [one for one in analyses if not _parameters(one) or _parameters(one) & chosen]
    nameless = [{k: v for k, v in one.items() if k not in ("name", "title")} for one in analyses]
    return fitting or nameless[:1]


def _parameters(analysis: Mapping[str, Any]) -> set[str]:
    """The ADaM parameters that an analysis selects."""
    filters = (item for table in _tables(analysis.get("where")) for item in table.items())
    return next((_names(values) for name, values in filters if _names(name) == {"paramcd"}), set())


def _table_of(key: str) -> str:
    return "data" if key in Data.model_fields else "report"


def _displaced(analysis: Mapping[str, Any], options: Mapping[str, Any]) -> set[str]:
    keys: set[str] = set()
    for key, value in options.items():
        keys.update(RIVALS.get(key, ()))
        if key in analysis and not _names(analysis[key]) <= _names(value):
            keys.update(DEPENDENTS.get(key, ()))
    if "cutoff" in options or ("cutoff" in analysis and "cutoff" not in keys):
        keys -= {"start", "plus_one"}  # still needed, for the potential follow-up
    return keys


def _names(value: Any) -> set[str]:
    names = value if isinstance(value, list | tuple) else [value]
    return {str(name).strip().casefold() for name in names}


def _merged(old: Any, new: Any) -> Any:
    """The study's entries and the option's; the option wins where both name one column."""
    if not (isinstance(old, Mapping) and isinstance(new, Mapping)):
        return new
    replaced = _names(list(new))
    return {**{key: value for key, value in old.items() if not _names(key) & replaced}, **new}
