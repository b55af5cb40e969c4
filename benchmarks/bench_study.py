"""A whole study: a cold build, its memory, and the rebuilds after small changes.

The peer is release 1.0.0, taken from this checkout's history; it needs five minutes and 4 GB.
Usage: python -m benchmarks.bench_study [--without-1.0.0]
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pikepdf

from benchmarks.measure import Budget, Measurement, Ratio, report
from benchmarks.synthetic import synthetic_study

ROOT = Path(__file__).parents[1]
RELEASE_1_0_0 = "fa13b8e"
STUDY = "12 analyses of 800 subjects"


class Cost(NamedTuple):
    seconds: float
    gigabytes: float  # the most that the command and its workers held at one time


def build(study: Path, out: Path, code: Path = ROOT) -> Cost:
    command = [sys.executable, "-m", "reportgen", "build", str(study), "--out", str(out)]
    environment = os.environ | {"PYTHONPATH": str(code), "REPORTGEN_WORKERS": "2"}
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(command, cwd=code, env=environment, stdout=sys.stderr) as process:
        while process.poll() is None:
            peak = max(peak, _resident_bytes(process.pid))
            time.sleep(0.1)
    if process.returncode:
        raise RuntimeError(f"{command} failed")
    return Cost(time.perf_counter() - start, peak / 1e9)


def _resident_bytes(pid: int) -> int:
    """Of a process and its children. Pages that they share count once for each."""
    pages, own = 0, _command(pid)
    for other in (int(path.name) for path in Path("/proc").glob("[0-9]*")):
        with suppress(OSError, IndexError):  # it has just ended
            parent = int(Path(f"/proc/{other}/stat").read_text().rpartition(")")[2].split()[1])
            # Until it starts its own program, a child is only a second name for its parent.
            if other == pid or (parent == pid and _command(other) != own):
                pages += int(Path(f"/proc/{other}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE")


def _command(pid: int) -> bytes:
    with suppress(OSError):
        return Path(f"/proc/{pid}/cmdline").read_bytes()
    return b""


def rebuild(study: Path, out: Path, old: str, new: str) -> float:
    text = study.read_text(encoding="utf-8")
    if old not in text:
        raise RuntimeError(f"{study} has no {old}")
    study.write_text(text.replace(old, new, 1), encoding="utf-8")
    return build(study, out).seconds


def released(folder: Path) -> Path:
    packed = subprocess.check_output(["git", "archive", RELEASE_1_0_0], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def run(with_release: bool = True) -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        study, out = synthetic_study(folder / "12"), folder / "12" / "out"
        cold = build(study, out)
        if with_release:
            before = build(study, folder / "old", released(folder / "1.0.0"))
            peer = "release 1.0.0"
            yield Ratio(f"Cold `build` of {STUDY}", peer, cold.seconds, before.seconds, 1 / 3)
            yield Ratio("Its memory", peer, cold.gigabytes, before.gigabytes, None, "GB")
        yield Budget(f"Memory of `build`, all processes, {STUDY}", cold.gigabytes, 1.5, "GB")
        with pikepdf.open(out / "appendix.pdf") as pdf:
            yield Budget("Length of that appendix", len(pdf.pages), 240, "pages")
        for change, old, new, share in [
            ("its title", "A synthetic study", "A study with a new title", 0.15),
            ("its status", '"draft"', '"final"', 0.15),
            ("one analysis", "at = [6, 12, 24]", "at = [6, 12, 18]", 0.3),
        ]:
            seconds = rebuild(study, out, old, new)
            work = f"Rebuild after a change to {change}"
            yield Ratio(work, "the cold build", seconds, cold.seconds, share)
        twice = build(synthetic_study(folder / "24", endpoints=12), folder / "24" / "out")
        yield Ratio(
            "Memory of 24 analyses", "12 analyses", twice.gigabytes, cold.gigabytes, 1.25, "GB"
        )
        yield Budget("Memory of 24 analyses", twice.gigabytes, 1.5, "GB", for_users=False)


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):  # The targets are for two cores.
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    report(run(with_release="--without-1.0.0" not in sys.argv))
