"""Competing risks through `reportgen.analyze`, beside R's cmprsk on the same subjects.

Our one call gives the incidence, Gray's test, the Fine-Gray model and the cause-specific analyses.
Its whole time is set against each of cmprsk's functions alone.
"""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import reportgen
from benchmarks.measure import Ratio, best_time, report

SUBJECTS = 100_000
FOR_CRR = 5_000  # its time grows with the square of this
SETTINGS = {"time": "days", "event": "status", "group": "arm", "at": [365, 730]}
SETTINGS |= {"event_values": [1], "competing_values": [2]}
CUMINC = "timepoints(cuminc(d$days, d$status, d$arm), c(365, 730))"
CRR = "crr(d$days, d$status, d$arm)"


def trial(subjects: int) -> pd.DataFrame:
    """Synthetic: two arms, two causes and five years of follow-up at most, in whole days."""
    rng = np.random.default_rng(1)
    arm = rng.integers(0, 2, subjects)
    ends = [rng.uniform(0, 1826, subjects), rng.exponential(900 + 300 * arm)]
    ends.append(rng.exponential(2000, subjects))
    days, status = np.ceil(np.min(ends, axis=0)), np.argmin(ends, axis=0)
    return pd.DataFrame({"days": days, "status": status, "arm": arm})


def ours(data: pd.DataFrame) -> float:
    return best_time(lambda: reportgen.analyze(data, **SETTINGS).table, 7)


def cmprsk(data: pd.DataFrame, call: str, repeats: int) -> float:
    timing = f"cat(min(replicate({repeats}, system.time({call})[['elapsed']])))"
    with tempfile.TemporaryDirectory() as folder:
        data.to_csv(Path(folder) / "trial.csv", index=False)
        script = f"library(cmprsk); d <- read.csv('trial.csv'); {timing}"
        done = subprocess.run(
            ["Rscript", "--vanilla", "-e", script], cwd=folder, capture_output=True, check=True
        )
    return float(done.stdout)


def run() -> Iterator[Ratio]:
    def work(subjects: int) -> str:
        return f"`analyze` with competing risks, {subjects:,} subjects, whole days"

    large, small = trial(SUBJECTS), trial(FOR_CRR)
    cost = ours(large)
    if shutil.which("Rscript"):
        peer = "cmprsk's cuminc: incidence and Gray's test"
        yield Ratio(work(SUBJECTS), peer, cost, cmprsk(large, CUMINC, 5), 1)
        peer = "cmprsk's crr: the Fine–Gray model"
        yield Ratio(work(FOR_CRR), peer, ours(small), cmprsk(small, CRR, 1), 1 / 20)
    yield Ratio(work(10 * SUBJECTS), f"{SUBJECTS:,} subjects", ours(trial(10 * SUBJECTS)), cost, 13)


if __name__ == "__main__":
    report(run())
