"""Each hypothesis of a plan, with the verdict of every method that can judge it."""

from collections.abc import Iterator
from typing import NamedTuple

from reportgen.analysis.findings import Result
from reportgen.analysis.hypotheses import MARGIN, goal_statement, meets, verdict
from reportgen.analysis.main_comparison import main_ratio
from reportgen.analysis.stored import View
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.numbers import short


class Verdicts(NamedTuple):
    """One hypothesis about one group, as each method decides it."""

    statement: str  # such as "Median above 6 months"
    group: str
    main: Result  # the row of the method that decides
    by_method: dict[str, bool | None]  # that method's too; None where there is no verdict


def verdicts(view: View) -> Iterator[Verdicts]:
    """The margin for each compared group, and then each goal for each group."""
    settings = view.settings
    for main in view.results(MARGIN, method=main_ratio(settings).method):
        rows = view.results(MARGIN, group=main.group)
        side = "above" if settings.alternative == "worse" else "below"
        statement = f"Hazard ratio {side} the margin of {short(main.at)}"
        yield Verdicts(statement, main.group, main, {row.method: verdict(row) for row in rows})
    for goal in dict.fromkeys(settings.goals):
        for main in view.results(f"{goal.estimand}-goal", at=goal.where, given=goal.condition):
            last_time = view.result("range", group=main.group).upper
            labels = {"group": main.group, "at": main.at, "level": main.level, "given": ""}
            rows = [
                row for row in view.results(goal.estimand, **labels) if row.method in ONE_SAMPLE
            ]
            by_method = {row.method: meets(goal, row, last_time) for row in rows}
            yield Verdicts(goal_statement(view, main), main.group, main, by_method)
