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

from reportgen.outputs.page import Page
from reportgen.writers.drawings.pictures import picture
from reportgen.writers.word.markup import escaped
from reportgen.writers.word.page import foot, head, section

_NAMESPACES = nsdecls("w", "r", "m", "wp", "a", "pic", "dc")
_SETTINGS = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
    '<m:mathPr><m:mathFont m:val="Cambria Math"/></m:mathPr>'
)
# Office's extension that puts an SVG beside a bitmap ([MS-ODRAWXML], svgBlip).
_VECTOR = (
    '<a:extLst><a:ext uri="{{96DAC541-7B7A-43D3-8B79-37D633B846F1}}"><asvg:svgBlip '
    'xmlns:asvg="http://schemas.microsoft.com/office/drawing/2016/SVG/main" r:embed="{}"/>'
    "</a:ext></a:extLst>"
)
_MEDIA_TYPES = {"png": "image/png", "svg": "image/svg+xml"}


class Package:
    def __init__(self, title: str, styles: str, fonts: Sequence[Path]) -> None:
        """`fonts` are extra font files, for the characters of figures that the product's lack."""
        word = docx.Document()
        self._part, self._fonts = word.part, fonts
        self._media: dict[bytes, str] = {}
        self._pictures = count(1)
        _drop_unused_parts(self._part)
        _fill(word.core_properties._element, f"<dc:title>{escaped(title[:255])}</dc:title>")
        _fill(word.styles.element, styles)
        _fill(word.settings.element, _SETTINGS)

    def section(self, page: Page, identifier: str, status: str, source: str) -> str:
        """The properties of a section on such pages, with these words in its head and foot."""
        header, header_id = self._part.add_header_part()  # type: ignore[no-untyped-call]
        footer, footer_id = self._part.add_footer_part()  # type: ignore[no-untyped-call]
        _fill(header.element, head(page, identifier, status))
        _fill(footer.element, foot(page, source))
        return section(page, header_id, footer_id)

    def figure(self, svg: bytes, width: float, height: float, description: str) -> str:
        """The run that shows a stored figure, at this size in points."""
        drawn = picture(svg, self._fonts)
        vector = _VECTOR.format(self._stored(drawn.svg, "svg"))
        return self.picture(drawn.png, width, height, description, vector)

    def picture(
        self, png: bytes, width: float, height: float, description: str, vector: str = ""
    ) -> str:
        number, size = next(self._pictures), f'cx="{Pt(width):d}" cy="{Pt(height):d}"'
        label = f'id="{number}" name="Picture {number}" descr="{escaped(description)}"'
        return (
            '<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">'
            f"<wp:extent {size}/><wp:docPr {label}/><a:graphic>"
            '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
            f"<pic:pic><pic:nvPicPr><pic:cNvPr {label}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{self._stored(png, "png")}">{vector}</a:blip>'
            "<a:stretch><a:fillRect/></a:stretch></pic:blipFill>"
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
            '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic>'
            "</a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )

    def file(self, body: str) -> bytes:
        # Parsed in place: moving a long table from one tree to another takes quadratic time.
        self._part._element = parse_xml(
            f"<w:document {_NAMESPACES}><w:body>{body}</w:body></w:document>"
        )
        saved = io.BytesIO()
        self._part.save(saved)
        return _undated(saved)

    def _stored(self, content: bytes, extension: str) -> str:
        """The id of a picture's file, which is stored once however often it is shown."""
        if content not in self._media:
            name = self._media[content] = f"image{len(self._media) + 1}"
            address = PackURI(f"/word/media/{name}.{extension}")
            part = Part(address, _MEDIA_TYPES[extension], content, self._part.package)
            self._part.load_rel(RELATIONSHIP_TYPE.IMAGE, part, name)
        return self._media[content]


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


def _undated(saved: io.BytesIO) -> bytes:
    """The same members, each with the ZIP format's earliest date in place of the clock's."""
    packed = io.BytesIO()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
