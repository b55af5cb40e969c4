"""Break a stand-alone output into pages that each have its titles, column heads and footnotes.

It is done here, and not left to Word or WeasyPrint, so that every format has the same pages, and
the footnotes stand under the table on each.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from reportgen.outputs.document import Cell, Figure, Paragraph, Table
from reportgen.outputs.fonts import shortened, text_width
from reportgen.outputs.grid import LANDSCAPE_WIDTH, PORTRAIT_WIDTH, Grid, lay_out, with_columns
from reportgen.outputs.heights import (
    TableHeights,
    drawing_size,
    note_height,
    text_height,
    usable_height,
)
from reportgen.outputs.page import STYLE, Page
from reportgen.outputs.standalone import Standalone
from reportgen.text.inline import lines_of, unlinked

# Footnotes that would leave a block less than this share of the page get pages of their own.
_LEAST_SHARE = {Table: 0.25, Figure: 0.4}
_NOTES_FOLLOW = "The footnotes are too long for this page, and follow on a page of their own."
_NOTES_TITLE = "Footnotes"
# The ems of the running lines that are kept for the status, and for a page's numbers in its own
# file and in the bound one.
_FOR_STATUS, _FOR_PAGE_NUMBERS = 9, 18


@dataclass(frozen=True)
class PlacedTable:
    table: Table  # for its headings
    grid: Grid  # with the rows of one page


@dataclass(frozen=True)
class PlacedFigure:
    figure: Figure
    svg: bytes
    width: float  # in points
    height: float


@dataclass(frozen=True)
class Sheet:
    """What stands between the margins of one page, from the top."""

    titles: Sequence[str]  # the first is the label
    paragraphs: Sequence[str] = ()
    table: PlacedTable | None = None
    figure: PlacedFigure | None = None
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Paginated:
    output: Standalone
    page: Page
    sheets: Sequence[Sheet]

    @property
    def head(self) -> tuple[str, str]:
        """The left and the right of the running head."""
        return running_text(self.output.protocol, self.page), self.output.status.upper()

    @property
    def foot(self) -> str:
        """The left of the running foot. A source line too long for it is the last of the notes."""
        return self.output.source if _fits_foot(self.output.source, self.page) else ""


def paginate(output: Standalone) -> Paginated:
    page = _page(output)
    sheets = [
        sheet
        for paragraphs, block, after in _grouped(output.blocks)
        for sheet in _sheets(output, page, paragraphs, block, after)
    ]
    return Paginated(output, page, sheets)


def figure_room(output: Standalone, notes: Sequence[str] = ()) -> tuple[float, float]:
    """The width and height, in inches, that the titles and footnotes leave for a drawing."""
    page = _page(output)
    frame, _ = _frame(output, page, (), Figure("", "", notes), ())
    return page.text_width / 72, _room(frame, page) / 72


def running_text(text: str, page: Page) -> str:
    return shortened(text, page.text_width / STYLE.running.size - _FOR_STATUS)


def _page(output: Standalone) -> Page:
    tables = (block for block in output.blocks if isinstance(block, Table))
    turned = output.landscape
    if turned is None:
        turned = any(lay_out(table).landscape for table in tables)
    return Page(output.paper, turned)


def _fits_foot(source: str, page: Page) -> bool:
    return text_width(source) <= page.text_width / STYLE.running.size - _FOR_PAGE_NUMBERS


def _grouped(
    blocks: Sequence[Table | Figure | Paragraph],
) -> list[tuple[Sequence[str], Table | Figure | None, Sequence[str]]]:
    """Each table or figure, with the paragraphs above it and below it."""
    groups: list[tuple[Sequence[str], Table | Figure | None, Sequence[str]]] = []
    waiting: list[str] = []
    for block in blocks:
        if isinstance(block, Paragraph):
            waiting.append(unlinked(block.text))
        else:
            groups.append((waiting, block, ()))
            waiting = []
    if not groups:
        return [(waiting, None, ())]
    return [*groups[:-1], (*groups[-1][:2], waiting)]


def _frame(
    output: Standalone,
    page: Page,
    paragraphs: Sequence[str],
    block: Table | Figure | None,
    after: Sequence[str],
) -> tuple[Sheet, list[Sheet]]:
    """What every page of a block repeats, and the pages of footnotes that do not fit on it."""
    caption = [block.caption] if block and block.caption else []
    titles = _lines([output.label, *output.titles, *caption])
    notes = _lines([*(block.notes if block else ()), *after, *output.footnotes])
    source = [] if _fits_foot(output.source, page) else [output.source]
    frame = Sheet(titles, paragraphs, notes=[*notes, *source])
    least = _LEAST_SHARE[type(block)] * page.text_height if block else 0
    if not notes or _room(frame, page) >= least:
        return frame, []
    apart = Sheet([*titles, _NOTES_TITLE], notes=source)
    return replace(frame, notes=[_NOTES_FOLLOW, *source]), list(_note_sheets(apart, notes, page))


def _lines(texts: Sequence[str]) -> list[str]:
    return [line for text in texts for line in lines_of(unlinked(text)) if line.strip()]


def _note_sheets(frame: Sheet, notes: Sequence[str], page: Page) -> Iterator[Sheet]:
    taken, room = list[str](), _room(frame, page)
    for note in notes:
        height = note_height(note, page.text_width)
        if taken and height > room:
            yield replace(frame, notes=[*taken, *frame.notes])
            taken, room = [], _room(frame, page)
        taken.append(note)
        room -= height
    yield replace(frame, notes=[*taken, *frame.notes])


def _room(frame: Sheet, page: Page) -> float:
    width = page.text_width
    titles = sum(text_height(title, STYLE.title, width, bold=True) for title in frame.titles)
    text = sum(text_height(each, STYLE.text, width) + STYLE.title_gap for each in frame.paragraphs)
    notes = sum(note_height(note, width) for note in frame.notes)
    return usable_height(page) - titles - STYLE.title_gap - text - STYLE.block_gap - notes


def _sheets(
    output: Standalone,
    page: Page,
    paragraphs: Sequence[str],
    block: Table | Figure | None,
    after: Sequence[str],
) -> list[Sheet]:
    frame, note_sheets = _frame(output, page, paragraphs, block, after)
    match block:
        case Table():
            return [*_table_sheets(_without_links(block), frame, page), *note_sheets]
        case Figure():
            svg = output.figures[block.name]
            width, height = drawing_size(svg)
            scale = min(1, page.text_width / width, max(_room(frame, page), 72) / height)
            placed = PlacedFigure(block, svg, scale * width, scale * height)
            return [replace(frame, figure=placed), *note_sheets]
    return [frame, *note_sheets]


def _without_links(table: Table) -> Table:
    """They lead into the appendix, which this file is no part of."""

    def plain(cell: Cell | str) -> Cell | str:
        return unlinked(cell) if isinstance(cell, str) else replace(cell, text=unlinked(cell.text))

    return replace(
        table,
        headings=[
            replace(each, text=unlinked(each.text), above=unlinked(each.above))
            for each in table.headings
        ],
        rows=[replace(row, cells=list(map(plain, row.cells))) for row in table.rows],
    )


def _table_sheets(table: Table, frame: Sheet, page: Page) -> Iterator[Sheet]:
    whole = lay_out(table, page.landscape)
    panels = _panels(table, whole)
    for number, columns in enumerate(panels, 1):
        part, grid, titled = table, whole, frame
        if len(panels) > 1:
            part = with_columns(table, columns)
            grid = lay_out(part, page.landscape)
            titled = replace(frame, titles=[*frame.titles, f"Part {number} of {len(panels)}"])
        room = _room(titled, page)
        for piece, _ in TableHeights(grid, page.text_width).pieces(room, room):
            yield replace(titled, table=PlacedTable(part, piece))


def _panels(table: Table, grid: Grid) -> list[list[int]]:
    """The columns of each part of a table too wide for the page. Each part repeats the first."""
    room = LANDSCAPE_WIDTH if grid.landscape else PORTRAIT_WIDTH

    def fits(columns: list[int]) -> bool:
        return sum(grid.needed[column] for column in columns) <= room

    panels = [[0]]
    rest = range(1, len(table.headings))
    for above, run in groupby(rest, key=lambda column: table.headings[column].above):
        columns = list(run)
        together = above and fits([0, *columns])
        for group in [columns] if together else [[column] for column in columns]:
            if len(panels[-1]) > 1 and not fits(panels[-1] + group):
                panels.append([0])
            panels[-1] += group
    return panels
