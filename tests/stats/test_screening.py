"""Skipping the blocks of a long curve that are far from a quantile changes nothing."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.construction import quantile_rows
from reportgen.analysis.findings import Result, flags_at
from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options
from reportgen.stats.quantiles.inversion import quantile_intervals
from reportgen.stats.registry import POINTWISE

PS = (1e-5, 0.01, 0.5, 0.77, 0.79, 0.99999)


@pytest.mark.parametrize("end", [1.5, 50])
@pytest.mark.parametrize("name", [name for name, each in POINTWISE.items() if each.bounds])
def test_the_interval_and_its_stored_rows_are_those_of_a_full_scan(name, end):
    rng = np.random.default_rng(1)
    life, limit = rng.exponential(size=50_000), rng.uniform(0, end, 50_000)
    table, method = life_table(np.minimum(life, limit), life <= limit), POINTWISE[name]
    screened, scanned = (
        quantile_intervals(each, table, PS, Options())
        for each in (method, replace(method, bounds=None))
    )
    for quick, full in zip(screened, scanned, strict=True):
        assert quick.time.size < full.time.size / 2
        np.testing.assert_equal(
            [quick.lower, quick.upper, quick.flags], [full.lower, full.upper, full.flags]
        )
        limits = {"lower": full.lower[0], "upper": full.upper[0], "flags": flags_at(full.flags, 0)}
        row = Result(group="all", estimand="quantile", **limits)
        pd.testing.assert_frame_equal(*(quantile_rows(row, x, method) for x in (quick, full)))
