"""Jobs: each is done on any free core, and done again only when what it is made from changes."""

import os
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path

from reportgen.analysis.stored import Files
from reportgen.errors import InputError
from reportgen.pipeline.keys import fingerprint, software_of
from reportgen.pipeline.pool import Pool
from reportgen.pipeline.store import Store
from reportgen.simulate.executors import available_cores
from reportgen.study.limits import WORKERS

WORKERS_VARIABLE = "REPORTGEN_WORKERS"


@dataclass(frozen=True)
class Working:
    """How to work, which has no bearing on any output."""

    workers: int | None = None  # by default that of the variable, or one for each core
    progress: bool = False


QUIETLY = Working()


class Job:
    """A call of a module's function, whose files depend on nothing but its arguments.

    The key is the hash of those arguments and of the software. So a job cannot go stale: what it
    is not given, it cannot use. Give it no more than it needs, and it is redone no more often.
    """

    def __init__(self, label: str, function: Callable[..., Files], *arguments: object) -> None:
        self.label = label
        self.module = function.__module__
        self.task = partial(function, *arguments)
        name = f"{self.module}.{function.__qualname__}"
        self.key = fingerprint([software_of(self.module), name, arguments])


class Work:
    def __init__(self, store: Store | None, pool: Pool, progress: bool) -> None:
        self._store = store
        self._pool = pool
        self._progress = progress
        self._used: dict[str, set[str]] = defaultdict(set)

    def run(self, kind: str, jobs: Sequence[Job]) -> list[Files]:
        """The files of each job. `kind` names them in the progress lines and in the store."""
        return self.start(kind, jobs)()

    def start(self, kind: str, jobs: Sequence[Job]) -> Callable[[], list[Files]]:
        """Like `run`, but what it returns waits for the files. Helpers begin at once."""
        self._used[kind] |= {job.key for job in jobs}
        kept = [self.kept(kind, job) for job in jobs]
        due = [job for job, files in zip(jobs, kept, strict=True) if files is None]
        reused = len(jobs) - len(due)
        if reused:
            self.say(f"{kind}: {reused} of {len(jobs)} unchanged")
        finished = count(reused + 1)

        def finish(job: Job, future: Future[Files]) -> None:
            if not future.exception():
                if self._store:
                    self._store.put(kind, job.key, future.result())
                self.say(f"{kind}: {next(finished)} of {len(jobs)} ({job.label})")

        futures = {job: self._pool.submit(job.task) for job in due}
        for job, future in futures.items():
            future.add_done_callback(partial(finish, job))
        self._pool.hire(len(due) - 1, sorted({job.module for job in due}))
        return lambda: [
            self._pool.result(futures[job]) if files is None else files
            for job, files in zip(jobs, kept, strict=True)
        ]

    def kept(self, kind: str, job: Job) -> Files | None:
        """A job's files, if it need not be done."""
        return self._store.get(kind, job.key) if self._store else None

    def expect(self, *modules: str) -> None:
        """Let a helper load these now, for work that is to come."""
        self._pool.hire(1, modules)

    def say(self, line: str) -> None:
        if self._progress:
            sys.stderr.write(f"{line}\n")

    def prune(self) -> None:
        """Of each kind that was run, the store keeps only this run's."""
        for kind, keys in self._used.items():
            if self._store:
                self._store.prune(kind, keys)


@contextmanager
def working(out: Path | None, how: Working = QUIETLY) -> Iterator[Work]:
    """Keeps its work in the build folder `out`; without one, it reuses nothing."""
    pool = Pool(_worker_count(how.workers))
    work = Work(Store(out) if out else None, pool, how.progress)
    try:
        yield work
    finally:
        pool.close()
    work.prune()


def _worker_count(given: int | None) -> int:
    name, value = "workers", str(given)
    if given is None:
        name, value = WORKERS_VARIABLE, os.environ.get(WORKERS_VARIABLE) or str(available_cores())
    if not value.isdecimal() or int(value) < 1:
        raise InputError(f"{name} is {value!r}. Give a whole number of processes, 1 or more.")
    WORKERS.check(int(value), f"{name} is {value}")
    return int(value)
