"""The simulator against loops over statsmodels and R, and two workers against one."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import Budget, Measurement, Ratio, best_time, report

N = 41
REPLICATES = 10_000_000
WORK = f"`simulate` in batches: one trial of {N} subjects and its median's interval"
DESIGN = f"""
sizes = {N}
quantiles = 0.5
methods = "brookmeyer-crowley"
replicates = {REPLICATES}

[[scenario]]
name = "benchmark"
lifetime = {{ distribution = "exponential", rate = 1 }}
censoring = {{ distribution = "exponential", rate = 1 }}
"""
R_LOOP = f"""
library(survival)
once <- function() {{
  life <- rexp({N}); follow <- rexp({N})
  fit <- survfit(Surv(pmin(life, follow), life <= follow) ~ 1, conf.type = "plain")
  quantile(fit, 0.5)
}}
cat(min(replicate(3, system.time(for (i in 1:500) once())[["elapsed"]])) / 500)
"""


def our_replicate() -> float:
    with tempfile.TemporaryDirectory() as folder:
        design = Path(folder, "design.toml")
        design.write_text(DESIGN, encoding="utf-8")
        return command_time(str(design), "--workers", "1") / REPLICATES


def statsmodels_replicate(replicates: int = 2000) -> float:
    from statsmodels.duration.survfunc import SurvfuncRight

    random = np.random.default_rng(1)

    def loop() -> None:
        for _ in range(replicates):
            life, follow = random.exponential(size=(2, N))
            curve = SurvfuncRight(np.minimum(life, follow), life <= follow)
            curve.quantile_ci(0.5, method="linear")

    with np.errstate(all="ignore"):
        return best_time(loop) / replicates


def r_replicate() -> float:
    command = ["Rscript", "--vanilla", "-e", R_LOOP]
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


def command_time(design: str, *options: str, repeats: int = 1) -> float:
    """The whole command, with its start-up and that of its workers."""
    command = [sys.executable, "-m", "reportgen", "simulate", design, "--format", "csv", *options]
    return best_time(lambda: subprocess.run(command, capture_output=True, check=True), repeats)


def run() -> Iterator[Measurement]:
    # They take turns, so that a busy spell of the machine does not fall on one side alone.
    rounds = [(our_replicate(), statsmodels_replicate(), r_replicate()) for _ in range(2)]
    ours, statsmodels, r = np.min(rounds, axis=0) * 1e6
    yield Ratio(WORK, "a loop over statsmodels' quantile_ci", ours, statsmodels, 1 / 50, "µs")
    yield Ratio(WORK, "a loop over R's survfit and quantile", ours, r, 1 / 500, "µs")

    one, two = (
        command_time("slud-1984", "--replicates", "76000", "--workers", workers) for workers in "12"
    )
    work = "slud-1984 at ten times its replicates, two workers"
    yield Ratio(work, "one worker", two, one, 1 / 1.7, for_users=False)

    for design, guide in ("slud-1984", 10), ("chen-chang-2007", 180), ("fay-2013", 900):
        taken = command_time(design, "--workers", "2")
        yield Budget(f"`simulate {design}` in full, two workers", taken, guide, "s", False)


if __name__ == "__main__":
    report(run())
