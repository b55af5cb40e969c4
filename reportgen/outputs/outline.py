"""Number a document's sections, tables and figures."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.outputs.document import Block, Document, Figure, Section, Table

# Deeper sections have neither a number nor a line in the contents.
NUMBERED_DEPTH = 2


@dataclass(frozen=True)
class Item:
    """A block in reading order."""

    block: Block
    depth: int  # 1 for a top section, and one more than its section's for anything in it
    label: str = ""  # such as "1.2" or "Table 14.2.1.3"
    anchor: str = ""

    @property
    def kind(self) -> str:
        return type(self.block).__name__.lower()


def outline(document: Document) -> list[Item]:
    """Tables and figures count from 1 in each top section."""
    items = []
    for number, section in enumerate(document.sections, 1):
        prefix = f"{document.numbering}.{number}" if document.numbering else str(number)
        items.append(Item(section, 1, str(number), section.anchor or f"section-{number}"))
        items += _walk(section.blocks, (number,), prefix, Counter())
    return items


def _walk(
    blocks: Sequence[Block], path: tuple[int, ...], prefix: str, seen: Counter[str]
) -> Iterator[Item]:
    depth, sections = len(path) + 1, 0
    for block in blocks:
        if isinstance(block, Section):
            sections += 1
            number = ".".join(map(str, (*path, sections)))
            label = number if depth <= NUMBERED_DEPTH else ""
            yield Item(block, depth, label, block.anchor or f"section-{number}")
            yield from _walk(block.blocks, (*path, sections), prefix, seen)
        elif isinstance(block, Table | Figure) and block.caption:
            kind = type(block).__name__
            seen[kind] += 1
            anchor = f"{kind.lower()}-{path[0]}.{seen[kind]}"
            yield Item(block, depth, f"{kind} {prefix}.{seen[kind]}", anchor)
        else:
            yield Item(block, depth)
