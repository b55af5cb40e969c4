"""The memory of the search over pairs of steps."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import Ratio, markdown
from benchmarks.synthetic import synthetic_cohort
from reportgen.stats.hazards.risk_sets import cohort
from reportgen.stats.quantiles.pair import MODELS, QuantileRequest, compare_quantiles

SUBJECTS, COVARIATES = 100_000, 5


def search() -> None:
    """Run in a process of its own, to print its peak memory in MB."""
    groups = [cohort(*synthetic_cohort(SUBJECTS, COVARIATES, seed)) for seed in (1, 2)]
    profiles = [np.zeros(COVARIATES), np.ones(COVARIATES)]
    found = compare_quantiles(
        *groups, ["su-wei", *MODELS], QuantileRequest(levels=(0.95, 0.9)), profiles
    )
    assert all(np.isfinite(each.upper - each.lower) for each in found.values())
    # Unlike getrusage, this does not count what the parent held when it started us.
    status = Path("/proc/self/status").read_text()
    print(int(status.split("VmHWM:")[1].split()[0]) / 1024)


def run() -> Iterator[Ratio]:
    command = [sys.executable, "-c", "from benchmarks.bench_compare import search; search()"]
    peak = float(subprocess.check_output(command, text=True))
    work = "Peak memory, median differences by six methods, 100,000 subjects a group"
    yield Ratio(work, "1 GB", peak, 1000, 1, "MB")


if __name__ == "__main__":
    print(markdown(run()))
