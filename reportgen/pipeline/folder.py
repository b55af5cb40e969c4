"""Write sets of files into an output folder without losing anything that is there."""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from reportgen.analysis.stored import Files
from reportgen.errors import InputError
from reportgen.pipeline.digests import Digests, digests, file_digest
from reportgen.pipeline.ledger import LEDGER, WrittenSet, ledger_bytes, read_ledger
from reportgen.pipeline.swap import BOOKS, recover, swap


@dataclass(frozen=True)
class FileSet:
    """Takes the place of the earlier set of its name. Its last file is the last to appear."""

    files: Files
    basis: str = ""


def publish(out: Path, files: Files) -> None:
    """Write a report with its files, as the set named after the last of them."""
    with locked(out) as folder:
        folder.write({Path(list(files)[-1]).stem: FileSet(files)})


def check_out(out: Path) -> None:
    """Before any long work."""
    nearest = next(each for each in (out, *out.absolute().parents) if each.exists())
    if not nearest.is_dir():
        raise InputError(f"--out {out}: {nearest} is a file. Give a folder.")


@contextmanager
def locked(out: Path) -> Iterator["Folder"]:
    """The folder, for this process alone. The system frees the lock of a process that dies."""
    check_out(out)
    (out / BOOKS).mkdir(parents=True, exist_ok=True)
    lock = FileLock(out / BOOKS / "lock")
    try:
        lock.acquire(timeout=1)
    except Timeout:
        print(f"reportgen: waiting for another run that is using {out}.", file=sys.stderr)
        lock.acquire()
    try:
        recover(out)
        yield Folder(out)
    finally:
        lock.release()


class Folder:
    def __init__(self, out: Path) -> None:
        self.out = out
        self.ledger = read_ledger(out)

    def read(self, name: str, basis: str) -> Files | None:
        """A set, if it is whole, as it was written, and made from this basis."""
        entry = self.ledger.get(name)
        if not entry or entry.basis != basis:
            return None
        paths = {each: self.out / each for each in entry.files}
        files = {each: path.read_bytes() for each, path in paths.items() if path.is_file()}
        return files if digests(files) == entry.files else None

    def write(self, sets: Mapping[str, FileSet]) -> None:
        files = {name: content for each in sets.values() for name, content in each.files.items()}
        entries = {name: WrittenSet(each.basis, digests(each.files)) for name, each in sets.items()}
        new = {name: known for each in entries.values() for name, known in each.files.items()}
        present = {name: self._found(name) for name in files}
        self._protect(new, present)
        earlier = [self.ledger[name].files for name in sets if name in self.ledger]
        stale = [
            name
            for listed in earlier
            for name, known in listed.items()
            if name not in files and self._found(name) == known
        ]
        # What is already right is only touched, for make. A set's last file marks its end.
        last = {name for each in sets.values() for name in list(each.files)[-1:]}
        changed = {n: content for n, content in files.items() if n in last or present[n] != new[n]}
        ledger = self.ledger | entries
        swap(self.out, {LEDGER: ledger_bytes(ledger), **changed}, stale)
        for name in files.keys() - changed.keys():
            os.utime(self.out / name)
        self.ledger = ledger

    def _found(self, name: str) -> str | None:
        path = self.out / name
        return None if path.is_symlink() else file_digest(path)

    def _protect(self, new: Digests, present: Mapping[str, str | None]) -> None:
        """Refuse to replace someone else's file, and keep a copy of ours that someone edited."""
        ours = {name: known for each in self.ledger.values() for name, known in each.files.items()}
        foreign, edited = set(), {}
        for name, found in present.items():
            folders = (self.out / each for each in Path(name).parents)
            foreign |= {each for each in folders if os.path.lexists(each) and not each.is_dir()}
            if not os.path.lexists(self.out / name):
                continue
            if found and found in (ours.get(name), new[name]):
                continue
            if found and name in ours:
                edited[name] = found
            else:
                foreign.add(self.out / name)
        if foreign:
            raise InputError(
                "Nothing was written, so as not to replace what reportgen did not write: "
                f"{', '.join(map(str, sorted(foreign)))}. Move that, or choose another --out."
            )
        for name, found in edited.items():
            self._set_aside(name, found)

    def _set_aside(self, name: str, found: str) -> None:
        copy = self.out / BOOKS / "edited" / found[:12] / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(self.out / name, copy)
        print(f"reportgen: {self.out / name} was edited; it is kept as {copy}.", file=sys.stderr)
