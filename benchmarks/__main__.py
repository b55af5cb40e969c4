"""Run the benchmarks, and write the tables of docs/performance.md: `make bench`.

Usage: python -m benchmarks PLAIN PEERS [NAME ...]. PLAIN is the Python of the environment that
`make` sets up, and PEERS that of one which also holds the peers. With names, only those are run
again, and the others' figures are taken from build/bench.
"""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

from benchmarks.measure import SAVE_TO, Measurement, markdown, saved
from tools.pages import write_block

KEPT = Path(__file__).parents[1] / "build" / "bench"
NAMES = ("study", "outputs", "commands", "large", "curve", "cox", "incidence", "simulate")
WITH_PEERS = {"curve", "cox", "simulate"}


def measured(python: str, name: str, again: bool) -> list[Measurement]:
    """Each runs in a process of its own, so that none inherits another's memory."""
    path = KEPT / f"{name}.json"
    if again or not path.exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        settings = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", SAVE_TO: str(path)}
        command = [python, "-m", f"benchmarks.bench_{name}"]
        subprocess.run(command, env=os.environ | settings, check=True)
    return saved(path)


def versions(python: str, *libraries: str) -> str:
    script = "import sys, importlib.metadata as m; print(*map(m.version, sys.argv[1:]))"
    numbers = subprocess.check_output([python, "-c", script, *libraries], text=True).split()
    return ", ".join(map(" ".join, zip(libraries, numbers, strict=True)))


def machine(plain: str, peers: str) -> str:
    details = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    return (
        f"Measured on {name[1] if name else platform.machine()} with {os.cpu_count()} logical "
        f"processors; Python {platform.python_version()}, "
        f"{versions(plain, 'numpy', 'scipy', 'pandas', 'weasyprint')}.\nThe curve, the Cox "
        f"models and the simulations ran beside "
        f"{versions(peers, 'statsmodels', 'lifelines', 'survival', 'pandas')}."
    )


def main(plain: str, peers: str, *only: str) -> None:
    found = [
        each
        for name in NAMES
        for each in measured(peers if name in WITH_PEERS else plain, name, name in (only or NAMES))
    ]
    shown = [each for each in found if each.for_users or not each.met]
    write_block("performance.md", "benchmarks", f"{markdown(shown)}\n{machine(plain, peers)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
