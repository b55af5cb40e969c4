"""Trials like one group of a real trial, and the landmarks at which they can be believed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from reportgen.simulate.fitted import FEWEST_EVENTS, FittedGroup
from reportgen.simulate.one_group import OneGroup
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Options
from reportgen.stats.points import points_at


class Landmarks(NamedTuple):
    early: list[float]  # with too few events before them to support a figure
    supported: list[float]
    late: list[float]  # after follow-up


def sort_landmarks(table: LifeTable, times: Sequence[float]) -> Landmarks:
    found = Landmarks([], [], [])
    points = points_at(table, times)
    for time, events, at_risk in zip(
        times, points.events_so_far[0], points.at_risk[0], strict=True
    ):
        if at_risk == 0:
            found.late.append(time)
        else:
            (found.supported if events >= FEWEST_EVENTS else found.early).append(time)
    return found


def is_extrapolated(model: FittedGroup, table: LifeTable, p: float) -> bool:
    """Whether the model's quantile lies beyond the group's follow-up."""
    return model.quantile(p) > float(table.last_time[0] + table.resolution[0, 0])


def trials_like(
    model: FittedGroup, n: int, p: float, times: Sequence[float], level: float, options: Options
) -> OneGroup:
    """With no method as yet. To be judged at a landmark a trial must reach it, as this one did."""
    return OneGroup(
        population=model,
        n=n,
        truth=model,
        tested=model,
        quantiles=(p,),
        times=tuple(times),
        levels=(level,),
        methods=(),
        # The appendix prints a limit that is not reached as NE or as 35+; neither is a bound.
        options=replace(options, unreached_upper="infinite"),
        beyond="set-aside",
        shortcuts=True,
    )
