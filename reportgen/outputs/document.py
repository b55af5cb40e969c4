"""The model of a report, from which its HTML, PDF and Word forms are all made.

Any text here is either a plain `str`, which is printed as it is, or a `text.inline.Text`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Drawing


@dataclass(frozen=True)
class Bar:
    """An interval drawn across a cell. Positions run from 0 at its left to 1 at its right."""

    start: float
    end: float
    point: float | None = None  # the estimate
    open_end: bool = False  # an arrow: the upper limit is not reached
    guides: tuple[float, ...] = ()  # thin upright lines, through every bar of the column


@dataclass(frozen=True)
class Scale:
    """The axis under a column of bars: each tick's position and label."""

    ticks: tuple[tuple[float, str], ...]


@dataclass(frozen=True)
class Cell:
    text: str = ""
    marks: str = ""  # footnote letters
    span: int = 1
    strong: bool = False
    shaded: bool = False
    plot: Bar | Scale | None = None  # in a `plot` column, in place of text


@dataclass(frozen=True)
class Heading:
    """The head of a column. Numbers are aligned on the decimal point; only `left` text wraps.

    A `plot` column takes the width that the others leave.
    """

    text: str = ""
    align: Literal["left", "centre", "number", "plot"] = "number"
    above: str = ""  # shared by neighbouring columns with the same text
    scale: Scale | None = None  # the axis of a `plot` column, in place of text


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
    folded: bool = False  # on screen, closed under its caption until the reader opens it
    number: str = ""  # such as "1.3a"; if empty, it counts on in its top section
    whole: str = ""  # for a part, the caption of all the parts, which have one line in the contents


@dataclass(frozen=True)
class Figure:
    name: str  # of figures/<name>.svg
    caption: str
    notes: Sequence[str] = ()
    alt: str = ""  # what it shows, for a reader who cannot see it
    # Call it inside `figures.style.styled()`.
    draw: "Callable[[], Drawing] | None" = field(default=None, compare=False, repr=False)
    number: str = ""
    whole: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str
    kind: Literal["plain", "lead", "reference", "alert"] = "plain"
    stands_for: "Absent | None" = None


@dataclass(frozen=True)
class Absent:
    """A table or figure with nothing to show, whose number a paragraph keeps."""

    kind: Literal["table", "figure"]
    number: str
    caption: str


@dataclass(frozen=True)
class Formula:
    latex: str


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence["Block"]
    new_page: bool = False
    anchor: str = ""  # for links to it
    number: str = ""  # of a top section; if empty, its position
    run_in: bool = False  # where the format allows, its title opens its first paragraph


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
    front: Sequence[Block] = ()  # on the first page, between the title block and the contents


def heading_row(text: str, marks: str = "") -> Row:
    return Row([Cell(text, marks)], "heading")
