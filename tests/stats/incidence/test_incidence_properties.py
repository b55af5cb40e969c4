"""What holds for any sample, and the closed forms of special cases."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from reportgen.stats.hazards.cox import fit_cox
from reportgen.stats.hazards.risk_sets import cohort
from reportgen.stats.incidence.aalen_johansen import aalen_johansen, incidence_limits
from reportgen.stats.incidence.causes import cause_table
from reportgen.stats.incidence.fine_gray import FineGrayStratum, fit_fine_gray
from reportgen.stats.incidence.gray import GrayStratum, gray
from reportgen.stats.life_table import life_table
from reportgen.stats.points import steps

subject = st.tuples(st.integers(0, 9), st.integers(0, 2), st.integers(0, 1))
trials = st.lists(subject, min_size=1, max_size=30).map(lambda rows: np.array(rows).T)


def causes(time, status):
    return cause_table(time, status == 1, status == 2)


def compared(time, status, group):
    """Gray's χ², and Fine and Gray's coefficient and standard error."""
    table = causes(time, status)
    fit = fit_fine_gray([FineGrayStratum(table, group[..., np.newaxis])])
    statistic = gray([GrayStratum(table, group)]).test.statistic
    return np.array([statistic, fit.coefficients[:, 0], fit.standard_errors[:, 0]])


@given(trials)
def test_the_two_causes_and_the_event_free_add_to_one(trial):
    time, status, _ = trial
    one, other = (aalen_johansen(causes(time, each)).estimate for each in (status, -status % 3))
    assert_allclose(one + other + life_table(time, status > 0).survival, 1)
    assert (one <= 1 - life_table(time, status == 1).survival + 1e-12).all()


@given(trials)
def test_without_censoring_the_incidence_is_the_proportion(trial):
    time, status = trial[0], np.maximum(trial[1], 1)
    expected = [np.mean((time <= each) & (status == 1)) for each in np.unique(time)]
    assert_allclose(aalen_johansen(causes(time, status)).estimate[0], expected, atol=1e-12)


@given(trials)
def test_limits_hold_the_estimate_and_widen_with_the_level(trial):
    table = causes(*trial[:2])
    narrow, wide = (
        incidence_limits(aalen_johansen(table), steps(table.table), level) for level in (0.8, 0.99)
    )
    some = ~np.isnan(wide.lower)
    assert (some | wide.flags["incidence-at-one"]).all()
    ordered = np.array([wide.lower, narrow.lower, narrow.estimate, narrow.upper, wide.upper])
    assert (np.diff(ordered[:, some], axis=0, prepend=0, append=1) >= 0).all()


@given(trials)
def test_without_competing_events_the_model_is_coxs_and_the_score_the_log_ranks(trial):
    time, status, group = trial[0], trial[1] % 2, trial[2]
    subjects = cohort(time, status, group[:, np.newaxis])
    assert_allclose(
        compared(time, status, group)[1], fit_cox([subjects]).coefficients[0], atol=1e-7
    )
    scores = gray([GrayStratum(causes(time, status), group)])
    expected = sum(group[time >= each].mean() for each in time[status == 1])
    assert_allclose(scores.expected[0, 1], expected, atol=1e-10)


@given(trials)
def test_order_labels_and_the_time_scale_do_not_matter(trial):
    time, status, group = trial
    mirrored = compared((time[::-1] + 1) ** 2 / 7, status[::-1], 1 - group[::-1])
    assert_allclose(mirrored * [[1], [-1], [1]], compared(*trial), rtol=1e-6, atol=1e-7)


@given(trials)
def test_a_model_without_a_fit_has_a_reason(trial):
    time, status, group = trial
    fit = fit_fine_gray([FineGrayStratum(causes(time, status), group[:, np.newaxis])])
    assert fit.failed[0] == any(mask[0] for mask in fit.flags.values())


def test_a_batch_gives_what_its_samples_give_alone():
    rng = np.random.default_rng(1)
    batch = [rng.integers(0, top, (25, 12)) for top in (15, 3, 2)]
    alone = np.hstack([compared(*each) for each in zip(*batch, strict=True)])
    assert 0 < np.isnan(alone[1]).sum() < 12
    assert_allclose(compared(*batch), alone, rtol=1e-7, atol=1e-9)
