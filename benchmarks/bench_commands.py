"""Whole processes: start-up, the veterans appendix, and growth to a million subjects."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pikepdf

from benchmarks.measure import Budget, Measurement, Ratio, report
from benchmarks.synthetic import synthetic_trial
from reportgen.shipped import DATA

LEUKEMIA = DATA / "leukemia" / "study.toml"
REPORTGEN = (sys.executable, "-m", "reportgen")


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


def process(*command: object) -> Cost:
    if "--out" in command:  # Every build is a cold one.
        shutil.rmtree(str(command[command.index("--out") + 1]), ignore_errors=True)
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    child = subprocess.Popen(list(map(str, command)), stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{command} failed")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9)


def in_turn(ours: tuple[object, ...], theirs: tuple[object, ...], repeats: int) -> list[float]:
    """The best time of each. They alternate, so that a busy spell slows both."""
    pairs = [(process(*ours).seconds, process(*theirs).seconds) for _ in range(repeats)]
    return [min(times) for times in zip(*pairs, strict=True)]


def start_up() -> Ratio:
    command = (*REPORTGEN, "analyze", LEUKEMIA, "--method", "greenwood-log-log")
    ours, theirs = in_turn(command, (sys.executable, "-c", "import pandas, scipy.special"), 15)
    work = "`analyze` of the leukemia trial, one method"
    return Ratio(work, "importing pandas and scipy.special", ours, theirs, 1.3, for_users=False)


def veterans(folder: Path) -> Budget:
    process(*REPORTGEN, "build", DATA / "veterans" / "study.toml", "--out", folder / "veterans")
    with pikepdf.open(folder / "veterans" / "appendix.pdf") as pdf:
        return Budget("Length of the veterans appendix", len(pdf.pages), 32, "pages")


def growth(folder: Path) -> Iterator[Measurement]:
    small, large = (_sized(folder, subjects) for subjects in (100_000, 1_000_000))
    for command in ("analyze", "build"):
        work = f"`{command}`, 1,000,000 subjects in two groups"
        shown = command == "build"
        yield Ratio(work, "100,000 subjects", large[command], small[command], 13, for_users=shown)
        yield Budget(f"Memory of {work}", large[f"{command} memory"], 1.5, "GB", shown)
    for what, unit in (("pages", "pages"), ("figures", "kB")):
        work = f"That appendix's {what}"
        yield Ratio(work, "100,000 subjects", large[what], small[what], None, unit, for_users=False)


def _sized(folder: Path, subjects: int) -> dict[str, float]:
    times, event = synthetic_trial(subjects)
    data, out = folder / f"{subjects}.csv", folder / str(subjects)
    arm = np.where(np.arange(subjects) % 2, "B", "A")
    pd.DataFrame({"arm": arm, "time": times, "event": event.astype(int)}).to_csv(data, index=False)
    columns = ("--time", "time", "--event", "event", "--group", "arm")
    analyze = process(*REPORTGEN, "analyze", data, *columns)
    build = process(*REPORTGEN, "build", data, *columns, "--out", out)
    with pikepdf.open(out / "appendix.pdf") as pdf:
        pages = len(pdf.pages)
    return {
        "analyze": analyze.seconds,
        "analyze memory": analyze.gigabytes,
        "build": build.seconds,
        "build memory": build.gigabytes,
        "pages": pages,
        "figures": sum(path.stat().st_size for path in out.rglob("*.svg")) / 1000,
    }


def run() -> Iterator[Measurement]:
    yield start_up()
    with tempfile.TemporaryDirectory() as folder:
        yield veterans(Path(folder))
        yield from growth(Path(folder))


if __name__ == "__main__":
    report(run())
