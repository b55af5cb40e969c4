"""A large Cox fit against R's coxph, and the memory of the search over pairs of steps."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import Ratio, best_time, markdown
from reportgen.stats.arrays import Bools, Floats
from reportgen.stats.hazards.cox import CoxFit, fit_cox
from reportgen.stats.hazards.risk_sets import cohort
from reportgen.stats.quantiles.pair import MODELS, QuantileRequest, compare_quantiles

SUBJECTS, COVARIATES = 100_000, 5

# Prints the best of three times, and then the coefficients.
COXPH = """
library(survival)
arguments <- commandArgs(TRUE)
data <- as.data.frame(matrix(readBin(arguments[1], "double", 1e7), ncol = 7, byrow = TRUE))
run <- function() coxph(Surv(V1, V2) ~ V3 + V4 + V5 + V6 + V7, data, ties = arguments[2])
times <- replicate(3, system.time(run())[["elapsed"]])
cat(format(c(min(times), coef(run())), digits = 15))
"""


def synthetic(seed: int) -> tuple[Floats, Bools, Floats]:
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(SUBJECTS, COVARIATES))
    life = rng.exponential(365, SUBJECTS) * np.exp(-x @ np.linspace(-0.4, 0.6, COVARIATES))
    limit = rng.uniform(0, 1500, SUBJECTS)
    return np.minimum(life, limit), life <= limit, x


def cox(work: str, time: Floats, event: Bools, x: Floats, ties: str) -> Ratio:
    with tempfile.TemporaryDirectory() as folder:
        data, script = Path(folder, "data.bin"), Path(folder, "fit.R")
        np.column_stack([time, event, x]).tofile(data)
        script.write_text(COXPH)
        command = ["Rscript", "--vanilla", script, data, ties]
        theirs, *coefficients = map(float, subprocess.check_output(command, text=True).split())

    def fit() -> CoxFit:
        return fit_cox([cohort(time, event, x)], ties)

    np.testing.assert_allclose(fit().coefficients[0], coefficients, atol=1e-6)
    return Ratio(
        f"Cox fit, 100,000 subjects, 5 covariates, {work}", "R coxph", best_time(fit, 3), theirs, 1
    )


def search() -> None:
    """Run in a process of its own, to print its peak memory in MB."""
    groups = [cohort(*synthetic(seed)) for seed in (1, 2)]
    profiles = [np.zeros(COVARIATES), np.ones(COVARIATES)]
    found = compare_quantiles(
        *groups, ["su-wei", *MODELS], QuantileRequest(levels=(0.95, 0.9)), profiles
    )
    assert all(np.isfinite(each.upper - each.lower) for each in found.values())
    # Unlike getrusage, this does not count what the parent held when it started us.
    status = Path("/proc/self/status").read_text()
    print(int(status.split("VmHWM:")[1].split()[0]) / 1024)


def run() -> Iterator[Ratio]:
    time, event, x = synthetic(0)
    yield cox("no ties", time, event, x, "breslow")
    yield cox("whole days, Efron", np.ceil(time), event, x, "efron")
    command = [sys.executable, "-c", "from benchmarks.bench_compare import search; search()"]
    peak = float(subprocess.check_output(command, text=True))
    work = "Peak memory, median differences by six methods, 100,000 subjects a group"
    yield Ratio(work, "1 GB", peak, 1000, 1, "MB")


if __name__ == "__main__":
    print(markdown(run()))
