"""What every reader is given, and the steps that readers share."""

import importlib
import io
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import IO

from reportgen.errors import InputError, how_to_install
from reportgen.load.limits import check_size
from reportgen.load.table import header_key
from reportgen.load.words import fold, offer, quoted, some
from reportgen.study.data import Data
from reportgen.study.naming import setting

COMPRESSORS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
ZLIB_STARTS = (b"\x78\x01", b"\x78\x5e", b"\x78\x9c", b"\x78\xda")
CHUNK = 2**22


@dataclass(frozen=True)
class Request:
    """A file to read, and what the study says about it."""

    path: Path
    data: Data
    wanted: tuple[str, ...] = ()  # names of columns that it should have
    usual_sheet: str = "adtte"
    is_adsl: bool = False  # whose layout no setting describes

    def hits(self, names: Sequence[str]) -> int:
        """How many of the wanted columns are among `names`."""
        return len(set(map(header_key, self.wanted)) & set(map(header_key, names)))

    def choose(self, names: Sequence[str], columns: Callable[[str], list[str]], what: str) -> str:
        """One sheet or data set: the one asked for, or the only one that could be meant."""
        if sheet := self.data.sheet:
            found = [name for name in names if name == sheet]
            if found := found or [name for name in names if fold(name) == fold(sheet)]:
                return found[0]
            choices = offer(sheet, names, f"{what}s")
            raise InputError(f"{self.path} has no {what} {quoted(sheet)} with data.{choices}")
        if not names:
            raise InputError(f"{self.path} holds no {what} with data.")
        if len(names) == 1:
            return names[0]
        hits = {name: self.hits(columns(name)) for name in names}
        best = [name for name in names if hits[name] == max(hits.values())]
        best = [name for name in best if fold(name) == self.usual_sheet] or best
        if len(best) > 1:
            raise InputError(
                f"{self.path} has several {what}s: {some(map(quoted, best), 20)}. "
                f"Choose one, as with {setting('sheet', best[0])}."
            )
        return best[0]


@contextmanager
def readable_as(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever a format's library raises on a damaged file into one plain message."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in a Rust library is not an Exception
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(
            f"{path} cannot be read as {kind}; it may be cut short or damaged ({reason}). "
            "Copy or export it again."
        ) from error


def optional_reader(module: str, path: Path) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise InputError(
            f"Reading {path} needs the package {package}. {how_to_install(package)}"
        ) from error


def decompressed(raw: bytes, path: Path) -> bytes:
    """The content of a gzip, bzip2, xz or zlib file; any other file as it is."""
    if not raw.startswith(tuple(COMPRESSORS)) and not _is_zlib(raw):
        return raw
    with readable_as(path, "a compressed file"):
        size = 0
        for chunk in _chunks(raw):  # measured first, so that a refusal costs no memory
            size += len(chunk)
            check_size(size, path)
        return b"".join(_chunks(raw))


def _is_zlib(raw: bytes) -> bool:
    try:
        return raw.startswith(ZLIB_STARTS) and bool(zlib.decompressobj().decompress(raw[:999], 1))
    except zlib.error:
        return False


def _chunks(raw: bytes) -> Iterator[bytes]:
    for start, module in COMPRESSORS.items():
        if raw.startswith(start):
            stream: IO[bytes] = importlib.import_module(module).open(io.BytesIO(raw))
            yield from iter(lambda: stream.read(CHUNK), b"")  # noqa: B023
            return
    inflater = zlib.decompressobj()
    while not inflater.eof:
        chunk = inflater.decompress(raw, CHUNK)
        raw = inflater.unconsumed_tail
        if not (chunk or raw or inflater.eof):
            raise EOFError("the compressed data end early")
        yield chunk
