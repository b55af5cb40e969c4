"""The body of the document: title block, contents, and each block in reading order."""

from collections.abc import Callable, Mapping
from itertools import groupby, pairwise

from reportgen.outputs.document import Document, Figure, Formula, Paragraph, Section, Table
from reportgen.outputs.grid import lay_out
from reportgen.outputs.outline import Item, outline
from reportgen.writers.word.equations import equation
from reportgen.writers.word.markup import (
    KEEP_WITH_NEXT,
    TAB,
    field,
    link,
    paragraph,
    rule,
    run,
    runs,
)
from reportgen.writers.word.page import Page
from reportgen.writers.word.styles import HEAVY_RULE
from reportgen.writers.word.tables import TableWriter

_PARAGRAPH_STYLES = {"reference": "Bibliography", "alert": "Alert"}
_LISTS = {"section": "Contents", "table": "Tables", "figure": "Figures"}


class Body:
    def __init__(self, document: Document, embed: Callable[[bytes, str], str]) -> None:
        """`embed` stores a figure's SVG with its description, and gives the run that shows it."""
        self._document, self._embed = document, embed
        self._items = outline(document)
        anchors = [item.anchor for item in self._items if item.anchor]
        self._numbers = {anchor: number for number, anchor in enumerate(anchors, 1)}
        # Word's names are at most 40 letters and digits, and it hides those that start so.
        self._bookmarks = {anchor: f"_Ref{number:06}" for anchor, number in self._numbers.items()}
        pairs = pairwise(self._items)
        self._before_formula = {id(item) for item, after in pairs if after.kind == "formula"}
        self._grids = {
            id(item): lay_out(item.block) for item in self._items if isinstance(item.block, Table)
        }

    def xml(self, sections: Mapping[bool, str]) -> str:
        """`sections` holds the properties of a portrait section (False) and a landscape one."""
        pieces, current = [self._title(), self._contents()], False
        turned = zip(self._orientations(), self._items, strict=True)
        for landscape, stretch in groupby(turned, key=lambda pair: pair[0]):
            on_new_page = landscape != current
            if on_new_page:
                pieces.append(paragraph("Spacer", properties=sections[current]))
            current = landscape
            for _, item in stretch:
                pieces.append(self._block(item, on_new_page))
                on_new_page = False
        return "".join(pieces) + sections[current]

    def _orientations(self) -> list[bool]:
        """Whether each item is on a landscape page. A heading goes with what follows it."""
        landscape, turned = False, []
        for item in reversed(self._items):
            if item.kind != "section":
                landscape = item.kind == "table" and self._grids[id(item)].landscape
            turned.append(landscape)
        return turned[::-1]

    def _runs(self, text: str, *tags: str) -> str:
        return runs(text, self._bookmarks, *tags)

    def _title(self) -> str:
        document = self._document
        facts = (
            paragraph("TitleFact", self._runs(name, "i") + TAB + self._runs(value))
            for name, value in document.facts
        )
        return (
            paragraph("Subtitle", self._runs(document.kind))
            + paragraph("Title", self._runs(document.title))
            + "".join(facts)
            + paragraph("Spacer", properties=f"<w:pBdr>{rule('bottom', HEAVY_RULE)}</w:pBdr>")
        )

    def _contents(self) -> str:
        """Links with page references, not a TOC field, inside which LibreOffice fills in none."""
        pieces = []
        for kind, title in _LISTS.items():
            listed = [item for item in self._items if item.kind == kind and item.label]
            pieces += [paragraph("TOCHeading", run(title))] if listed else []
            for item in listed:
                style = f"Toc{item.depth}" if kind == "section" else "TableOfFigures"
                pieces.append(paragraph(style, self._entry(item)))
        return "".join(pieces)

    def _entry(self, item: Item) -> str:
        block, bookmark = item.block, self._bookmarks[item.anchor]
        assert isinstance(block, Section | Table | Figure)
        text = block.title if isinstance(block, Section) else block.caption
        # Only the program that lays the pages out knows their numbers, so none is stored.
        number = field(rf"PAGEREF {bookmark} \h")
        return link(bookmark, run(item.label, "a") + TAB + runs(text, {}, "a") + TAB + number)

    def _block(self, item: Item, on_new_page: bool) -> str:
        match block := item.block:
            case Section():
                label = run(item.label) + TAB if item.label else ""
                return paragraph(
                    f"Heading{min(item.depth, 3)}",
                    self._marked(item, label + self._runs(block.title)),
                    "<w:pageBreakBefore/>" if block.new_page and not on_new_page else "",
                )
            case Table():
                grid = self._grids[id(item)]
                width = Page(self._document.paper, grid.landscape).text_width
                table = TableWriter(block, grid, width, self._bookmarks).xml()
                return self._caption(item, block) + table + self._notes(block)
            case Figure():
                shown = self._embed(self._document.figures[block.name], block.caption)
                picture = paragraph("Figure", shown, KEEP_WITH_NEXT if block.notes else "")
                return self._caption(item, block) + picture + self._notes(block)
            case Formula():
                return paragraph("Equation", equation(block.latex))
            case Paragraph():
                style = _PARAGRAPH_STYLES.get(block.kind, "BodyText")
                kept = KEEP_WITH_NEXT if id(item) in self._before_formula else ""
                return paragraph(style, self._runs(block.text), kept)

    def _caption(self, item: Item, block: Table | Figure) -> str:
        if not item.label:
            return ""
        prefix, _, number = item.label.rpartition(".")
        restart = r" \r 1" if number == "1" else ""
        counter = field(rf"SEQ {item.kind.title()} \* ARABIC{restart}", number, "b")
        label = self._marked(item, run(f"{prefix}.", "b") + counter)
        return paragraph("Caption", label + run(". ", "b") + self._runs(block.caption))

    def _notes(self, block: Table | Figure) -> str:
        if not block.notes:
            return paragraph("Spacer")
        # The last note holds the space below, since an empty paragraph could fill a page.
        layouts = [*[KEEP_WITH_NEXT] * (len(block.notes) - 1), '<w:spacing w:after="160"/>']
        return "".join(
            paragraph("TableNote", self._runs(note), layout)
            for note, layout in zip(block.notes, layouts, strict=True)
        )

    def _marked(self, item: Item, content: str) -> str:
        number, name = self._numbers[item.anchor], self._bookmarks[item.anchor]
        return (
            f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}'
            f'<w:bookmarkEnd w:id="{number}"/>'
        )
