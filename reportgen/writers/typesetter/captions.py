"""Repeat a long table's caption on each of its pages, with "(continued)" after the first.

CSS can repeat only the head of a table. So the caption is moved into the head, with that word, and
the word is taken off the first page once the pages are known.
"""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from reportgen.outputs.heights import CONTINUED
from reportgen.outputs.page import STYLE

_MARK = "data-continued"
_CELL = f"padding: 0; text-align: left; border-bottom: {STYLE.heavy_rule}pt solid"


def move_captions(root: Element) -> bool:
    """Whether any caption was moved."""
    moved = False
    for block in [each for each in root.iter("div") if "table" in _classes(each)]:
        holder = block.find("details") if block.find("details") is not None else block
        assert holder is not None
        caption = next((each for each in holder if "caption" in _classes(each)), None)
        head, scroll = holder.find(".//thead"), holder.find("div[@id]")
        if caption is None or head is None:
            continue
        if scroll is not None and "id" not in caption.attrib:  # as in a folded table
            caption.set("id", scroll.attrib.pop("id"))
        if "long" in _classes(block):
            columns = sum(int(cell.get("colspan", 1)) for cell in head[-1])
            holder.remove(caption)
            head.insert(0, row := Element("tr"))
            SubElement(row, "td", colspan=str(columns), style=_CELL).append(caption)
            caption.set("data-caption", " ".join("".join(caption.itertext()).split()))
            caption.set("style", "bookmark-label: attr(data-caption)")
            SubElement(
                caption, "span", {_MARK: caption.get("id", ""), "style": "white-space: nowrap"}
            ).text = CONTINUED
            moved = True
    return moved


def unmark_first_pages(document: Any) -> None:
    first_pages: dict[Element, int] = {}
    for number, page in enumerate(document.pages):
        for mark in _marks(page._page_box):
            if first_pages.setdefault(mark.element, number) == number:
                mark.children = ()
            else:  # a link to the table leads to its first page
                page.anchors.pop(mark.element.get(_MARK), None)


def _marks(box: Any) -> Iterator[Any]:
    if box.element is not None and _MARK in box.element.attrib:
        yield box
    elif box.element_tag != "tbody":
        for child in getattr(box, "children", ()):
            yield from _marks(child)


def _classes(element: Element) -> list[str]:
    return element.get("class", "").split()
