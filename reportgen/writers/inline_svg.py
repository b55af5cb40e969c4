"""Make a figure's SVG file fit to stand inside the page."""

import re

from markupsafe import Markup

_ID = re.compile(r'( id="|href="#|url\(#)')
_STYLE = re.compile(r' style="([^"]*)"')


def inline_svg(svg: str, prefix: str) -> Markup:
    drawing = svg[svg.index("<svg") :]
    # Its one style rule would reach the whole page.
    drawing = re.sub(r"<defs>\s*<style.*?</style>\s*</defs>", "", drawing, count=1, flags=re.S)
    drawing = re.sub(r'<g id="[^"]*"', "<g", drawing)

    def tag(match: re.Match[str]) -> str:
        # All figures share the page's ids. WeasyPrint would parse, and warn of, each style twice.
        return _STYLE.sub(_attributes, _ID.sub(rf"\g<1>{prefix}-", match[0]))

    drawing = re.sub(r">\s+<", "><", re.sub(r"<[^>]*>", tag, drawing))
    return Markup(drawing.replace("<svg", '<svg stroke-linejoin="round"', 1))


def _attributes(style: re.Match[str]) -> str:
    declarations = (each.partition(":") for each in style[1].split(";") if each.strip())
    return "".join(f' {name.strip()}="{value.strip()}"' for name, _, value in declarations)
