"""The normal interval for a quantile, through a kernel estimate of the density."""

import numpy as np

from reportgen.stats import families
from reportgen.stats.arrays import TOLERANCE, Floats, divide, first, normal_critical, pick
from reportgen.stats.columns import GREENWOOD_SUM, SURVIVAL
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Column, Options, QuantileInterval, QuantileMethod, Verdict
from reportgen.stats.points import points_at
from reportgen.stats.quantiles.estimate import quantile


def default_bandwidth(table: LifeTable, p: float) -> Floats:
    """Half the time that the curve takes to fall from 1 - p + δ to 1 - p - δ.

    δ shrinks with the fifth root of the number of events, the best rate for a density.
    """
    reach = min(p, 1 - p) * np.maximum(table.events_so_far[:, -1:], 1) ** -0.2

    def reached(value: Floats) -> Floats:
        fallen = table.survival <= np.maximum(value, table.survival[:, -1:]) + TOLERANCE
        return pick(table.time, first(fallen & (table.events > 0)), 0)

    return (reached(1 - p - reach) - reached(1 - p + reach)) / 2


def density_interval(table: LifeTable, p: float, options: Options) -> QuantileInterval:
    estimate = quantile(table, p)[:, np.newaxis]
    found = ~np.isnan(estimate)
    time = np.where(found, estimate, np.inf)
    width = default_bandwidth(table, p) if options.bandwidth is None else options.bandwidth
    bandwidth = np.broadcast_to(np.reshape(width, (-1, 1)), time.shape)
    at, before, after = (points_at(table, time + side * bandwidth) for side in (0, -1, 1))
    density = divide(before.survival - after.survival, 2 * bandwidth, 0)
    at_zero = found & (at.survival == 0)
    error = np.where(at_zero, np.nan, divide(at.survival * np.sqrt(at.greenwood_sum), density))
    margin = normal_critical(options.level) * error
    columns = {
        "survival": at.survival,
        "greenwood_sum": at.greenwood_sum,
        "bandwidth": bandwidth,
        "survival_before": before.survival,
        "survival_after": after.survival,
        "density": density,
        "standard_error": error,
    }
    flags = {
        "not-reached": ~found[:, 0],
        "curve-at-zero": at_zero[:, 0],
        "no-density": (found & ~at_zero & (density == 0))[:, 0],
    }
    neither = np.zeros_like(found)
    lower, upper = np.maximum(estimate - margin, 0)[:, 0], (estimate + margin)[:, 0]
    return QuantileInterval(lower, upper, flags, time, Verdict(neither, neither, found, columns))


METHODS = (
    QuantileMethod(
        identifier="density",
        name="Normal, by the density",
        family=families.NORMAL,
        sources=("sander-1975", "slud-1984"),
        definition=(
            "The quantile plus or minus $z$ standard errors, with the density $f$ at $m$ estimated "
            "by a uniform kernel of half-width $b$. Unless the study sets it, $b$ is half the time "
            "that the curve takes to fall from $q + δ$ to $q − δ$ (or to its last event), where "
            "$δ$ is the lesser of $p$ and $q$ over the fifth root of the number of events."
        ),
        guidance=(
            "It depends on the bandwidth, and is too short if the window takes in a steeper part "
            "of the curve. Prefer an interval that needs none."
        ),
        formulas=(
            r"m \pm z \, \mathrm{se}, \quad "
            r"\mathrm{se} = \frac{\hat S(m) \sqrt{G(m)}}{\hat f}, \quad "
            r"\hat f = \frac{\hat S(m - b) - \hat S(m + b)}{2b}",
        ),
        columns=(
            SURVIVAL,
            GREENWOOD_SUM,
            Column("bandwidth", "$b$", "half-width of the kernel", 3),
            Column("survival_before", "$Ŝ(m − b)$", "the curve at the start of the window", 4),
            Column("survival_after", "$Ŝ(m + b)$", "the curve at the end of the window", 4),
            Column("density", "$f$", "estimated density at the quantile", 6),
            Column("standard_error", "se", "standard error of the quantile", 3),
        ),
        interval=density_interval,
    ),
)
