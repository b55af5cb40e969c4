"""The model of a report, from which its HTML, PDF and Word forms are all made.

Any text here is either a plain `str`, which is printed as it is, or a `text.inline.Text`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Cell:
    text: str = ""
    marks: str = ""  # footnote letters
    span: int = 1
    strong: bool = False
    shaded: bool = False


@dataclass(frozen=True)
class Heading:
    """The head of a column. Numbers are aligned on the decimal point; only `left` text wraps."""

    text: str = ""
    align: Literal["left", "centre", "number"] = "number"
    above: str = ""  # shared by neighbouring columns with the same text


@dataclass(frozen=True)
class Row:
    """A `heading` row has one cell, across the table; a `gap` row stands for rows left out."""

    cells: Sequence[Cell | str] = ()
    kind: Literal["plain", "heading", "gap", "shaded", "total", "alert"] = "plain"
    indent: bool = False


@dataclass(frozen=True)
class Table:
    """Turned to landscape if it is too wide for the page. Without a caption it has no number."""

    caption: str
    headings: Sequence[Heading]
    rows: Sequence[Row]
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Figure:
    name: str  # of figures/<name>.svg
    caption: str
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Paragraph:
    text: str
    kind: Literal["plain", "lead", "reference", "alert"] = "plain"


@dataclass(frozen=True)
class Formula:
    latex: str


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence["Block"]
    new_page: bool = False
    anchor: str = ""  # for links to it


Block = Section | Table | Figure | Paragraph | Formula


@dataclass(frozen=True)
class Document:
    kind: str  # such as "Statistical appendix"
    title: str
    identifier: str  # on every page
    sections: Sequence[Section]
    facts: Sequence[tuple[str, str]] = ()  # the title block
    status: str = ""
    paper: Literal["letter", "a4"] = "letter"
    numbering: str | None = None  # the prefix of table and figure numbers
    figures: dict[str, bytes] = field(default_factory=dict)  # SVG by name


def heading_row(text: str, marks: str = "") -> Row:
    return Row([Cell(text, marks)], "heading")
