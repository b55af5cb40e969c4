"""What a method is: its description, its kernel's signature and what the kernel returns.

Descriptions are the product's own text, in which `$...$` sets letters in italic and takes `_` and
`^` for subscripts and superscripts. Formulas are LaTeX.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from reportgen.stats.arrays import Bools, Floats, Ints
from reportgen.stats.life_table import LifeTable
from reportgen.stats.points import Points, steps

Columns = dict[str, Floats]
Flags = dict[str, Bools]


@dataclass(frozen=True)
class Options:
    """What a one-sample kernel may be told besides the data."""

    level: float = 0.95  # two-sided
    unreached_upper: Literal["last-time", "infinite"] = "last-time"
    grouping: float = 0
    bandwidth: float | None = None
    resamples: int = 2000
    draws: int = 100_000
    seed: int = 1

    @property
    def tail(self) -> float:
        """α / 2."""
        return (1 - self.level) / 2

    def generator(self, *purpose: int) -> np.random.Generator:
        """The same stream at every call, so that no result depends on what else was asked."""
        return np.random.default_rng([self.seed, *purpose])


@dataclass(frozen=True)
class Limits:
    """An interval for S(t) at each point; NaN where it is not estimable."""

    estimate: Floats
    lower: Floats
    upper: Floats
    columns: Columns = field(default_factory=dict)
    flags: Flags = field(default_factory=dict)


@dataclass(frozen=True)
class Verdict:
    """The test of S(t) = s at each point. Where it is not defined, neither side is true."""

    above: Bools  # the whole interval lies above s
    below: Bools  # the whole interval lies below s
    defined: Bools
    columns: Columns = field(default_factory=dict)


@dataclass(frozen=True)
class QuantileInterval:
    """An interval for a quantile in each sample, with the rows that it was read from."""

    lower: Floats  # (samples,)
    upper: Floats
    flags: Flags
    time: Floats  # (samples, rows); infinite on padding
    verdict: Verdict  # of each row: `above` is too early for the quantile, `below` too late
    # Which steps of the curve the rows are, if those far from both limits are left out.
    positions: Ints | None = None


@dataclass(frozen=True)
class Column:
    """One construction column: its name in the exported table, its heading, and its meaning."""

    key: str
    symbol: str
    meaning: str
    decimals: int | None = 3  # None for a time, which prints as the data's times do


@dataclass(frozen=True, kw_only=True)
class Method:
    """One entry of the registry."""

    identifier: str
    name: str
    family: str
    sources: tuple[str, ...]  # keys of `sources.SOURCES`
    definition: str  # in words, for the methods section
    guidance: str  # one line on when to trust it
    formulas: tuple[str, ...] = ()
    columns: tuple[Column, ...] = ()
    # Left out of the default, for its cost, when a group has more subjects than this.
    default_up_to: int | None = None
    # The field of `Options` that holds the number of replicates, for a random method.
    replicates: Literal["resamples", "draws"] | None = None


def every_row(table: LifeTable, options: Options) -> Points:
    return steps(table)


def event_rows(table: LifeTable, options: Options) -> Points:
    return steps(table, censorings=False)


def always_applies(table: LifeTable) -> str | None:
    return None


@dataclass(frozen=True, kw_only=True)
class PointwiseMethod(Method):
    """An interval for S(t), which `quantile.inversion` turns into one for any quantile."""

    limits: Callable[[Points, Options], Limits]
    # Where the limits can change.
    steps: Callable[[LifeTable, Options], Points] = event_rows
    # The test of S(t) = s, where that is cheaper than the limits; s broadcasts over the points.
    test: Callable[[Points, Floats, Options], Verdict] | None = None
    test_columns: tuple[Column, ...] = ()
    # Inversion tests every step of a curve up to this long, and bisects a longer one.
    scan_up_to: int | None = None
    # Bounds on both limits over the `event_rows` from one point to another; NaN where unknown.
    bounds: Callable[[Points, Points, Options], tuple[Floats, Floats]] | None = None
    # Why the method cannot be used on these data, if it cannot.
    obstacle: Callable[[LifeTable], str | None] = always_applies
    # For a method that gives estimates and no intervals: its own p-quantile.
    own_quantile: Callable[[LifeTable, float, Options], tuple[Floats, Flags]] | None = None

    @property
    def estimate_only(self) -> bool:
        return self.own_quantile is not None

    # Its limits hold after a last time that is censored, whatever the convention.
    outlasts_follow_up: bool = False


@dataclass(frozen=True, kw_only=True)
class QuantileMethod(Method):
    """An interval for the p-quantile that does not come from pointwise limits."""

    interval: Callable[[LifeTable, float, Options], QuantileInterval]


@dataclass(frozen=True, kw_only=True)
class BandMethod(Method):
    """Limits that hold for the whole curve at once, over a range of times."""

    limits: Callable[[Points, Options], Limits]


class Inapplicable(str):
    """Why a method is not for a study with these settings: no news, unless the study names it."""
