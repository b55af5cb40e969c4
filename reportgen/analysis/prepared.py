"""One analysis, ready to compute: its subjects, its life tables and its settings in full."""

import hashlib
import json
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np

from reportgen.analysis.axis import round_times
from reportgen.analysis.choice import Choice, choose
from reportgen.analysis.covariates import CovariateSet, covariate_set
from reportgen.load.subjects import Subjects
from reportgen.stats.arrays import Bools
from reportgen.stats.incidence.causes import CauseTable
from reportgen.stats.life_table import LifeTable, life_table
from reportgen.stats.method import Options
from reportgen.stats.quantiles.estimate import quantile
from reportgen.study.model import Analysis

T = TypeVar("T")


@dataclass(frozen=True)
class Prepared:
    subjects: Subjects
    settings: Analysis  # with the convention's rules and the landmarks filled in
    tables: dict[str, LifeTable]  # by group, in print order; each a batch of one
    choice: Choice
    seed: int
    covariates: CovariateSet | None
    keeps_columns: bool = False  # whether to tabulate what each interval was read from

    def once(self, function: Callable[..., T], *arguments: Hashable) -> T:
        """`function(self, *arguments)`, worked out once for all the procedures that share it."""
        key = function, arguments
        if key not in self._shared:
            self._shared[key] = function(self, *arguments)
        result: T = self._shared[key]
        return result

    @cached_property
    def _shared(self) -> dict[Hashable, Any]:
        return {}

    @property
    def as_planned(self) -> Analysis:
        """The settings, less the landmarks that the data chose."""
        return self.settings.model_copy(update={"at": self.subjects.analysis.at})

    @cached_property
    def causes(self) -> dict[str, CauseTable]:
        """Each group's life table with its competing events, of which there may be none."""
        competing = self.subjects.competing
        if competing is None:
            competing = np.zeros_like(self.subjects.event)
        return {
            group: CauseTable(table, competing[self.members(group)][np.newaxis])
            for group, table in self.tables.items()
        }

    def primary_only(self) -> Self:
        """The same analysis, with no interval for one group but the primary ones."""
        primaries = self.choice.primary, self.choice.survival_primary
        computed = tuple(each for each in self.choice.computed if each in primaries)
        return replace(self, choice=replace(self.choice, computed=computed, drawn=()))

    @property
    def reference(self) -> str:
        return self.settings.reference or self.settings.groups[0]

    @property
    def compared(self) -> list[str]:
        """The groups other than the reference."""
        return [group for group in self.tables if group != self.reference]

    def members(self, group: str) -> Bools:
        return np.asarray(self.subjects.group == self.settings.groups.index(group))

    @property
    def landmarks(self) -> tuple[float, ...]:
        return self.settings.at or ()

    def quantile(self, group: str, p: float) -> float:
        """The estimate, under the convention in force."""
        midpoint = self.settings.flat_end == "midpoint"
        return float(quantile(self.tables[group], p, flat_end_midpoint=midpoint)[0])

    def seed_for(self, group: str, method: str) -> int:
        """A seed that no other analysis, group or method affects."""
        key = json.dumps([self.seed, self.settings.name, group, method])
        return int.from_bytes(hashlib.sha256(key.encode()).digest()[:6])

    def two_sided(self, level: float) -> float:
        """The level to ask of a kernel: a one-sided limit is one end of a narrower interval."""
        return level if self.settings.sides == "two-sided" else 2 * level - 1

    def options(self, group: str, method: str, level: float) -> Options:
        """For a one-sample kernel."""
        settings = self.settings
        return Options(
            level=self.two_sided(level),
            unreached_upper=settings.unreached_upper,
            grouping=settings.grouping,
            bandwidth=settings.bandwidth,
            resamples=settings.resamples,
            draws=settings.draws,
            seed=self.seed_for(group, method),
        )


def prepare(subjects: Subjects, seed: int) -> Prepared:
    settings = subjects.analysis.with_convention()
    tables = {name: _table(subjects, index) for index, name in enumerate(settings.groups)}
    landmarks = settings.at
    if landmarks is None:
        shortest = min(float(table.last_time[0]) for table in tables.values())
        landmarks = tuple(round_times(shortest, 3, settings.unit))
    choice = choose(settings, list(tables.values()))
    goal_times = [goal.at for goal in settings.goals if goal.at is not None]
    goal_quantiles = [goal.quantile for goal in settings.goals if goal.quantile]
    resolved = {
        "at": tuple(sorted({*landmarks, *goal_times})),
        "quantiles": tuple(sorted({*settings.quantiles, *goal_quantiles})),
        "levels": tuple(dict.fromkeys(settings.levels)),
        "primary": choice.primary,
    }
    settings = settings.model_copy(update=resolved)
    return Prepared(subjects, settings, tables, choice, seed, covariate_set(subjects))


def _table(subjects: Subjects, index: int) -> LifeTable:
    member = subjects.group == index if len(subjects.analysis.groups) > 1 else slice(None)
    potential = None if subjects.potential is None else subjects.potential[member]
    return life_table(subjects.time[member], subjects.event[member], potential)
