"""A million subjects, through each library's public calls: the curve and its log-log limits.

Our call also gives the quartiles, three landmarks, the restricted mean and the median follow-up.
It gives limits at those points only, where SciPy and lifelines give them on every step.
"""

import shutil
import subprocess
import warnings
from collections.abc import Iterator

from lifelines import KaplanMeierFitter
from lifelines.utils import qth_survival_times
from scipy import stats
from statsmodels.duration.survfunc import SurvfuncRight

import reportgen
from benchmarks.measure import Ratio, best_time, report
from benchmarks.synthetic import synthetic_trial
from reportgen.stats.arrays import Bools, Floats

SUBJECTS = 1_000_000
QUARTILES = (0.25, 0.5, 0.75)
WORK = "`intervals` with log-log limits, 1,000,000 subjects"
R_SCRIPT = f"""
library(survival); set.seed(1)
life <- rexp({SUBJECTS}); end <- runif({SUBJECTS}, 0, 3)
time <- pmin(life, end); event <- life <= end
cat(system.time(quantile(survfit(Surv(time, event) ~ 1, conf.type = "log-log")))[["elapsed"]])
"""


def ours(time: Floats, event: Bools) -> object:
    return reportgen.intervals(time, event, methods=["greenwood-log-log"]).table


def statsmodels(time: Floats, event: Bools) -> object:
    curve = SurvfuncRight(time, event)
    return [(curve.quantile(p), curve.quantile_ci(p)) for p in QUARTILES]


def scipy(time: Floats, event: Bools) -> object:
    curve = stats.ecdf(stats.CensoredData.right_censored(time, ~event)).sf
    return curve.confidence_interval(method="log-log")


def lifelines(time: Floats, event: Bools) -> object:
    fit = KaplanMeierFitter().fit(time, event)
    return [
        qth_survival_times(QUARTILES, each)
        for each in (fit.survival_function_, fit.confidence_interval_)
    ]


def run() -> Iterator[Ratio]:
    time, event = synthetic_trial(SUBJECTS)
    cost = best_time(lambda: ours(time, event), 9)
    with warnings.catch_warnings(action="ignore"):
        peer = best_time(lambda: statsmodels(time, event), 9)
        yield Ratio(WORK, "statsmodels' SurvfuncRight and quantile_ci", cost, peer, 1)
        peer = best_time(lambda: scipy(time, event), 9)
        yield Ratio(WORK, "SciPy's ecdf with limits (no quantiles)", cost, peer, 0.6)
        yield Ratio(WORK, "lifelines", cost, best_time(lambda: lifelines(time, event), 3))
    if shutil.which("Rscript"):
        done = subprocess.run(
            ["Rscript", "--vanilla", "-e", R_SCRIPT], capture_output=True, check=True
        )
        yield Ratio(WORK, "R's survfit and quantile", cost, float(done.stdout))


if __name__ == "__main__":
    report(run())
