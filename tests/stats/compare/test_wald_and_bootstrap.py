import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import binom, norm

from reportgen.stats.hazards.risk_sets import cohort
from reportgen.stats.quantiles import pair_bootstrap as resampling
from reportgen.stats.quantiles.pair import Pair, QuantileRequest, compare_quantiles
from reportgen.stats.quantiles.pair_bootstrap import ResampledComparison, bootstrap
from tests.stats.compare.trials import arm, pair_of, slow_curve, slow_fit, trial
from tests.support import parse


def slow_wald_terms(data, beta, profiles, p):
    """The quantile, density, baseline variance, gradient and each profile's survival there."""
    curves = [slow_curve(data, beta, profile) for profile in profiles]
    time, survival, variance, gradient = (
        np.array([[row[k] for row in curve] for curve in curves]) for k in range(4)
    )
    time, mean = time[0], survival.mean(axis=0)
    step, reach = np.argmax(mean < 1 - p), min(p, 1 - p) / data[1].sum() ** 0.2
    width = (time[mean < 1 - p - reach][0] - time[mean < 1 - p + reach][0]) / 2
    early, late = max(time[step] - width, 0), min(time[step] + width, time[-1])
    density = (mean[time <= early][-1] - mean[time <= late][-1]) / (late - early)
    own = np.sqrt(variance[:, step]).mean() ** 2
    return time[step], density, own, gradient[:, step].mean(axis=0), survival[:, step]


@pytest.mark.parametrize("method", ["wald-conditional", "wald-adjusted"])
@pytest.mark.parametrize("p", [0.25, 0.5])
def test_wald_against_whole_curves(method, p):
    arms = trial(3, 30, 2, tied=False)
    profile = np.array([0.5, -1]) if method == "wald-conditional" else None
    profiles = np.vstack([each[2] for each in arms]) if profile is None else [profile]
    beta, covariance = slow_fit(arms)
    (t1, f1, a1, g1, s1), (t0, f0, a0, g0, s0) = (
        slow_wald_terms(each, beta, profiles, p) for each in arms
    )

    def margin(w1, w0):
        g = w1 * g1 - w0 * g0
        variance = w1**2 * a1 + w0**2 * a0 + g @ covariance @ g
        return norm.ppf(0.975) * np.sqrt(variance + np.var(w1 * s1 - w0 * s0) / len(s1))

    found = pair_of(arms).intervals(method, profile, QuantileRequest(p))
    assert_allclose(found["difference", 0.95].upper, t1 - t0 + margin(1 / f1, 1 / f0), 1e-7)
    ratio = t1 / t0 * np.exp(-margin(1 / f1 / t1, 1 / f0 / t0))
    assert_allclose(found["ratio", 0.95].lower, ratio, 1e-7)


def test_wald_intervals_cover_in_large_samples():
    rng = np.random.default_rng(0)
    groups = [cohort(*arm(rng, (1000, 200))) for _ in range(2)]
    found = compare_quantiles(
        *groups, ["wald-conditional", "wald-adjusted"], QuantileRequest(), [[0.5]]
    )
    for case, interval in found.items():
        # Three standard errors of a proportion from 1,000 trials.
        assert interval.covers(case.scale == "ratio").mean() == pytest.approx(0.95, abs=0.021)


def resample(pair, targets, resamples=400):
    return bootstrap(pair, targets, resamples, [np.random.default_rng(k) for k in (1, 2)])


def test_bootstrap_against_the_exact_law_of_a_resampled_median():
    time = np.arange(1.0, 16)
    pair = Pair(cohort(time, time > 0), cohort([2.0], [True]))
    (found,) = resample(pair, [ResampledComparison(None, None, QuantileRequest())], 20_000)
    law = binom.sf(7, 15, time / 15)
    limits = np.array([time[law >= 0.025][0], time[law >= 0.975][0]])
    for scale, expected in [("difference", limits - 2), ("ratio", limits / 2)]:
        assert_allclose([*found[scale, 0.95].lower, *found[scale, 0.95].upper], expected)


def test_bootstrap_ignores_row_order_and_block_size(monkeypatch):
    arms = trial(1, 40)
    targets = [
        ResampledComparison(None, None, QuantileRequest()),
        ResampledComparison("stratified", np.ones(1), QuantileRequest()),
    ]
    expected = resample(pair_of(arms), targets)
    monkeypatch.setattr(resampling, "VALUES_AT_ONCE", 5000)
    found = resample(pair_of([[part[::-1] for part in each] for each in arms]), targets)
    for one, other in zip(expected, found, strict=True):
        for key, interval in one.items():
            assert interval.lower < interval.estimate < interval.upper
            assert (interval.lower, interval.upper) == (other[key].lower, other[key].upper)


def test_resamples_that_miss_the_quantile_are_kept():
    pair = Pair(cohort(*parse("1 2 3 4 5 6 7+ 8+ 9+ 10+")), cohort(*parse("1 2 3 4 5")))
    interval = resample(pair, [ResampledComparison(None, None, QuantileRequest())])[0][
        "difference", 0.95
    ]
    assert np.isfinite(interval.lower[0])
    assert interval.upper[0] == np.inf
    # The median is missed when five or more of the ten draws are censored.
    assert interval.columns["incomplete"][0] / 400 == pytest.approx(binom.sf(4, 10, 0.4), abs=0.07)
