"""The totals of an unfinished run, kept so that the same command resumes it."""

import hashlib
import json
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import scipy

from reportgen.simulate.blocks import Executor, Experiment, Totals, advance, empty_totals, rows_of
from reportgen.simulate.tally import RateRow

SAVE_EVERY = 2.0  # seconds: the most that a killed run loses, besides the blocks under way


@cache
def code_digest() -> str:
    """Changes with anything that could change a block's sums."""
    package = Path(__file__).resolve().parent.parent
    digest = hashlib.sha256(f"{np.__version__} {scipy.__version__}".encode())
    for folder in ("simulate", "stats"):
        for path in sorted((package / folder).rglob("*.py")):
            digest.update(path.read_text(encoding="utf-8").encode())
    return digest.hexdigest()


@dataclass(frozen=True)
class Checkpoint:
    experiments: Sequence[Experiment]

    @cached_property
    def path(self) -> Path:
        """Named after the experiments and the code, so that no other run takes it up."""
        with np.printoptions(threshold=2**62, floatmode="unique"):
            described = f"{code_digest()} {list(self.experiments)!r}"
        cache_home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        name = hashlib.sha256(described.encode()).hexdigest()[:32]
        return cache_home / "reportgen" / "simulate" / f"{name}.json"

    def load(self) -> Totals:
        """The saved totals, or empty ones if there are none that can be read."""
        empty = empty_totals(self.experiments)
        try:
            saved = json.loads(self.path.read_text(encoding="utf-8"))
            sums = [
                np.array(values, dtype=np.float64).reshape(zeros.shape)
                for values, zeros in zip(saved["sums"], empty.sums, strict=True)
            ]
            return Totals(int(saved["blocks"]), int(saved["replicates"]), tuple(sums))
        except (OSError, ValueError, KeyError, TypeError):
            return empty

    def save(self, totals: Totals) -> bool:
        """False if it cannot be written, which is no reason to stop a run."""
        partial = self.path.with_suffix(f".{os.getpid()}")
        saved = {**vars(totals), "sums": [each.tolist() for each in totals.sums]}
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            partial.write_text(json.dumps(saved), encoding="utf-8")
            partial.replace(self.path)
        except OSError:
            return False
        return True

    def discard(self) -> None:
        with suppress(OSError):
            self.path.unlink()

    def finish(
        self, totals: Totals, executor: Executor, progress: Callable[[int], object]
    ) -> list[RateRow]:
        """Run what `totals` lacks, saving as it goes; `progress` is told the replicates done.

        The last totals stay saved until `discard`, in case writing the output fails.
        """
        saved_at = time.monotonic()
        steps = advance(self.experiments, totals, executor)
        try:
            for totals in steps:
                progress(totals.replicates)
                if time.monotonic() - saved_at > SAVE_EVERY:
                    self.save(totals)
                    saved_at = time.monotonic()
        finally:
            if totals.blocks:
                self.save(totals)
        return rows_of(self.experiments, totals)
