"""How results are shared out among figures and tables when one cannot hold them all."""

import math
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


def chunks(items: Sequence[T], at_most: int) -> list[tuple[T, ...]]:
    """As few runs as will do, of even length: five items, at most four, give three and two."""
    if not items:
        return []
    size = math.ceil(len(items) / math.ceil(len(items) / at_most))
    return [tuple(items[start : start + size]) for start in range(0, len(items), size)]


def named_chunks(name: str, groups: Sequence[str], at_most: int = 6) -> dict[str, tuple[str, ...]]:
    """The groups of each figure of a kind, by the figure's name."""
    parts = chunks(groups, at_most)
    if len(parts) == 1:
        return {name: parts[0]}
    return {f"{name}-{number}": part for number, part in enumerate(parts, 1)}


def named_parts(name: str, parts: Sequence[T]) -> dict[str, T]:
    if len(parts) == 1:
        return {name: parts[0]}
    return {f"{name}-part-{number}": part for number, part in enumerate(parts, 1)}


def part_of(parts: Sequence[object], part: object) -> str:
    """The end of a caption, where the groups take several tables or figures."""
    return f" (part {parts.index(part) + 1} of {len(parts)})" if len(parts) > 1 else ""
