"""Normal intervals for S(t) that depart from Greenwood's variance."""

from dataclasses import replace
from functools import partial

import numpy as np

from reportgen.stats import families
from reportgen.stats.arrays import Floats, chi_square_critical, divide, normal_critical
from reportgen.stats.columns import (
    CUMULATIVE_HAZARD,
    GREENWOOD_SUM,
    LAST_EVENT_AT_RISK,
    SURVIVAL,
    UNCLIPPED,
)
from reportgen.stats.method import Column, Limits, Options, PointwiseMethod, every_row
from reportgen.stats.points import Points
from reportgen.stats.survival.greenwood import LINEAR, LOG, on_scale


def peto(points: Points, options: Options) -> Limits:
    at_risk = points.last_event_at_risk
    error, z = np.sqrt((1 - points.survival) / at_risk), normal_critical(options.level)
    return on_scale(LINEAR, points.survival, error, z, {"last_event_at_risk": at_risk})


def effective_size(points: Points) -> Floats:
    """The size of the uncensored sample that has Greenwood's variance; NaN at S = 0 or 1."""
    return divide(1 - points.survival, points.survival * points.greenwood_sum)


def rothman(points: Points, options: Options) -> Limits:
    survival, size = points.survival, effective_size(points)
    weight = chi_square_critical(options.level) / size
    centre = (survival + weight / 2) / (1 + weight)
    margin = np.sqrt(weight * survival * (1 - survival) + weight**2 / 4) / (1 + weight)
    at_one = survival == 1
    columns = {
        "survival": survival,
        "greenwood_sum": points.greenwood_sum,
        "effective_size": size,
        "centre": centre,
        "margin": margin,
    }
    lower, upper = np.where(at_one, 1, centre - margin), np.where(at_one, 1, centre + margin)
    flags = {"degenerate": at_one, "curve-at-zero": survival == 0}
    return Limits(survival, lower, upper, columns, flags)


def nelson_aalen(points: Points, options: Options) -> Limits:
    hazard, error = _hazard_sum(points, 1), np.sqrt(_hazard_sum(points, 2))
    columns = {"cumulative_hazard": hazard, "hazard_error": error}
    return on_scale(LOG, np.exp(-hazard), error, normal_critical(options.level), columns)


def strawderman_wells(points: Points, options: Options) -> Limits:
    hazard, error = _hazard_sum(points, 1), np.sqrt(_hazard_sum(points, 2))
    skewness = divide(_hazard_sum(points, 3), error**3, 0)
    z, bend = normal_critical(options.level), error / 4 - skewness / 3
    shift = bend * z**2 - (error / 4 + skewness / 6)
    lower, upper = np.exp(error * (shift - z) - hazard), np.exp(error * (shift + z) - hazard)
    columns = {
        "cumulative_hazard": hazard,
        "hazard_error": error,
        "skewness": skewness,
        "shift": shift,
        "unclipped_lower": lower,
        "unclipped_upper": upper,
    }
    flags = {"degenerate": hazard == 0, "expansion-turns-back": 2 * np.abs(bend) * z > 1}
    return Limits(points.survival, np.minimum(lower, 1), np.minimum(upper, 1), columns, flags)


def borkowf(points: Points, options: Options, *, shrink: bool) -> Limits:
    n, survival = points.table.subjects, points.survival
    # The proportion nearest one half between Kaplan-Meier and the share without an event.
    proportion = np.clip(0.5, survival, np.maximum(1 - points.events_so_far / n, survival))
    if shrink:
        survival, proportion = (x * (1 - 1 / n) + 1 / (2 * n) for x in (survival, proportion))
    on_row = points.carried_at_risk > points.remaining
    censored_now = np.where(on_row, points.take(points.table.censored, 0), 0)
    size = points.events_so_far + points.remaining + censored_now
    variance = proportion * (1 - proportion) / size
    columns = {"proportion": proportion, "effective_size": size, "variance": variance}
    error = divide(np.sqrt(variance), survival)
    return on_scale(LOG, survival, error, normal_critical(options.level), columns)


def _hazard_sum(points: Points, power: int) -> Floats:
    """The sum of d / r to this power."""
    table = points.table
    sums = np.cumsum(table.event_counts / table.event_at_risk**power, axis=1)
    return points.take_event(sums, 0)


_HAZARD_ERROR = Column("hazard_error", "$σ$", "standard error of $Λ$, the root of $Σ d/r^2$", 4)
_HYBRID = (
    Column("proportion", "$w$", "proportion that sets the variance", 4),
    Column("effective_size", "$n_c$", "subjects not censored before $t$", 0),
    Column("variance", "$V$", "hybrid variance", 5),
    *UNCLIPPED,
)

METHODS = (
    PointwiseMethod(
        identifier="peto",
        name="Peto",
        family=families.NORMAL,
        sources=("peto-1977", "slud-1984"),
        definition=(
            "The linear interval with a binomial variance, from the number $r_e$ at risk at the "
            "last event up to $t$."
        ),
        guidance="It is easy by hand, but too wide in large censored samples.",
        formulas=(r"\hat S \pm z \, \hat S \sqrt{\frac{1 - \hat S}{r_e}}",),
        columns=(
            SURVIVAL,
            LAST_EVENT_AT_RISK,
            Column("standard_error", "se", "standard error of $Ŝ$", 4),
            *UNCLIPPED,
        ),
        limits=peto,
    ),
    PointwiseMethod(
        identifier="rothman",
        name="Rothman",
        family=families.NORMAL,
        sources=("rothman-1978",),
        definition=(
            "The score interval for a proportion $Ŝ$ of $N$ subjects, where $N$ is the size of the "
            "uncensored sample that has Greenwood's variance."
        ),
        guidance="It stays between 0 and 1, and does not widen as subjects are censored.",
        formulas=(
            r"\frac{N \hat S + \chi^2 / 2 \pm z \sqrt{N \hat S (1 - \hat S) + \chi^2 / 4}}"
            r"{N + \chi^2}, \quad N = \frac{1 - \hat S}{\hat S \, G}",
        ),
        columns=(
            SURVIVAL,
            GREENWOOD_SUM,
            Column("effective_size", "$N$", "effective sample size", 2),
            Column("centre", "Centre", "midpoint of the interval", 4),
            Column("margin", "Margin", "half its width", 4),
        ),
        limits=rothman,
    ),
    PointwiseMethod(
        identifier="nelson-aalen",
        name="Nelson–Aalen",
        family=families.NORMAL,
        sources=("nelson-1972", "fay-2013"),
        definition=(
            "The normal interval for the cumulative hazard, mapped to $S$. Its estimate is "
            "exp(−$Λ$), which lies a little above the Kaplan–Meier estimate."
        ),
        guidance="It is close to Greenwood's log interval, and like it too high after few events.",
        formulas=(r"\exp({-}\Lambda \pm z \, \sigma), \quad \sigma^2 = \sum \frac{d}{r^2}",),
        columns=(CUMULATIVE_HAZARD, _HAZARD_ERROR, *UNCLIPPED),
        limits=nelson_aalen,
    ),
    PointwiseMethod(
        identifier="borkowf-log",
        name="Borkowf, log",
        family=families.NORMAL,
        sources=("borkowf-2005", "fay-2013"),
        definition=(
            "The log interval with a binomial variance on the $n_c$ subjects not censored before "
            "$t$. Its proportion $w$ is the value nearest one half between $Ŝ$ and the share of "
            "all subjects with no event up to $t$."
        ),
        guidance=(
            "It widens as subjects are censored; after few events its lower limit is too high."
        ),
        formulas=(r"\hat S \exp({\pm}z \sqrt{V} / \hat S), \quad V = \frac{w (1 - w)}{n_c}",),
        columns=(SURVIVAL, *_HYBRID),
        limits=partial(borkowf, shrink=False),
        steps=every_row,
    ),
    PointwiseMethod(
        identifier="borkowf-log-shrink",
        name="Borkowf, log, shrunk",
        family=families.NORMAL,
        sources=("borkowf-2005", "fay-2013"),
        definition=(
            "Borkowf's log interval after $Ŝ$ and $w$ are each shrunk towards one half. Its "
            "estimate is the shrunk $Ŝ$."
        ),
        guidance=(
            "It has some width even before the first event, but its lower limit can still be too "
            "high."
        ),
        formulas=(r"x^* = x \left(1 - \frac{1}{n}\right) + \frac{1}{2n}, \quad x = \hat S, \ w",),
        columns=(replace(SURVIVAL, symbol="$Ŝ$*", meaning="shrunk estimate"), *_HYBRID),
        limits=partial(borkowf, shrink=True),
        steps=every_row,
    ),
    PointwiseMethod(
        identifier="strawderman-wells",
        name="Strawderman–Wells",
        family=families.NORMAL,
        sources=("strawderman-1997", "fay-2013"),
        definition="The Nelson–Aalen interval, shifted by an Edgeworth correction for skewness.",
        guidance=(
            "It misses more evenly on the two sides than Greenwood's, but is unreliable after few "
            "events."
        ),
        formulas=(
            r"\exp\{{-}\Lambda + \sigma (\delta \pm z)\}, \quad \delta = "
            r"\left(\frac{\sigma}{4} - \frac{\kappa}{3}\right) z^2 "
            r"- \frac{\sigma}{4} - \frac{\kappa}{6}",
            r"\sigma^2 = \sum \frac{d}{r^2}, \quad \kappa = \frac{1}{\sigma^3} \sum \frac{d}{r^3}",
        ),
        columns=(
            CUMULATIVE_HAZARD,
            _HAZARD_ERROR,
            Column("skewness", "$κ$", "skewness of $Λ$", 4),
            Column("shift", "$δ$", "correction, in standard errors", 4),
            *UNCLIPPED,
        ),
        limits=strawderman_wells,
    ),
)
