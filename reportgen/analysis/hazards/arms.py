"""The subjects that a test or a Cox model sets against each other, stratum by stratum."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Line, Procedure, always, between_groups
from reportgen.load.subjects import ALL
from reportgen.stats.arrays import Bools, Ints
from reportgen.stats.hazards.risk_sets import Cohort, cohort
from reportgen.study.model import Analysis

if TYPE_CHECKING:
    from reportgen.analysis.stored import View


@dataclass(frozen=True)
class Arms:
    """A group and the reference, or all the groups."""

    trial: Prepared
    blank: Result  # the labels and flags that each of their results has
    arm: Ints  # of every subject: 1 in the group and 0 in the reference, or the group's position
    kept: Bools
    stratum: Ints | None = None

    @property
    def count(self) -> int:
        return 2 if self.blank.reference else len(self.trial.tables)

    @cached_property
    def rows(self) -> list[Ints]:
        """The subjects of each stratum that has any."""
        rows = np.flatnonzero(self.kept)
        if self.stratum is None or not len(rows):
            return [rows] if len(rows) else []
        rows = rows[np.argsort(self.stratum[rows], kind="stable")]
        return np.split(rows, np.flatnonzero(np.diff(self.stratum[rows])) + 1)

    @cached_property
    def strata(self) -> list[Cohort]:
        """With the arm as the one covariate."""
        time, event = self.trial.subjects.time, self.trial.subjects.event
        return [cohort(time[part], event[part], self.arm[part, np.newaxis]) for part in self.rows]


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
    line: Line,
    overall: bool = False,
    applies: Callable[[Analysis], bool] = always,
    stratified: dict[str, Any] | None = None,
    **words: Any,
) -> Iterator[Procedure]:
    """A comparison of hazards and its twin for a study with `strata`.

    `outcome` fills in `Arms.blank`. With `overall` it is also asked about all the groups at once.
    `stratified` holds those of the twin's words that the usual ones do not suit.
    """
    plain = Procedure(estimands=(line.estimand,), **words)
    twin = replace(
        plain,
        identifier=f"{plain.identifier}-stratified",
        name=f"{plain.name}, stratified",
        definition=f"{plain.name}, with each of its sums taken within the strata and then added.",
        guidance="Use the strata of the randomisation; many small strata lose power.",
        formulas=(),
    )
    for procedure, by_stratum in ((plain, False), (replace(twin, **stratified or {}), True)):
        row = {"estimand": line.estimand, "method": procedure.identifier}
        own = replace(line, label=f"{line.label}, stratified", note=stratified_note)
        yield replace(
            procedure,
            applies=partial(_applies, applies, by_stratum),
            compute=partial(_compute, outcome, row, by_stratum, overall),
            lines=(own if by_stratum else line,),
        )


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
            arms = replace(shared, blank=replace(shared.blank, **labels))
            vars(arms).update(rows=shared.rows, strata=shared.strata)  # sorted once for all
            found += outcome(arms)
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
