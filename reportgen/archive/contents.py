"""Read a ZIP file or a folder alike. Nothing is unpacked, so a member's name is only a name."""

import os
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from reportgen.archive import bag
from reportgen.errors import InputError
from reportgen.pipeline.digests import digest, stream_digest
from reportgen.pipeline.manifest import MANIFEST
from reportgen.pipeline.swap import BOOKS

MAX_UNPACKED = 16 * 2**30
MAX_LIST = 64 * 2**20  # of a manifest, which is parsed before anything vouches for it

# What make and the product keep in a build folder beside the outputs.
_NOT_OUTPUT = re.compile(
    rf"({re.escape(BOOKS)}|\.make|crosscheck)/.*|\.[^/]+\.d|{re.escape(bag.ARCHIVE)}"
)

Opener = Callable[[], IO[bytes]]


class Contents:
    """The files of a bag or of a build folder, by their names within it."""

    def __init__(self, path: Path, files: list[tuple[str, Opener]], is_bag: bool) -> None:
        self.path, self.is_bag = path, is_bag
        self.outputs = bag.OUTPUTS if is_bag else ""  # what precedes the name of an output
        self._openers = dict(files)
        self.names = set(self._openers)
        # Unpacking would keep one of two members of a name, and which one depends on the tool.
        self._repeated = {name for name, n in Counter(name for name, _ in files).items() if n > 1}

    def digest(self, name: str) -> str | None:
        """None for a file that cannot be read."""
        if name in self._repeated:
            return None
        try:
            with self._openers[name]() as file:
                return stream_digest(file)
        except PermissionError:
            raise
        except Exception:  # each decompressor has errors of its own
            return None

    def read_list(self, name: str) -> bytes:
        """Empty if the file is missing or cannot be read."""
        if name not in self.names or self.digest(name) is None:
            return b""
        with self._openers[name]() as file:
            return file.read(MAX_LIST)

    def read(self, name: str, known: str | None = None) -> bytes:
        """A file that must be there, and have this hash if one is given."""
        if name in self.names and self.digest(name):
            with self._openers[name]() as file:
                content = file.read()
            if known in (None, digest(content)):
                return content
        raise InputError(f"{name} in {self.path} is missing or damaged. Check it with `verify`.")


@contextmanager
def opened(path: Path) -> Iterator[Contents]:
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder.")
    if path.is_dir() or path.name == MANIFEST:
        yield _folder(path if path.is_dir() else path.parent)
        return
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(
            f"{path} is not a ZIP file, or is cut short. Name an archive or a build folder."
        ) from error
    with archive:
        yield _zip(path, archive)


def _zip(path: Path, archive: zipfile.ZipFile) -> Contents:
    members = [each for each in archive.infolist() if not each.filename.endswith("/")]
    if sum(each.file_size for each in members) > MAX_UNPACKED:
        raise InputError(f"{path} unpacks to over {MAX_UNPACKED >> 30} GiB, which is the limit.")
    mark = re.compile(rf"([^/]+/)?({bag.DECLARATION}|{bag.PAYLOAD_LIST}|{bag.OUTPUTS}{MANIFEST})")
    roots = [found[1] or "" for each in members if (found := mark.fullmatch(each.filename))]
    if not roots:
        raise InputError(f"{path} is not an archive made by reportgen: it has no bagit.txt.")

    def within(name: str) -> str:
        return name.removeprefix(roots[0]) if name.startswith(roots[0]) else f"(outside) {name}"

    files: list[tuple[str, Opener]]
    files = [(within(each.filename), partial(archive.open, each)) for each in members]
    return Contents(path, files, is_bag=True)


def _folder(path: Path) -> Contents:
    if (path / bag.ROOT / bag.DECLARATION).exists() and not (path / MANIFEST).exists():
        path /= bag.ROOT  # the folder into which the archive was unpacked
    is_bag = any((path / name).exists() for name in (bag.DECLARATION, bag.OUTPUTS + MANIFEST))
    if not (is_bag or (path / MANIFEST).exists() or (path / "results.csv").exists()):
        raise InputError(f"{path} is neither a build folder nor an unpacked archive. Name one.")
    files: list[tuple[str, Opener]] = []
    for folder, folders, names in os.walk(path):
        links = [name for name in folders if Path(folder, name).is_symlink()]
        for each in (Path(folder, name) for name in [*names, *links]):
            name = each.relative_to(path).as_posix()
            if is_bag or not _NOT_OUTPUT.fullmatch(name):
                files.append((name, partial(_regular_file, each)))
    return Contents(path, files, is_bag)


def _regular_file(path: Path) -> IO[bytes]:
    if not path.is_file():  # a pipe would never end
        raise FileNotFoundError(path)
    return path.open("rb")
