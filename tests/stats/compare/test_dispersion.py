import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import chi2

from reportgen.stats.hazards.risk_sets import cohort
from reportgen.stats.quantiles import dispersion
from reportgen.stats.quantiles.conditional_curves import Curve
from reportgen.stats.quantiles.pair import MODELS, QuantileRequest, compare_quantiles
from reportgen.stats.quantiles.trace import Trace
from tests.stats.compare.trials import arm, pair_of, slow_statistic, trial
from tests.support import parse

EXACT = ["su-wei", "chen-chang-unstratified", "chen-chang-stratified", "chen-chang-fixed-variance"]
SEARCHES = ["all-times", "event-times", "reference-event-times"]
CRITICAL = chi2.ppf(0.95, 1)


def profile_for(method, values=(0.6, -0.3)):
    return None if method == "su-wei" else np.array(values)


def flags_of(interval):
    return {flag for flag, mask in interval.flags.items() if mask[0]}


def grid_dispersion(times, w, taus, search, move=np.add):
    """G(τ) over a fine grid of times, for curves that step at whole numbers."""
    t = np.arange(0.01, 130, 0.02) if search == "all-times" else times[1][1:]
    moved = move(t, taus[:, np.newaxis])
    i, j = np.searchsorted(times[0], moved, "right") - 1, np.searchsorted(times[1], t, "right") - 1
    allowed = np.isin(moved, times[0][1:]) if search == "event-times" else moved >= 0
    return np.where(allowed, w[i, j], np.inf).min(axis=1)


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(("seed", "p"), [(0, 0.5), (1, 0.5), (2, 0.25), (3, 0.6)])
def test_a_search_over_tau_agrees(method, seed, p):
    arms, profile = trial(seed, 50, 2), profile_for(method)
    pair, (times, w) = pair_of(arms), slow_statistic(arms, method, profile, p)
    taus = np.arange(-60, 60, 0.5)
    for search in SEARCHES:
        question = QuantileRequest(p, search=search)
        interval = pair.intervals(method, profile, question)["difference", 0.95]
        g = grid_dispersion(times, w, taus, search)
        accepted = taus[g < CRITICAL]
        hull = taus[interval.covers(taus)]
        assert (accepted[0], accepted[-1]) == (hull[0], hull[-1])
        trace = Trace(pair.dispersion(method, profile, question), "difference", 20)
        assert_allclose(trace.dispersion(taus), np.where(g < 20, g, np.inf), atol=1e-7)


@pytest.mark.parametrize("method", EXACT)
def test_a_search_over_ratios_agrees(method):
    arms, profile = trial(4, 60, 2), profile_for(method)
    taus = np.exp(np.arange(-2, 2.5, 0.01))
    g = grid_dispersion(*slow_statistic(arms, method, profile, 0.5), taus, "all-times", np.multiply)
    interval = pair_of(arms).intervals(method, profile, QuantileRequest())["ratio", 0.95]
    accepted = taus[g < CRITICAL]
    assert interval.covers(accepted).all()
    assert_allclose([*interval.lower, *interval.upper], accepted[[0, -1]], rtol=0.015)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("scale", ["difference", "ratio"])
@pytest.mark.parametrize("tied", [True, False])
def test_the_limits_can_be_read_off_the_trace(search, scale, tied):
    pair, method = pair_of(trial(7, 80, 2, tied)), "chen-chang-stratified"
    profile, question = profile_for(method), QuantileRequest(search=search)
    interval = pair.intervals(method, profile, question)[scale, 0.95]
    trace = Trace(pair.dispersion(method, profile, question), scale, 30)
    low, high = trace.around(interval.lower[0], 3), trace.around(interval.upper[0], 3)
    assert low["tau_from"][low["dispersion"] < CRITICAL][0] == pytest.approx(interval.lower[0])
    assert high["tau_to"][high["dispersion"] < CRITICAL][-1] == pytest.approx(interval.upper[0])
    a, b, c = low["group_variance"], low["reference_variance"], low["covariance"]
    u, v = low["group_survival"] - 0.5, low["reference_survival"] - 0.5
    by_hand = (u**2 * b - 2 * u * v * c + v**2 * a) / (a * b - c**2)
    assert_allclose(np.where(np.isnan(a), np.inf, by_hand), low["dispersion"])


@given(st.integers(0, 10**6), st.integers(2, 40), st.booleans())
def test_swapping_the_groups_negates_the_default_interval(seed, size, tied):
    arms = trial(seed, size, 1, tied)
    forward, back = pair_of(arms), pair_of(arms[::-1])
    for method in ["su-wei", *MODELS]:
        profile = None if method == "wald-adjusted" else profile_for(method, [0.4])
        one, other = (
            pair.intervals(method, profile, QuantileRequest()) for pair in (forward, back)
        )
        assert_allclose(one["difference", 0.95].lower, -other["difference", 0.95].upper, atol=1e-7)
        assert_allclose(one["difference", 0.95].estimate, -other["difference", 0.95].estimate)
        with np.errstate(divide="ignore"):
            assert_allclose(one["ratio", 0.95].lower, 1 / other["ratio", 0.95].upper, atol=1e-7)
        for interval in one.values():
            assert np.isfinite([interval.estimate, interval.upper]).all() or flags_of(interval)


@pytest.mark.parametrize("search", SEARCHES)
def test_a_batch_equals_its_samples_however_it_is_cut(search, monkeypatch):
    rng = np.random.default_rng(2)
    arms = arm(rng, (12, 9), tied=True), arm(rng, (12, 30), tied=True)
    asked = ["su-wei", *MODELS], QuantileRequest(levels=(0.95, 0.8), search=search), [[0], [1]]
    batch = compare_quantiles(*(cohort(*each) for each in arms), *asked)
    monkeypatch.setattr(dispersion, "PAIRS_AT_ONCE", 7)
    for k in range(12):
        alone = compare_quantiles(*(cohort(*(part[k] for part in each)) for each in arms), *asked)
        for case, one in alone.items():
            many = batch[case]
            assert_allclose([one.lower[0], one.upper[0]], [many.lower[k], many.upper[k]], 1e-8)
            assert flags_of(one) == {flag for flag, mask in many.flags.items() if mask[k]}


def su_wei(group, reference, **options):
    found = compare_quantiles(
        cohort(*parse(group)), cohort(*parse(reference)), ["su-wei"], QuantileRequest(**options)
    )
    return list(found.values())


def test_an_accepted_last_step_is_unbounded():
    short, long = "1 2 3 4 5 6 7+ 8+ 9+ 10+", " ".join(map(str, range(1, 21)))
    difference, ratio = su_wei(short, long)
    assert difference.upper[0] == ratio.upper[0] == np.inf
    assert flags_of(difference) == {"upper-not-reached"}
    difference, ratio = su_wei(long, short)
    assert (difference.lower[0], ratio.lower[0]) == (-np.inf, 0)
    assert flags_of(su_wei(short, long, search="event-times")[0]) == {"last-step-accepted"}


@pytest.mark.parametrize(
    ("group", "flag"),
    [
        ("1+ 2+ 3+", "no-events"),
        ("1 2+ 3+ 4+", "quantile-not-reached"),
        ("1 " + "2 " * 30 + "3", "none-accepted"),
    ],
)
def test_no_interval_has_a_reason(group, flag):
    interval = su_wei(group, "1 2 3 4 5 6 7 8")[0]
    assert np.isnan([interval.lower, interval.upper]).all()
    assert flags_of(interval) == {flag}


def test_a_gap_is_reported_and_spanned():
    def curve(start, survival, variance):
        rows = [np.array([values], dtype=float) for values in (start, survival, variance)]
        return Curve(*rows, np.empty((1, 0, len(start))))

    # The group's steps from 10 and from 30 are accepted, and the one between them is not.
    group = curve([0, 10, 20, 30, 40], [1, 0.5, 0.4, 0.39, 0], [0, 0.001, 0.001, 0.01, 0])
    reference = curve([0, 5, 6], [1, 0.5, 0], [0, 0.01, 0])
    test = dispersion.Dispersion(group, reference, 0.5, "all-times", correlated=False)
    quantiles = np.array([15.0]), np.array([5.5])
    (interval,) = dispersion.dispersion_intervals(test, quantiles, [0.95], ["difference"]).values()
    assert_array_equal([*interval.lower, *interval.upper], [4, 35])
    assert flags_of(interval) == {"disconnected"}


def test_no_matrix_of_events_by_events():
    pair = pair_of(trial(0, 20_000, 2, tied=False))
    tracemalloc.start()
    for method in MODELS:
        profile = None if method == "wald-adjusted" else profile_for(method)
        assert np.isfinite(pair.intervals(method, profile, QuantileRequest())["ratio", 0.95].upper)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40e6  # such a matrix would take 2,000 MB
