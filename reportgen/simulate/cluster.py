"""Run blocks on a Dask cluster."""

import pickle
import pkgutil
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from reportgen.errors import InputError, how_to_install
from reportgen.simulate.blocks import Executor, ReplicateBlock, run_block
from reportgen.simulate.checkpoint import code_digest
from reportgen.simulate.executors import PendingSums, in_order
from reportgen.stats.arrays import Floats
from reportgen.version import __version__

CONNECT_SECONDS = 10
_CURE = (
    f"Install reportgen {__version__} for the scheduler and every worker, and start them again; "
    "then repeat the command, and it will resume."
)


@contextmanager
def dask_cluster(address: str, say: Callable[[str], object] = print) -> Iterator[Executor]:
    """The scheduler runs a lost worker's blocks again elsewhere, with the same result."""
    client = _connect(address)
    from distributed import KilledWorker
    from distributed.client import ClosedClientError
    from distributed.comm.core import CommClosedError

    def submit(block: ReplicateBlock) -> PendingSums:
        call = _BlockCall(code_digest(), pickle.dumps(block))
        pending: PendingSums = client.submit(pickle.loads, pickle.dumps(call), pure=False)
        return pending

    with client:
        _check_scheduler(client, address)
        if not client.nthreads():
            say(f"The scheduler has no worker yet. Waiting for one: dask worker {address}")
        try:
            yield partial(in_order, submit, lambda: max(sum(client.nthreads().values()), 1))
        except ImportError as error:
            raise InputError(
                f"A Dask worker of {address!r} cannot import reportgen {__version__} "
                f"({error}). {_CURE}"
            ) from error
        except (KilledWorker, CancelledError, ClosedClientError, CommClosedError) as error:
            raise InputError(
                f"The cluster at {address!r} could not finish a block ({error}). Check that the "
                "scheduler runs, and that it and every worker have this version of reportgen; "
                "then run the command again, and it will resume."
            ) from error


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(f"--scheduler needs Dask. {how_to_install('distributed')}") from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r} ({error}). Give the address that "
            "`dask scheduler` printed, such as tcp://127.0.0.1:8786."
        ) from error


def _check_scheduler(client: Any, address: str) -> None:
    """Dask asks for the same software on the scheduler, which may unpack a worker's error."""
    try:
        client.run_on_scheduler(pkgutil.resolve_name, "reportgen.version:__version__")
    except ImportError as error:
        raise InputError(
            f"The Dask scheduler at {address!r} cannot import reportgen ({error}). {_CURE}"
        ) from error


@dataclass(frozen=True)
class _BlockCall:
    """Unpickling this runs the block.

    A worker that cannot unpickle a task drops it without a word, and the client waits for ever.
    So the task is Python's own `pickle.loads`, and a missing reportgen is its ordinary error.
    """

    digest: str
    block: bytes

    def __reduce__(self) -> tuple[Callable[[str, bytes], Floats], tuple[str, bytes]]:
        return _run_with_same_code, (self.digest, self.block)


def _run_with_same_code(digest: str, block: bytes) -> Floats:
    if digest != code_digest():
        raise InputError(
            "A Dask worker has another version of reportgen, NumPy or SciPy, and could give other "
            "numbers. Install the same versions on every worker."
        )
    return run_block(pickle.loads(block))
