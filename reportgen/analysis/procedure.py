"""What an entry of the registry is: when it applies, how it computes, and how it reads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from reportgen.analysis.findings import Findings, Result, entry_name
from reportgen.analysis.prepared import Prepared
from reportgen.stats.method import Method
from reportgen.stats.sources import Citation
from reportgen.study.model import Analysis
from reportgen.text.notation import typeset

if TYPE_CHECKING:
    from reportgen.analysis.stored import View

# The parts of the summary table in print order, each with the block that it stands in.
PARTS = {
    "subjects": "counts",
    "events": "counts",
    "event-kinds": "counts",
    "competing-events": "counts",
    "censored": "counts",
    "censoring-reasons": "counts",
    "quantiles": "times",
    "range": "times",
    "restricted-mean": "times",
    "follow-up": "times",
    "hazard-ratio": "comparison",
    "margin": "comparison",
    "tests": "comparison",
    "quantile-difference": "comparison",
    "restricted-mean-difference": "comparison",
    "at-risk": "landmarks",
    "rates": "landmarks",
    "rate-difference": "landmarks",
    "rate-ratio": "landmarks",
    "competing-rates": "landmarks",
    "goals": "goals",
}

NumberKind = Literal["count", "time", "mean", "rate", "ratio", "statistic"]
# The product's own text, or a function that gives the finished text for a result.
Words = str | Callable[["View", Result], str]


def worded(words: Words, view: "View", row: Result) -> str:
    return typeset(words) if isinstance(words, str) else words(view, row)


def without_given(view: "View", row: Result) -> bool:
    return not row.given


@dataclass(frozen=True, kw_only=True)
class Line:
    """How results read in the summary table: a row for each `at`, `given` and `level`."""

    part: str  # one of PARTS
    estimand: str
    label: Words  # an interval's level is added to it
    shape: Literal["count", "range", "interval", "test", "words"] = "interval"
    words: Words = ""  # the cell, for the shape `words`
    ending: Words = ""  # of the label, to say what those words are
    scale: NumberKind = "statistic"
    note: Words = ""
    percent: str = ""  # the estimand that holds a count's percentage
    indent: bool = True
    follows_sides: bool = False  # the limits are one-sided when the study's `sides` says so
    yields_to_stratified: bool = False  # with `strata`, only the stratified twin's line is shown
    shown: Callable[["View", Result], bool] = without_given


def always(settings: Analysis) -> bool:
    return True


class Theory(NamedTuple):
    """What several procedures share, printed once ahead of their definitions."""

    text: str
    formulas: tuple[str, ...] = ()
    applies: Callable[[Analysis], bool] = always
    sources: tuple[str, ...] = ()
    follows: bool = False  # it comes after the first of those definitions


def between_groups(settings: Analysis) -> bool:
    return len(settings.groups) > 1


def has_competing(settings: Analysis) -> bool:
    return bool(settings.competing_values)


def without_competing(settings: Analysis) -> bool:
    """Only then is one minus the Kaplan-Meier curve the risk of the event."""
    return not settings.competing_values


def no_obstacle(trial: Prepared) -> str | None:
    return None


def nothing(trial: Prepared) -> Findings:
    return Findings()


@dataclass(frozen=True, kw_only=True)
class Calculation:
    """A step of an analysis that has no method of its own to describe, such as the counts."""

    estimands: tuple[str, ...] = ()
    compute: Callable[[Prepared], Findings] = nothing  # its rows, and the terms behind them
    tables: Callable[[Prepared], Findings] = nothing  # what only the appendix needs besides
    applies: Callable[[Analysis], bool] = always
    lines: tuple[Line, ...] = ()

    def owns(self, row: Result) -> bool:
        return row.estimand in self.estimands


@dataclass(frozen=True, kw_only=True)
class Procedure(Calculation, Method):
    """An estimate or a test, with its words and sources."""

    # Why it is left out although it applies; the appendix and the terminal say so.
    obstacle: Callable[[Prepared], str | None] = no_obstacle
    theory: tuple[Theory, ...] = ()
    asked_by: str = ""  # the study key without which it is not computed, if not `methods`
    stratified: bool = False  # it is another's twin for a study with `strata`
    citations: Mapping[str, Citation] = field(default_factory=dict)  # sources new to the product

    def owns(self, row: Result) -> bool:
        return entry_name(row.method) == self.identifier and super().owns(row)
