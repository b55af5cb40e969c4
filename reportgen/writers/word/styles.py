"""The named styles. They follow the shipped stylesheet; sizes are in points."""

from reportgen.outputs.document import Document
from reportgen.writers.word.markup import KEEP_WITH_NEXT, rule, twips
from reportgen.writers.word.page import Page

# Every copy of Word has it, and its widths are nearly those of STIX, on which tables are laid out.
FONT = "Times New Roman"
TABLE_POINTS = 9
CELL_MARGIN = 0.2 * TABLE_POINTS
HEAVY_RULE, LIGHT_RULE = 0.75, 0.5

_BOLD, _ITALIC, _RED = "<w:b/>", "<w:i/>", '<w:color w:val="B00020"/>'
_TOGETHER = "<w:keepLines/>"
_CENTRED = '<w:jc w:val="center"/>'


def styles(document: Document) -> str:
    fonts = f'<w:rFonts w:ascii="{FONT}" w:hAnsi="{FONT}" w:cs="{FONT}"/>'
    defaults = (
        f'<w:docDefaults><w:rPrDefault><w:rPr>{fonts}{_size(11)}<w:lang w:val="en-GB"/></w:rPr>'
        "</w:rPrDefault></w:docDefaults>"
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/>'
        "<w:qFormat/><w:pPr><w:widowControl/></w:pPr></w:style>"
        '<w:style w:type="character" w:styleId="Hyperlink"><w:name w:val="Hyperlink"/>'
        '<w:rPr><w:color w:val="0000C8"/></w:rPr></w:style>'
    )
    return defaults + "".join([*_front(document), *_headings(), *_text(), *_tables()])


def _front(document: Document) -> list[str]:
    right = twips(Page(document.paper, landscape=False).text_width)
    label = 62 + 5 * len(f"{document.numbering}." if document.numbering else "")

    def entry(left: float, hanging: float, before: float = 0) -> str:
        stops = (
            f'<w:tabs><w:tab w:val="left" w:pos="{twips(left)}"/>'
            f'<w:tab w:val="right" w:leader="dot" w:pos="{right}"/></w:tabs>'
        )
        return stops + _space(before, 1) + _hang(left, hanging)

    ruled = f"<w:pBdr>{rule('top', HEAVY_RULE, 9)}</w:pBdr>"
    return [
        _style("Subtitle", ruled + _space(0, 6), '<w:caps/><w:spacing w:val="28"/>' + _size(10)),
        _style("Title", _space(0, 9), _BOLD + _size(12)),
        _style("Title Fact", _space(0, 2) + _hang(80, 80)),
        _style("TOC Heading", KEEP_WITH_NEXT + _space(14, 5), _BOLD + _size(12)),
        _style("toc 1", entry(17, 17, before=4), _BOLD),
        _style("toc 2", entry(44, 27)),
        _style("table of figures", entry(label, label), _size(10)),
        _style("header", "", _size(9)),
        _style("footer", "", _size(9)),
    ]


def _headings() -> list[str]:
    def heading(level: int, layout: str, font: str) -> str:
        outline = f'<w:outlineLvl w:val="{level - 1}"/>'
        return _style(f"heading {level}", KEEP_WITH_NEXT + _TOGETHER + layout + outline, font)

    ruled = f"<w:pBdr>{rule('bottom', LIGHT_RULE, 2)}</w:pBdr>"
    return [
        heading(1, ruled + _space(18, 6) + _hang(20, 20), _BOLD + _size(12)),
        heading(2, _space(13, 5) + _hang(28, 28), _BOLD),
        heading(3, _space(9, 2), _ITALIC),
    ]


def _text() -> list[str]:
    return [
        _style("Body Text", _space(0, 6)),
        _style("Alert", _space(0, 6), _BOLD + _RED),
        _style("Bibliography", _space(0, 3) + _hang(15, 15), _size(10)),
        _style("Equation", _space(2, 6) + _CENTRED),
        _style("caption", KEEP_WITH_NEXT + _TOGETHER + _space(10, 4), _size(10)),
        _style("Figure", _CENTRED),
        _style("Table Note", _TOGETHER + _space(2, 0), _size(10)),
        # Word would join two tables with no paragraph between them.
        _style("Spacer", '<w:spacing w:line="160" w:lineRule="exact"/>', _size(2)),
    ]


def _tables() -> list[str]:
    size = _size(TABLE_POINTS)
    margins = "".join(
        f'<w:{side} w:w="{twips(CELL_MARGIN)}" w:type="dxa"/>' for side in ("left", "right")
    )
    return [
        _style("Table Text", _space(0.8, 0.8), size),
        _style("Table Alert", _space(0.8, 0.8), _BOLD + _RED + size),
        _style("Table Subheading", KEEP_WITH_NEXT + _space(3.6, 0.8), _ITALIC + size),
        _style("Table Heading", KEEP_WITH_NEXT + _space(2, 2) + _CENTRED, _BOLD + size),
        '<w:style w:type="table" w:customStyle="1" w:styleId="RuledTable">'
        '<w:name w:val="Ruled Table"/><w:tblPr>'
        f"<w:tblBorders>{rule('top', HEAVY_RULE)}{rule('bottom', HEAVY_RULE)}</w:tblBorders>"
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr></w:style>",
    ]


def _style(name: str, layout: str, font: str = "") -> str:
    """Word knows its own styles by these names, some of which are in lower case."""
    identifier = "".join(word[0].upper() + word[1:] for word in name.split())
    return (
        f'<w:style w:type="paragraph" w:styleId="{identifier}"><w:name w:val="{name}"/>'
        f'<w:basedOn w:val="Normal"/><w:qFormat/><w:pPr>{layout}</w:pPr><w:rPr>{font}</w:rPr>'
        "</w:style>"
    )


def _size(points: float) -> str:
    return f'<w:sz w:val="{round(2 * points)}"/><w:szCs w:val="{round(2 * points)}"/>'


def _space(before: float, after: float) -> str:
    return f'<w:spacing w:before="{twips(before)}" w:after="{twips(after)}"/>'


def _hang(left: float, hanging: float) -> str:
    return f'<w:ind w:left="{twips(left)}" w:hanging="{twips(hanging)}"/>'
