"""Construction tables: the columns from which each interval was read."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.findings import Result
from reportgen.stats.arrays import Ints, first
from reportgen.stats.method import Column, Limits, Method, PointwiseMethod, QuantileInterval

# A longer table is stored only around its limits and ends, to keep a large build folder usable.
STORED_WHOLE_UP_TO = 10_000
STORED_AROUND_LIMIT = 100


def table_name(identifier: str) -> str:
    return f"construction-{identifier}"


def quantile_columns(method: Method) -> tuple[Column, ...]:
    """The method's own columns on the rows that give a quantile's limits."""
    if isinstance(method, PointwiseMethod) and method.test is not None:
        return method.test_columns
    return method.columns


def quantile_rows(result: Result, interval: QuantileInterval, method: Method) -> pd.DataFrame:
    """One row per time tested, with its verdict, and the limit that it gives, if any."""
    time = interval.time[0][np.isfinite(interval.time[0])]
    limits = limit_rows(time, interval.verdict.columns.get("events"), result)
    rows = np.arange(len(time))
    steps = rows if interval.positions is None else interval.positions
    if len(time) and steps[-1] >= STORED_WHOLE_UP_TO:
        rows = rows_around([0, *limits.values(), len(time) - 1], STORED_AROUND_LIMIT, len(time))

    def kept(values: Any) -> Any:
        return np.broadcast_to(values, interval.time.shape)[0, rows]

    verdict = interval.verdict
    words = np.select(
        [~kept(verdict.defined), kept(verdict.above), kept(verdict.below)],
        ["not-estimable", "too-early", "too-late"],
        "accepted",
    )
    gives = np.full(len(rows), "", dtype=object)
    for row in set(limits.values()):
        gives[rows == row] = ";".join(name for name in limits if limits[name] == row)
    keys = _ordered(verdict.columns, quantile_columns(method))
    return pd.DataFrame(
        {
            **_labels(result),
            "at": result.at,
            "row": steps[rows] + 1,
            "time": time[rows],
            **{key: kept(verdict.columns[key]) for key in keys},
            "verdict": words,
            "limit": gives,
        }
    )


def landmark_rows(results: list[Result], limits: Limits, method: Method) -> pd.DataFrame:
    """One row per landmark, ending in the limits as reported."""
    times = [result.at for result in results]
    columns = {
        key: np.broadcast_to(limits.columns[key], limits.estimate.shape)[0]
        for key in _ordered(limits.columns, method.columns)
    }
    reported = {
        key: [getattr(result, key) for result in results] for key in ("estimate", "lower", "upper")
    }
    return pd.DataFrame({**_labels(results[0]), "at": times, "time": times, **columns, **reported})


def rows_around(centres: Iterable[int], reach: int, size: int) -> Ints:
    """The positions within `reach` of any centre, in order."""
    near = np.add.outer(list(centres), np.arange(-reach, reach + 1))
    return np.unique(np.clip(near, 0, size - 1)).astype(np.intp)


def limit_rows(time: Any, events: Any, result: Result) -> dict[str, int]:
    """The row of each limit that was reached; for one between rows, the next with `events`."""

    def row_of(limit: float) -> int:
        row = int(np.searchsorted(time, limit))
        if time[row] == limit or events is None:
            return row
        return min(row + int(first(events[0, row:] > 0)), len(time) - 1)

    limits = {"lower": result.lower, "upper": result.upper}
    if "upper-not-reached" in result.flags:
        del limits["upper"]
    if "one-sided" in result.flags and np.isfinite(result.upper) and result.lower == 0:
        del limits["lower"]
    return {
        name: row_of(limit)
        for name, limit in limits.items()
        if len(time) and time[0] <= limit <= time[-1]
    }


def _labels(result: Result) -> dict[str, Any]:
    return {"group": result.group, "level": result.level, "estimand": result.estimand}


def _ordered(present: Iterable[str], declared: tuple[Column, ...]) -> list[str]:
    """The declared columns first, then any that are exported without being printed."""
    keys = list(present)
    return list(dict.fromkeys([*(each.key for each in declared if each.key in keys), *keys]))
