"""The subjects that a test or a Cox model sets against each other, stratum by stratum."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np

from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import (
    Line,
    Procedure,
    always,
    between_groups,
    has_competing,
    worded,
)
from reportgen.load.subjects import ALL
from reportgen.stats.arrays import Bools, Ints
from reportgen.stats.families import HAZARD_RATIOS, TESTS
from reportgen.stats.hazards.counts import EventCounts, event_counts
from reportgen.study.model import Analysis

if TYPE_CHECKING:
    from reportgen.analysis.stored import View

T = TypeVar("T")


@dataclass(frozen=True)
class Arms:
    """A group and the reference, or all the groups."""

    trial: Prepared
    blank: Result  # the labels and flags that each of their results has
    arm: Ints  # of every subject: 1 in the group and 0 in the reference, or the group's position
    kept: Bools
    stratum: Ints | None = None
    _shared: dict[object, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def count(self) -> int:
        return 2 if self.blank.reference else len(self.trial.tables)

    @property
    def rows(self) -> list[Ints]:
        """The subjects of each stratum that has any."""
        return self.once(_rows)

    @property
    def counts(self) -> EventCounts:
        return self.once(_counts)

    def once(self, function: Callable[[Self], T]) -> T:
        """`function(self)`, worked out once for all procedures. It must not read `blank`."""
        if function not in self._shared:
            self._shared[function] = function(self)
        result: T = self._shared[function]
        return result

    def labelled(self, **labels: Any) -> Self:
        """The same subjects, and all that was worked out for them, for other result rows."""
        other = replace(self, blank=replace(self.blank, **labels))
        object.__setattr__(other, "_shared", self._shared)
        return other


def _rows(arms: Arms) -> list[Ints]:
    rows = np.flatnonzero(arms.kept)
    if arms.stratum is None or not len(rows):
        return [rows] if len(rows) else []
    rows = rows[np.argsort(arms.stratum[rows], kind="stable")]
    return np.split(rows, np.flatnonzero(np.diff(arms.stratum[rows])) + 1)


def _counts(arms: Arms) -> EventCounts:
    subjects, kept = arms.trial.subjects, slice(None) if arms.kept.all() else arms.kept
    stratum = None if arms.stratum is None else arms.stratum[kept]
    time, event = subjects.time[kept], subjects.event[kept]
    return event_counts(time, event, arms.arm[kept], arms.count, stratum)


def against_reference(trial: Prepared, group: str, among: Bools | None = None) -> Arms:
    one = trial.members(group)
    kept = one | trial.members(trial.reference)
    blank = Result(group=group, reference=trial.reference, estimand="")
    return Arms(trial, blank, one.astype(np.intp), kept if among is None else kept & among)


def comparisons(trial: Prepared, stratified: bool) -> list[Arms]:
    """Each group against the reference and then, of three or more, all together."""
    found = [against_reference(trial, group) for group in trial.compared]
    if len(trial.tables) > 2:
        everyone = np.ones(len(trial.subjects.time), dtype=np.bool_)
        found.append(Arms(trial, Result(group=ALL, estimand=""), trial.subjects.group, everyone))
    return [_within(each, trial.once(_strata)) for each in found] if stratified else found


def plain_and_stratified(
    outcome: Callable[[Arms], Findings],
    *,
    line: Line | None = None,
    more_lines: tuple[Line, ...] = (),
    overall: bool = False,
    applies: Callable[[Analysis], bool] = always,
    stratified: dict[str, Any] | None = None,
    **words: Any,
) -> Iterator[Procedure]:
    """A comparison of hazards and its twin for a study with `strata`.

    `outcome` fills in `Arms.blank`. With `overall` it is also asked about all the groups at once.
    Its estimand is that of `line`, or else the first of `estimands` among the `words`.
    `stratified` holds those of the twin's words that the usual ones do not suit.
    """
    lines = (line, *more_lines) if line else ()
    words.setdefault("estimands", tuple(each.estimand for each in lines))
    plain = Procedure(**words)
    if plain.family in (TESTS, HAZARD_RATIOS):
        lines = tuple(map(_cause_specific_line, lines))
    twin = replace(
        plain,
        identifier=f"{plain.identifier}-stratified",
        name=f"{plain.name}, stratified",
        definition=f"{plain.name}, with each of its sums taken within the strata and then added.",
        guidance="Use the strata of the randomisation; many small strata lose power.",
        formulas=(),
        stratified=True,
    )
    for procedure, by_stratum in ((plain, False), (replace(twin, **stratified or {}), True)):
        row = {"estimand": plain.estimands[0], "method": procedure.identifier}
        yield replace(
            procedure,
            applies=partial(_applies, applies, by_stratum),
            compute=partial(_compute, outcome, row, by_stratum, overall),
            lines=tuple(map(_stratified_line if by_stratum else _plain_line, lines)),
        )


def _cause_specific_line(line: Line) -> Line:
    def label(view: "View", row: Result) -> str:
        return worded(line.label, view, row) + ", cause-specific" * has_competing(view.settings)

    return replace(line, label=label)


def _plain_line(line: Line) -> Line:
    def shown(view: "View", row: Result) -> bool:
        return line.shown(view, row) and not view.settings.strata

    return replace(line, shown=shown) if line.yields_to_stratified else line


def _stratified_line(line: Line) -> Line:
    def label(view: "View", row: Result) -> str:
        return worded(line.label, view, row) + ", stratified"

    def note(view: "View", row: Result) -> str:
        own = worded(line.note, view, row)
        return own + " " + stratified_note(view) if own else stratified_note(view)

    return replace(line, label=label, note=note)


def stratified_note(view: "View", row: Result | None = None) -> str:
    missing = view.left_out_words(view.facts.details["missing_stratum"], "stratum")
    return f"Stratified by {view.columns_words(view.settings.strata)}. {missing}".rstrip()


def _applies(applies: Callable[[Analysis], bool], stratified: bool, settings: Analysis) -> bool:
    return between_groups(settings) and applies(settings) and (bool(settings.strata) >= stratified)


def _compute(
    outcome: Callable[[Arms], Findings],
    labels: dict[str, Any],
    stratified: bool,
    overall: bool,
    trial: Prepared,
) -> Findings:
    found = Findings()
    for shared in trial.once(comparisons, stratified):
        if overall or shared.blank.reference:
            found += outcome(shared.labelled(**labels))
    if stratified:
        stratum = trial.once(_strata)
        missing = {group: int((stratum[trial.members(group)] < 0).sum()) for group in trial.tables}
        found.facts |= {"strata": int(stratum.max()) + 1, "missing_stratum": missing}
    return found


def _strata(trial: Prepared) -> Ints:
    """Each subject's stratum, or -1 where a value is missing."""
    columns = trial.subjects.columns[list(dict.fromkeys(trial.settings.strata))]
    stratum = columns.groupby(list(columns), observed=True).ngroup()
    return np.asarray(stratum.fillna(-1), dtype=np.intp)


def _within(arms: Arms, stratum: Ints) -> Arms:
    known = stratum >= 0
    flags = () if known[arms.kept].all() else ("subjects-left-out",)
    blank = replace(arms.blank, flags=flags)
    return replace(arms, blank=blank, kept=arms.kept & known, stratum=stratum)
