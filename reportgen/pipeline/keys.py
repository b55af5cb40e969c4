"""Hashes of what a piece of work is made from: its arguments, and the software that does it."""

import hashlib
import platform
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from enum import Enum
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import BaseModel

from reportgen.load.subjects import Deferred
from reportgen.pipeline.digests import file_digest
from reportgen.pipeline.versions import versions
from reportgen.shipped import TEMPLATES

_PACKAGE = Path(__file__).parents[1]
# No statistic can depend on these, since imports go one way.
_ABOVE_ANALYSIS = {"outputs", "writers", "pipeline", "archive", "validate", "api", "cli"}


def fingerprint(value: object) -> str:
    """The same for equal values in any process. A path stands for the content of its file."""
    state = hashlib.sha256()
    for piece in _pieces(value):
        state.update(b"%d:" % len(piece))
        state.update(piece)
    return state.hexdigest()


def software_of(module: str) -> str:
    """The fingerprint of the code, libraries and templates that a module's functions can reach."""
    return _software(statistics_only=module.startswith("reportgen.analysis."))


@cache
def _software(statistics_only: bool) -> str:
    code = {path.relative_to(_PACKAGE).parts: path for path in sorted(_PACKAGE.rglob("*.py"))}
    if statistics_only:
        code = {parts: path for parts, path in code.items() if parts[0] not in _ABOVE_ANALYSIS}
    else:
        code |= {(path.name,): path for path in sorted(TEMPLATES.iterdir())}
    return fingerprint([code, versions(), platform.system(), platform.machine()])


def _pieces(value: object) -> Iterator[bytes]:
    yield type(value).__name__.encode()
    if isinstance(value, bytes):
        yield value
    elif isinstance(value, str):
        yield value.encode(errors="surrogatepass")
        if type(value) is not str:  # styled text
            yield from _pieces(getattr(value, "__dict__", None))
    elif value is None or isinstance(value, int | float | date | Enum | np.generic):
        yield repr(value).encode()
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield f"{value.dtype}{value.shape}".encode()
        yield value.tobytes()
    else:
        members = _members(value)
        yield b"%d" % len(members)
        for member in members:
            yield from _pieces(member)


def _members(value: object) -> list[object]:
    if isinstance(value, list | tuple | BaseModel):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, set | frozenset):
        return [*sorted(map(fingerprint, value))]
    if isinstance(value, Deferred):
        return [value.make()]
    if is_dataclass(value):
        return [getattr(value, each.name) for each in fields(value)]
    if isinstance(value, Path):
        return [file_digest(value)]
    return _array_members(value)


def _array_members(value: object) -> list[object]:
    if isinstance(value, pd.DataFrame):
        return [value.index, *value.items()]
    if isinstance(value, pd.Series):
        return [value.index, value.array]
    if isinstance(value, pd.Categorical):
        return [value.categories, value.codes, value.ordered]
    if isinstance(value, pd.Index | pd.api.extensions.ExtensionArray):
        return [np.asarray(value)]
    if isinstance(value, np.ndarray):
        return [value.tolist()]
    # To pass over it would be to serve a stale result when it changes.
    raise TypeError(f"A {type(value).__name__} has no fingerprint.")
