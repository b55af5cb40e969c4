"""The stored tables: all that figures and templates may know of the data."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd
from pydantic import TypeAdapter

from reportgen.analysis.axis import time_format
from reportgen.analysis.choice import Choice
from reportgen.analysis.compute import all_findings
from reportgen.analysis.findings import RESULT_LABELS, Findings, Result, result_rows, result_table
from reportgen.analysis.prepared import Prepared
from reportgen.load.subjects import ReadingLog
from reportgen.stats.registry import POINTWISE
from reportgen.study.model import Analysis, Study
from reportgen.study.report import Report
from reportgen.text.numbers import TimeFormat, count, listed, short
from reportgen.text.tables import from_csv, text_columns, to_csv

RESULTS = "results.csv"
FACTS = "tables/facts.json"

# The contents of files by their paths in a build folder, with forward slashes.
Files = dict[str, bytes]
T = TypeVar("T")

# Windows can make no file or folder of these names, whatever their case or extension.
WINDOWS_DEVICES = frozenset(
    ["aux", "con", "nul", "prn", *(f"{port}{n}" for port in ("com", "lpt") for n in range(10))]
)
_NOT_IN_CHAPTERS = (
    *("title", "sponsor", "protocol", "cutoff", "date", "status", "source"),
    *("templates", "word", "bound", "archive_data"),
)
_NOT_OF_ONE_ANALYSIS = ("analysis", "population", "defaults", "output")


@dataclass(frozen=True)
class AnalysisFacts:
    """What the text says of an analysis that is not a number in a table."""

    settings: Analysis
    folder: str  # under tables/, and the start of its figures' names
    choice: Choice
    default_landmarks: bool
    time_format: TimeFormat
    log: ReadingLog
    labels: dict[str, str]
    seeds: dict[str, dict[str, int]]  # by random one-sample method, then group
    details: dict[str, Any]  # `Findings.facts`
    tables: dict[str, list[str]]  # each table's name, with its text columns


@dataclass(frozen=True)
class Facts:
    study: Study
    inputs: dict[str, str]  # SHA-256 of each input file, by name
    analyses: tuple[AnalysisFacts, ...]
    format: Literal[1] = 1


def store(study: Study, inputs: dict[str, str], trials: Sequence[Prepared]) -> Files:
    """Compute each analysis and write it all down."""
    folders = folder_names(str(trial.settings.name) for trial in trials)
    return joined(study, inputs, list(map(store_analysis, trials, folders)))


def store_analysis(trial: Prepared, folder: str) -> Files:
    """One analysis: its tables, with the facts and the result rows of it alone."""
    return store_findings(trial, all_findings(trial), folder)


def store_findings(trial: Prepared, found: Findings, folder: str) -> Files:
    files = {f"tables/{folder}/{name}.csv": to_csv(each) for name, each in found.tables.items()}
    files[FACTS] = _adapter(AnalysisFacts).dump_json(_facts(trial, found, folder))
    files[RESULTS] = to_csv(result_table([(str(trial.settings.name), found.results)]))
    return files


def joined(study: Study, inputs: dict[str, str], analyses: Sequence[Files]) -> Files:
    """A study's files, from what `store_analysis` gave for each of its analyses."""
    files = {name: content for each in analyses for name, content in each.items()}
    del files[FACTS], files[RESULTS]  # They come last: make takes results.csv for the whole.
    facts = tuple(_adapter(AnalysisFacts).validate_json(each[FACTS]) for each in analyses)
    files[FACTS] = _adapter(Facts).dump_json(Facts(study, inputs, facts), indent=1) + b"\n"
    rows = (each[RESULTS].partition(b"\n")[2] for each in analyses[1:])
    files[RESULTS] = b"".join([analyses[0][RESULTS], *rows])
    return files


def folder_names(names: Iterable[str]) -> list[str]:
    """The folder under tables/ and figures/ of each analysis."""
    folders: list[str] = []
    for name in names:
        folders.append(file_name(name, taken=folders))
    return folders


def file_name(label: str, taken: Iterable[str] = ()) -> str:
    """A user's label as a short name in lower case with hyphens, unlike those `taken`."""
    letters = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    stem = re.sub("[^a-z0-9]+", "-", letters)[:32].strip("-") or "analysis"
    used = {*taken, *WINDOWS_DEVICES}
    names = [stem, *(f"{stem}-{number}" for number in range(2, len(used) + 2))]
    return next(name for name in names if name not in used)


@cache
def _adapter(kind: type[T]) -> TypeAdapter[T]:
    return TypeAdapter(kind)


def _facts(trial: Prepared, found: Findings, folder: str) -> AnalysisFacts:
    random = [
        each for each in trial.choice.computed if each in POINTWISE and POINTWISE[each].replicates
    ]
    return AnalysisFacts(
        settings=trial.settings,
        folder=folder,
        choice=trial.choice,
        default_landmarks=trial.subjects.analysis.at is None,
        time_format=time_format(trial.subjects.time, trial.settings.time_decimals),
        log=trial.subjects.log,
        labels=trial.subjects.labels,
        seeds={
            each: {group: trial.seed_for(group, each) for group in trial.tables} for each in random
        },
        details=found.facts,
        tables={name: text_columns(table) for name, table in found.tables.items()},
    )


class Stored:
    """A study's stored tables, read on demand."""

    def __init__(self, read: Callable[[str], bytes]) -> None:
        self.read = read
        self.facts = _adapter(Facts).validate_json(read(FACTS))
        self.results = from_csv(read(RESULTS), RESULT_LABELS)
        self.analyses = [
            View(self.facts.study, each, self.results, read, position)
            for position, each in enumerate(self.facts.analyses, 1)
        ]


@dataclass(frozen=True)
class StoredAnalysis:
    """One analysis without the others: all that its figures and pages are made from."""

    study: Study
    facts: AnalysisFacts
    results: bytes
    tables: Files
    position: int

    def view(self) -> "View":
        results = from_csv(self.results, RESULT_LABELS)
        return View(self.study, self.facts, results, self.tables.__getitem__, self.position)


def chapter_settings(study: Study) -> Study:
    """The study less what no chapter prints, so that a change to that leaves them all alone."""
    report = study.report.model_copy(
        update={key: Report.model_fields[key].default for key in _NOT_IN_CHAPTERS}
    )
    kept = {key: value for key, value in study if key not in _NOT_OF_ONE_ANALYSIS}
    kept["report"] = report
    return Study.model_construct(**kept)


class View:
    """One analysis, as stored. `results` may hold other analyses' rows too."""

    def __init__(
        self,
        study: Study,
        facts: AnalysisFacts,
        results: pd.DataFrame,
        read: Callable[[str], bytes],
        position: int = 1,
    ) -> None:
        self.facts: AnalysisFacts = facts
        self.position = position  # in the study: the number of its chapter
        self.study = study
        self.settings: Analysis = facts.settings
        self.groups = facts.settings.groups
        self.level = facts.settings.levels[0]
        self.style = study.report.house_style(facts.settings.levels)
        self.time: TimeFormat = study.report.time_format(
            facts.time_format, facts.settings.time_decimals
        )
        self._results = results[results["analysis"] == facts.settings.name]
        self._read = read
        self._tables: dict[str, pd.DataFrame] = {}

    def alone(self) -> StoredAnalysis:
        """As plain values, which can be hashed and sent to another process."""
        tables = {path: self._read(path) for path in map(self.path, self.facts.tables)}
        study = chapter_settings(self.study)
        return StoredAnalysis(study, self.facts, to_csv(self._results), tables, self.position)

    def has(self, name: str) -> bool:
        return name in self.facts.tables

    def path(self, name: str) -> str:
        return f"tables/{self.facts.folder}/{name}.csv"

    def table(self, name: str, **match: object) -> pd.DataFrame:
        """A stored table, or those of its rows whose columns have these values."""
        if name not in self._tables:
            content = self._read(self.path(name))
            self._tables[name] = from_csv(content, self.facts.tables[name])
        table = self._tables[name]
        tests = [table[column].to_numpy() == value for column, value in match.items()]
        return table[np.all(tests, axis=0)] if tests else table

    def results(self, estimand: str, **match: object) -> list[Result]:
        """The result rows of an estimand whose fields have these values."""
        rows = self._by_estimand[estimand]
        return [row for row in rows if match.items() <= vars(row).items()]

    def result(self, estimand: str, **match: object) -> Result:
        (only,) = self.results(estimand, **match)
        return only

    def total(self, estimand: str) -> int:
        """A count, over all the groups."""
        return round(sum(row.estimate for row in self.results(estimand)))

    def label(self, column: str) -> str:
        """A column's variable label, or its name."""
        return self.facts.labels.get(column, column)

    def group_phrase(self, group: str) -> str:
        """A group within a sentence."""
        return f"group {group}" if len(group) < 3 else f"the {group} group"

    def columns_words(self, columns: Iterable[str]) -> str:
        return listed([self.label(column) for column in dict.fromkeys(columns)])

    def left_out_words(self, missing: Mapping[str, int], what: str) -> str:
        """A sentence that counts, by group, the subjects left out; empty if there are none."""
        total = sum(missing.values())
        if total == 0:
            return ""
        parts = [f"{count(n)} in {self.group_phrase(group)}" for group, n in missing.items() if n]
        subjects, verb = ("1 subject", "is") if total == 1 else (f"{count(total)} subjects", "are")
        return f"{subjects} with a missing {what} {verb} left out: {listed(parts)}."

    def figure_name(self, name: str) -> str:
        """The figure is stored as figures/<this>.svg."""
        return f"{self.facts.folder}/{name}"

    def in_unit(self, text: str) -> str:
        """`Time` as `Time (weeks)`, where the unit is known."""
        return f"{text} ({self.settings.unit})" if self.settings.unit else text

    def moment(self, time: float) -> str:
        """A landmark in words: `10 weeks`, `1 year`, or `time 10` without a unit."""
        unit = self.settings.unit
        if not unit:
            return f"time {short(time)}"
        return f"{short(time)} {unit.removesuffix('s') if time == 1 else unit}"

    @cached_property
    def _by_estimand(self) -> dict[str, list[Result]]:
        index = defaultdict(list)
        for row in result_rows(self._results):
            index[row.estimand].append(row)
        return index
