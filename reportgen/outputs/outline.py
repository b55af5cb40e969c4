"""A document's blocks in reading order, with their labels and anchors."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from reportgen.outputs.document import Block, Document, Figure, Paragraph, Section, Table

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

    @property
    def listed_as(self) -> str:
        """The list of the contents that it is in: `section`, `table`, `figure`, or none."""
        if isinstance(self.block, Paragraph) and self.block.stands_for:
            return self.block.stands_for.kind
        later_part = self._whole and self.label != self.listed_label + "a"
        return self.kind if self.label and not later_part else ""

    @property
    def listed_label(self) -> str:
        """Its label in the contents, where the first part stands for all."""
        return self.label.rstrip(ascii_lowercase) if self._whole else self.label

    @property
    def _whole(self) -> str:
        return self.block.whole if isinstance(self.block, Table | Figure) else ""

    @property
    def title(self) -> str:
        """Its line in the contents."""
        match block := self.block:
            case Section():
                return block.title
            case Table() | Figure():
                return block.whole or block.caption
            case Paragraph() if block.stands_for:
                return block.stands_for.caption
        return ""


def label_of(kind: str, number: str, numbering: str | None) -> str:
    return f"{kind.capitalize()} {f'{numbering}.' if numbering else ''}{number}"


def outline(document: Document) -> list[Item]:
    items = front_items(document)
    for position, section in enumerate(document.sections, 1):
        items += section_items(section, position, document.numbering)
    return items


def front_items(document: Document) -> list[Item]:
    """The blocks of the first page, which count as section 0."""
    return list(_walk(document.front, ("0",), document.numbering, Counter()))


def section_items(section: Section, position: int, numbering: str | None) -> list[Item]:
    """A top section. Tables and figures that have no number count from 1 in it."""
    number = section.number or str(position)
    heading = Item(section, 1, number, section.anchor or f"section-{number}")
    return [heading, *_walk(section.blocks, (number,), numbering, Counter())]


def _walk(
    blocks: Sequence[Block], path: tuple[str, ...], numbering: str | None, seen: Counter[str]
) -> Iterator[Item]:
    depth, sections = len(path) + 1, 0

    def numbered(block: Block, kind: str, number: str) -> Item:
        seen[kind] += 1
        number = number or f"{path[0]}.{seen[kind]}"
        return Item(block, depth, label_of(kind, number, numbering), f"{kind}-{number}")

    for block in blocks:
        if isinstance(block, Section):
            sections += 1
            inside = (*path, str(sections))
            number = ".".join(inside)
            label = number if depth <= NUMBERED_DEPTH else ""
            yield Item(block, depth, label, block.anchor or f"section-{number}")
            yield from _walk(block.blocks, inside, numbering, seen)
        elif isinstance(block, Table | Figure) and block.caption:
            yield numbered(block, type(block).__name__.lower(), block.number)
        elif isinstance(block, Paragraph) and block.stands_for:
            yield numbered(block, block.stands_for.kind, block.stands_for.number)
        else:
            yield Item(block, depth)
