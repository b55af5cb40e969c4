"""Every mistake in a design gets a message that names its cause and cure."""

from pathlib import Path

import pytest

from reportgen.errors import InputError
from reportgen.simulate.design import Design, ScenarioKeys
from reportgen.simulate.plan import plan
from reportgen.study.read import checked
from tests.simulate.designs import EXPONENTIAL, design

CURE = {"distribution": "piecewise", "breaks": [1], "rates": [0.1, 0]}
TWO = {"reference": {}, "methods": "su-wei"}
MISTAKES = [
    ({"lifetime": {"distribution": "weibul"}}, "Did you mean 'weibull'"),
    ({"lifetime": "exponential"}, "must be a table such as"),
    ({"lifetime": {"distribution": "weibull", "shap": 1, "scale": 1}}, "Did you mean 'shape'"),
    ({"lifetime": {"distribution": "exponential"}}, "either `rate` or `mean`"),
    ({"lifetime": {**EXPONENTIAL, "rate": -1}}, "rate must be at least 1e-12, not -1"),
    ({"lifetime": {"distribution": "staggered"}}, "no distribution 'staggered' here"),
    ({"lifetime": {**CURE, "rates": [1]}}, "one more value than `breaks`"),
    ({"lifetime": CURE}, "never have the event and never be censored"),
    ({"lifetime": CURE, "censoring": EXPONENTIAL}, "has no true value"),
    ({"lifetime": None}, "there is no lifetime"),
    ({"censoring": {"distribution": "uniform", "low": 3, "high": 2}}, "must be above `low`"),
    (
        {"lifetime": {"distribution": "mixture", "components": [CURE, CURE], "weights": [1, 1]}},
        "add up to 1",
    ),
    ({"sizes": []}, "there is no sample size"),
    ({"levels": 95}, "For 95% write 0.95"),
    ({"method": "emerson"}, "Did you mean 'methods'"),
    ({"methods": "emersen"}, "Did you mean 'emerson'"),
    ({"methods": []}, "nothing to simulate"),
    ({"quantiles": [], "at": 1}, "'emerson' is an interval for a quantile"),
    ({"estimators": "median-unbiased"}, "`estimators` needs times"),
    (
        {"methods": "binomial", "censoring": {"distribution": "progressive", "share": 0.2}},
        "potential follow-up",
    ),
    ({"coefficients": {"x": 1}}, "needs a second group"),
    (
        {
            **TWO,
            "covariates": {"x": {"distribution": "normal", "mean": 900}},
            "coefficients": {"x": 1},
        },
        "Set `centre` near",
    ),
    ({**TWO, "at": 1}, "`at` is for one group"),
    ({**TWO, "methods": "chen-chang-stratified"}, "needs `covariates`"),
    (
        {**TWO, "covariates": {"age": {"distribution": "normal"}}, "given": {"agee": 1}},
        "no covariate named 'agee'. Did you mean 'age'",
    ),
]


@pytest.mark.parametrize(("keys", "message"), MISTAKES)
def test_mistakes(keys, message):
    with pytest.raises(InputError, match=message):
        plan(design(**{"methods": "emerson", "quantiles": 0.5, **keys}))


def test_a_scenario_takes_from_the_design_what_it_does_not_set():
    values = {"sizes": 9, "at": 1, "scenario": [{"name": "a"}, {"name": "b", "at": []}]}
    first, second = checked(Design, values, "design").scenarios()
    assert (first.sizes, first.at, second.sizes, second.at) == ((9,), (1,), (9,), ())


def test_scenarios_need_distinct_names():
    with pytest.raises(InputError, match="2 scenarios are named 'a'"):
        checked(Design, {"scenario": [{"name": "a"}, {"name": "a"}]}, "design")


def test_the_manual_describes_every_key():
    manual = (Path(__file__).parents[2] / "docs" / "simulation.md").read_text(encoding="utf-8")
    for key, field in ScenarioKeys.model_fields.items():
        assert f"| `{key}` |" in manual
        assert field.description in manual
