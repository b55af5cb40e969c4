"""The small pieces of WordprocessingML. All text enters the file through `escaped`."""

import re
from collections.abc import Mapping, Sequence
from html import escape

from reportgen.text.inline import spans_of
from reportgen.writers.characters import by_direction, legible

TAB = "<w:r><w:tab/></w:r>"
LINE_BREAK = "<w:r><w:br/></w:r>"
KEEP_WITH_NEXT = "<w:keepNext/>"

_PARAGRAPH_STYLE = re.compile(r"<w:pStyle [^>]*>(<w:keepNext/>)?")
# In the order that the schema demands.
_FORMATS = {
    "a": '<w:rStyle w:val="Hyperlink"/>',
    "b": "<w:b/><w:bCs/>",
    "i": "<w:i/><w:iCs/>",
    "upright": '<w:b w:val="0"/><w:i w:val="0"/>',
}
_SCRIPTS = {"sub": "subscript", "sup": "superscript"}


def escaped(text: str) -> str:
    return escape(legible(str(text)))


def run(text: str, *tags: str) -> str:
    """Plain text in the formats that these HTML tags stand for."""
    return "".join(
        _run(f'<w:t xml:space="preserve">{escaped(piece)}</w:t>', tags, from_right)
        for piece, from_right in by_direction(text)
    )


def _run(content: str, tags: Sequence[str], from_right: bool = False) -> str:
    formats = "".join(xml for tag, xml in _FORMATS.items() if tag in tags)
    # Word has one level of scripts, so a script on a script stays on the level of the first.
    if script := next((_SCRIPTS[tag] for tag in tags if tag in _SCRIPTS), None):
        formats += f'<w:vertAlign w:val="{script}"/>'
    formats += "<w:rtl/>" * from_right
    properties = f"<w:rPr>{formats}</w:rPr>" if formats else ""
    return f"<w:r>{properties}{content}</w:r>"


def runs(text: str, bookmarks: Mapping[str, str], *tags: str) -> str:
    """A text of the document model. `bookmarks` gives the bookmark of each anchor."""
    pieces = []
    for span in spans_of(text):
        target = bookmarks.get(span.link)
        own = ["a"] * bool(target) + ["b"] * span.bold + ["i"] * span.italic
        piece = run(span.text, *tags, *own, *span.scripts)
        pieces.append(link(target, piece) if target else piece)
    return "".join(pieces)


def link(bookmark: str, content: str) -> str:
    return f'<w:hyperlink w:anchor="{bookmark}">{content}</w:hyperlink>'


def paragraph(style: str, content: str = "", properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'


def field(instruction: str, shown: str = "", *tags: str) -> str:
    """Text that Word works out; `shown` stands for it until then."""
    begin, separate, end = (
        _run(f'<w:fldChar w:fldCharType="{kind}"/>', tags) for kind in ("begin", "separate", "end")
    )
    code = _run(f'<w:instrText xml:space="preserve"> {escaped(instruction)} </w:instrText>', tags)
    return begin + code + separate + run(shown, *tags) + end


def rule(side: str, points: float, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{round(8 * points)}" w:space="{space}" w:color="auto"/>'


def shade(fill: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour(fill)}"/>' if fill else ""


def colour(css: str) -> str:
    return css.removeprefix("#").upper()


def bookmarked(number: int, name: str, content: str) -> str:
    return (
        f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}'
        f'<w:bookmarkEnd w:id="{number}"/>'
    )


def on_new_page(xml: str) -> str:
    """The same, with its first paragraph at the top of a page."""
    return _PARAGRAPH_STYLE.sub(r"\g<0><w:pageBreakBefore/>", xml, count=1)
