"""A comparison of rates can be worked again from its stored terms."""

import pytest
from scipy.integrate import quad
from scipy.stats import beta, norm

from tests.appendix.pages import stored_of, write_groups
from tests.support import PLACEBO, SIX_MP

BACK = {
    "survival-difference": lambda limit, reference: limit + reference,
    "survival-ratio": lambda limit, reference: limit * reference,
}


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    path = write_groups(tmp_path_factory.mktemp("trial"), A=PLACEBO, B=SIX_MP)
    keys = {"time": "time", "event": "event", "group": "arm", "at": [10, 20], "sections": []}
    return stored_of(path, **keys, methods=["beta-product"]).analyses[0]


def test_wald(view):
    terms = view.table("terms-wald")
    assert list(terms["at"]) == [10, 20]
    for each in terms.itertuples():
        upper = each.survival - each.reference_survival + norm.ppf(0.975) * each.standard_error
        assert view.result(each.estimand, method="wald", at=each.at).upper == pytest.approx(upper)


@pytest.mark.parametrize("estimand", BACK)
@pytest.mark.parametrize("at", [10, 20])
def test_melded(view, estimand, at):
    terms = view.table("terms-melded", estimand=estimand, at=at).iloc[0]
    row = view.result(estimand, method="melded", at=at)

    def below(limit, own, other):
        own, other = (beta(terms[f"{name}_a"], terms[f"{name}_b"]) for name in (own, other))
        return quad(lambda x: own.cdf(BACK[estimand](limit, x)) * other.pdf(x), 0, 1)[0]

    assert below(row.lower, "lower", "reference_upper") == pytest.approx(0.025, abs=1e-6)
    assert below(row.upper, "upper", "reference_lower") == pytest.approx(0.975, abs=1e-6)


def test_the_betas_are_those_of_the_beta_product(view):
    terms = view.table("terms-melded", estimand="survival-ratio", at=20).iloc[0]
    for group, prefix in (("B", ""), ("A", "reference_")):
        own = view.table("construction-beta-product", group=group, estimand="survival", time=20)
        for key in ("lower_a", "lower_b", "upper_a", "upper_b"):
            assert terms[prefix + key] == pytest.approx(own[key].item())
