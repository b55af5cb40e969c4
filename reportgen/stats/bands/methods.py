"""The Hall-Wellner and equal precision bands: Greenwood intervals with a larger multiplier."""

from dataclasses import replace
from functools import partial

import numpy as np

from reportgen.stats import families
from reportgen.stats.arrays import Floats, divide, first, last, pick
from reportgen.stats.bands import critical
from reportgen.stats.columns import GREENWOOD_SUM, SURVIVAL
from reportgen.stats.method import BandMethod, Column, Limits, Options
from reportgen.stats.points import Points
from reportgen.stats.survival.greenwood import LINEAR, LOG_LOG, Transform, on_scale


def band(scale: Transform, points: Points, options: Options, *, equal_precision: bool) -> Limits:
    table, n = points.table, points.table.subjects
    usable = (table.events > 0) & (table.survival > 0)
    ends = first(usable), last(usable)
    start_time, end_time = (pick(table.time, row)[:, np.newaxis] for row in ends)
    start, end = (_position(n * pick(table.greenwood_sum, row)) for row in ends)
    exists = ends[1] >= 0
    solve = critical.equal_precision if equal_precision else critical.hall_wellner
    value = np.full((len(exists), 1), np.nan)
    value[exists, 0] = solve(start[exists], end[exists], options.level)

    total = points.greenwood_sum
    multiplier = value * (1 if equal_precision else divide(1 + n * total, np.sqrt(n * total)))
    inside = (points.survival < 1) & (points.time <= end_time + table.resolution)
    whole_band = {
        "band_start": start_time,
        "band_end": end_time,
        "start_position": start[:, np.newaxis],
        "end_position": end[:, np.newaxis],
        "critical_value": value,
        "multiplier": multiplier,
    }
    columns = {key: np.broadcast_to(each, total.shape) for key, each in whole_band.items()}
    columns |= {"survival": points.survival, "greenwood_sum": total}
    survival = np.where(inside, points.survival, np.nan)
    limits = on_scale(scale, survival, np.sqrt(total), multiplier, columns)
    return replace(limits, estimate=points.survival, flags={"outside-band": ~inside})


def _position(scaled_sum: Floats) -> Floats:
    """Where on [0, 1] a time lies for the Brownian bridge."""
    return scaled_sum / (1 + scaled_sum)


_COLUMNS = (
    SURVIVAL,
    GREENWOOD_SUM,
    Column("band_start", "From", "time at which the band starts", None),
    Column("band_end", "To", "time at which the band ends", None),
    Column("start_position", "$x_L$", "$nG/(1 + nG)$ at the start of the band", 4),
    Column("end_position", "$x_U$", "$nG/(1 + nG)$ at the end of the band", 4),
    Column("critical_value", "$c$", "critical value", 4),
    Column("multiplier", "$h$", "multiplier that takes the place of $z$", 4),
)
_HALL_WELLNER = (
    r"P\left(|W(x)| \le c \text{ on } [x_L, x_U]\right) = 1 - \alpha, \quad "
    r"h = \frac{c \, (1 + nG)}{\sqrt{nG}}"
)
_EQUAL_PRECISION = (
    r"P\left(|W(x)| \le c \sqrt{x (1 - x)} \text{ on } [x_L, x_U]\right) = 1 - \alpha, "
    r"\quad h = c"
)


def _method(scale: Transform, guidance: str, *, equal_precision: bool) -> BandMethod:
    linear = scale is LINEAR
    scale_name = "linear" if linear else "log-log"
    stem = "equal-precision" if equal_precision else "hall-wellner"
    return BandMethod(
        identifier=stem if linear else f"{stem}-log-log",
        name=f"{'Equal precision' if equal_precision else 'Hall–Wellner'} band, {scale_name}",
        family=families.BANDS,
        sources=("nair-1984" if equal_precision else "hall-wellner-1980",),
        definition=f"The Greenwood {scale_name} interval, with the multiplier $h$ in place of $z$.",
        guidance=guidance,
        formulas=(
            _EQUAL_PRECISION if equal_precision else _HALL_WELLNER,
            r"\hat S \pm h \, \hat S \sqrt{G}"
            if linear
            else r"\ln({-}\ln \hat S) \pm \frac{h \sqrt{G}}{\ln \hat S}",
        ),
        columns=_COLUMNS,
        limits=partial(band, scale, equal_precision=equal_precision),
    )


METHODS = (
    _method(
        LINEAR,
        "It is narrowest in the middle of the curve, and wide at both ends.",
        equal_precision=False,
    ),
    _method(
        LOG_LOG,
        "It stays between 0 and 1, but is very wide at the first events.",
        equal_precision=False,
    ),
    _method(
        LINEAR,
        (
            "Its width follows the pointwise limits. It misses the curve too often at the first "
            "events."
        ),
        equal_precision=True,
    ),
    _method(
        LOG_LOG,
        (
            "It stays between 0 and 1 and misses less often than the linear form, but still falls "
            "short of its level."
        ),
        equal_precision=True,
    ),
)
