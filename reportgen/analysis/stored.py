"""The stored tables: all that figures and templates may know of the data."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import pandas as pd
from pydantic import TypeAdapter

from reportgen.analysis.axis import time_format
from reportgen.analysis.choice import Choice
from reportgen.analysis.compute import everything
from reportgen.analysis.findings import RESULT_LABELS, Findings, Result, result_rows, result_table
from reportgen.analysis.prepared import Prepared
from reportgen.load.subjects import ReadingLog
from reportgen.stats.registry import POINTWISE
from reportgen.study.model import Analysis, Study
from reportgen.text.numbers import TimeFormat, short
from reportgen.text.tables import from_csv, text_columns, to_csv

RESULTS = "results.csv"
FACTS = "tables/facts.json"

# The contents of files by their paths in a build folder, with forward slashes.
Files = dict[str, bytes]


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


def store(study: Study, inputs: dict[str, str], trials: Iterable[Prepared]) -> Files:
    """Compute each analysis and write it all down."""
    files: Files = {}
    analyses: list[AnalysisFacts] = []
    results = []
    for trial in trials:
        found = everything(trial)
        name = str(trial.settings.name)
        folder = file_name(name, taken=[each.folder for each in analyses])
        analyses.append(_facts(trial, found, folder))
        results.append((name, found.results))
        files |= {f"tables/{folder}/{key}.csv": to_csv(each) for key, each in found.tables.items()}
    facts = Facts(study, inputs, tuple(analyses))
    files[FACTS] = TypeAdapter(Facts).dump_json(facts, indent=1) + b"\n"
    files[RESULTS] = to_csv(result_table(results))
    return files


def file_name(label: str, taken: Iterable[str] = ()) -> str:
    """A user's label as a short name in lower case with hyphens, unlike those `taken`."""
    letters = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    stem = re.sub("[^a-z0-9]+", "-", letters)[:32].strip("-") or "analysis"
    used = set(taken)
    names = [stem, *(f"{stem}-{number}" for number in range(2, len(used) + 2))]
    return next(name for name in names if name not in used)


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
        self.facts = TypeAdapter(Facts).validate_json(read(FACTS))
        self.results = from_csv(read(RESULTS), RESULT_LABELS)
        self.analyses = [View(self, each) for each in self.facts.analyses]


class View:
    """One analysis, as stored."""

    def __init__(self, stored: Stored, facts: AnalysisFacts) -> None:
        self.facts = facts
        self.study = stored.facts.study
        self.settings = facts.settings
        self.groups = facts.settings.groups
        self.level = facts.settings.levels[0]
        self.style = self.study.report.house_style(facts.settings.levels)
        self.time = self.study.report.time_format(facts.time_format, facts.settings.time_decimals)
        self._stored = stored
        self._tables: dict[str, pd.DataFrame] = {}

    def has(self, name: str) -> bool:
        return name in self.facts.tables

    def path(self, name: str) -> str:
        return f"tables/{self.facts.folder}/{name}.csv"

    def table(self, name: str, **match: object) -> pd.DataFrame:
        """A stored table, or those of its rows whose columns have these values."""
        if name not in self._tables:
            content = self._stored.read(self.path(name))
            self._tables[name] = from_csv(content, self.facts.tables[name])
        table = self._tables[name]
        for column, value in match.items():
            table = table[table[column] == value]
        return table

    def results(self, estimand: str, **match: object) -> list[Result]:
        """The result rows of an estimand whose fields have these values."""
        rows = self._by_estimand[estimand]
        return [row for row in rows if match.items() <= vars(row).items()]

    def result(self, estimand: str, **match: object) -> Result:
        (only,) = self.results(estimand, **match)
        return only

    def label(self, column: str) -> str:
        """A column's variable label, or its name."""
        return self.facts.labels.get(column, column)

    def group_phrase(self, group: str) -> str:
        """A group within a sentence."""
        return f"group {group}" if len(group) < 3 else f"the {group} group"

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
        table = self._stored.results
        index = defaultdict(list)
        for row in result_rows(table[table["analysis"] == self.settings.name]):
            index[row.estimand].append(row)
        return index
