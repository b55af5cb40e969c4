"""Every count has a limit, and what passes it is refused at once."""

import inspect
from typing import Annotated, get_args, get_origin

import numpy as np
import pandas as pd
import pytest
from annotated_types import Le
from pydantic import BaseModel
from pydantic.fields import FieldInfo

import reportgen
from reportgen import InputError
from reportgen.analysis.simulation import open_simulation
from reportgen.cli.app import make_app
from reportgen.shipped import DATA
from reportgen.simulate.design import Design
from reportgen.simulate.plan import plan
from reportgen.study.base import Settings
from reportgen.study.limits import KEY_LIMITS, OTHER_LISTS
from reportgen.study.model import Study
from reportgen.study.read import checked
from tests.simulate.designs import design

NOT_COUNTS = {"seed"}


def parts(annotation, rules=()):
    """Each type within an annotation, with the constraints that apply to it."""
    if get_origin(annotation) is Annotated:
        inner, *extras = get_args(annotation)
        own = [rule for each in extras if isinstance(each, FieldInfo) for rule in each.metadata]
        yield from parts(inner, (*rules, *own))
        return
    yield get_origin(annotation) or annotation, rules
    holds_items = get_origin(annotation) in (tuple, list, dict)
    for each in get_args(annotation):
        yield from parts(each, () if holds_items else rules)


def keys_under(*models):
    seen, waiting = set(), list(models)
    while waiting:
        if (model := waiting.pop()) not in seen:
            seen.add(model)
            for key, field in model.model_fields.items():
                kinds = list(parts(field.annotation, field.metadata))
                waiting += [k for k, _ in kinds if inspect.isclass(k) and issubclass(k, BaseModel)]
                yield model, field.alias or key, kinds


KEYS = list(keys_under(Study, Design))


def test_every_whole_number_has_a_limit():
    numbers = [(key, rules) for _, key, kinds in KEYS for kind, rules in kinds if kind is int]
    assert {"resamples", "sizes", "removals", "p_value"} <= dict(numbers).keys()
    unbounded = {key for key, rules in numbers if not any(isinstance(r, Le) for r in rules)}
    assert unbounded - set(KEY_LIMITS) == NOT_COUNTS
    assert set(KEY_LIMITS) <= {key for _, key, _ in KEYS}


def test_every_list_has_a_limit():
    lists = [(m, key) for m, key, kinds in KEYS if any(k in (tuple, list, dict) for k, _ in kinds)]
    assert len(lists) > 50
    for model, key in lists:
        assert issubclass(model, Settings)
        most = KEY_LIMITS.get(key, OTHER_LISTS).most
        with pytest.raises(InputError, match=f"{key}.*{most + 1:,} entries, and the limit is"):
            checked(model, {key: range(most + 1)}, "file")


def trial(sites=2, n=402, **keys):
    row = np.arange(n)
    columns = {
        "time": row + 1,
        "event": 1,
        "arm": row % 2,
        "site": [f"S{i % sites}" for i in row // 2],
    }
    return reportgen.analyze(pd.DataFrame(columns), time="time", event="event", group="arm", **keys)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"draws": 10**10}, "draws.* is 10,000,000,000, and the limit is 10,000,000. `beta-pro"),
        ({"resamples": "1000000000"}, "resamples.* the limit is 1,000,000"),
        ({"coverage_replicates": 10**9}, "coverage_replicates.* the limit is 1,000,000"),
        ({"at": range(10**12)}, "at.* the limit is 2,000"),
        ({"at": np.arange(10_000)}, "at.* 10,000 entries"),
        ({"where": {"site": ["S0"] * 1_000_001}}, "where.* Flag those rows"),
        ({"at": range(2000), "levels": np.linspace(0.8, 0.99, 6)}, "24,036 intervals"),
        ({"at": range(100), "resamples": 10**6}, "1,000,000 resamples × 402 subjects × 103"),
        ({"n": 60_000, "draws": 10**7, "methods": "beta-product-mc"}, "draws × 60,000 subjects"),
        ({"sites": 200, "covariates": "site"}, "199 coefficients.* leave out `bootstrap`"),
        ({"sites": 200, "subgroups": "site"}, "200 values in its subgroup column 'site'"),
        ({"n": 1200, "sites": 600, "adjust": "site"}, "599 coefficients for its `adjust`"),
        ({"n": 1000, "coverage_replicates": 10**6}, "1,000,000,000 subjects for coverage"),
        ({"primary": "bootstrap", "coverage_replicates": 10**5}, "for coverage, asks `bootstrap`"),
    ],
)
def test_an_analysis_that_would_run_on_is_refused(keys, said):
    with pytest.raises(InputError, match=said):
        trial(**keys)


def test_the_cure_for_a_large_covariate_works():
    table = trial(200, covariates="site", methods="su-wei", quantiles=0.5, at=np.array(5)).table
    assert "su-wei" in set(table["method"])


def test_analyses_and_outputs_are_counted_in_each_population():
    study = {"data": {"file": "-"}, "population": [{"name": each} for each in range(100)]}
    with pytest.raises(InputError, match="populations number 1,100"):
        checked(Study, study | {"analysis": [{}] * 11}, "file")
    with pytest.raises(InputError, match="analyses number 10,100"):
        checked(Study, study | {"output": [{"kind": "summary"}] * 101}, "file")


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"replicates": 10**9}, "replicates.* the limit is 100,000,000"),
        ({"sizes": 10**9}, "sizes.* at most 1,000,000"),
        ({"sizes": range(1, 1001), "at": range(201)}, "201,000 rows"),
        ({"sizes": 10**6, "methods": "bootstrap", "resamples": 10**6}, "each trial asks"),
        ({"sizes": 10**5, "censoring": {"distribution": "progressive", "share": 0.1}}, "100,000"),
    ],
)
def test_a_design_that_would_run_on_is_refused(keys, said):
    with pytest.raises(InputError, match=said):
        plan(design(**{"methods": "greenwood-log", "at": 1, **keys}))


def test_options_have_limits_too(tmp_path):
    with pytest.raises(InputError, match="--replicates is 1,000,000,000"):
        open_simulation("fay-2013", 10**9, None, ())
    study = str(DATA / "leukemia" / "study.toml")
    for command in ["simulate", "fay-2013"], ["build", study, "--out", str(tmp_path)]:
        with pytest.raises(InputError, match="workers is 5000, and the limit is 1,024"):
            make_app()([*command, "--workers", "5000"], standalone_mode=False)
