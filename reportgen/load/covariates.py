"""The columns that comparisons use: covariates, strata and subgroups."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from reportgen.load.labels import Levels, read_levels
from reportgen.load.numbers import looks_numeric, read_numbers
from reportgen.load.reading import Reading
from reportgen.load.slips import check_categories
from reportgen.load.table import DataColumn
from reportgen.load.words import fold, plural, quoted
from reportgen.study.naming import setting

ROLES = ("covariates", "strata", "subgroups", "adjust", "categorical")


def read_covariates(reading: Reading) -> pd.DataFrame:
    """A covariate of numbers stays numeric; every other column becomes categories."""
    for key in ROLES:
        found = (reading.column(key, name) for name in getattr(reading.analysis, key))
        reading.filled[key] = tuple(dict.fromkeys(column.name for column in found if column))
    filled = reading.filled
    values: dict[str, Any] = {}
    levels: dict[str, Levels] = {}
    modelled = (*filled["covariates"], *filled["adjust"])
    for name in dict.fromkeys(name for key in ROLES[:-1] for name in filled[key]):
        column = reading.used[name]
        could_be = name in modelled and name not in filled["categorical"]
        if could_be and _is_numeric(reading, column):
            cure = f"Correct it, or list the column in {setting('categorical')}."
            values[name], kind = read_numbers(reading, column, cure=cure), "numeric"
        else:
            levels[name] = read_levels(reading, column)
            check_categories(reading, column, levels[name])
            values[name] = levels[name].categorical()
            kind = f"categorical, {plural(len(levels[name].labels), 'level')}"
        gaps = int(np.sum(pd.isna(values[name])))
        reading.note(f"Column {name}", kind + (f"; missing in {plural(gaps, 'row')}" * bool(gaps)))
        if gaps and name in (*modelled, *filled["strata"]) and not reading.analysis.exclude_missing:
            reading.doubt(
                f"column {quoted(name)} is missing in {plural(gaps, 'row')}, left out of the "
                "comparisons that use it. Fill it in, or confirm that with "
                f"{setting('exclude_missing', 'true')}."
            )
    filled["centre"] = _respelled(reading, reading.analysis.centre, levels)
    filled["given"] = tuple(_respelled(reading, given, levels) for given in reading.analysis.given)
    return pd.DataFrame(values, index=pd.RangeIndex(len(reading.rows)))


def _is_numeric(reading: Reading, column: DataColumn) -> bool:
    """Mostly numbers, so that one slip is reported and does not turn age into categories."""
    if column.order:
        return False
    if column.numbers is not None and not column.value_labels:
        return True
    counts = reading.cells(column).counts()
    counts = {text: count for text, count in counts.items() if not reading.is_missing(text)}
    if counts and all(fold(text) in column.value_labels for text in counts):
        return False
    numeric = sum(count for text, count in counts.items() if looks_numeric(text))
    return 2 * numeric >= sum(counts.values())


def _respelled(
    reading: Reading, profile: Mapping[str, str], levels: Mapping[str, Levels]
) -> dict[str, str]:
    """A covariate profile in the spelling of the columns and their categories."""
    respelled = {}
    for typed, value in profile.items():
        column = reading.optional(typed)
        name = column.name if column else typed
        position = levels[name].find(value) if name in levels else None
        respelled[name] = value if position is None else levels[name].labels[position]
    return respelled
