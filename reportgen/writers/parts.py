"""A report's HTML in parts, so that each can be made, kept and laid out by itself."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Any, Self, TypeVar

from markupsafe import Markup

T = TypeVar("T")

# Stands where the sections go. No user's text can pass for it, since its < would be escaped.
SECTIONS = Markup("<!-- sections -->")
_CONTENTS = re.compile(r"<!-- contents -->(.*)<!-- end of contents -->", re.S)


@dataclass(frozen=True)
class ContentsLine:
    """A line of the contents."""

    kind: str  # section, table or figure
    label: str
    anchor: str
    depth: int
    title: Markup


@dataclass(frozen=True)
class Part:
    """A top section."""

    html: str
    entries: Sequence[ContentsLine]
    new_page: bool

    def files(self) -> dict[str, bytes]:
        about = [[astuple(entry) for entry in self.entries], self.new_page]
        return {"html": self.html.encode(), "about": json.dumps(about).encode()}

    @classmethod
    def read(cls, files: dict[str, bytes]) -> Self:
        lines, new_page = json.loads(files["about"])
        entries = [ContentsLine(*line[:4], title=Markup(line[4])) for line in lines]  # type: ignore[misc]
        return cls(files["html"].decode(), entries, new_page)


def with_sections(frame: str, sections: str) -> str:
    return frame.replace(SECTIONS, sections)


def contents_apart(frame: str) -> tuple[str, str]:
    """The frame without the contents that have pages of their own, and they."""
    found = _CONTENTS.search(frame)
    return _CONTENTS.sub("", frame), found[1] if found else ""


def html_of(parts: Sequence[Part]) -> str:
    return "".join(part.html for part in parts)


def page_runs(parts: Sequence[Part]) -> list[list[Part]]:
    """Each run starts on a new page, so its layout owes nothing to what is before it."""
    runs: list[list[Part]] = []
    for part in parts:
        if part.new_page or not runs:
            runs.append([])
        runs[-1].append(part)
    return runs


class Lazy(Sequence[T]):
    """A list that is costly to make, and that most templates never look at."""

    def __init__(self, make: Callable[[], Sequence[T]]) -> None:
        self._make = make

    @cached_property
    def _members(self) -> Sequence[T]:
        return self._make()

    def __getitem__(self, index: Any) -> Any:
        return self._members[index]

    def __iter__(self) -> Iterator[T]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)
