"""An estimate with its interval in each sample, and the two scales on which times are compared."""

from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from reportgen.stats.arrays import TOLERANCE, Bools, Floats, divide, normal_critical
from reportgen.stats.method import Columns, Flags

ContrastScale = Literal["difference", "ratio"]
NULL: dict[ContrastScale, float] = {"difference": 0, "ratio": 1}
LEAST: dict[ContrastScale, float] = {"difference": -np.inf, "ratio": 0}


@dataclass(frozen=True)
class Interval:
    """NaN where not estimable, and then a flag gives the reason."""

    estimate: Floats
    lower: Floats
    upper: Floats
    flags: Flags = field(default_factory=dict)
    columns: Columns = field(default_factory=dict)
    p_value: Floats | None = None
    # An open limit is not itself in the interval.
    lower_open: bool = False
    upper_open: bool = False

    def covers(self, value: ArrayLike) -> Bools:
        """False where there is no interval."""
        above = np.greater if self.lower_open else np.greater_equal
        below = np.less if self.upper_open else np.less_equal
        inside: Bools = above(value, self.lower) & below(value, self.upper)
        return inside

    def unless(self, reasons: Flags) -> Self:
        """Not estimable where any of these flags is set, and with no other flag there."""
        void = np.zeros(self.estimate.shape, dtype=np.bool_)
        for mask in reasons.values():
            void |= mask
        flags = {flag: mask & ~void for flag, mask in self.flags.items()}
        return replace(
            self,
            estimate=np.where(void, np.nan, self.estimate),
            lower=np.where(void, np.nan, self.lower),
            upper=np.where(void, np.nan, self.upper),
            p_value=None if self.p_value is None else np.where(void, np.nan, self.p_value),
            flags=either(flags, reasons),
        )


def either(*sets: Flags) -> Flags:
    """Each flag, set wherever any of these sets has it."""
    merged: Flags = {}
    for flags in sets:
        for flag, mask in flags.items():
            merged[flag] = merged[flag] | mask if flag in merged else mask
    return merged


def contrast(
    scale: ContrastScale, group: Floats, reference: Floats, undefined: float = np.nan
) -> Floats:
    """Group minus or over reference, and `undefined` for ∞ - ∞, ∞ / ∞ and 0 / 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        value = group - reference if scale == "difference" else group / reference
    return np.where(np.isnan(value), undefined, value)


def quantile_contrast(
    scale: ContrastScale, group: Floats, reference: Floats
) -> tuple[Floats, Flags]:
    """The estimate from two quantiles, and the reasons why it is missing."""
    unreached = np.isnan(group) | np.isnan(reference)
    estimate = contrast(scale, group, reference)
    flags = {
        "quantile-not-reached": unreached,
        "zero-quantile": ~unreached & ~np.isfinite(estimate),
    }
    return np.where(np.isfinite(estimate), estimate, np.nan), flags


def snap_to_null(scale: ContrastScale, limit: Floats, size: Floats) -> Floats:
    """A limit made from two times that are tied is exactly the value of no difference."""
    slack = TOLERANCE * (size if scale == "difference" else 1)
    return np.where(np.abs(limit - NULL[scale]) <= slack, NULL[scale], limit)


def unbounded(lower: Floats, upper: Floats, scale: ContrastScale) -> Flags:
    return {"lower-not-reached": lower == LEAST[scale], "upper-not-reached": upper == np.inf}


def normal_interval(
    estimate: Floats, error: Floats, level: float, *, log: bool = False
) -> Interval:
    """Estimate ± z error, with the test of 0; with `log`, both are of a logarithm."""
    margin = normal_critical(level) * error
    values = estimate, estimate - margin, estimate + margin
    if log:
        with np.errstate(over="ignore"):
            values = np.exp(values[0]), np.exp(values[1]), np.exp(values[2])
    p_value = 2 * ndtr(-np.abs(divide(estimate, error)))
    return Interval(*values, {"degenerate": error == 0}, {"standard_error": error}, p_value)
