"""Coverage of each method in simulated trials like this one."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from math import ceil, nan

import numpy as np
import pandas as pd

from reportgen.analysis.findings import Findings
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.simulate import effort
from reportgen.simulate.blocks import Experiment, block_size, simulate
from reportgen.simulate.fitted import FEWEST_EVENTS, FittedGroup, fit_group
from reportgen.simulate.like_this import is_extrapolated, sort_landmarks, trials_like
from reportgen.simulate.one_group import interval_methods
from reportgen.simulate.table import as_table, with_marks
from reportgen.text.numbers import count, short

# The names of the stored table, and of the facts, by group.
COVERAGE = "coverage"


@dataclass(frozen=True)
class GroupFacts:
    """What the text says of one group's simulation."""

    left_out: str = ""  # why there is none
    replicates: int = 0
    costly: list[str] = field(default_factory=list)  # the methods left out
    early: list[float] = field(default_factory=list)  # the landmarks with too few events before
    late: list[float] = field(default_factory=list)  # the landmarks after follow-up, left out
    pieces: int = 0
    step: float = 0
    largest_gap: float = 0  # between the model's curve and Kaplan-Meier's
    extrapolated: bool = False  # the model's quantile lies beyond follow-up

    def gaps(self) -> Iterator[str]:
        """What was not simulated, and what is not known, for the terminal."""
        if self.left_out:
            yield f"not simulated: {self.left_out}."
        if self.costly:
            yield f"left out for cost: {', '.join(self.costly)}. Name one in --method to run it."
        if self.early:
            times = ", ".join(map(short, self.early))
            yield (
                f"no coverage is given at {times}: with fewer than {FEWEST_EVENTS} events before "
                "a landmark, the data cannot support a figure. Coverage there can be far below "
                "the level, except by the beta product."
            )
        if self.late:
            yield f"landmarks after follow-up are left out: {', '.join(map(short, self.late))}."
        if self.extrapolated:
            yield "the quantile lies beyond follow-up, so its true value is extrapolated."


@dataclass(frozen=True)
class GroupPlan:
    facts: GroupFacts
    experiments: tuple[Experiment, ...] = ()
    model: FittedGroup | None = None


def coverage(trial: Prepared) -> Findings:
    replicates = trial.settings.coverage_replicates
    any_size = replicates is not None
    plans = {group: plan_group(trial, group, replicates, any_size) for group in trial.tables}
    found = Findings(facts={COVERAGE: {group: asdict(plans[group].facts) for group in plans}})
    for group, plan in plans.items():
        if plan.model:
            table = as_table(simulate(plan.experiments)).assign(scenario=group)
            if plan.facts.extrapolated:  # Lengths that end with follow-up then say nothing.
                table.loc[table["estimand"] == "quantile", ["mean_length", "mean_length_se"]] = nan
            one_sided = [] if trial.settings.sides == "two-sided" else [group]
            found.add_rows(COVERAGE, with_marks(table, one_sided=one_sided))
            found.add_rows("coverage-model", _hazard(group, plan.model))
    return found


def plan_group(
    trial: Prepared, group: str, replicates: int | None, any_size: bool, every_method: bool = False
) -> GroupPlan:
    """`replicates` takes the place of the fixed rule's number; the flags lift its other limits."""
    table, n = trial.tables[group], trial.tables[group].subjects
    rule, end = effort.effort_for(n), float(table.last_time[0])
    if trial.settings.competing_values:
        return GroupPlan(GroupFacts("events compete, so it has no Kaplan–Meier intervals"))
    if not table.events.any() or end == 0:
        reason = "it has no event" if end else "all its times are 0"
        return GroupPlan(GroupFacts(f"{reason}, so no distribution of lifetimes can be fitted"))
    if n > rule.up_to and not any_size:
        reason = f"it has more than {count(rule.up_to)} subjects"
        return GroupPlan(GroupFacts(f"{reason}; setting coverage_replicates simulates it"))

    model, p = fit_group(table), featured_quantile(trial.settings)
    landmarks = sort_landmarks(table, simulated_landmarks(trial.landmarks))
    shares = _share_out(trial, n, replicates, every_method=every_method)
    simulated = {name for methods, _ in shares for name in methods}
    level, options = trial.settings.levels[0], trial.options(group, "", 0.95)
    like = trials_like(model, n, p, landmarks.supported, level, options)
    experiments = tuple(
        Experiment(
            scenario=f"{trial.settings.name}: {group}",
            n=n,
            model=replace(like, methods=methods, sides=trial.settings.sides),
            seed=(trial.seed_for(group, COVERAGE),),
            replicates=trials,
            with_limits=ceil(trials * rule.with_limits),
            block_size=block_size(n, random_methods=effort.is_costly(methods[0])),
        )
        for methods, trials in shares
    )
    facts = GroupFacts(
        replicates=replicates or rule.replicates,
        costly=[name for name in _candidates(trial) if name not in simulated],
        early=landmarks.early,
        late=landmarks.late,
        pieces=len(model.lifetime.rates),
        step=model.step,
        largest_gap=model.largest_gap(table),
        extrapolated=is_extrapolated(model, table, p),
    )
    return GroupPlan(facts, experiments, model if experiments else None)


def simulated_landmarks(landmarks: tuple[float, ...]) -> list[float]:
    """All of a few; of many, the first, the last and some evenly between."""
    places = np.linspace(0, len(landmarks) - 1, min(len(landmarks), effort.MOST_LANDMARKS))
    return [landmarks[round(place)] for place in places.tolist()]


def _candidates(trial: Prepared) -> list[str]:
    return [name for name in interval_methods() if name in trial.choice.computed]


def _share_out(
    trial: Prepared, n: int, replicates: int | None, *, every_method: bool
) -> list[tuple[tuple[str, ...], int]]:
    """The cheap methods to simulate and the costly ones, each with their number of trials."""
    rule = effort.effort_for(n)
    primary = trial.choice.primary, trial.choice.survival_primary
    wanted = [m for m in _candidates(trial) if every_method or m in primary or rule.simulates(m)]
    shares = [(tuple(m for m in wanted if not effort.is_costly(m)), replicates or rule.replicates)]
    if replicates or every_method or n <= effort.COSTLY_PRIMARY_UP_TO:
        costly = tuple(filter(effort.is_costly, wanted))
        shares.append((costly, replicates or effort.COSTLY_PRIMARY_REPLICATES))
    return [(methods, trials) for methods, trials in shares if methods]


def _hazard(group: str, model: FittedGroup) -> pd.DataFrame:
    starts = np.array([0, *model.lifetime.breaks]) + model.origin
    return pd.DataFrame({"group": group, "from": starts, "hazard": model.lifetime.rates})
