"""Limits after a last time that is censored, and limits that leave their range."""

import numpy as np
import pytest
from scipy.stats import beta

import reportgen
from tests.support import SIX_MP, parse

BETA_PRODUCTS = ["beta-product", "beta-product-mc", "beta-product-exact", "beta-product-mid-p"]


def rows(estimand, *samples, **settings):
    times, events = zip(*map(parse, samples), strict=True)
    arms = np.repeat(["A", "B"][: len(times)], list(map(len, times)))
    table = reportgen.intervals(np.hstack(times), np.hstack(events), arms, **settings).table
    return table[table["estimand"] == estimand]


@pytest.mark.parametrize("convention", ["sas", "r"])
def test_the_beta_product_runs_from_0_to_its_last_upper_limit(convention):
    methods = [*BETA_PRODUCTS, "greenwood-log"]
    found = rows("survival", SIX_MP, at=[35, 40], methods=methods, convention=convention)
    last, after = (found[found["at"] == each].set_index("method") for each in (35, 40))
    assert after["upper"]["beta-product"] == pytest.approx(0.7261, abs=5e-5)  # Fay et al., §3
    assert after["lower"][BETA_PRODUCTS].tolist() == [0, 0, 0, 0]
    assert after["upper"][BETA_PRODUCTS].tolist() == last["upper"][BETA_PRODUCTS].tolist()
    assert after["flags"].str.contains("beyond-follow-up").all()
    assert after["estimate"].isna().all() == (convention == "sas")
    assert np.isnan(after["upper"]["greenwood-log"]) == (convention == "sas")


def test_a_one_sided_limit_stands_too():
    (row,) = rows(
        "survival", SIX_MP, at=40, methods="beta-product", sides="upper", levels=0.975
    ).itertuples()
    assert (row.lower, row.upper) == pytest.approx((0, 0.7261), abs=5e-5)
    assert "one-sided" in row.flags


def test_melded_limits_stand_where_the_estimate_does_not():
    # B's lower beta is 0 there, and A's upper one is that of 2 survivors in 5.
    found = rows("survival-difference", "1 2 3 9 9", "1 4+", at=5, methods=["wald", "melded"])
    found = found.set_index("method")
    assert found["estimate"].isna().all()
    assert np.isnan(found["lower"]["wald"])
    assert found["lower"]["melded"] == pytest.approx(-beta.ppf(0.975, 3, 3))


def test_a_restricted_mean_limit_outside_its_range_is_flagged_and_not_clipped():
    samples = "1 10+ 10+ 10+ 10+", "0.1 0.1 0.1 0.1 10+"
    means = rows("rmst", *samples, methods="rmst")
    assert means["upper"].iloc[0] > 10
    assert means["lower"].iloc[1] < 0
    assert means["flags"].tolist() == ["limit-out-of-range"] * 2
    (difference,) = rows("rmst-difference", *samples, methods="rmst").itertuples()
    assert (difference.lower < -10, difference.flags) == (True, "limit-out-of-range")
    assert rows("rmst", SIX_MP, methods="rmst")["flags"].tolist() == [""]
