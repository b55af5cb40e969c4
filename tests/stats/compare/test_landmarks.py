import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.stats import beta, fisher_exact

from reportgen.stats.life_table import life_table
from reportgen.stats.points import points_at
from reportgen.stats.survival.differences import melded_difference, wald_difference
from reportgen.stats.survival.restricted_mean import restricted_mean
from tests.support import PLACEBO, SIX_MP, table_of


def binomial(alive, size):
    """An uncensored sample with this many alive at time 2."""
    return points_at(life_table(np.where(np.arange(size) < alive, 3, 1), [True] * size), [2])


def test_melded_leukemia():
    points = [points_at(table_of(times), [10.5, 20.5]) for times in (SIX_MP, PLACEBO)]
    (found,) = melded_difference(*points, [0.95])
    expected = [[0.3720, 0.5322], [0.0114, 0.1487], [0.6478, 0.7751]]
    assert_allclose(np.vstack([found.estimate, found.lower, found.upper]), expected, atol=5e-5)


@pytest.mark.parametrize(
    ("a", "m", "b", "n"),
    [(7, 10, 2, 12), (1, 3, 1, 2), (5, 5, 0, 4), (900, 2000, 2, 6), (1, 1, 0, 1)],
)
def test_melded_without_censoring(a, m, b, n):
    """The betas are then Clopper and Pearson's, and the test is Fisher's."""
    (found,) = melded_difference(binomial(a, m), binomial(b, n), [0.9])
    low, high, limit = beta(a, m - a + 1), beta(b + 1, n - b), found.lower[0, 0]
    kinks = np.clip([limit, 1 + limit, low.mean()], 0, 1)
    mass = quad(lambda x: low.pdf(x) * high.sf(x - limit), 0, 1, points=kinks)[0]
    assert mass == pytest.approx(0.05, abs=1e-7)
    tails = [fisher_exact([[a, m - a], [b, n - b]], side).pvalue for side in ("less", "greater")]
    assert found.p_value[0, 0] == pytest.approx(min(2 * min(tails), 1), abs=1e-7)


def test_melded_at_the_ends():
    (level,) = melded_difference(binomial(5, 5), binomial(8, 8), [0.95])
    assert_allclose([level.lower, level.upper], [[[0.025**0.2 - 1]], [[1 - 0.025**0.125]]])
    (apart,) = melded_difference(binomial(5, 5), binomial(0, 4), [0.95])
    assert apart.upper[0, 0] == 1


def test_wald_without_censoring_is_the_binomial_interval():
    (found,) = wald_difference(binomial(7, 10), binomial(3, 12), [0.95])
    margin = 1.959963984540054 * np.sqrt(0.7 * 0.3 / 10 + 0.25 * 0.75 / 12)
    assert_allclose([found.lower[0, 0], found.upper[0, 0]], [0.45 - margin, 0.45 + margin])


def test_restricted_mean_without_censoring_is_the_mean_of_the_capped_times():
    time = np.array([[0, 2, 2, 5, 9], [1, 2, 3, 4, 5.5]])
    area, capped = restricted_mean(life_table(time, time >= 0), 6), np.minimum(time, 6)
    assert_allclose(area.estimate, capped.mean(axis=1))
    assert_allclose(area.variance, capped.var(axis=1) / 5)
