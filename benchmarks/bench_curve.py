"""A million subjects: the curve, its log-log limits and the quartiles' intervals."""

import shutil
import subprocess
import warnings
from collections.abc import Iterator

import numpy as np
from lifelines import KaplanMeierFitter
from lifelines.utils import qth_survival_times
from scipy import stats
from statsmodels.duration.survfunc import SurvfuncRight

from benchmarks.measure import Ratio, best_time, markdown
from benchmarks.synthetic import synthetic_trial
from reportgen.stats.arrays import Bools, Floats
from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options
from reportgen.stats.quantiles.estimate import quantile
from reportgen.stats.quantiles.inversion import quantile_intervals
from reportgen.stats.registry import POINTWISE

SUBJECTS = 1_000_000
QUARTILES = (0.25, 0.5, 0.75)
WORK = "Curve, log-log limits and quartile intervals, 1,000,000 subjects"
R_SCRIPT = f"""
library(survival); set.seed(1)
life <- rexp({SUBJECTS}); end <- runif({SUBJECTS}, 0, 3)
time <- pmin(life, end); event <- life <= end
cat(system.time(quantile(survfit(Surv(time, event) ~ 1, conf.type = "log-log")))[["elapsed"]])
"""


def ours(time: Floats, event: Bools) -> object:
    table = life_table(time, event)
    intervals = quantile_intervals(POINTWISE["greenwood-log-log"], table, QUARTILES, Options())
    return list(intervals), [quantile(table, p) for p in QUARTILES]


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
        yield Ratio(
            WORK, "SciPy's ecdf (no quantiles)", cost, best_time(lambda: scipy(time, event), 3)
        )
        yield Ratio(WORK, "lifelines", cost, best_time(lambda: lifelines(time, event), 3))
    if shutil.which("Rscript"):
        done = subprocess.run(
            ["Rscript", "--vanilla", "-e", R_SCRIPT], capture_output=True, check=True
        )
        yield Ratio(WORK, "R's survfit and quantile", cost, float(done.stdout))
    yield Ratio(WORK, "sorting the times", cost, best_time(lambda: np.sort(time), 9))


if __name__ == "__main__":
    print(markdown(run()))
