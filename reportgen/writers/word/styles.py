"""The named styles, in the page style's sizes, and the height of a paragraph in each."""

from dataclasses import dataclass

from reportgen.outputs.heights import text_height
from reportgen.outputs.page import STYLE, Page, Type
from reportgen.writers import plots
from reportgen.writers.office import SPACING, twips
from reportgen.writers.word.markup import KEEP_WITH_NEXT, colour, rule

_BOLD, _ITALIC = "<w:b/><w:bCs/>", "<w:i/><w:iCs/>"
_RED = f'<w:color w:val="{colour(STYLE.alert)}"/>'
_TOGETHER = "<w:keepLines/>"
_KEPT = KEEP_WITH_NEXT + _TOGETHER
_CENTRED = '<w:jc w:val="center"/>'
_FOR_PAGE_NUMBER = 24  # points at the right of a line of the contents
_SPACER = Type(2, 8)


@dataclass(frozen=True)
class Look:
    """A paragraph style. Its lines have a fixed height, so that every program finds the same."""

    name: str  # Word knows its own styles by these names, some of which are in lower case
    type: Type
    before: float = 0
    after: float = 0
    font: str = ""
    left: float = 0
    hanging: float = 0
    right: float = 0  # taken by what follows the text
    first: str = ""  # the properties that the schema puts before the spacing
    last: str = ""  # and those after the indents
    ruled: float = 0  # the height that a rule adds
    grows: bool = False  # to fit a picture or an equation

    @property
    def identifier(self) -> str:
        return "".join(word[0].upper() + word[1:] for word in self.name.split())

    def height(self, text: str, width: float) -> float:
        lines = text_height(text, self.type, width - self.left - self.right, _BOLD in self.font)
        return self.before + lines + self.ruled + self.after

    def xml(self) -> str:
        line = "" if self.grows else f' w:line="{twips(self.type.line)}" w:lineRule="exact"'
        space = f'<w:spacing w:before="{twips(self.before)}" w:after="{twips(self.after)}"{line}/>'
        indents = (
            f'<w:ind w:left="{twips(self.left)}" w:hanging="{twips(self.hanging)}"/>'
        ) * bool(self.left)
        return (
            f'<w:style w:type="paragraph" w:styleId="{self.identifier}">'
            f'<w:name w:val="{self.name}"/><w:basedOn w:val="Normal"/><w:qFormat/>'
            f"<w:pPr>{self.first}{space}{indents}{self.last}</w:pPr>"
            f"<w:rPr>{self.font}{_size(self.type.size)}</w:rPr></w:style>"
        )


def looks(page: Page, longest_label: float = 0) -> dict[str, Look]:
    """By identifier. `longest_label` is that of the lists of tables and figures, in points."""
    every = [*_front(page, longest_label), *_headings(), *_text(), *_tables()]
    return {look.identifier: look for look in every}


def styles(paragraphs: dict[str, Look]) -> str:
    font = STYLE.office_font
    fonts = f'<w:rFonts w:ascii="{font}" w:hAnsi="{font}" w:cs="{font}"/>'
    rules = "".join(rule(side, STYLE.heavy_rule) for side in ("top", "bottom"))
    margins = "".join(
        f'<w:{side} w:w="{twips(STYLE.cell_side)}" w:type="dxa"/>' for side in ("left", "right")
    )
    return (
        f"<w:docDefaults><w:rPrDefault><w:rPr>{fonts}{_size(STYLE.text.size)}"
        '<w:lang w:val="en-GB"/></w:rPr></w:rPrDefault></w:docDefaults>'
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/>'
        "<w:qFormat/><w:pPr><w:widowControl/></w:pPr></w:style>"
        '<w:style w:type="character" w:styleId="Hyperlink"><w:name w:val="Hyperlink"/>'
        f'<w:rPr><w:color w:val="{colour(STYLE.link)}"/></w:rPr></w:style>'
        '<w:style w:type="table" w:customStyle="1" w:styleId="RuledTable">'
        f'<w:name w:val="Ruled Table"/><w:tblPr><w:tblBorders>{rules}</w:tblBorders>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr></w:style>"
    ) + "".join(look.xml() for look in paragraphs.values())


def _front(page: Page, label: float) -> list[Look]:
    def entry(name: str, kind: Type, left: float, hanging: float, top: float, font: str) -> Look:
        stops = (
            f'<w:tabs><w:tab w:val="left" w:pos="{twips(left)}"/>'
            f'<w:tab w:val="right" w:leader="dot" w:pos="{twips(page.text_width)}"/></w:tabs>'
        )
        return Look(name, kind, top, 0.5, font, left, hanging, _FOR_PAGE_NUMBER, stops)

    ruled = f"<w:pBdr>{rule('top', STYLE.heavy_rule, 9)}</w:pBdr>"
    spaced = '<w:caps/><w:spacing w:val="28"/>'
    return [
        Look("Subtitle", STYLE.note, 0, 6, spaced, first=ruled, ruled=10),
        Look("Title", STYLE.heading, 0, 9, _BOLD),
        Look("Title Fact", STYLE.text, 0, 1.5, left=80, hanging=80),
        Look("TOC Heading", STYLE.heading, 10, 5, _BOLD, first=_KEPT),
        entry("toc 1", STYLE.text, 17, 17, 3, _BOLD),
        entry("toc 2", STYLE.text, 44, 27, 0, ""),
        entry("table of figures", STYLE.table, label + 8, label + 8, 0, ""),
        Look("header", STYLE.running),
        Look("footer", STYLE.running),
    ]


def _headings() -> list[Look]:
    def level(number: int) -> str:
        return f'<w:outlineLvl w:val="{number - 1}"/>'

    ruled = f"{_KEPT}<w:pBdr>{rule('bottom', STYLE.light_rule, 2)}</w:pBdr>"
    return [
        Look("heading 1", STYLE.heading, 14, 6, _BOLD, 20, 20, 0, ruled, level(1), ruled=3),
        Look("heading 2", STYLE.subheading, 11, 4, _BOLD, 28, 28, 0, _KEPT, level(2)),
        Look("heading 3", STYLE.text, 8, 2, _ITALIC, first=_KEPT, last=level(3)),
        Look("Output Label", STYLE.title, font=_BOLD, first=_KEPT, last=_CENTRED + level(1)),
        Look("Output Title", STYLE.title, font=_BOLD, first=_KEPT, last=_CENTRED),
    ]


def _text() -> list[Look]:
    return [
        Look("Body Text", STYLE.text, 0, 6),
        Look("Alert", STYLE.text, 0, 6, _BOLD + _RED),
        Look("Bibliography", STYLE.note, 0, 3, left=15, hanging=15),
        Look("Equation", STYLE.text, 2, 6, last=_CENTRED, grows=True),
        Look("caption", STYLE.note, 8, 4, first=_KEPT),
        Look("Figure", _SPACER, last=_CENTRED, grows=True),
        Look("Table Note", STYLE.note, STYLE.note_gap, first=_TOGETHER),
        # Word would join two tables with no paragraph between them.
        Look("Spacer", _SPACER),
        Look("Section End", Type(1, 1)),
    ]


def _tables() -> list[Look]:
    kind, kept = STYLE.table, KEEP_WITH_NEXT
    return [
        Look("Table Text", kind, *SPACING["text"]),
        Look("Table Alert", kind, *SPACING["alert"], _BOLD + _RED),
        Look("Table Subheading", kind, *SPACING["subheading"], _ITALIC, first=kept),
        Look("Table Heading", kind, *SPACING["head"], _BOLD, first=kept),
        Look("Table Spanner", kind, *SPACING["spanner"], _BOLD, first=kept),
        Look("Table Plot", Type(1, plots.HEIGHT), grows=True),
    ]


def _size(points: float) -> str:
    return f'<w:sz w:val="{round(2 * points)}"/><w:szCs w:val="{round(2 * points)}"/>'
