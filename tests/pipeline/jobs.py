"""Jobs that a helper process can import."""

import os
import signal
import time
from pathlib import Path

from reportgen.errors import InputError


def wait_for(sign):
    deadline = time.monotonic() + 120
    while not Path(sign).exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    return {"process": b"%d" % os.getpid()}


def end_as(ending, sign):
    Path(sign).touch()
    if ending == "refusing":
        raise InputError("Not so.")
    if ending == "killed":
        os.kill(os.getpid(), signal.SIGKILL)
    print("a library's advice", flush=True)
    return {"process": b"%d" % os.getpid()}
