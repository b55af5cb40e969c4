"""Finished work, kept in a build folder under the hash of what it was made from.

An entry is a checksum, a line of JSON with the names and sizes of its files, and their bytes.
Nothing in it is ever run, and one that is damaged counts as absent.
"""

import hashlib
import json
import uuid
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from reportgen.analysis.stored import Files
from reportgen.pipeline.swap import BOOKS

STORE = f"{BOOKS}/store"


class Store:
    """Needs no lock: entries appear whole, and one that another run removes is made again."""

    def __init__(self, out: Path) -> None:
        self._folder = out / STORE

    def get(self, kind: str, key: str) -> Files | None:
        try:
            with (self._folder / kind / key).open("rb") as entry:
                checksum, index = entry.readline(), entry.readline()
                sizes = json.loads(index)
                if sum(sizes.values()) > Path(entry.name).stat().st_size:
                    return None
                files = {name: entry.read(size) for name, size in sizes.items()}
        except (OSError, ValueError, TypeError, AttributeError):
            return None
        return files if checksum == _checksum(key, index, files) else None

    def put(self, kind: str, key: str, files: Files) -> None:
        """A store that cannot be written costs only time, so that is no error."""
        index = json.dumps({name: len(content) for name, content in files.items()}).encode() + b"\n"
        draft = self._folder / kind / f"{uuid.uuid4().hex}.partial"
        try:
            draft.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as entry:
                entry.writelines([_checksum(key, index, files), index, *files.values()])
            draft.replace(draft.with_name(key))
        except OSError:
            with suppress(OSError):
                draft.unlink()

    def prune(self, kind: str, kept: Collection[str]) -> None:
        folder = self._folder / kind
        if any(each.is_symlink() for each in (folder, self._folder)):
            return  # What it leads to may be anyone's.
        for path in folder.glob("*"):
            if path.name not in kept:
                with suppress(OSError):
                    path.unlink()


def _checksum(key: str, index: bytes, files: Files) -> bytes:
    """With the key, so that an entry under another's name is damaged too."""
    state = hashlib.sha256(key.encode() + index)
    for content in files.values():
        state.update(content)
    return state.hexdigest().encode() + b"\n"
