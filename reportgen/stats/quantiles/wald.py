"""Wald intervals for two quantiles under the stratified Cox model, by the delta method.

Both comparators average the conditional curve over a set of profiles: one profile, or the
covariates of every subject. The average is needed at a few times only, never as a whole curve.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.stats.arrays import TOLERANCE, Floats, Ints, count_up_to, divide
from reportgen.stats.contrast import ContrastScale, Interval, normal_interval, quantile_contrast
from reportgen.stats.hazards.likelihood import relative_risk
from reportgen.stats.quantiles.conditional_curves import Baseline
from reportgen.stats.quantiles.estimate import curve_quantile


@dataclass(frozen=True)
class _Quantile:
    """One group's quantile, and the terms of its curve's variance there."""

    time: Floats  # (samples,)
    bandwidth: Floats
    density: Floats
    baseline_variance: Floats
    loading: Floats  # (samples, covariates)
    survival: Floats  # (samples, profiles)


def wald_intervals(
    baselines: tuple[Baseline, Baseline],
    profiles: Floats,
    p: float,
    levels: Sequence[float],
    scales: Sequence[ContrastScale],
) -> dict[tuple[ContrastScale, float], Interval]:
    """`profiles` is (samples or 1, profiles, covariates). A ratio is taken on the log scale."""
    offsets = baselines[0].offsets(profiles)
    risk = relative_risk(baselines[0].fit.coefficients, offsets)[:, 0]
    group, reference = (_quantile(each, offsets, risk, p) for each in baselines)
    columns = {"covariance": (group.loading * reference.loading).sum(axis=1)}
    for side, each in (("group", group), ("reference", reference)):
        columns[f"{side}_quantile"] = each.time
        columns[f"{side}_bandwidth"] = each.bandwidth
        columns[f"{side}_density"] = each.density
        columns[f"{side}_variance"] = each.baseline_variance + (each.loading**2).sum(axis=1)

    intervals = {}
    for scale in scales:
        estimate, flags = quantile_contrast(scale, group.time, reference.time)
        log = scale == "ratio"
        if log:
            flags["zero-quantile"] |= estimate == 0
        error = _standard_error(group, reference, log=log)
        flags["sparse-events"] = np.isnan(error) & ~flags["zero-quantile"] & ~np.isnan(estimate)
        centre = np.log(np.where(estimate > 0, estimate, np.nan)) if log else estimate
        for level in levels:
            wald = normal_interval(centre, error, level, log=log)
            intervals[scale, level] = replace(
                wald,
                estimate=estimate,
                flags=wald.flags | flags,
                columns=columns | wald.columns,
                p_value=None,
            )
    return intervals


def _standard_error(group: _Quantile, reference: _Quantile, *, log: bool) -> Floats:
    one, other = (
        divide(1, each.density * (each.time if log else 1))[:, np.newaxis]
        for each in (group, reference)
    )
    variance = one[:, 0] ** 2 * group.baseline_variance
    variance += other[:, 0] ** 2 * reference.baseline_variance
    variance += ((one * group.loading - other * reference.loading) ** 2).sum(axis=1)
    # The subjects' covariates are a sample too. For a single profile this term is 0.
    spread = (one * group.survival - other * reference.survival).var(axis=1)
    error: Floats = np.sqrt(variance + spread / group.survival.shape[1])
    return error


def _quantile(base: Baseline, offsets: Floats, risk: Floats, p: float) -> _Quantile:
    samples = np.arange(len(risk))

    def step_at(time: Floats) -> Ints:
        return np.maximum(count_up_to(base.start, np.nan_to_num(time)[:, np.newaxis])[:, 0] - 1, 0)

    def survival_at(time: Floats) -> Floats:
        return np.exp(-risk * base.log_product[samples, step_at(time), np.newaxis])

    def time_of(probability: Floats) -> Floats:
        # Rescaled so that the baseline passes ½ just when the average passes 1 - probability.
        passage = _baseline_level(risk, 1 - probability[:, np.newaxis])
        return curve_quantile(base.start, np.exp2(-base.log_product / passage), 0.5)

    time = time_of(np.full(len(risk), p))
    last_event = np.max(base.start, axis=1, where=np.isfinite(base.start), initial=0)
    # A uniform kernel as wide as the curve's own spread about the quantile, narrowing at the
    # usual rate, and cut off where the curve is not seen.
    reach = min(p, 1 - p) * np.maximum(base.events.sum(axis=1), 2) ** -0.2
    bandwidth = (np.fmin(time_of(p + reach), last_event) - time_of(p - reach)) / 2
    early, late = np.maximum(time - bandwidth, 0), np.minimum(time + bandwidth, last_event)
    # With rounded times the window ends on events, and round-off must not decide their side.
    slack = TOLERANCE * late
    fall = survival_at(early + slack) - survival_at(late + slack)
    density = divide(fall.mean(axis=1), late - early)

    step, survival = step_at(time), survival_at(time)
    slope = survival * risk / risk.shape[1]
    total = slope.sum(axis=1)
    gradient = np.einsum("sqk,sk->sq", offsets, slope) * base.hazard[samples, step, np.newaxis]
    gradient -= total[:, np.newaxis] * base.drift[samples, :, step]
    return _Quantile(
        time,
        bandwidth,
        np.where(total > 0, density, np.nan),  # a curve at 0 has no variance to go by
        total**2 * base.hazard_variance[samples, step],
        np.einsum("sij,si->sj", base.fit.root, gradient),
        survival,
    )


def _baseline_level(risk: Floats, target: Floats) -> Floats:
    """The H at which the mean of exp(-risk H) is `target`, shaped (samples, 1).

    The logarithm of that mean is convex in H, so Newton's steps from the left never overshoot.
    """
    level: Floats = -np.log(target) / risk.mean(axis=1, keepdims=True)
    for _ in range(200):
        survival = np.exp(-risk * level)
        mean = survival.mean(axis=1, keepdims=True)
        step = np.log(mean / target) * mean / (survival * risk).mean(axis=1, keepdims=True)
        moving = step > 1e-11 * level
        if not moving.any():
            break
        level = np.where(moving, level + step, level)
    return level
