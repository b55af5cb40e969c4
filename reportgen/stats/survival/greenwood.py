"""Normal intervals with Greenwood's variance, on five scales."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import expit, logit

from reportgen.stats import families
from reportgen.stats.arrays import Floats, normal_critical
from reportgen.stats.columns import AT_RISK, GREENWOOD_SUM, LAST_EVENT_AT_RISK, SURVIVAL, UNCLIPPED
from reportgen.stats.method import Column, Columns, Limits, Options, PointwiseMethod, every_row
from reportgen.stats.points import Points


@dataclass(frozen=True)
class Transform:
    """A transform g of S, its inverse, and S g'(S), which turns √G into a standard error."""

    forward: Callable[[Floats], Floats]
    back: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]


LINEAR = Transform(lambda s: s, lambda y: y, lambda s: s)
LOG = Transform(np.log, np.exp, np.ones_like)
LOG_LOG = Transform(
    lambda s: np.log(-np.log(s)), lambda y: np.exp(-np.exp(y)), lambda s: 1 / np.log(s)
)
LOGIT = Transform(logit, expit, lambda s: 1 / (1 - s))
ARCSINE = Transform(
    lambda s: np.arcsin(np.sqrt(s)),
    # Past either end the sine would turn back.
    lambda y: np.sin(np.clip(y, 0, np.pi / 2)) ** 2,
    lambda s: np.sqrt(s / (1 - s)) / 2,
)


def on_scale(
    scale: Transform,
    survival: Floats,
    relative_error: Floats,
    critical: float | Floats,
    columns: Columns,
    lower_stretch: float | Floats = 1,
) -> Limits:
    """g(S) ± critical g'(S) S `relative_error`, mapped back and clipped.

    It is [1, 1] at S = 1, and there is no interval at S = 0.
    """
    at_one, at_zero = survival == 1, survival == 0
    inner = np.where(at_one | at_zero, np.nan, survival)
    centre = scale.forward(inner)
    error = scale.slope(inner) * relative_error
    with np.errstate(over="ignore"):  # exp(exp(y)) overflows on its way to a limit of 0
        lower = np.where(at_one, 1, scale.back(centre - critical * error * lower_stretch))
        upper = np.where(at_one, 1, scale.back(centre + critical * error))
    columns = {
        "survival": survival,
        **columns,
        "transformed": centre,
        "standard_error": np.abs(error),
        "unclipped_lower": lower,
        "unclipped_upper": upper,
    }
    flags = {"degenerate": at_one, "curve-at-zero": at_zero}
    return Limits(survival, np.maximum(lower, 0), np.minimum(upper, 1), columns, flags)


def greenwood(scale: Transform, points: Points, options: Options) -> Limits:
    total, z = points.greenwood_sum, normal_critical(options.level)
    return on_scale(scale, points.survival, np.sqrt(total), z, {"greenwood_sum": total})


def bounds(scale: Transform, start: Points, end: Points, options: Options) -> tuple[Floats, Floats]:
    """Along the curve S and each scale's slope shrink and G grows, so the ends bound the limits."""
    inside = (start.survival < 1) & (end.survival > 0)
    high, low = (np.where(inside, each.survival, np.nan) for each in (start, end))
    margin = normal_critical(options.level) * scale.slope(high) * np.sqrt(end.greenwood_sum)
    with np.errstate(over="ignore"):
        return scale.back(scale.forward(low) - margin), scale.back(scale.forward(high) + margin)


def modified(points: Points, options: Options) -> Limits:
    """The log interval, whose lower limit falls as subjects leave after the last event."""
    total, z = points.greenwood_sum, normal_critical(options.level)
    # As in R, and so in Table 1 of Fay et al., r is that of the last row, not of t itself.
    at_risk = points.take(points.table.at_risk, points.table.subjects)
    columns = {
        "greenwood_sum": total,
        "last_event_at_risk": points.last_event_at_risk,
        "at_risk": at_risk,
    }
    stretch = np.sqrt(points.last_event_at_risk / at_risk)
    return on_scale(LOG, points.survival, np.sqrt(total), z, columns, stretch)


def _method(
    name: str, scale: Transform, transform: str, error: str, guidance: str, *sources: str
) -> PointwiseMethod:
    return PointwiseMethod(
        identifier=f"greenwood-{name}",
        name=f"Greenwood, {name}",
        family=families.GREENWOOD,
        sources=("greenwood-1926", *sources),
        definition=f"The normal interval on the {name} scale.",
        guidance=guidance,
        formulas=(
            rf"g(\hat S) \pm z \, \mathrm{{se}}, \quad g(S) = {transform}, \quad "
            rf"\mathrm{{se}} = {error}",
        ),
        columns=(
            SURVIVAL,
            GREENWOOD_SUM,
            Column("transformed", "$g(Ŝ)$", "the estimate on the interval's scale", 4),
            Column("standard_error", "se", "standard error of $g(Ŝ)$", 4),
            *UNCLIPPED,
        ),
        limits=partial(greenwood, scale),
        bounds=partial(bounds, scale),
    )


METHODS = (
    _method(
        "linear",
        LINEAR,
        "S",
        r"\hat S \sqrt{G}",
        (
            "It is poor in small samples, and near 0 or 1 its limits can pass those bounds; "
            "prefer a transform."
        ),
        "sawyer-2003",
    ),
    _method(
        "log",
        LOG,
        r"\ln S",
        r"\sqrt{G}",
        ("It is R's default. With few events or few at risk, its lower limit is often too high."),
        "fay-2013",
    ),
    _method(
        "log-log",
        LOG_LOG,
        r"\ln({-}\ln S)",
        r"\frac{\sqrt{G}}{-\ln \hat S}",
        (
            "It is SAS's default, stays between 0 and 1, and does well from about 25 subjects "
            "with half of them censored."
        ),
        "sawyer-2003",
    ),
    _method(
        "logit",
        LOGIT,
        r"\ln \frac{S}{1 - S}",
        r"\frac{\sqrt{G}}{1 - \hat S}",
        ("It behaves much like the log-log interval, and does not widen as subjects are censored."),
    ),
    _method(
        "arcsine",
        ARCSINE,
        r"\arcsin \sqrt{S}",
        r"\frac{1}{2} \sqrt{\frac{\hat S \, G}{1 - \hat S}}",
        "It does not widen as subjects are censored.",
    ),
    PointwiseMethod(
        identifier="greenwood-log-modified",
        name="Greenwood, log, modified",
        family=families.GREENWOOD,
        sources=("therneau-2012", "fay-2013"),
        definition=(
            "The log interval, with the variance of its lower limit multiplied by $r_e/r$: the "
            "number at risk at the last event up to $t$, over that at the last observed time up "
            "to $t$."
        ),
        guidance=(
            "It widens as subjects are censored, but after few events its lower limit is still "
            "too high."
        ),
        formulas=(
            r"L = \hat S \exp\left({-}z \sqrt{G \, r_e / r}\right), \quad "
            r"U = \hat S \exp\left(z \sqrt{G}\right)",
        ),
        columns=(SURVIVAL, GREENWOOD_SUM, LAST_EVENT_AT_RISK, AT_RISK, *UNCLIPPED),
        limits=modified,
        steps=every_row,
    ),
)
