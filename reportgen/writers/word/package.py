"""Put the parts of a Word file together, with nothing in them that varies between runs."""

import io
import zipfile
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.parts.document import DocumentPart
from docx.shared import Pt

from reportgen.outputs.document import Document
from reportgen.writers.drawings.pictures import Picture, picture
from reportgen.writers.word.body import Body
from reportgen.writers.word.markup import escaped
from reportgen.writers.word.page import Page
from reportgen.writers.word.styles import styles

_NAMESPACES = nsdecls("w", "r", "m", "wp", "a", "pic", "dc")
_SETTINGS = (
    # Word then fills in the page numbers of the contents when it opens the file.
    '<w:updateFields w:val="true"/><w:compat><w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
    '<m:mathPr><m:mathFont m:val="Cambria Math"/></m:mathPr>'
)
# Office's extension that puts an SVG beside a bitmap ([MS-ODRAWXML], svgBlip).
_VECTOR = (
    '<a:extLst><a:ext uri="{{96DAC541-7B7A-43D3-8B79-37D633B846F1}}"><asvg:svgBlip '
    'xmlns:asvg="http://schemas.microsoft.com/office/drawing/2016/SVG/main" r:embed="{}"/>'
    "</a:ext></a:extLst>"
)


def to_docx(document: Document, fonts: Sequence[Path] = ()) -> bytes:
    """`fonts` are extra font files, for the characters of figures that the product's lack."""
    word = docx.Document()
    part = word.part
    _drop_unused_parts(part)
    title = escaped(document.title)
    _fill(word.core_properties._element, f"<dc:title>{title}</dc:title>")
    _fill(word.styles.element, styles(document))
    _fill(word.settings.element, _SETTINGS)

    sections = {}
    for landscape in (False, True):
        page = Page(document.paper, landscape)
        header, header_id = part.add_header_part()  # type: ignore[no-untyped-call]
        footer, footer_id = part.add_footer_part()  # type: ignore[no-untyped-call]
        _fill(header.element, page.head(document))
        _fill(footer.element, page.foot(document))
        sections[landscape] = page.section(header_id, footer_id)

    numbers = count(1)
    body = Body(document, lambda svg, text: _embed(part, next(numbers), picture(svg, fonts), text))
    # Parsed in place: moving a long table from one tree to another takes quadratic time.
    part._element = parse_xml(
        f"<w:document {_NAMESPACES}><w:body>{body.xml(sections)}</w:body></w:document>"
    )
    saved = io.BytesIO()
    part.save(saved)
    return _undated(saved)


def _fill(element: Any, content: str) -> None:
    element[:] = parse_xml(f"<w:p {_NAMESPACES}>{content}</w:p>")


def _drop_unused_parts(part: DocumentPart) -> None:
    """python-docx starts from a file with a thumbnail, a page count and styles of its own."""
    kinds = RELATIONSHIP_TYPE
    kept = {kinds.OFFICE_DOCUMENT, kinds.CORE_PROPERTIES, kinds.STYLES, kinds.SETTINGS}
    assert part.package is not None
    for relationships in (part.package.rels, part.rels):
        for key in [key for key, each in relationships.items() if each.reltype not in kept]:
            del relationships[key]


def _embed(part: DocumentPart, number: int, drawn: Picture, description: str) -> str:
    def add(extension: str, kind: str, content: bytes) -> str:
        name = PackURI(f"/word/media/figure{number}.{extension}")
        return part.relate_to(Part(name, kind, content, part.package), RELATIONSHIP_TYPE.IMAGE)

    bitmap, vector = add("png", "image/png", drawn.png), add("svg", "image/svg+xml", drawn.svg)
    size = f'cx="{Pt(drawn.width):d}" cy="{Pt(drawn.height):d}"'
    label = f'id="{number}" name="Figure {number}" descr="{escaped(description)}"'
    return (
        f"<w:r><w:drawing><wp:inline><wp:extent {size}/><wp:docPr {label}/><a:graphic>"
        '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
        f"<pic:pic><pic:nvPicPr><pic:cNvPr {label}/><pic:cNvPicPr/></pic:nvPicPr>"
        f'<pic:blipFill><a:blip r:embed="{bitmap}">{_VECTOR.format(vector)}</a:blip>'
        "<a:stretch><a:fillRect/></a:stretch></pic:blipFill>"
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic>'
        "</a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )


def _undated(saved: io.BytesIO) -> bytes:
    """The same members, each with the ZIP format's earliest date in place of the clock's."""
    packed = io.BytesIO()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
