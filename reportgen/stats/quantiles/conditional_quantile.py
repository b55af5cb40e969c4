"""One group's quantile at a covariate profile, from the curve of Chen and Chang (2007)."""

import numpy as np

from reportgen.stats.arrays import Floats, chi_square_critical, divide
from reportgen.stats.contrast import Interval
from reportgen.stats.method import Verdict
from reportgen.stats.quantiles.conditional_curves import Baseline, Curve
from reportgen.stats.quantiles.inversion import read_off


def quantile_test(curve: Curve, p: float, level: float) -> Verdict:
    """A step is rejected if (S - (1 - p))² exceeds χ² times the variance of S."""
    gap = curve.survival - (1 - p)
    statistic = divide(gap**2, curve.variance, np.inf)
    rejected = statistic > chi_square_critical(level)
    columns = {"survival": curve.survival, "variance": curve.variance, "statistic": statistic}
    return Verdict(rejected & (gap > 0), rejected & (gap < 0), np.isfinite(curve.start), columns)


def conditional_quantile(base: Baseline, profile: Floats, p: float, level: float) -> Interval:
    """From the first step that is not rejected as too early to the end of the last accepted one."""
    curve = base.curve(profile)
    found = read_off(curve.start, quantile_test(curve, p, level))
    estimate = base.quantile(profile, p)
    flags = found.flags | {"not-reached": np.isnan(estimate)}
    interval = Interval(estimate, found.lower, found.upper, flags, upper_open=True)
    eventless = base.events.sum(axis=1) == 0
    reasons = {flag: mask & ~eventless for flag, mask in base.fit.flags.items()}
    return interval.unless(reasons | {"no-events": eventless})
