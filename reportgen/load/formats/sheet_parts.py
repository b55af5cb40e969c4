"""What a workbook declares about a sheet and calamine does not hand on."""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

Place = tuple[int, int]  # row and column, from 0
Range = tuple[Place, Place]

XLSB_SHEET, XLSB_MERGE = 156, 176  # types of record
XLS_FORMULA, XLS_END = 6, 10
XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06\x10\x00")
XLS_EMPTY_TEXT = b"\x03\0\0\0\0\0\xff\xff"
XLS_STYLES = re.compile(rb"(?:\xe0\x00\x14\x00.{20}){16,}", re.DOTALL)


@dataclass(frozen=True)
class CellFormula:
    text: str
    has_result: bool


@dataclass
class Parts:
    merged: list[Range] = field(default_factory=list)
    formulas: dict[Place, CellFormula] = field(default_factory=dict)
    # Whether the workbook asks to be calculated on opening, as one that a program wrote does.
    results_stale: bool = False


def sheet_parts(raw: bytes, sheet: str, position: int) -> Parts:
    """`position` is the sheet's among the worksheets."""
    if not raw.startswith(b"PK"):
        return _of_xls(raw, position)
    archive = zipfile.ZipFile(io.BytesIO(raw))
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def read(name: str) -> bytes:
        return archive.read(members[name.lower()])

    if "content.xml" in members:
        return _of_ods(read("content.xml"), sheet)
    suffix = "bin" if "xl/workbook.bin" in members else "xml"
    book = read(f"xl/workbook.{suffix}")
    links = ElementTree.fromstring(read(f"xl/_rels/workbook.{suffix}.rels"))
    link = (_xlsb_links(book) if suffix == "bin" else _xlsx_links(book)).get(sheet)
    target = next((each.attrib["Target"] for each in links if each.get("Id") == link), None)
    if target is None:
        return Parts()
    content = read(posixpath.normpath(posixpath.join("xl", target)).lstrip("/"))
    if suffix == "bin":
        return Parts(merged=list(_xlsb_merges(content)))
    stale = re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", book)
    return Parts(formulas=dict(_xlsx_formulas(content)), results_stale=bool(stale))


def without_styles(raw: bytes) -> bytes:
    """The workbook with no number formats, so that every date is read as its stored number."""
    if not raw.startswith(b"PK"):
        return XLS_STYLES.sub(_general_formats, raw)
    source, copy = zipfile.ZipFile(io.BytesIO(raw)), io.BytesIO()
    with zipfile.ZipFile(copy, "w") as plain:
        for name in source.namelist():
            if not re.fullmatch(r"xl.styles\.(xml|bin)", name.lower()):
                plain.writestr(name, source.read(name))
    return copy.getvalue()


def _general_formats(styles: re.Match[bytes]) -> bytes:
    records = bytearray(styles[0])
    for start in range(0, len(records), 24):
        records[start + 6 : start + 8] = b"\0\0"
    return bytes(records)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _xlsx_links(book: bytes) -> dict[str, str]:
    sheets = (e for e in ElementTree.fromstring(book).iter() if _local(e.tag) == "sheet")
    return {each["name"]: each["id"] for each in map(_attributes, sheets)}


def _xlsx_formulas(content: bytes) -> Iterator[tuple[Place, CellFormula]]:
    if not re.search(rb"[<:]f[ >/]", content):
        return
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if _local(element.tag) != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column = _column_number(cell.attrib["r"]) if "r" in cell.attrib else column + 1
            inside = {_local(part.tag): part.text or "" for part in cell}
            if "f" in inside:
                is_text = cell.get("t") in ("str", "inlineStr") and len(inside) > 1
                yield (row, column), CellFormula(inside["f"], bool(inside.get("v")) or is_text)
        element.clear()


def _column_number(reference: str) -> int:
    letters = reference.upper().rstrip("0123456789")
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters))) - 1


def _xlsb_records(content: bytes, wanted: int) -> Iterator[bytes]:
    stream = io.BytesIO(content)

    def number() -> int:
        value = shift = 0
        while byte := stream.read(1):
            value, shift = value | (byte[0] & 0x7F) << shift, shift + 7
            if byte[0] < 0x80:
                break
        return value

    while stream.tell() < len(content):
        kind, body = number(), stream.read(number())
        if kind == wanted:
            yield body


def _xlsb_links(book: bytes) -> dict[str, str]:
    links = {}
    for body in _xlsb_records(book, XLSB_SHEET):
        end = 12 + 2 * int.from_bytes(body[8:12], "little")
        links[body[end + 4 :].decode("utf-16-le")] = body[12:end].decode("utf-16-le")
    return links


def _xlsb_merges(content: bytes) -> Iterator[Range]:
    if b"\xb0\x01\x10" in content:  # the start of such a record, without which none is sought
        for body in _xlsb_records(content, XLSB_MERGE):
            top, bottom, left, right = struct.unpack("<4I", body)
            yield (top, left), (bottom, right)


def _of_xls(raw: bytes, position: int) -> Parts:
    """Libraries give every formula the empty text as its result."""
    starts = [found.start() for found in XLS_SHEET.finditer(raw)]
    at, kind, results = starts[position] if position < len(starts) else len(raw), 0, {}
    while kind != XLS_END and at + 18 <= len(raw):
        kind, size, row, column, _, result = struct.unpack_from("<5H8s", raw, at)
        if kind == XLS_FORMULA:
            results[row, column] = result
        at += 4 + size
    if set(results.values()) != {XLS_EMPTY_TEXT}:
        return Parts()
    return Parts(formulas=dict.fromkeys(results, CellFormula("...", False)))


def _of_ods(content: bytes, sheet: str) -> Parts:
    parts = Parts()
    if b"rows-spanned" not in content and b":formula=" not in content:
        return parts
    tables = (e for e in ElementTree.fromstring(content).iter() if _local(e.tag) == "table")
    table = next(each for each in tables if _attributes(each).get("name") == sheet)
    row = 0
    for line in (each for each in table.iter() if _local(each.tag) == "table-row"):
        column = 0
        for cell in line:
            about = _attributes(cell)
            if (height := int(about.get("number-rows-spanned", 1))) > 1:
                parts.merged.append(((row, column), (row + height - 1, column)))
            if "formula" in about and "value-type" not in about and not len(cell):
                parts.formulas[row, column] = CellFormula(about["formula"].partition("=")[2], False)
            column += int(about.get("number-columns-repeated", 1))
        row += int(_attributes(line).get("number-rows-repeated", 1))
    return parts
