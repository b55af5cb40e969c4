"""survdiff, coxph and cox.zph, on seeded small samples with heavy ties."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from reportgen.stats.arrays import normal_critical
from reportgen.stats.hazards.cox import CoxModel
from reportgen.stats.hazards.interaction import interaction
from reportgen.stats.hazards.log_rank import fleming_harrington, log_rank
from reportgen.stats.hazards.proportional import scaled_residuals, time_scale, trend
from reportgen.stats.hazards.ratio import Profile
from reportgen.stats.hazards.two_groups import fit_groups
from tests.stats.hazards.samples import cohorts_of, counts_of, tied_trial
from tests.support import needs_r, run_r

SAMPLES = {f"s{seed}": tied_trial(seed, size) for seed, size in enumerate([30, 60, 150])}
pytestmark = [needs_r, pytest.mark.parametrize("name", SAMPLES)]
both_kinds = pytest.mark.parametrize("kind", ["plain", "strata"])
Z = normal_critical(0.95)


@pytest.fixture(scope="module")
def r(tmp_path_factory):
    path = tmp_path_factory.mktemp("r") / "samples.csv"
    pd.concat(SAMPLES, names=["sample", "row"]).to_csv(path)
    printed = run_r(Path(__file__).parent / "reference.R", path)
    values = pd.read_csv(io.StringIO(printed), header=None)
    return {key: rows[2].to_numpy() for key, rows in values.groupby([0, 1])}


@both_kinds
def test_weighted_tests(r, name, kind):
    pair = counts_of(SAMPLES[name], kind == "strata")
    several = counts_of(SAMPLES[name], kind == "strata", "level", 3)
    for rho in (0, 0.5, 1):
        for counts, key in ((pair, "rho"), (several, "several")):
            test = log_rank(counts, fleming_harrington(rho, 0)).test
            assert_allclose(test.statistic, r[name, f"{kind}-{key}-{rho}"], rtol=1e-9)
            assert test.freedom == len(counts.events) - 1


@both_kinds
@pytest.mark.parametrize("ties", ["breslow", "efron", "discrete"])
def test_fits(r, name, kind, ties):
    fit = fit_groups(counts_of(SAMPLES[name], kind == "strata"), ties)
    gain = fit.log_likelihood(fit.coefficient) - fit.log_likelihood(0)
    ours = [fit.coefficient, fit.standard_error**2, 2 * gain]
    assert_allclose(ours, r[name, f"{kind}-group-{ties}"], rtol=1e-8)
    adjusted = CoxModel(cohorts_of(SAMPLES[name], ["group", "x"], kind == "strata"), ties).fit
    ours = np.append(adjusted.coefficients, adjusted.covariance)
    assert_allclose(ours, r[name, f"{kind}-adjusted-{ties}"], rtol=1e-8)


@both_kinds
@pytest.mark.parametrize("ties", ["breslow", "efron"])
def test_profile_limits(r, name, kind, ties):
    fit = fit_groups(counts_of(SAMPLES[name], kind == "strata"), ties)
    alone = Profile(fit.coefficient, fit.standard_error, fit.log_likelihood)
    model = CoxModel(cohorts_of(SAMPLES[name], ["group", "x"], kind == "strata"), ties)
    adjusted = Profile(model.fit.coefficients[0, 0], model.fit.standard_errors[0, 0], model.profile)
    for profile, key in ((alone, "profile"), (adjusted, "adjusted-profile")):
        limits = [profile.limit(-Z), profile.limit(Z)]
        assert_allclose(limits, r[name, f"{kind}-{key}-{ties}"], rtol=0, atol=1e-8)


@both_kinds
@pytest.mark.parametrize("ties", ["breslow", "efron"])
def test_proportional_hazards(r, name, kind, ties):
    counts = counts_of(SAMPLES[name], kind == "strata")
    fit, scale = fit_groups(counts, ties), time_scale(counts, counts_of(SAMPLES[name]))
    assert_allclose(trend(fit, scale).test.statistic, r[name, f"{kind}-trend-{ties}"], rtol=1e-7)
    events = counts.events.astype(int)
    each = np.sort(np.repeat(scale, events.sum(axis=0)))
    assert_allclose(each, r[name, f"{kind}-scale-{ties}"], atol=1e-12)
    each = np.sort(np.repeat(scaled_residuals(fit).ravel(), events.ravel()))
    assert_allclose(each, r[name, f"{kind}-residuals-{ties}"], rtol=1e-7)


@pytest.mark.parametrize("ties", ["breslow", "efron", "discrete"])
def test_interaction(r, name, ties):
    data = SAMPLES[name]
    columns = (data.time * 1.0, data.event == 1, data.group == 1, data.level)
    test = interaction(*(each.to_numpy() for each in columns), ties).test
    assert_allclose(test.statistic, r[name, f"plain-interaction-{ties}"], rtol=1e-7)
    assert test.freedom == 2
