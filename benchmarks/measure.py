"""How benchmarks time their work and report it.

Each `bench_*.py` has a function `run()` that yields its measurements, and prints them when run
alone: `python -m benchmarks.bench_name`. They use only the commands and the public functions.
"""

import json
import os
import time
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from tools.pages import table

SAVE_TO = "REPORTGEN_BENCHMARK_FILE"


@dataclass(frozen=True)
class Ratio:
    """Our cost beside a peer's from the same run, and the bound on their ratio, if it has one."""

    work: str
    peer: str
    ours: float
    theirs: float
    at_most: float | None = None
    unit: str = "s"
    for_users: bool = True  # the others are in the manual only while they miss their target

    @property
    def met(self) -> bool:
        return self.at_most is None or self.ours / self.theirs <= self.at_most

    def cells(self) -> list[str]:
        costs = [_amount(cost, self.unit) for cost in (self.ours, self.theirs)]
        target = "" if self.at_most is None else f"{self.at_most:.3g}" + _missed(self.met)
        return [self.work, self.peer, *costs, f"{self.ours / self.theirs:.3g}", target]


@dataclass(frozen=True)
class Budget:
    """A size or a time that has a limit, and no peer."""

    work: str
    ours: float
    at_most: float
    unit: str
    for_users: bool = True

    @property
    def met(self) -> bool:
        return self.ours <= self.at_most

    def cells(self) -> list[str]:
        limit = _amount(self.at_most, self.unit) + _missed(self.met)
        return [self.work, _amount(self.ours, self.unit), limit]


Measurement = Ratio | Budget
_HEADINGS = {
    Ratio: ["Work", "Beside", "Ours", "Theirs", "Ratio", "Target, at most"],
    Budget: ["Without a peer", "Measured", "Target, at most"],
}


def _amount(cost: float, unit: str) -> str:
    return f"{cost:,.0f} {unit}" if cost >= 100 else f"{cost:.3g} {unit}"


def _missed(met: bool) -> str:
    return "" if met else ": **missed**"


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several runs, in seconds: the one least disturbed by other programs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def markdown(found: list[Measurement]) -> str:
    rows = {kind: [each.cells() for each in found if isinstance(each, kind)] for kind in _HEADINGS}
    return "\n".join(table(_HEADINGS[kind], cells) for kind, cells in rows.items() if cells)


def report(measurements: Iterable[Measurement]) -> None:
    found = list(measurements)
    print(markdown(found))
    if path := os.environ.get(SAVE_TO):
        Path(path).write_text(json.dumps([asdict(each) for each in found]), encoding="utf-8")


def saved(path: Path) -> list[Measurement]:
    found = json.loads(path.read_text(encoding="utf-8"))
    return [Ratio(**each) if "peer" in each else Budget(**each) for each in found]
