"""coxph, survdiff and survfit, on the veterans' trial and on seeded samples with ties."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from reportgen.stats.hazards.cox import fit_cox
from reportgen.stats.hazards.log_rank import log_rank
from reportgen.stats.hazards.risk_sets import cohort
from reportgen.stats.life_table import life_table
from reportgen.stats.quantiles.pair import Pair
from reportgen.stats.survival.restricted_mean import restricted_mean
from tests.stats.compare.trials import arm
from tests.stats.hazards.samples import counts_of
from tests.support import needs_r, run_r

pytestmark = [needs_r, pytest.mark.parametrize("name", ["veterans", "s0", "s1", "s2", "s3"])]
HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def samples():
    raw = pd.read_csv(HERE.parents[2] / "data/veterans/veterans.csv")
    columns = {"days": "time", "died": "event", "karnofsky": "x", "age": "z"}
    veterans = raw.rename(columns=columns)[list(columns.values())].assign(
        group=(raw.treatment != "Standard").astype(int), stratum=pd.factorize(raw.cell_type)[0]
    )
    frames = {"veterans": veterans}
    for seed, size in enumerate([30, 60, 150, 400]):
        rng = np.random.default_rng(seed)
        time, event, x = arm(rng, size, 2, tied=True, scale=5)
        frames[f"s{seed}"] = pd.DataFrame(
            {"time": time - 1, "event": event.astype(int), "x": x[:, 0], "z": x[:, 1].round()}
        ).assign(group=rng.integers(0, 2, size), stratum=rng.integers(0, 3, size))
    return frames


@pytest.fixture(scope="module")
def r(samples, tmp_path_factory):
    path = tmp_path_factory.mktemp("r") / "samples.csv"
    pd.concat(samples, names=["sample", "row"]).to_csv(path)
    printed = pd.read_csv(io.StringIO(run_r(HERE / "reference.R", path)), header=None)
    return {key: rows[2].to_numpy() for key, rows in printed.groupby([0, 1])}


def cohorts(data, covariates, by=None):
    parts = [data] if by is None else [part for _, part in data.groupby(by)]
    return [cohort(part.time, part.event, part[covariates]) for part in parts]


@pytest.mark.parametrize("ties", ["breslow", "efron"])
@pytest.mark.parametrize(("kind", "by"), [("plain", None), ("strata", "stratum")])
def test_cox(samples, r, name, ties, kind, by):
    fit = fit_cox(cohorts(samples[name], ["group", "x", "z"], by), ties)
    ours = np.append(fit.coefficients, fit.covariance)
    assert_allclose(ours, r[name, f"{kind}-{ties}"], rtol=1e-7)


def test_log_rank(samples, r, name):
    data = samples[name]
    for key, stratified in [("log-rank", False), ("log-rank-strata", True)]:
        assert_allclose(log_rank(counts_of(data, stratified)).test.statistic, r[name, key], 1e-7)
    exchanged = data.assign(group=data.stratum, stratum=data.group)
    several = log_rank(counts_of(exchanged, True, groups=data.stratum.nunique())).test
    assert_allclose(several.statistic, r[name, "log-rank-several"], rtol=1e-7)
    assert several.freedom == data.stratum.nunique() - 1


@pytest.mark.parametrize("model", ["stratified", "unstratified"])
def test_conditional_hazard_and_its_variance(samples, r, name, model):
    data = samples[name]
    profile = np.array([data.x.mean() + data.x.std(), data.z.min()])
    for group, base in enumerate(Pair(*cohorts(data, ["x", "z"], "group")).baselines(model)):
        hazard = (base.risk(profile) * base.hazard)[0, 1:]
        assert_allclose(hazard, r[name, f"{model}-hazard-{group}"], rtol=1e-7)
        curve = base.curve(profile)
        expected = curve.survival[0, 1:] * r[name, f"{model}-error-{group}"]
        assert_allclose(np.sqrt(curve.variance[0, 1:]), expected, rtol=1e-7)


def test_restricted_mean(samples, r, name):
    data = samples[name]
    for group, part in data.groupby("group"):
        area = restricted_mean(life_table(part.time, part.event), data.time.mean())
        assert_allclose([*area.estimate, *np.sqrt(area.variance)], r[name, f"rmst-{group}"], 1e-7)
