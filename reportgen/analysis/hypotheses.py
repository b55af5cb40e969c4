"""What a plan sets out to show, and the verdict: a margin for the hazard ratio, or a group's goal.

A verdict is the flag `met` or `not-met` of a result row. A row with neither has no verdict.
"""

from collections.abc import Callable
from dataclasses import replace
from math import inf, isnan
from typing import TYPE_CHECKING

from reportgen.analysis.beyond import BEYOND
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.intervals import INTERVALS
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation, Line, always
from reportgen.analysis.rows import flagged
from reportgen.stats.arrays import TOLERANCE
from reportgen.study.goal import Goal
from reportgen.study.model import Analysis
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import percent, quantile_name, short

if TYPE_CHECKING:
    from reportgen.analysis.stored import View

MARGIN = "non-inferiority"
MET, NOT_MET = VERDICTS = "met", "not-met"
_WORDS = {True: "met", False: "not met", None: "no verdict"}


def with_verdict(row: Result, met: bool | None) -> Result:
    return row if met is None else flagged(row, MET if met else NOT_MET)


def verdict(row: Result) -> bool | None:
    return True if MET in row.flags else False if NOT_MET in row.flags else None


def verdict_words(met: bool | None) -> str:
    return _WORDS[met]


def meets(goal: Goal, row: Result, last_time: float) -> bool | None:
    """Whether the interval lies wholly on the goal's side; None if it cannot tell."""
    limit = row.upper if goal.above is None else row.lower
    if isnan(limit) or not {"degenerate", BEYOND}.isdisjoint(row.flags):
        return None
    slack = TOLERANCE * goal.value
    if goal.above is None:
        return limit < goal.value - slack and "upper-not-reached" not in row.flags
    if limit == inf:  # all that is known is that it lies beyond follow-up
        return True if last_time >= goal.value - slack else None
    return limit > goal.value + slack


def _goals(trial: Prepared) -> Findings:
    found, level = Findings(), trial.settings.levels[0]
    primary = {"quantile": trial.choice.primary, "survival": trial.choice.survival_primary}
    for goal in dict.fromkeys(trial.settings.goals):
        wanted = goal.estimand, goal.where, primary[goal.estimand], level
        for row in trial.once(INTERVALS.compute).results:
            if (row.estimand, row.at, row.method, row.level) == wanted:
                met = meets(goal, row, float(trial.tables[row.group].last_time[0]))
                row = replace(row, estimand=f"{goal.estimand}-goal", given=goal.condition)
                found.results.append(with_verdict(row, met))
    return found


def _goal_of(view: "View", row: Result) -> Goal:
    key = row.estimand, row.at, row.given
    return next(
        goal
        for goal in view.settings.goals
        if (f"{goal.estimand}-goal", goal.where, goal.condition) == key
    )


def goal_statement(view: "View", row: Result) -> str:
    goal = _goal_of(view, row)
    if goal.at is None:
        value = view.moment(goal.value).removeprefix("time ")
        return f"{quantile_name(row.at).capitalize()} {goal.side} {value}"
    rate = percent(goal.value) if view.style.percent_rates else short(goal.value)
    return f"Rate at {view.moment(row.at)} {goal.side} {rate}"


def _goal_text(view: "View", row: Result) -> str:
    goal = _goal_of(view, row)
    number = view.time if goal.at is None else view.style.rate
    limit = number(row.lower if goal.side == "above" else row.upper)
    if goal.side == "below" and "upper-not-reached" in row.flags and row.upper < inf:
        limit += "+"
    return f"{limit}: {verdict_words(verdict(row))}"


def _goal_label(view: "View", row: Result) -> str:
    end = "lower" if _goal_of(view, row).side == "above" else "upper"
    return f"{goal_statement(view, row)}: {end} limit"


def _goal_note(view: "View", row: Result) -> str:
    two_sided = view.settings.sides == "two-sided"
    one_sided = percent(round((1 + row.level) / 2, 12) if two_sided else row.level)
    return (
        f"A goal is met if the primary method's one-sided {one_sided} confidence limit lies beyond "
        "it. There is no verdict without a limit, from an interval of no width, or past follow-up."
    )


def margin_line(kind: str, in_force: Callable[[Analysis], bool] = always) -> Line:
    """`kind` tells the model, as the label of its hazard ratio does.

    With strata, the summary table gives the verdict of the stratified model alone.
    """

    def label(view: "View", row: Result) -> str:
        return f"Margin {short(row.at)}{kind}"

    return Line(
        part="margin",
        estimand=MARGIN,
        label=label,
        ending=_margin_ending,
        shape="words",
        words=_margin_text,
        note=_margin_note,
        yields_to_stratified=True,
        shown=lambda view, row: in_force(view.settings),
    )


def _margin_ending(view: "View", row: Result) -> Text:
    return typeset(": {} limit ($p$)", "lower" if view.settings.alternative == "worse" else "upper")


def _margin_text(view: "View", row: Result) -> str:
    if verdict(row) is None:
        return view.style.not_estimable
    limit = row.lower if view.settings.alternative == "worse" else row.upper
    p_value = view.style.p_value(row.p_value)
    return f"{view.style.ratio(limit)} ({p_value}): {verdict_words(verdict(row))}"


def _margin_note(view: "View", row: Result) -> Text:
    side, null = ("above", "less") if view.settings.alternative == "worse" else ("below", "more")
    return typeset(
        "The margin is met if the one-sided {} confidence limit of the hazard ratio is {} it. The "
        "one-sided $p$-value tests a hazard ratio of {} or {}.",
        percent(row.level),
        side,
        short(row.at),
        null,
    )


GOALS = Calculation(
    estimands=("quantile-goal", "survival-goal"),
    compute=_goals,
    applies=lambda settings: bool(settings.goals),
    lines=tuple(
        Line(
            part="goals",
            estimand=estimand,
            label=_goal_label,
            shape="words",
            words=_goal_text,
            note=_goal_note,
            shown=lambda view, row: True,
        )
        for estimand in ("quantile-goal", "survival-goal")
    ),
)
