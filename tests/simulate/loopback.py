"""A Dask scheduler or worker that can reach nothing but 127.0.0.1.

`python -m tests.simulate.loopback LOG [SCHEDULER]` prints its address once it is ready. With
WITHOUT_REPORTGEN in its environment, it cannot import reportgen.
"""

import asyncio
import os
import sys
from contextlib import contextmanager
from pathlib import Path

HOST = "127.0.0.1"
LOOK_UPS = ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr")
CONTACTS = ("socket.bind", "socket.connect", "socket.sendto", "socket.sendmsg")


@contextmanager
def only_loopback(log):
    """Stop any look-up or contact of another address before it happens, and write it in `log`."""
    active = True

    def guard(event, arguments):
        if not active or event not in (*LOOK_UPS, *CONTACTS):
            return
        host = arguments[0] if event in LOOK_UPS else (arguments[1] or [HOST])[0]
        if host != HOST:
            with log.open("a") as file:
                print(event, host, file=file)
            raise PermissionError(f"{event} {host}")

    sys.addaudithook(guard)
    try:
        yield
    finally:
        active = False  # an audit hook cannot be removed


async def serve(log, scheduler):
    import dask
    from distributed import Scheduler, Worker

    shared = {"host": HOST, "port": 0, "dashboard": False, "dashboard_address": f"{HOST}:0"}
    if scheduler:
        node = Worker(scheduler, nthreads=1, local_directory=log.parent, **shared)
    else:
        # Otherwise it may try for 30 seconds to fetch a result from the stopped worker.
        dask.config.set({"distributed.comm.timeouts.connect": "4s"})
        node = Scheduler(**shared)
    async with node:
        print(node.address, flush=True)
        await node.finished()


if __name__ == "__main__":
    if "WITHOUT_REPORTGEN" in os.environ:
        sys.modules["reportgen"] = None
    log = Path(sys.argv[1])
    with only_loopback(log):
        asyncio.run(serve(log, sys.argv[2] if len(sys.argv) > 2 else None))
