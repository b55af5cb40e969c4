"""Run every benchmark, and write the table of docs/performance.md: `make bench`.

Usage: python -m benchmarks PLAIN EXTRAS PEERS, the Pythons of three environments: the pinned one
that `make` sets up, the same with every extra, and one that also holds the peers.
"""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

from benchmarks.measure import markdown

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"


def printed(python: str, *arguments: str) -> str:
    """Each runs in a process of its own, so that none inherits another's memory."""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    output = subprocess.check_output([python, *arguments], env=environment, text=True)
    print(output)
    return output


def rows(python: str, name: str) -> list[str]:
    lines = printed(python, "-m", f"benchmarks.bench_{name}").splitlines()
    return [line for line in lines if line.startswith("|")][2:]


def versions(python: str, *libraries: str) -> str:
    script = "import sys, importlib.metadata as m; print(*map(m.version, sys.argv[1:]))"
    numbers = printed(python, "-c", script, *libraries).split()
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


def main(plain: str, extras: str, peers: str) -> None:
    runs = [
        (peers, "curve"),
        (plain, "commands"),
        (plain, "study"),
        (plain, "outputs"),
        (plain, "load"),
        (extras, "load"),
        (plain, "one_sample"),
        (plain, "compare"),
        (plain, "incidence"),
        (peers, "cox"),
        (peers, "simulate"),
    ]
    table = [markdown([]), *(row for run in runs for row in rows(*run))]
    block = "\n".join(["<!-- benchmarks -->", *table, "", machine(plain, peers), "<!-- end -->"])
    page = PAGE.read_text(encoding="utf-8")
    page = re.sub(r"<!-- benchmarks -->.*?<!-- end -->", lambda _: block, page, flags=re.S)
    PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
