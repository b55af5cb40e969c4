"""Run tasks in this process and in helper processes, whichever is free.

`multiprocessing` would import the caller's script again in each helper, and so rerun a script that
calls `reportgen.build` without a guard. These helpers import reportgen alone.
"""

import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import IO, Any

from reportgen.errors import InputError
from reportgen.simulate.executors import THREAD_LIMITS

Task = Callable[[], Any]

# A helper takes a second or two to start, which work that ends sooner than this cannot repay.
_PATIENCE_SECONDS = 0.3
# Ctrl-C is left to the parent, which ends its helpers.
_HELPER = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "from reportgen.pipeline.pool import serve; serve()"
)


class Pool:
    """`workers` counts this process. It works while it waits for a result."""

    def __init__(self, workers: int) -> None:
        self._most_helpers = workers - 1
        self._waiting: queue.SimpleQueue[tuple[Task, Future[Any]] | None] = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._processes: list[subprocess.Popen[bytes]] = []
        self._closed = threading.Event()
        self._starting = threading.Lock()
        self._environment = _helper_environment()  # now, since a task may change it for a while

    def hire(self, helpers: int, modules: Sequence[str]) -> None:
        """Have this many helpers, if allowed. New ones take no task until `modules` are loaded."""
        while len(self._threads) < min(helpers, self._most_helpers):
            self._threads.append(threading.Thread(target=self._drive, args=[modules], daemon=True))
            self._threads[-1].start()

    def submit(self, task: Task) -> Future[Any]:
        future: Future[Any] = Future()
        self._waiting.put((task, future))
        return future

    def result(self, future: Future[Any]) -> Any:
        with suppress(queue.Empty):
            while not future.done() and (waiting := self._waiting.get_nowait()):
                _settle(*waiting)
        return future.result()

    def close(self) -> None:
        with self._starting:
            self._closed.set()
        for process in self._processes:
            process.kill()
        for _ in self._threads:
            self._waiting.put(None)
        for thread in self._threads:
            thread.join()

    def _drive(self, modules: Sequence[str]) -> None:
        """Feed one helper. If it cannot start, the others do its share."""
        self._closed.wait(_PATIENCE_SECONDS)
        with suppress(OSError, EOFError):
            with self._starting:
                if self._closed.is_set():
                    return
                process = _start_helper(modules, self._environment)
                self._processes.append(process)
            with process:
                assert process.stdout
                pickle.load(process.stdout)
                while process.poll() is None and (waiting := self._waiting.get()):
                    task, future = waiting
                    _settle(partial(_ask, process, task), future)


def _settle(task: Task, future: Future[Any]) -> None:
    try:
        future.set_result(task())
    except Exception as error:
        future.set_exception(error)


def _helper_environment() -> dict[str, str]:
    # Helpers already fill the cores; their BLAS must not as well.
    environment = dict.fromkeys(THREAD_LIMITS, "1") | dict(os.environ)
    return environment | {"PYTHONPATH": os.pathsep.join(str(each) or "." for each in sys.path)}


def _start_helper(modules: Sequence[str], environment: dict[str, str]) -> subprocess.Popen[bytes]:
    command = [sys.executable or "python3", "-P", "-c", _HELPER, *modules]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


def _ask(process: subprocess.Popen[bytes], task: Task) -> Any:
    assert process.stdin and process.stdout
    try:
        _send(pickle.dumps(task), process.stdin)
        result, error = pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        raise InputError(
            "A worker process was killed, perhaps for want of memory. Run the command again, "
            "with fewer --workers if need be; what was finished is kept."
        ) from None
    if error:
        raise error
    return result


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve() -> None:
    """A helper's life: tasks from standard input, until its parent closes that or dies."""
    gc.set_threshold(200_000, 50, 100)  # as the command does, and for its reason
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A library that prints must not garble the answers.
    for module in sys.argv[1:]:
        import_module(module)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[tasks], daemon=True).start()
    with suppress(BrokenPipeError):
        _send("ready", answers)
        while True:
            _send(_outcome(tasks.get()), answers)
    os._exit(0)


def _listen(tasks: queue.SimpleQueue[bytes]) -> None:
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _outcome(task: bytes) -> tuple[Any, Exception | None]:
    try:
        return pickle.loads(task)(), None
    except (InputError, OSError, MemoryError) as error:
        return None, error
    except Exception:  # Not every exception survives the journey; its account does.
        return None, RuntimeError(f"In a worker process:\n{traceback.format_exc()}")
