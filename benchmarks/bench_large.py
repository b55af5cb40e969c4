"""Large trials: reading an ADTTE, the beta product's growth, and the search over two medians."""

import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import reportgen
from benchmarks.bench_commands import process
from benchmarks.measure import Budget, Measurement, Ratio, best_time, report
from benchmarks.synthetic import synthetic_cohort, synthetic_trial

ROWS = 1_000_000
COVARIATES = [f"x{number}" for number in range(5)]
DIFFERENCES = [
    "su-wei",
    "chen-chang-unstratified",
    "chen-chang-stratified",
    "chen-chang-fixed-variance",
    "wald-conditional",
    "wald-adjusted",
]


def adtte(folder: Path) -> Ratio:
    rng = np.random.default_rng(1)
    arm = rng.integers(0, 2, ROWS)
    columns = {
        "USUBJID": [f"ABC-{number:07}" for number in range(ROWS)],
        "TRTP": np.array(["Placebo", "Active"])[arm],
        "TRTPN": arm,
        "PARAMCD": "OS",
        "PARAM": "Overall survival (days)",
        "AVAL": np.ceil(rng.exponential(300, ROWS)).astype(int),
        "CNSR": rng.integers(0, 2, ROWS),
    }
    path = folder / "adtte.csv"
    pd.DataFrame(columns).to_csv(path, index=False)
    return Ratio(
        f"`analyze` of a CSV file of {ROWS:,} ADTTE rows, with one interval method",
        "pandas' read_csv alone",
        best_time(lambda: reportgen.analyze(path, methods=["greenwood-log-log"]).table),
        best_time(partial(pd.read_csv, path)),
    )


def beta_product() -> Ratio:
    small, large = (
        best_time(partial(reportgen.intervals, *synthetic_trial(size), methods=["beta-product"]))
        for size in (10_000, 100_000)
    )
    work = "`intervals` with the beta product, 100,000 subjects"
    return Ratio(work, "10,000 subjects", large, small, 13, for_users=False)


def median_differences(folder: Path) -> Budget:
    time, event, x = synthetic_cohort(200_000, len(COVARIATES), seed=1)
    columns = {"time": time, "event": event.astype(int), "arm": np.arange(len(time)) % 2}
    path = folder / "cohort.csv"
    pd.DataFrame(columns | dict(zip(COVARIATES, x.T, strict=True))).to_csv(path, index=False)
    settings = {"time": "time", "event": "event", "group": "arm", "covariates": COVARIATES}
    settings["methods"] = DIFFERENCES
    script = (
        f"import reportgen; table = reportgen.analyze({str(path)!r}, **{settings!r}).table; "
        f"assert set(table.dropna(subset='lower').method) >= set({DIFFERENCES!r})"
    )
    work = "Memory for differences of medians by six methods, 100,000 subjects a group"
    return Budget(work, process(sys.executable, "-c", script).gigabytes, 1, "GB", for_users=False)


def run() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        yield median_differences(Path(folder))  # first: a child's peak counts what its parent held
        yield adtte(Path(folder))
    yield beta_product()


if __name__ == "__main__":
    report(run())
