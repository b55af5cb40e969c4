"""Cox models of 100,000 subjects through `reportgen.analyze`, against the peers' own calls.

Our call also reads and checks the data, and gives the curves' medians, the restricted means, the
log-rank test, the plain hazard ratio and the test of proportional hazards.
"""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import reportgen
from benchmarks.measure import Ratio, best_time, report
from benchmarks.synthetic import synthetic_cohort

SUBJECTS = 100_000
COVARIATES = ["x1", "x2", "x3", "x4"]
MODELS = {"the group alone": [], "the group and 4 covariates": COVARIATES}
BRIEF = {"methods": ["greenwood-log-log"], "quantiles": [0.5], "at": []}

# Prints the best of three times, and the group's coefficient.
COXPH = """
library(survival)
arguments <- commandArgs(TRUE)
data <- read.csv(arguments[1])
run <- function() coxph(as.formula(arguments[2]), data)
times <- replicate(3, system.time(run())[["elapsed"]])
cat(format(c(min(times), coef(run())[1]), digits = 15))
"""


def trial(whole_days: bool) -> pd.DataFrame:
    time, event, x = synthetic_cohort(SUBJECTS, 1 + len(COVARIATES), seed=0)
    columns = {"time": np.ceil(time) if whole_days else time, "event": event.astype(int)}
    arm = {"arm": (x[:, 0] > 0).astype(int)}
    return pd.DataFrame(columns | arm | dict(zip(COVARIATES, x[:, 1:].T, strict=True)))


def ours(data: pd.DataFrame, adjust: list[str], ties: str = "efron") -> float:
    columns: dict[str, Any] = {"time": "time", "event": "event", "group": "arm", "reference": 0}
    table = reportgen.analyze(data, **columns, **BRIEF, adjust=adjust, ties=ties).table
    return float(np.log(table.estimate[table.estimand == "hazard-ratio"].iloc[-1]))


def formula(adjust: list[str]) -> str:
    return "Surv(time, event) ~ " + " + ".join(["arm", *adjust])


def python_survival(data: pd.DataFrame, adjust: list[str]) -> tuple[float, float]:
    """The time of its faster entrance, by formula or by arrays, and the group's coefficient."""
    os.environ.setdefault("RAYON_NUM_THREADS", "1")
    import survival

    arrays = data.time.to_numpy(), data.event.to_numpy(), data[["arm", *adjust]].to_numpy(float)
    by_formula = partial(survival.coxph, formula(adjust), data=data)
    by_arrays = partial(survival.regression.coxph_fit, *arrays)
    return min(map(best_time, (by_formula, by_arrays))), float(survival.coef(by_formula())[0])


def r_survival(data: pd.DataFrame, adjust: list[str]) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path, script = Path(folder, "trial.csv"), Path(folder, "fit.R")
        data.to_csv(path, index=False)
        script.write_text(COXPH)
        command = ["Rscript", "--vanilla", str(script), str(path), formula(adjust)]
        cost, coefficient = map(float, subprocess.check_output(command, text=True).split())
    return cost, coefficient


def run() -> Iterator[Ratio]:
    peers = {"coxph of the survival package for Python": python_survival}
    if shutil.which("Rscript"):
        peers["R's coxph"] = r_survival
    for model, adjust in MODELS.items():
        for times, whole_days in (("continuous times", False), ("whole days", True)):
            data = trial(whole_days)
            work = f"Cox model of {model}, 100,000 subjects, {times}"
            own = partial(ours, data, adjust)
            for name, peer in peers.items():
                # They take turns, so that a busy spell of the machine slows both.
                rounds = [(best_time(own), *peer(data, adjust)) for _ in range(3)]
                efron, cost, coefficient = np.min(rounds, axis=0).tolist()
                np.testing.assert_allclose(own(), coefficient, atol=1e-6)
                yield Ratio(work, name, efron, cost, 1, for_users=whole_days)
            if whole_days:
                exact = best_time(partial(ours, data, adjust, "exact"), 3)
                shown = bool(adjust)
                yield Ratio("The same with exact ties", "Efron's", exact, efron, 10, "s", shown)


if __name__ == "__main__":
    report(run())
