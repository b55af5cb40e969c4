"""The page style, which the stylesheets, Word, RTF and the layout of tables all read.

Lengths are in points. The sizes and margins are those that a submission PDF may have.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

CENTIMETRE = 72 / 2.54

Paper = Literal["letter", "a4"]
PAPERS: dict[Paper, tuple[float, float]] = {"letter": (612.0, 792.0), "a4": (595.28, 841.89)}


@dataclass(frozen=True)
class Type:
    size: float
    line: float  # from one baseline to the next


@dataclass(frozen=True)
class Margins:
    top: float
    right: float
    bottom: float
    left: float

    @property
    def css(self) -> str:
        return " ".join(f"{side:.2f}pt" for side in (self.top, self.right, self.bottom, self.left))


def _centimetres(*sides: float) -> Margins:
    return Margins(*(CENTIMETRE * side for side in sides))


class Style(NamedTuple):
    """Templates know it as `style`."""

    # The binding edge is the left in portrait and the top in landscape.
    portrait: Margins = _centimetres(1.95, 1.5, 1.9, 2.55)
    landscape: Margins = _centimetres(3.5, 2, 2.1, 2)
    running_gap: float = 0.45 * CENTIMETRE  # between the text and the running head or foot

    heading: Type = Type(12, 14.6)
    subheading: Type = Type(11, 13.4)
    text: Type = Type(10, 12.2)
    title: Type = Type(11, 13.5)
    note: Type = Type(10, 11.5)
    table: Type = Type(9, 10)
    running: Type = Type(9, 11.7)
    # Every copy of Word has it, and its widths are nearly those of STIX.
    office_font: str = "Times New Roman"

    # The space around the text of a cell.
    cell_side: float = 1.8
    cell_end: float = 0.55
    head_end: float = 2
    subheading_top: float = 3
    # The space under an output's titles, under its table or figure, and above each note.
    title_gap: float = 7
    block_gap: float = 3
    note_gap: float = 1

    heavy_rule: float = 0.75
    light_rule: float = 0.5

    link: str = "#0000c8"
    shade: str = "#e9e9e9"
    alert: str = "#b00020"
    alert_shade: str = "#fbe3e6"


STYLE = Style()


@dataclass(frozen=True)
class Page:
    paper: Paper
    landscape: bool

    @property
    def size(self) -> tuple[float, float]:
        short, long = PAPERS[self.paper]
        return (long, short) if self.landscape else (short, long)

    @property
    def margins(self) -> Margins:
        return STYLE.landscape if self.landscape else STYLE.portrait

    @property
    def text_width(self) -> float:
        return self.size[0] - self.margins.left - self.margins.right

    @property
    def text_height(self) -> float:
        return self.size[1] - self.margins.top - self.margins.bottom

    @property
    def head_distance(self) -> float:
        """From the top of the paper to the running head."""
        return self.margins.top - STYLE.running_gap - STYLE.running.line

    @property
    def foot_distance(self) -> float:
        return self.margins.bottom - STYLE.running_gap - STYLE.running.line
