"""Parse a stylesheet once for all the files that share it."""

import re
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

# Such rules need the document's own fonts, counters or files.
_NOT_SHARED = re.compile(r"@(?!page|top-|bottom-|left-|right-)|url\(", re.I)


def take_stylesheets(root: Element) -> list[Any]:
    """All of a page's stylesheets, parsed and taken out of it; or none, to keep their order."""
    elements = list(root.iter("style"))
    if any(
        each.attrib not in ({}, {"media": "print"}) or _NOT_SHARED.search(each.text or "")
        for each in elements
    ):
        return []
    sheets = [_parsed(each.text or "") for each in elements]
    for each in elements:
        each.text = ""
    return sheets


@lru_cache(maxsize=16)
def _parsed(css: str) -> Any:
    from weasyprint import CSS

    return CSS(string=css)
