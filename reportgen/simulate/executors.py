"""Where blocks run: in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from typing import Protocol

from reportgen.errors import InputError, how_to_install
from reportgen.simulate.blocks import Executor, ReplicateBlock, in_this_process, run_block
from reportgen.simulate.checkpoint import code_digest
from reportgen.stats.arrays import Floats

# Blocks handed out ahead of each worker: enough to keep it busy, and a bound on memory.
AHEAD = 8
CONNECT_SECONDS = 10
THREAD_LIMITS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


class PendingSums(Protocol):
    def result(self) -> Floats: ...


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    if workers == 1:
        yield in_this_process
        return
    # Spawned, since a fork would copy the locks of the progress bar's thread.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
    try:
        with _one_thread_each():
            yield partial(_in_order, lambda block: pool.submit(run_block, block), lambda: workers)
    except BrokenProcessPool as error:
        raise InputError(
            "A worker process was killed, perhaps for want of memory. Run the command again, "
            "with fewer --workers if need be, and it will resume."
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_cluster(address: str, say: Callable[[str], object] = print) -> Iterator[Executor]:
    """The scheduler runs a lost worker's blocks again elsewhere, with the same result."""
    try:
        from distributed import Client, KilledWorker
        from distributed.client import ClosedClientError
        from distributed.comm.core import CommClosedError
    except ImportError as error:
        raise InputError(f"--scheduler needs Dask. {how_to_install('distributed')}") from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r} ({error}). Give the address that "
            "`dask scheduler` printed, such as tcp://127.0.0.1:8786."
        ) from error

    def threads() -> int:
        return max(sum(client.nthreads().values()), 1)  # type: ignore[no-untyped-call]

    submit = partial(client.submit, _run_with_same_code, code_digest(), pure=False)
    with client:
        if not client.nthreads():  # type: ignore[no-untyped-call]
            say(f"The scheduler has no worker yet. Waiting for one: dask worker {address}")
        try:
            yield partial(_in_order, submit, threads)
        except (KilledWorker, CancelledError, ClosedClientError, CommClosedError) as error:
            raise InputError(
                f"The cluster at {address!r} could not finish a block ({error}). Check that the "
                "scheduler runs, and that it and every worker have this version of reportgen; "
                "then run the command again, and it will resume."
            ) from error


def _in_order(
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


def _run_with_same_code(digest: str, block: ReplicateBlock) -> Floats:
    if digest != code_digest():
        raise InputError(
            "A Dask worker has another version of reportgen, NumPy or SciPy, and could give other "
            "numbers. Install the same versions on every worker."
        )
    return run_block(block)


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
