"""Rows as a table, with the marks that reports put on them."""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd
from scipy.special import betainc

from reportgen.simulate.tally import COLUMNS, RateRow

# A rate is marked if a method that kept its promise would reach it less often than this. It is
# small because a table holds a hundred rates or more.
MARK_CHANCE = 0.001
CASE = ["scenario", "n", "estimand", "at", "given", "level"]


def as_table(rows: Iterable[RateRow]) -> pd.DataFrame:
    return pd.DataFrame([vars(row) for row in rows], columns=COLUMNS)


def with_marks(table: pd.DataFrame, *, one_sided: Collection[str] = ()) -> pd.DataFrame:
    """Add each side's nominal error, which rates are worse than nominal, and relative lengths."""
    alpha = 1 - table["level"]
    tail = alpha.where(table["scenario"].isin(one_sided), alpha / 2)
    trials = table["judged"]
    judged = table["tested"] == table["truth"]

    def exceeds(share: "pd.Series[float]", nominal: "pd.Series[float]") -> "pd.Series[bool]":
        count = (share * trials).round()
        chance = betainc(np.maximum(count, 1), trials - count + 1, nominal)
        return judged & (count > 0) & (chance < MARK_CHANCE)

    usual = table.groupby(CASE, dropna=False)["mean_length"].transform("median")
    return table.assign(
        nominal_error=tail,
        coverage_marked=exceeds(1 - table["coverage"], alpha),
        error_low_marked=exceeds(table["error_low"], tail),
        error_high_marked=exceeds(table["error_high"], tail),
        relative_length=table["mean_length"] / usual.where(usual > 0),
    )
