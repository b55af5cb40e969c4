"""Fill the pages of a Word file, and so know the page of everything in it.

Word fills in a list of contents only if it is allowed to update fields on opening, and cannot
repeat a caption over a continued table. So the pages are planned here, each with a little room to
spare, and every break between them is written into the file.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.outputs.heights import usable_height
from reportgen.outputs.page import Page, Paper
from reportgen.writers.word.markup import on_new_page, paragraph


@dataclass(frozen=True)
class Piece:
    """Something that is not broken between pages. A table follows a paragraph of its piece."""

    xml: str
    height: float
    anchor: str = ""


class Flow:
    def __init__(self, paper: Paper, sections: Mapping[bool, str]) -> None:
        """`sections` holds the properties of a portrait section (False) and a landscape one."""
        self.page = Page(paper, landscape=False)
        self.numbers: dict[str, int] = {}  # of the page of each anchor
        self._sections = sections
        self._xml: list[str] = []
        self._held: list[Piece] = []
        self._number, self._used, self._break_due = 1, 0.0, False

    @property
    def room(self) -> float:
        return self.room_overleaf - self._used

    @property
    def room_overleaf(self) -> float:
        return usable_height(self.page) - sum(piece.height for piece in self._held)

    def hold(self, piece: Piece) -> None:
        """Add a piece that stays on the page of the next."""
        self._held.append(piece)

    def add(self, piece: Piece) -> None:
        if piece.height > self.room:
            self.new_page()
        for each in [*self._held, piece]:
            self._xml.append(on_new_page(each.xml) if self._break_due else each.xml)
            self.numbers[each.anchor] = self._number
            self._used, self._break_due = self._used + each.height, False
        self._held = []
        while self._used > self.page.text_height:  # only if one piece is longer than a page
            self._number, self._used = self._number + 1, self._used - self.page.text_height

    def new_page(self) -> None:
        """What is held goes there too."""
        if self._used:
            self._number, self._used, self._break_due = self._number + 1, 0, True

    def turn(self, landscape: bool) -> None:
        if landscape != self.page.landscape:
            self._xml.append(paragraph("SectionEnd", "", self._sections[self.page.landscape]))
            self.page = Page(self.page.paper, landscape)
            self.new_page()
            self._break_due = False  # the end of a section is a break itself

    def xml(self) -> str:
        self.add(Piece(paragraph("SectionEnd"), 0))
        return "".join(self._xml) + self._sections[self.page.landscape]
