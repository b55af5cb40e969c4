"""What loading hands on: the checked subjects of one analysis, and how they were read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.load.layout import Layout
from reportgen.study.model import Analysis

ALL = "all"  # the one group of an analysis without a group column


@dataclass(frozen=True)
class Exclusion:
    """A row left out, at the study's request, because a value was missing."""

    row: int
    subject: str
    reason: str


@dataclass(frozen=True)
class ReadingLog:
    """Everything that the appendix's data section prints, as plain text."""

    rows_read: int
    # Each step that removed rows, in order, as ("PARAMCD is not OS", 254).
    removed: tuple[tuple[str, int], ...] = ()
    # Each reading decision, as ("Encoding", "UTF-8").
    decisions: tuple[tuple[str, str], ...] = ()
    excluded: tuple[Exclusion, ...] = ()


@dataclass(frozen=True)
class Deferred:
    """An array of texts that is slow to make and seldom wanted."""

    make: Callable[[], NDArray[np.object_]]

    def __reduce__(self) -> tuple[Any, ...]:
        # Another process has no open file to make it from.
        return Deferred, (partial(np.asarray, self.make()),)


@dataclass(frozen=True)
class Subjects:
    """One entry per subject, in the file's order."""

    # The settings with what the file decided filled in: `name`, `title`, `unit`, the columns
    # under the file's own spelling, `groups` in print order and, for two or more, `reference`.
    analysis: Analysis
    time: NDArray[np.float64]  # in the unit to report
    event: NDArray[np.bool_]
    group: NDArray[np.intp]  # positions in `analysis.groups`
    # Covariates, strata, subgroups, `adjust`: float64 or Categorical of text, with any gaps.
    columns: pd.DataFrame
    log: ReadingLog
    # Variable labels by column name, for captions; a column without a label is absent.
    labels: dict[str, str] = field(default_factory=dict)
    description: pd.Categorical | None = None  # the kind of each event, as in EVNTDESC
    potential: NDArray[np.float64] | None = None  # how long each subject could have been followed
    lacks_arms: bool = False  # an ADaM file with no treatment column, and none named
    # Who had a competing event, for whom `event` is false; None without `competing_values`.
    competing: NDArray[np.bool_] | None = None
    censoring_reason: pd.Categorical | None = None  # as in CNSDTDSC
    identify: Deferred | None = None
    doubts: tuple[str, ...] = ()  # decisions that could be wrong, for standard error
    layout: Layout = field(default_factory=Layout)
    adsl_layout: Layout | None = None

    @cached_property
    def identifiers(self) -> NDArray[np.object_]:
        """Each subject's identifier as text or, if `analysis.subject` is None, its row's number."""
        if self.identify is None:
            return np.arange(1, len(self.time) + 1).astype(str).astype(object)
        return self.identify.make()
