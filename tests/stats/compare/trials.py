"""Synthetic trials, and slow versions of the comparisons written straight from the definitions."""

import numpy as np
from scipy.optimize import root

from reportgen.stats.hazards.risk_sets import cohort
from reportgen.stats.quantiles.pair import Pair


def arm(rng, shape, covariates=1, tied=False, scale=10.0):
    """Times, events and covariates; whole-number times if `tied`."""
    x = rng.normal(size=(*np.atleast_1d(shape), covariates))
    life = rng.exponential(scale, shape) * np.exp(-0.5 * x.sum(axis=-1))
    limit = rng.uniform(0, 60, shape)
    time = np.minimum(life, limit)
    return np.ceil(time) if tied else time, life <= limit, x


def trial(seed, size=30, covariates=1, tied=True):
    rng = np.random.default_rng(seed)
    return arm(rng, size, covariates, tied, 14), arm(rng, size + 3, covariates, tied)


def pair_of(arms):
    return Pair(cohort(*arms[0]), cohort(*arms[1]), np.zeros(arms[0][2].shape[-1]))


def risk_set_sums(time, event, x, beta):
    """For each event time: the time, its events, Σ exp(β′x), and x's weighted mean and variance."""
    for t in np.unique(time[event]):
        at_risk = x[time >= t]
        weight = np.exp(at_risk @ beta)
        mean = weight @ at_risk / weight.sum()
        spread = (at_risk - mean).T * weight @ (at_risk - mean) / weight.sum()
        yield t, (event & (time == t)).sum(), weight.sum(), mean, spread


def slow_fit(arms):
    def score(beta):
        expected = sum(d * mean for each in arms for _, d, _, mean, _ in risk_set_sums(*each, beta))
        return sum(x[event].sum(axis=0) for _, event, x in arms) - expected

    beta = root(score, np.zeros(arms[0][2].shape[1]), tol=1e-13).x
    information = sum(d * v for each in arms for _, d, _, _, v in risk_set_sums(*each, beta))
    return beta, np.linalg.inv(information)


def slow_curve(data, beta, profile):
    """Chen and Chang's section 2, on each step from 0: time, S, baseline variance, gradient."""
    risk, product, a, h = np.exp(beta @ profile), 1, 0, 0 * profile
    rows = [(0, 1, 0, h)]
    for t, d, total, mean, _ in risk_set_sums(*data, beta):
        product *= max(1 - d / total, 0)
        a += d / total**2
        h = h + (profile - mean) * d / total
        survival = product**risk
        rows.append((t, survival, (survival * risk) ** 2 * a, survival * risk * h))
    return rows


def slow_kaplan_meier(time, event, x):
    survival, total, rows = 1, 0, [(0, 1, 0, np.zeros(1))]
    for t, d, r, _, _ in risk_set_sums(time, event, x, np.zeros(x.shape[1])):
        survival *= 1 - d / r
        total += d / (r * (r - d)) if r > d else 0
        rows.append((t, survival, survival**2 * total, np.zeros(1)))
    return rows


def slow_statistic(arms, method, profile, p):
    """Each curve's step times, and W on every pair of steps."""
    if method == "su-wei":
        curves, covariances = [slow_kaplan_meier(*each) for each in arms], [np.eye(1)] * 2
    else:
        separate = method == "chen-chang-unstratified"
        fits = [slow_fit([each]) for each in arms] if separate else [slow_fit(arms)] * 2
        curves = [slow_curve(each, fit[0], profile) for each, fit in zip(arms, fits, strict=True)]
        covariances = [fit[1] for fit in fits]
    fixed = method in ("su-wei", "chen-chang-fixed-variance")
    at = [next(row for row in curve if row[1] <= 1 - p + 1e-9) for curve in curves if fixed]
    w = np.full([len(curve) for curve in curves], np.inf)
    for i, j in np.ndindex(w.shape):
        rows = curves[0][i], curves[1][j]
        (*_, a, g), (*_, b, h) = at or rows
        cross = 0 if method == "chen-chang-unstratified" else g @ covariances[0] @ h
        psi = np.array([[a + g @ covariances[0] @ g, cross], [cross, b + h @ covariances[1] @ h]])
        gap = np.array([row[1] - (1 - p) for row in rows])
        if psi[0, 0] > 0 and psi[1, 1] > 0:
            w[i, j] = gap @ np.linalg.solve(psi, gap)
    return [np.array([row[0] for row in curve]) for curve in curves], w
