import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.stats import norm

from reportgen.stats.hazards import log_rank as weights
from reportgen.stats.hazards.log_rank import fleming_harrington, log_rank
from reportgen.stats.hazards.max_combo import EXPONENTS, chance_of_maximum, max_combo
from tests.stats.hazards.samples import counts_of, tied_trial, tiny_trials
from tests.support import PLACEBO, SIX_MP, parse

# Each weight, and its definition from r, the curve just before t, and Peto's curve at t.
DEFINITIONS = [
    (weights.equal, lambda r, s, peto: 1),
    (weights.wilcoxon, lambda r, s, peto: r),
    (weights.tarone_ware, lambda r, s, peto: r**0.5),
    (weights.peto_peto, lambda r, s, peto: peto),
    (weights.modified_peto_peto, lambda r, s, peto: peto * r / (r + 1)),
    (fleming_harrington(0.5, 2), lambda r, s, peto: s**0.5 * (1 - s) ** 2),
]


def slow_sums(rows, weight):
    score = variance = 0
    for stratum in set(rows[:, 3]):
        time, event, group, _ = rows[rows[:, 3] == stratum].T
        curve = peto = 1
        for t in sorted(set(time)):
            r, d = (time >= t).sum(), event[time == t].sum()
            peto *= 1 - d / (r + 1)
            w, share = weight(r, curve, peto), group[time >= t].mean()
            score += w * ((event * group)[time == t].sum() - d * share)
            variance += w**2 * share * (1 - share) * d * (r - d) / max(r - 1, 1)
            curve *= 1 - d / r
    return score, variance


def test_leukemia():
    time, event = parse(f"{SIX_MP} {PLACEBO}")
    data = pd.DataFrame({"time": time, "event": event, "group": [1] * 21 + [0] * 21})
    sums = log_rank(counts_of(data))
    assert sums.test.statistic[0] == pytest.approx(16.793, abs=5e-4)
    assert sums.deviate == pytest.approx(-4.10, abs=5e-3)


@given(tiny_trials)
def test_every_weight_against_a_loop_over_times(data):
    counts = counts_of(data, True)
    for weight, definition in DEFINITIONS:
        sums, (score, variance) = log_rank(counts, weight), slow_sums(data.to_numpy(), definition)
        assert sums.observed[1] - sums.expected[1] == pytest.approx(score, abs=1e-12)
        assert_allclose(sums.test.statistic, score**2 / variance if variance else np.nan, atol=1e-9)


@given(tiny_trials)
def test_max_combo_lies_between_its_best_test_and_bonferroni(data):
    counts = counts_of(data, True)
    combined = max_combo(counts)
    deviates = np.array([log_rank(counts, fleming_harrington(*e)).deviate for e in EXPONENTS])
    assert_allclose(combined.deviates, deviates, atol=1e-12)
    single = {"two-sided": 2 * norm.sf(abs(deviates)), "better": norm.cdf(deviates)}
    for alternative, each in (single | {"worse": norm.sf(deviates)}).items():
        least, p = np.fmin.reduce(each), combined.p_value(alternative)
        assert np.isnan(p) if np.isnan(least) else least - 1e-7 <= p <= 4 * least + 1e-7


@pytest.mark.parametrize("bound", [-2, -0.3, 0, 0.4, 2, 5, 12])
def test_maximum_of_independent_or_equal_deviates(bound):
    for size in (1, 2, 3):
        axes, tail = np.eye(3)[:size], norm.sf(bound)
        one_sided = -np.expm1(size * np.log1p(-tail))
        assert chance_of_maximum(np.vstack([axes, axes]), bound) == pytest.approx(
            one_sided, 1e-9, 0
        )
        if bound > 0:
            both = -np.expm1(size * np.log1p(-2 * tail))
            assert chance_of_maximum(np.vstack([axes, -axes]), bound) == pytest.approx(
                both, 1e-9, 0
            )


@pytest.mark.parametrize("bound", [-1, 0.5, 2.5])
@pytest.mark.parametrize("rho", [0.3, 0.95])
def test_maximum_of_equally_correlated_deviates(bound, rho):
    def below(common):
        return norm.pdf(common) * norm.cdf((bound - rho**0.5 * common) / (1 - rho) ** 0.5) ** 3

    axes = np.linalg.cholesky(rho + (1 - rho) * np.eye(3))
    assert chance_of_maximum(axes, bound) == pytest.approx(1 - quad(below, -9, 9)[0], abs=1e-9)


def test_max_combo_against_draws_from_its_normal_law():
    combined = max_combo(counts_of(tied_trial(4, 60)))
    draws = np.random.default_rng(0).multivariate_normal(np.zeros(4), combined.correlation, 400_000)
    for alternative, turn in {
        "two-sided": np.abs,
        "better": np.negative,
        "worse": np.positive,
    }.items():
        share = (turn(draws).max(axis=1) > turn(combined.deviates).max()).mean()
        error = np.sqrt(share * (1 - share) / len(draws))
        assert combined.p_value(alternative) == pytest.approx(share, abs=4 * error)
