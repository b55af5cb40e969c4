import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from reportgen.stats.hazards.cox import fit_cox
from reportgen.stats.hazards.risk_sets import cohort
from tests.stats.compare.trials import arm, slow_fit
from tests.support import parse


def sample(times, *covariates):
    return cohort(*parse(times), np.transpose(covariates))


def reasons(fit):
    return [flag for flag, mask in fit.flags.items() if mask[0]]


def test_closed_form():
    # The likelihood is u / ((u + 2)(u + 1)), with u = exp(β), which peaks at u = √2.
    fit = fit_cox([sample("1 2 3", [0, 1, 0])])
    assert fit.coefficients[0, 0] == pytest.approx(np.log(2) / 2, abs=1e-12)


@pytest.mark.parametrize(
    ("times", "covariates", "reason"),
    [
        ("1+ 2+ 3+", [[0, 1, 0]], "no-events"),
        ("1 2", [[0, 1], [3, 2]], "too-few-subjects"),
        ("1 2 3", [[0.1, 0.1, 0.1]], "collinear"),
        ("1 2 3 4 5", [[1, 5, 2, 4, 3], [0.1, 0.5, 0.2, 0.4, 0.3]], "collinear"),
        ("1+ 2 3 4", [[7, 1, 1, 1]], "collinear"),
        ("1 2 3 4", [[1, 1, 0, 0]], "no-maximum"),
        ("1 2 3 4 5", [[5, 4.001, 4, 2, 1]], "no-maximum"),
        ("1 2 3 4+ 5 6+", [[0, 0, 0, 1, 0, 1], [3, 1, 4, 1, 5, 9]], "no-maximum"),
    ],
)
def test_no_fit_has_one_reason(times, covariates, reason):
    fit = fit_cox([sample(times, *covariates)])
    assert reasons(fit) == [reason]
    assert np.isnan(fit.coefficients).all()


def test_a_maximum_is_found_exactly_when_there_is_one():
    """There is none if some direction never ranks an event below anyone in its risk set."""
    time, event, x = arm(np.random.default_rng(0), (150, 6), 2)
    fit = fit_cox([cohort(time, event, x.round(1))])
    checked = np.flatnonzero(~fit.flags["collinear"] & ~fit.flags["no-events"])
    for k in checked:
        z = x[k].round(1)
        gaps = np.vstack([z[i] - z[time[k] >= time[k, i]] for i in np.flatnonzero(event[k])])
        best = linprog(-gaps.sum(axis=0), -gaps, np.zeros(len(gaps)), bounds=(-1, 1))
        assert fit.flags["no-maximum"][k] == (best.fun < -1e-7)
    assert 10 < fit.flags["no-maximum"].sum() < len(checked) - 10


def test_a_rare_covariate_with_a_large_effect():
    time = np.arange(1.0, 3001)
    x = np.isin(time, [1, 2, 4])[:, np.newaxis].astype(float)
    beta = fit_cox([cohort(time, time > 0, x)]).coefficients[0, 0]
    u = np.exp(beta)
    score = 3 - sum(k * u / (k * u + n) for k, n in [(3, 2997), (2, 2997), (1, 2997), (1, 2996)])
    assert score == pytest.approx(0, abs=1e-9)


def test_nearly_equal_times_are_tied():
    x = [1, 0, 1, 0, 1, 0]
    for ties in ("breslow", "efron"):
        near = fit_cox([sample("0.3+ 0.30000000000000004 0.3 1 2 3", x)], ties)
        exact = fit_cox([sample("0.3+ 0.3 0.3 1 2 3", x)], ties)
        assert_allclose(near.coefficients, exact.coefficients, rtol=1e-12)


@given(st.integers(0, 10**6), st.sampled_from(["breslow", "efron"]))
def test_a_batch_equals_its_samples_whatever_their_units(seed, ties):
    time, event, x = arm(np.random.default_rng(seed), (3, 25), 2, tied=True)
    batch = fit_cox([cohort(time, event, x)])
    for k in range(3):
        alone = fit_cox([cohort(time[k, ::-1], event[k, ::-1], 1e6 + 1e3 * x[k, ::-1])], ties)
        expected = batch.coefficients[k]
        if ties != "breslow":
            expected = fit_cox([cohort(time[k], event[k], x[k])], ties).coefficients[0]
        assert_allclose(1e3 * alone.coefficients[0], expected, atol=1e-9)


def test_against_the_score_equation():
    data = arm(np.random.default_rng(5), 40, 3, tied=True)
    fit, (beta, covariance) = fit_cox([cohort(*data)]), slow_fit([data])
    assert_allclose(fit.coefficients[0], beta, atol=1e-9)
    assert_allclose(fit.covariance[0], covariance, atol=1e-9)
