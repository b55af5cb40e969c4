"""What the figures draw: curves and limits, thinned so that their size levels off."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from reportgen.analysis.axis import round_times
from reportgen.analysis.findings import Findings
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation
from reportgen.stats.arrays import TOLERANCE, Bools, Floats, Ints
from reportgen.stats.method import BandMethod, PointwiseMethod, every_row
from reportgen.stats.points import points_at
from reportgen.stats.registry import BANDS, POINTWISE

# Steps closer than one part in this many, of either axis, print as one.
RESOLUTION = 500
# The same for a method whose every point is costly.
COARSE_RESOLUTION = 100
CENSOR_MARKS = 300


def curves(trial: Prepared) -> Findings:
    found = Findings()
    choice = trial.choice
    drawn = [POINTWISE[each] for each in dict.fromkeys([choice.survival_primary, *choice.drawn])]
    bands = [BANDS[each] for each in choice.computed if each in BANDS]
    end = max(float(table.last_time[0]) for table in trial.tables.values())
    ticks = [0.0, *round_times(end, 8, trial.settings.unit)]
    for group, table in trial.tables.items():
        found.add_rows("curve", _curve(trial, group))
        for method in drawn:
            found.add_rows("curve-limits", limit_curve(trial, group, method))
        for band in bands:
            found.add_rows("curve-limits", limit_curve(trial, group, band))
        at_risk = points_at(table, ticks).at_risk[0]
        found.add_rows("at-risk", pd.DataFrame({"group": group, "time": ticks, "number": at_risk}))
    return found


def counts_at(life_table: pd.DataFrame, times: Sequence[float]) -> tuple[Ints, Ints]:
    """The numbers at risk, and the events up to and including each time, off a stored table."""
    time, at_risk, events = (life_table[name].to_numpy() for name in ("time", "at_risk", "events"))
    tie = TOLERANCE * np.average(time, weights=-np.diff(at_risk, append=0))
    return (
        np.append(at_risk, 0)[np.searchsorted(time, np.subtract(times, tie), "left")],
        np.append(0, events.cumsum())[np.searchsorted(time, np.add(times, tie), "right")],
    )


def visible_steps(time: Floats, height: Floats, resolution: int = RESOLUTION) -> Ints:
    """The steps to draw: all of a short curve, else the ends of each cell of a fine grid."""
    if len(time) <= resolution:
        return np.arange(len(time))
    cell = np.floor(time / time[-1] * resolution) - np.floor(height * resolution)
    return np.union1d([0, len(time) - 1], np.flatnonzero(np.diff(cell)) + 1).astype(np.intp)


def limit_curve(trial: Prepared, group: str, method: PointwiseMethod | BandMethod) -> pd.DataFrame:
    """A method's limits at the primary level, each holding from its time to the next."""
    options = trial.options(group, method.identifier, trial.settings.levels[0])
    steps = method.steps if isinstance(method, PointwiseMethod) else every_row
    resolution = RESOLUTION if method.default_up_to is None else COARSE_RESOLUTION
    points = steps(trial.tables[group], options)
    points = points.select(visible_steps(points.time[0], points.survival[0], resolution)[None])
    limits = method.limits(points, options)
    sides = trial.settings.sides
    return pd.DataFrame(
        {
            "group": group,
            "method": method.identifier,
            "time": points.time[0],
            "lower": np.nan if sides == "upper" else limits.lower[0],
            "upper": np.nan if sides == "lower" else limits.upper[0],
        }
    )


def drawn_rows(time: Floats, height: Floats, censored: Floats) -> tuple[Ints, Bools]:
    """The rows of a falling curve to draw, and which of those get a mark for censoring."""
    rows = np.flatnonzero(censored)
    marked = rows[visible_steps(time[rows], height[rows], CENSOR_MARKS)]
    rows = np.union1d(visible_steps(time, height), marked)
    return rows, np.isin(rows, marked)


def _curve(trial: Prepared, group: str) -> pd.DataFrame:
    table = trial.tables[group]
    time, survival = table.time[0], table.survival[0]
    rows, marked = drawn_rows(time, survival, table.censored[0])
    columns = {"time": time[rows], "survival": survival[rows], "marked": marked}
    return pd.DataFrame({"group": group, **columns})


CURVES = Calculation(tables=curves)
