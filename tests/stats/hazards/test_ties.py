"""The four likelihoods against their definitions, and the two programs against each other."""

from itertools import combinations, permutations
from math import lgamma

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

from reportgen.stats.arrays import chi_square_critical, normal_critical
from reportgen.stats.hazards.cox import fit_cox
from reportgen.stats.hazards.interaction import interaction
from reportgen.stats.hazards.order_integral import TiedEvents, order_integrals
from reportgen.stats.hazards.ratio import Profile
from reportgen.stats.hazards.tied_likelihoods import Discrete, Exact
from reportgen.stats.hazards.two_groups import fit_groups
from tests.stats.hazards.samples import cohorts_of, counts_of, tied_trial, tiny_trials
from tests.support import PLACEBO, SIX_MP, parse

every_rule = pytest.mark.parametrize("ties", ["breslow", "efron", "exact", "discrete"])


def over_orders(tied, rest):
    return sum(
        np.prod(order / (np.cumsum(order) + rest.sum()))
        for order in map(np.array, permutations(tied))
    )


def over_subsets(tied, rest):
    return np.prod(tied) / sum(map(np.prod, combinations([*tied, *rest], len(tied))))


@pytest.mark.parametrize(("kind", "term"), [(Exact, over_orders), (Discrete, over_subsets)])
def test_likelihood_and_derivatives_by_enumeration(kind, term):
    data = tied_trial(3, 13, scale=3)
    time, event, x = data.time.to_numpy(), data.event.to_numpy(bool), data[["group", "x"]].values
    assert np.bincount(time[event].astype(int)).max() >= 3

    def slow(beta):
        risk = np.exp(x @ beta)
        failing = {t: event & (time == t) for t in time[event]}
        return sum(np.log(term(risk[f], risk[(time >= t) & ~f])) for t, f in failing.items())

    stratum = kind(cohorts_of(data, ["group", "x"])[0].risk_sets)
    for beta in np.array([[0, 0], [0.7, -0.4], [-6, 3]]):
        value, score, information = (each[0] for each in stratum.derivatives(beta[np.newaxis]))
        steps = 1e-5 * np.eye(2)
        assert value == pytest.approx(slow(beta), abs=1e-9)
        assert_allclose(score, [(slow(beta + h) - slow(beta - h)) / 2e-5 for h in steps], atol=1e-7)
        ahead, behind = (
            np.array([stratum.derivatives((beta + h)[np.newaxis])[1][0] for h in sign * steps])
            for sign in (1, -1)
        )
        assert_allclose(information, (behind - ahead) / 2e-5, atol=1e-6)


def test_exact_fit_of_the_leukemia_trial_in_high_precision():
    time, event = parse(f"{SIX_MP} {PLACEBO}")
    group = np.repeat([1, 0], 21)

    def likelihood(beta):
        risk = np.array([mpmath.exp(beta * int(each)) for each in group])
        failing = {t: event & (time == t) for t in time[event]}
        terms = (over_orders(risk[f], risk[(time >= t) & ~f]) for t, f in failing.items())
        return sum(map(mpmath.log, terms))

    fit = fit_groups(
        counts_of(pd.DataFrame({"time": time, "event": event, "group": group})), "exact"
    )
    with mpmath.workdps(30):
        _, slope, bend = mpmath.diffs(likelihood, fit.coefficient, 2)
    assert abs(slope / bend) < 1e-10
    assert fit.standard_error == pytest.approx(float(-bend) ** -0.5, rel=1e-9)


@pytest.mark.parametrize("d", [2, 7, 300, 20_000])
@pytest.mark.parametrize("ratio", [1e-18, 1e-5, 0.02, 1, 40, 1e6, 1e15])
def test_order_integral_of_equal_risks_is_a_beta_function(d, ratio):
    tied = TiedEvents(np.array([1]), np.array([ratio]), np.array([d]), np.ones((1, 1)))
    (value,) = np.concatenate([part.value for part in order_integrals(tied)])
    exact = lgamma(d + 1) - np.log(np.arange(1, d + 1) + 1 / ratio).sum()
    assert value == pytest.approx(exact, abs=1e-9, rel=1e-12)


@every_rule
@given(tiny_trials)
def test_counts_and_subjects_give_one_fit(ties, data):
    from_counts = fit_groups(counts_of(data, True), ties)
    from_subjects = fit_cox(cohorts_of(data, ["group"], True), ties)
    assert np.isfinite(from_counts.coefficient) != from_subjects.failed[0]
    assert np.isinf(from_counts.coefficient) == from_subjects.flags["no-maximum"][0]
    if not from_subjects.failed[0]:
        assert from_counts.coefficient == pytest.approx(from_subjects.coefficients[0, 0], abs=1e-8)
        assert from_counts.standard_error == pytest.approx(from_subjects.standard_errors[0, 0])


@pytest.mark.parametrize("ties", ["exact", "discrete"])
def test_ties_of_thousands_neither_overflow_nor_underflow(ties):
    data = tied_trial(1, 3000, scale=1)
    beta = np.array([[-0.5]])
    stratum = {"exact": Exact, "discrete": Discrete}[ties](cohorts_of(data, ["group"])[0].risk_sets)
    terms = fit_groups(counts_of(data), ties).likelihood(-0.5)
    assert_allclose([x.item() for x in stratum.derivatives(beta)], np.sum(terms, axis=1), 1e-8)


@every_rule
@given(tiny_trials)
def test_profile_limits_lie_where_the_likelihood_has_fallen(ties, data):
    fit = fit_groups(counts_of(data), ties)
    swapped = fit_groups(counts_of(data.assign(group=1 - data.group)), ties)
    assert_allclose(fit.coefficient, -swapped.coefficient, atol=1e-9)
    if np.isnan(fit.coefficient):
        return
    profile = Profile(fit.coefficient, fit.standard_error, fit.log_likelihood)
    limits = np.array([profile.limit(sign * normal_critical(0.9)) for sign in (-1, 1)])
    assert limits[0] <= fit.coefficient <= limits[1]
    assert np.isfinite(limits).sum() == 1 + np.isfinite(fit.coefficient)
    for limit in limits[np.isfinite(limits)]:
        fall = profile.highest - fit.log_likelihood(limit)
        assert 2 * fall == pytest.approx(chi_square_critical(0.9))


def test_profile_limit_of_a_group_without_events():
    # The likelihood is 1 / (1 + u), with u the hazard ratio.
    data = pd.DataFrame({"time": [1, 2], "event": [1, 0], "group": [0, 1]})
    fit = fit_groups(counts_of(data))
    upper = Profile(fit.coefficient, fit.standard_error, fit.log_likelihood).limit(2)
    assert np.exp(upper) == pytest.approx(np.exp(2) - 1)


@every_rule
@given(tiny_trials)
def test_interaction_does_not_depend_on_the_coding(ties, data):
    time, event, group, level = data.to_numpy().T
    one = interaction(time * 1.0, event == 1, group == 1, level, ties)
    other = interaction(time * 1.0, event == 1, group == 0, 2 - level, ties)
    assert one.freedom == other.freedom < len(set(level))
    assert_allclose(one.test.statistic, other.test.statistic, atol=1e-6)
