"""Typeset LaTeX as SVG outlines, which need no font."""

import re
from functools import cache

import ziamath

_POINTS = 10


@cache
def formula_svg(latex: str) -> str:
    # Plain paths, with no ids that two formulas on a page could share.
    ziamath.config.svg2 = False
    ziamath.config.precision = 2
    svg: str = ziamath.Latex(latex, size=_POINTS).svg()
    return re.sub(r'\b(width|height)="([\d.]+)"', r'\1="\2pt"', svg, count=2)


def formula_height(latex: str) -> float:
    """In points."""
    height = re.search(r'\bheight="([\d.]+)pt"', formula_svg(latex))
    assert height
    return float(height[1])
