"""Run blocks in local processes, and take their sums back in order."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from typing import Protocol

from reportgen.errors import InputError
from reportgen.simulate.blocks import Executor, ReplicateBlock, in_this_process, run_block
from reportgen.stats.arrays import Floats

# Blocks handed out ahead of each worker: enough to keep it busy, and a bound on memory.
AHEAD = 8
WINDOWS_WORKERS = 61  # the most processes that Python can wait for there
THREAD_LIMITS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


class PendingSums(Protocol):
    def result(self) -> Floats: ...


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    if sys.platform == "win32":
        workers = min(workers, WINDOWS_WORKERS)
    if workers == 1:
        yield in_this_process
        return
    # Spawned, since a fork would copy the locks of the progress bar's thread.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
    try:
        with _one_thread_each():
            yield partial(in_order, lambda block: pool.submit(run_block, block), lambda: workers)
    except BrokenProcessPool as error:
        raise InputError(
            "A worker process was killed, perhaps for want of memory. Run the command again, "
            "with fewer --workers if need be, and it will resume."
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def in_order(
    submit: Callable[[ReplicateBlock], PendingSums],
    workers: Callable[[], int],
    blocks: Iterable[ReplicateBlock],
) -> Iterator[tuple[ReplicateBlock, Floats]]:
    waiting: deque[tuple[ReplicateBlock, PendingSums]] = deque()
    ahead = 0
    for number, block in enumerate(blocks):
        if number % 64 == 0:  # a cluster may grow or shrink
            ahead = AHEAD * workers()
        waiting.append((block, submit(block)))
        while len(waiting) >= ahead:
            done, pending = waiting.popleft()
            yield done, pending.result()
    for done, pending in waiting:
        yield done, pending.result()


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, which saves its progress, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Workers already fill the cores; their BLAS, which reads these on import, must not as well."""
    unset = [name for name in THREAD_LIMITS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]
