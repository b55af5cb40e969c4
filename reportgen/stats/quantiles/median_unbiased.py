"""Quantiles of the median-unbiased curve of Fay, Brittain and Proschan (2013)."""

from math import isqrt

import numpy as np

from reportgen.stats.arrays import TOLERANCE, Floats, Ints, first, gather, pick
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Flags, Options
from reportgen.stats.survival.beta_factors import grouped_steps
from reportgen.stats.survival.beta_product import median_unbiased


def median_unbiased_quantile(table: LifeTable, p: float, options: Options) -> tuple[Floats, Flags]:
    """The first time at which the curve is at most 1 - p; NaN if there is none."""
    points = grouped_steps(table, options)
    final = np.isfinite(points.time).sum(axis=1, keepdims=True) - 1

    def first_low(positions: Ints) -> Floats:
        positions = np.minimum(positions, final)
        curve = median_unbiased(points.select(positions), options).estimate
        return pick(positions, first(curve <= 1 - p + TOLERANCE))

    # The curve never rises, so a coarse pass and a fine one spare most of its beta quantiles.
    stride = isqrt(points.time.shape[1]) + 1
    near = first_low(np.arange(stride + 1)[np.newaxis] * stride)
    reached = ~np.isnan(near)
    start = np.maximum(np.nan_to_num(near).astype(np.intp) - stride, 0)[:, np.newaxis]
    step = np.nan_to_num(first_low(start + np.arange(stride + 1))).astype(np.intp)[:, np.newaxis]
    flags = {
        "not-reached": ~reached,
        "reached-by-censoring": reached & (table.survival[:, -1] > 1 - p + TOLERANCE),
    }
    return np.where(reached, gather(points.time, step)[:, 0], np.nan), flags
