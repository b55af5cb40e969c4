"""Samples, strategies and short calls for the tests of the one-sample methods."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options
from reportgen.stats.points import points_at
from reportgen.stats.quantiles.inversion import quantile_interval
from reportgen.stats.registry import BANDS, ONE_SAMPLE, POINTWISE
from tests.support import PLACEBO, SIX_MP, parse, table_of

DATA = Path(__file__).parents[2] / "data"
CURVES = {**POINTWISE, **BANDS}
INTERVALS = [name for name, method in POINTWISE.items() if not method.estimate_only]
INVERTED = [name for name in ONE_SAMPLE if name != "median-unbiased"]
QUICK = {"resamples": 400, "draws": 2000}

# Whole times in a short range, so that ties, and events at 0, are common.
subjects = st.lists(st.tuples(st.integers(0, 12), st.booleans()), min_size=1, max_size=16)


def rows_of(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def published(name):
    return rows_of(DATA / "published" / f"{name}.csv")


def table_from(path, time, event):
    rows = rows_of(path)
    return life_table([float(row[time]) for row in rows], [row[event] == "1" for row in rows])


@cache
def shipped(name):
    if name == "nwtco":
        return table_from(DATA / "nwtco" / "nwtco.csv", "days", "relapse")
    return table_of({"6-mp": SIX_MP, "placebo": PLACEBO}[name])


def followed(time, event):
    """A table to which every method applies: events could have been followed half as long again."""
    time = np.asarray(time, dtype=float)
    return life_table(time, event, np.where(event, 1.5 * time, time))


def followed_text(times):
    return followed(*parse(times))


def simulated(n, seed, samples=1, decimals=None):
    """Synthetic exponential times with uniform censoring."""
    generator = np.random.default_rng(seed)
    life, end = generator.exponential(1, (samples, n)), generator.uniform(0, 3, (samples, n))
    if decimals is not None:
        life, end = life.round(decimals), end.round(decimals)
    return life_table(np.minimum(life, end), life <= end, end)


def limits(name, table, times, **options):
    return CURVES[name].limits(points_at(table, times), Options(**options))


def bounds(name, table, time, **options):
    found = limits(name, table, [time], **options)
    return found.lower.item(), found.upper.item()


def interval(name, table, p=0.5, **options):
    return quantile_interval(ONE_SAMPLE[name], table, p, Options(**options))


def ends(name, table, p=0.5, **options):
    found = interval(name, table, p, **options)
    return found.lower.item(), found.upper.item()


def raised(result):
    return {flag for flag, where in result.flags.items() if where.any()}
