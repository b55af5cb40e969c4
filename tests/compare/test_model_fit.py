"""The adjusted model's fit statistics and global tests, against SAS and R."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.appendix.pages import page_of, stored_of
from tests.stats.hazards.samples import tied_trial
from tests.support import needs_r, run_r

BRIEF = {"methods": ["greenwood-log-log"], "sections": ["comparison"], "at": []}
TITLE = "Fit of the adjusted"
IN_R = """
library(survival)
given <- commandArgs(TRUE)
fit <- coxph(Surv(time, event) ~ arm + age + strata(site), read.csv(given[1]), ties = given[2],
             control = coxph.control(eps = 1e-11))
cat(sprintf("%.12g", c(-2 * fit$loglik, AIC(fit), BIC(fit), 2 * diff(fit$loglik), fit$score,
                       fit$wald.test)))
"""


def stored_trial(tmp_path, data, **keys):
    data.to_csv(tmp_path / "trial.csv", index=False)
    return stored_of(tmp_path / "trial.csv", **BRIEF, **keys)


def small_trial():
    data = tied_trial(1, 60)
    columns = {"event": data.event.astype(int), "age": data.index % 7, "site": data.index // 20}
    return data[["time"]].assign(arm=data.group.astype(int), **columns)


def test_what_phreg_prints(external, tmp_path):
    """As published by CAMIS."""
    data = pd.read_csv(external / "bmt.csv")
    data = data.assign(
        low=data.Group.eq(2) * 1, high=data.Group.eq(3) * 1, late=data.WaitTime > 200
    )
    keys = {"time": "T", "event": "Status", "event_values": 1, "censored_values": [0, 2]}
    keys |= {"group": "low", "reference": 0, "strata": "late", "adjust": "high"}
    stored = stored_trial(tmp_path, data, **keys)
    printed = page_of(stored).row(TITLE, "Stratified")
    assert printed[:5] == ["323.492", "308.127", "312.127", "315.602", "2"]
    assert printed[5:] == ["15.365 (0.0005)", "15.828 (0.0004)", "14.155 (0.0008)"]
    fit = stored.analyses[0].table("adjusted-fit", method="cox-adjusted-stratified").iloc[0]
    assert_allclose([fit.likelihood_ratio, fit.score], [15.3651, 15.8279], atol=5e-5, rtol=0)
    assert fit.wald == pytest.approx(14.1547, rel=2e-4)  # SAS stops short of the maximum


@needs_r
@pytest.mark.parametrize(
    ("ties", "in_r"), [("breslow", "breslow"), ("efron", "efron"), ("discrete", "exact")]
)
def test_what_coxph_gives(tmp_path, ties, in_r):
    keys = {"time": "time", "event": "event", "group": "arm", "strata": "site", "adjust": "age"}
    (view,) = stored_trial(tmp_path, small_trial(), **keys, ties=ties).analyses
    (tmp_path / "fit.R").write_text(IN_R)
    expected = run_r(tmp_path / "fit.R", tmp_path / "trial.csv", in_r).split()
    fit = view.table("adjusted-fit", method="cox-adjusted-stratified")
    assert_allclose(fit.loc[:, "null_deviance":"wald"].iloc[0], list(map(float, expected)), 1e-7)


def test_a_category_without_events_leaves_no_figures(tmp_path):
    data = small_trial().assign(site=["x", "x", "y"] * 20)
    data.loc[data.index[data.event == 0][:2], "site"] = "z"
    keys = {"time": "time", "event": "event", "group": "arm", "adjust": "site"}
    page = page_of(stored_trial(tmp_path, data, **keys))
    assert set(page.row(TITLE, "Unstratified")) == {"NE"}
    assert "a coefficient that is not finite" in page.text
