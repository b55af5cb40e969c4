"""A whole report: its title block, first page, contents, and each block in reading order."""

import re
from collections.abc import Sequence
from pathlib import Path

from reportgen.outputs.document import Document, Figure, Formula, Paragraph, Section, Table
from reportgen.outputs.fonts import text_width
from reportgen.outputs.grid import lay_out
from reportgen.outputs.heights import CONTINUED, TableHeights, drawing_size
from reportgen.outputs.outline import Item, front_items, outline
from reportgen.outputs.page import STYLE, Page
from reportgen.writers.formulas import formula_height
from reportgen.writers.word.equations import equation
from reportgen.writers.word.flow import Flow, Piece
from reportgen.writers.word.markup import TAB, bookmarked, field, link, paragraph, rule, run, runs
from reportgen.writers.word.package import Package
from reportgen.writers.word.styles import looks, styles
from reportgen.writers.word.tables import TableWriter

_PARAGRAPH_STYLES = {"reference": "Bibliography", "alert": "Alert"}
_LISTS = {"section": "Contents", "table": "Tables", "figure": "Figures"}
# Stands for a page number until the pages are known. No text of the user's can hold it.
_PAGE_OF = re.compile(r"\0(\d+)\0")
_NUMBERED = re.compile(r"(.*?)(\d+)(\D*)")
# Word and LibreOffice set an equation in fonts of their own, and taller than the PDF does.
_EQUATION_ALLOWANCE = 1.4
_FEWEST_ROWS = 5  # that a table starts with at the foot of a page


def to_docx(document: Document, fonts: Sequence[Path] = ()) -> bytes:
    """`fonts` are extra font files, for the characters of figures that the product's lack."""
    return _Report(document, fonts).file()


class _Report:
    def __init__(self, document: Document, fonts: Sequence[Path]) -> None:
        self._document, self._items = document, outline(document)
        self._anchors = [item.anchor for item in self._items if item.anchor]
        self._numbers = {anchor: number for number, anchor in enumerate(self._anchors, 1)}
        # Word's names are at most 40 letters and digits, and it hides those that start so.
        self._bookmarks = {anchor: f"_Ref{number:06}" for anchor, number in self._numbers.items()}
        label = max((text_width(item.label) for item in self._items), default=0)
        self._looks = looks(Page(document.paper, landscape=False), STYLE.table.size * label)
        self._package = Package(document.title, styles(self._looks), fonts)
        running = document.identifier, document.status, document.kind
        sections = {
            landscape: self._package.section(Page(document.paper, landscape), *running)
            for landscape in (False, True)
        }
        self._flow = Flow(document.paper, sections)

    def file(self) -> bytes:
        front = len(front_items(self._document))
        self._title()
        self._blocks(self._items[:front])
        self._flow.turn(landscape=False)
        if front:
            self._flow.new_page()
        self._contents()
        self._blocks(self._items[front:])

        def page(place: re.Match[str]) -> str:
            return str(self._flow.numbers[self._anchors[int(place[1]) - 1]])

        return self._package.file(_PAGE_OF.sub(page, self._flow.xml()))

    def _piece(self, style: str, text: str, content: str = "", anchor: str = "") -> Piece:
        """A paragraph of this text, or of this `content` if it is given."""
        height = self._looks[style].height(text, self._flow.page.text_width)
        return Piece(paragraph(style, content or runs(text, self._bookmarks)), height, anchor)

    def _title(self) -> None:
        document, flow = self._document, self._flow
        flow.add(self._piece("Subtitle", document.kind))
        flow.add(self._piece("Title", document.title))
        for name, value in document.facts:
            content = runs(name, {}, "i") + TAB + runs(value, self._bookmarks)
            flow.add(self._piece("TitleFact", value, content))
        ruled = paragraph("Spacer", "", f"<w:pBdr>{rule('bottom', STYLE.heavy_rule)}</w:pBdr>")
        flow.add(Piece(ruled + paragraph("Spacer"), 2 * self._looks["Spacer"].type.line + 1))

    def _contents(self) -> None:
        """Links with page references, not a TOC field, inside which LibreOffice fills in none."""
        for kind, title in _LISTS.items():
            listed = [item for item in self._items if item.listed_as == kind]
            if listed:
                self._flow.hold(self._piece("TOCHeading", title))
            for item in listed:
                style = f"Toc{item.depth}" if kind == "section" else "TableOfFigures"
                self._flow.add(self._piece(style, item.title, self._entry(item)))

    def _entry(self, item: Item) -> str:
        bookmark, place = self._bookmarks[item.anchor], f"\0{self._numbers[item.anchor]}\0"
        number = field(rf"PAGEREF {bookmark} \h", "?").replace("?", place)
        return link(
            bookmark, run(item.listed_label, "a") + TAB + runs(item.title, {}, "a") + TAB + number
        )

    def _blocks(self, items: Sequence[Item]) -> None:
        for item, following in zip(items, [*items[1:], None], strict=False):
            match block := item.block:
                case Section():
                    self._heading(item, block)
                case Table():
                    self._table(item, block)
                case Figure():
                    self._figure(item, block)
                case Formula():
                    self._flow.turn(landscape=False)
                    look = self._looks["Equation"]
                    height = _EQUATION_ALLOWANCE * formula_height(block.latex)
                    xml = paragraph("Equation", equation(block.latex))
                    self._flow.add(Piece(xml, look.before + height + look.after))
                case Paragraph():
                    self._paragraph(item, block, bool(following and following.kind == "formula"))

    def _heading(self, item: Item, block: Section) -> None:
        """It is held, and so goes on whatever page, upright or turned, comes next."""
        if block.new_page:
            self._flow.new_page()
        label = run(item.label) + TAB if item.label else ""
        content = self._marked(item, label + runs(block.title, self._bookmarks))
        style = f"Heading{min(item.depth, 3)}"
        self._flow.hold(self._piece(style, block.title, content, item.anchor))

    def _paragraph(self, item: Item, block: Paragraph, kept: bool) -> None:
        self._flow.turn(landscape=False)
        content = runs(block.text, self._bookmarks)
        style = _PARAGRAPH_STYLES.get(block.kind, "BodyText")
        content = self._marked(item, content) if item.anchor else content
        piece = self._piece(style, block.text, content, item.anchor)
        (self._flow.hold if kept else self._flow.add)(piece)

    def _table(self, item: Item, table: Table) -> None:
        flow, grid = self._flow, lay_out(table)
        flow.turn(grid.landscape)
        width = flow.page.text_width
        heights, notes = TableHeights(grid, width), self._notes(table)
        under = min(sum(note.height for note in notes), flow.page.text_height / 2)
        flow.hold(self._caption(item))
        whole = heights.whole + under
        opening = heights.head + sum(heights.rows[:_FEWEST_ROWS])
        if min(whole, opening if grid.long or whole > flow.room_overleaf else whole) > flow.room:
            flow.new_page()
        again = self._caption(item, continued=True)
        later = flow.room_overleaf - again.height
        writer = TableWriter(self._package, self._bookmarks)
        for number, (part, height) in enumerate(heights.pieces(flow.room, later, under)):
            if number:
                flow.new_page()
                flow.hold(again)
            flow.add(Piece(writer.xml(part, width, table.caption), height))
        for note in notes:
            flow.add(note)

    def _figure(self, item: Item, figure: Figure) -> None:
        flow, svg = self._flow, self._document.figures[figure.name]
        flow.turn(landscape=False)
        width, height = drawing_size(svg)
        shown = self._package.figure(svg, width, height, figure.alt or figure.caption)
        flow.hold(self._caption(item))
        *kept, last = Piece(paragraph("Figure", shown), height + 3), *self._notes(figure)
        for piece in kept:
            flow.hold(piece)
        flow.add(last)

    def _caption(self, item: Item, continued: bool = False) -> Piece:
        if not item.label:
            return self._piece("Spacer", "")
        title = item.title + CONTINUED if continued else item.title
        label = run(item.label, "b") if continued else self._marked(item, _counted(item))
        content = label + run(". ", "b") + runs(title, self._bookmarks)
        anchor = "" if continued else item.anchor
        return self._piece("Caption", f"{item.label}.  {title}", content, anchor)

    def _notes(self, block: Table | Figure) -> list[Piece]:
        """The last holds the space below."""
        *notes, last = [self._piece("TableNote", note) for note in block.notes] or [Piece("", 0)]
        space = self._piece("Spacer", "")
        return [*notes, Piece(last.xml + space.xml, last.height + space.height)]

    def _marked(self, item: Item, content: str) -> str:
        return bookmarked(self._numbers[item.anchor], self._bookmarks[item.anchor], content)


def _counted(item: Item) -> str:
    """A label that Word can refer to as a caption, and that keeps its number when updated."""
    parts = _NUMBERED.fullmatch(item.label)
    if not parts:
        return run(item.label, "b")
    before, number, after = parts.groups()
    counter = field(rf"SEQ {item.label.split()[0]} \* ARABIC \r {number}", number, "b")
    return run(before, "b") + counter + run(after, "b")
