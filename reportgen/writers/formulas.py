"""Typeset LaTeX as SVG outlines, which need no font."""

import re
from functools import cache
from xml.etree.ElementTree import Element, fromstring

from reportgen.outputs.page import STYLE
from reportgen.writers.drawings.flat import OPENING

_UNITS_PER_POINT = 40  # so that whole numbers will do, which are shorter
_NUMBER = re.compile(r"-?[\d.]+(?:e-?\d+)?")


@cache
def formula_svg(latex: str) -> str:
    """As plain paths, with no ids that two formulas on a page could share."""
    root = _typeset(latex)
    width, height = (root.attrib[side] for side in ("width", "height"))
    paths = "".join(f'<path d="{_in_units(_outline(each))}"/>' for each in root)
    box = _in_units(root.attrib["viewBox"])
    return f'{OPENING} width="{width}pt" height="{height}pt" viewBox="{box}">{paths}</svg>'


def formula_height(latex: str) -> float:
    """In points."""
    return float(_typeset(latex).attrib["height"])


@cache
def _typeset(latex: str) -> Element:
    import ziamath  # slow to import, and most outputs have no formula

    ziamath.config.svg2 = False
    ziamath.config.precision = 3
    return fromstring(ziamath.Latex(latex, size=STYLE.text.size).svg())


def _outline(shape: Element) -> str:
    if not shape.tag.endswith("rect"):
        return shape.attrib["d"]
    x, y, width, height = (float(shape.attrib[key]) for key in ("x", "y", "width", "height"))
    return f"M{x} {y}H{x + width}V{y + height}H{x}Z"


def _in_units(text: str) -> str:
    whole = _NUMBER.sub(lambda number: str(round(_UNITS_PER_POINT * float(number[0]))), text)
    return re.sub(r" ?([A-Z]) ?", r"\1", whole).replace("Z", "z")
