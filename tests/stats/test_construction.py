"""Each interval is rebuilt from the columns that its registry entry exports, and nothing else."""

from types import SimpleNamespace

import numpy as np
import pytest
import ziamath
from numpy.testing import assert_allclose
from pytest import approx
from scipy import optimize, special, stats

from reportgen.stats import families
from reportgen.stats.method import Options
from reportgen.stats.points import steps
from reportgen.stats.registry import BANDS, ONE_SAMPLE, POINTWISE, QUANTILE
from reportgen.stats.sources import SOURCES
from tests.stats.samples import CURVES, QUICK, followed_text, interval
from tests.support import PLACEBO, SIX_MP

Z, TAIL = stats.norm.ppf(0.975), 0.025
SIDES = np.array([[-1], [1]])
N = 21
TABLES = [followed_text(SIX_MP), followed_text(PLACEBO)]


def exported(columns, values):
    return SimpleNamespace(**{column.key: np.ravel(values[column.key]) for column in columns})


def normal(back, direction=1):
    return lambda c: back(c.transformed + direction * SIDES * Z * c.standard_error)


def modified(c):
    stretch = [np.sqrt(c.last_event_at_risk / c.at_risk), np.ones_like(c.at_risk)]
    return c.survival * np.exp(SIDES * Z * np.sqrt(c.greenwood_sum) * stretch)


def rothman(c):
    n, s = c.effective_size, c.survival
    return (n * s + Z**2 / 2 + SIDES * Z * np.sqrt(n * s * (1 - s) + Z**2 / 4)) / (n + Z**2)


def borkowf(c):
    error = np.sqrt(c.proportion * (1 - c.proportion) / c.effective_size)
    return c.survival * np.exp(SIDES * Z * error / c.survival)


def strawderman_wells(c):
    sigma, kappa, u = c.hazard_error, c.skewness, SIDES * Z
    bent = u + (sigma / 4 - kappa / 3) * u**2 - (sigma / 4 + kappa / 6)
    return np.exp(sigma * bent - c.cumulative_hazard)


def from_multipliers(c):
    def limit(step, multiplier):
        rows = {*zip(c.last_event_at_risk[1:step], c.last_event_count[1:step], strict=True)}
        return np.prod([1 - d / (r + multiplier) for r, d in rows if r > 0])

    sides = c.lower_multiplier, c.upper_multiplier
    return [[limit(step, each) for step, each in enumerate(side, 1)] for side in sides]


def constrained_beta(c):
    tails = stats.beta.cdf(c.survival, [c.lower_a, c.upper_a], [c.lower_b, c.upper_b])
    assert not (np.abs(tails - [[1 - TAIL], [TAIL]]) > 1e-9).any()
    return c.lower_a / (c.lower_a + c.lower_b), c.upper_a / (c.upper_a + c.upper_b)


def moments(c):
    mean, spread = np.array([[c.lower_mean, c.upper_mean], [c.lower_deviation, c.upper_deviation]])
    size = mean * (1 - mean) / spread**2 - 1
    raw = stats.beta.ppf([[TAIL], [1 - TAIL]], mean * size, (1 - mean) * size)
    return np.fmin.accumulate(np.where(spread > 0, raw, mean), axis=1)


def mid_p(c):
    def limit(step, probability):
        a, b = [c.lower_a[step], c.upper_a[step]], [c.lower_b[step], c.upper_b[step]]
        return optimize.brentq(lambda s: special.betainc(a, b, s).mean() - probability, 0, 1)

    proper = (c.lower_a > 0) & (c.upper_b > 0)
    raw = [[limit(i, p) if ok else np.nan for i, ok in enumerate(proper)] for p in (TAIL, 1 - TAIL)]
    return np.where(proper, np.fmin.accumulate(raw, axis=1), np.nan)


def exact(c):
    """The hazards are the quantiles of the sums whose rates the counts give."""
    rates = []
    for step in range(1, len(c.later) - 1):
        rates += [c.later[step - 1] - i for i in range(int(c.upper_events[step]) - len(rates))]
        a = np.array([*rates, c.later[step]])
        weights = [np.prod(a[a != each] / (a[a != each] - each)) for each in a]
        assert np.dot(weights, np.exp(-a * c.lower_hazard[step])) == approx(TAIL, abs=1e-7)
    return np.exp(-np.array([c.lower_hazard, c.upper_hazard]))


def binomial(c):
    x, n = c.survivors, c.eligible
    return stats.beta.ppf(TAIL, x, n - x + 1), stats.beta.isf(TAIL, n - c.failed + 1, c.failed)


def band_multiplier(name, c):
    total = N * c.greenwood_sum
    return c.critical_value * ((1 + total) / np.sqrt(total) if "hall" in name else 1)


def band(name):
    def rebuild(c):
        margin = SIDES * band_multiplier(name, c) * np.sqrt(c.greenwood_sum)
        if name.endswith("log-log"):
            return c.survival ** np.exp(margin / np.log(c.survival))
        return c.survival * (1 + margin)

    return rebuild


REBUILD = {
    "greenwood-linear": normal(lambda y: y),
    "greenwood-log": normal(np.exp),
    "greenwood-log-log": normal(lambda y: np.exp(-np.exp(y)), direction=-1),
    "greenwood-logit": normal(special.expit),
    "greenwood-arcsine": normal(lambda y: np.sin(np.clip(y, 0, np.pi / 2)) ** 2),
    "greenwood-log-modified": modified,
    "peto": lambda c: c.survival + SIDES * Z * c.standard_error,
    "rothman": rothman,
    "nelson-aalen": lambda c: np.exp(SIDES * Z * c.hazard_error - c.cumulative_hazard),
    "borkowf-log": borkowf,
    "borkowf-log-shrink": borkowf,
    "strawderman-wells": strawderman_wells,
    "thomas-grunkemeier": from_multipliers,
    "constrained-beta": constrained_beta,
    "bootstrap": lambda c: (c.lower_quantile, c.upper_quantile),
    "constrained-bootstrap": from_multipliers,
    "beta-product": moments,
    "beta-product-mc": lambda c: (c.lower_quantile, c.upper_quantile),
    "beta-product-exact": exact,
    "beta-product-mid-p": mid_p,
    "median-unbiased": lambda c: [(c.lower_median + c.upper_median) / 2] * 2,
    "binomial": binomial,
    **{name: band(name) for name in BANDS},
}


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("table", TABLES, ids=["6-MP", "placebo"])
def test_limits_are_rebuilt_from_their_columns(name, table):
    method = CURVES[name]
    found = method.limits(steps(table), Options(**QUICK))
    with np.errstate(all="ignore"):
        rebuilt = np.clip(REBUILD[name](exported(method.columns, found.columns)), 0, 1)
    ours = [found.estimate] * 2 if name == "median-unbiased" else [found.lower, found.upper]
    ours = np.concatenate(ours)
    # Where the curve is 1 or 0 the limits follow from a stated rule.
    inner = (found.estimate > 0) & (steps(table).survival < 1) & ~np.isnan(ours)
    inner[:, -1] = False
    assert inner.sum() >= 20
    assert_allclose(rebuilt[inner], ours[inner], atol=1e-9)


def accepted_and_below(c, q):
    if hasattr(c, "lower_tail"):
        return c.lower_tail >= TAIL - 1e-12, c.upper_tail < TAIL - 1e-12, ~np.isnan(c.upper_tail)
    rejected = ~(c.statistic <= Z**2)
    return ~rejected | (c.survival < q), rejected & (c.survival < q), np.ones_like(rejected)


@pytest.mark.parametrize("name", [name for name, method in POINTWISE.items() if method.test])
@pytest.mark.parametrize("table", TABLES, ids=["6-MP", "placebo"])
def test_an_inverted_test_is_rebuilt_from_its_columns(name, table):
    found = interval(name, table, 0.3, **QUICK)
    columns = exported(POINTWISE[name].test_columns, found.verdict.columns)
    reached, below, defined = accepted_and_below(columns, 0.7)
    time = found.time[0, defined]
    stays_below = [t for i, t in enumerate(time) if below[defined][i:].all()]
    expected = time[reached[defined]][0], min(stays_below, default=np.inf)
    assert (found.lower.item(), found.upper.item()) == expected


def reflected(c):
    return (c.hazard - c.centre) ** 2 / c.anchor_sum <= Z**2


def sign_test(c):
    return (c.survival - 0.5) ** 2 / c.variance <= Z**2


ACCEPTED = {
    "simple-reflected": lambda c: 4 * (c.survival - 0.5) ** 2 / c.anchor_sum <= Z**2,
    "efron-reflected": lambda c: (c.survival - 0.5) ** 2 <= Z**2 * c.anchor_variance,
    "emerson": lambda c: c.p_value >= 2 * TAIL,
    "transformed-reflected": reflected,
    "transformed-reflected-ln2": reflected,
    "transformed-reflected-log-km": reflected,
    "brookmeyer-crowley": sign_test,
    "simon-lee": sign_test,
    "reid": lambda c: np.abs(stats.binom.sf(10, N, 1 - c.survival) - 0.5) <= 0.5 - TAIL,
}


@pytest.mark.parametrize("name", QUANTILE)
@pytest.mark.parametrize("table", TABLES, ids=["6-MP", "placebo"])
def test_a_quantile_method_is_rebuilt_from_its_columns(name, table):
    found = interval(name, table)
    time = found.time[0]
    c = exported(QUANTILE[name].columns, found.verdict.columns)
    if name == "density":
        density = (c.survival_before - c.survival_after) / (2 * c.bandwidth)
        expected = np.ravel(time + SIDES * Z * c.survival * np.sqrt(c.greenwood_sum) / density)
    elif name == "reid-smoothed":
        knots = (c.events > 0) | (time == time[-1])
        expected = np.interp([TAIL, 1 - TAIL], c.smoothed[knots], time[knots])
    else:
        with np.errstate(divide="ignore"):
            rows = np.flatnonzero(ACCEPTED[name](c))
        expected = time[rows[0]], time[min(rows[-1] + 1, len(time) - 1)]
    assert [found.lower.item(), found.upper.item()] == approx(list(expected))


@pytest.mark.parametrize(
    "method", [*ONE_SAMPLE.values(), *BANDS.values()], ids=lambda m: m.identifier
)
def test_a_registry_entry_is_complete(method):
    assert method.family in families.INTRODUCTIONS
    assert method.sources
    assert set(method.sources) <= SOURCES.keys()
    assert method.definition.endswith(".")
    assert method.guidance.endswith(".")
    assert 0 < len(method.columns) <= 8
    assert bool(getattr(method, "test", None)) == bool(getattr(method, "test_columns", None))
    assert method.formulas
    for formula in method.formulas:
        width, _ = ziamath.Latex(formula, size=11).getsize()
        assert width / 72 * 2.54 <= 14
