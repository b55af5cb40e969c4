"""Put the pictures and fonts that own templates refer to inside the HTML itself."""

import base64
import re
from html import unescape
from pathlib import PurePosixPath
from urllib.parse import unquote

from reportgen.errors import InputError
from reportgen.writers.templates import Templates

# Not from `mimetypes`, whose answers depend on the system.
MEDIA_TYPES = {
    ".gif": "image/gif",
    ".jpeg": "image/jpeg",
    ".jpg": "image/jpeg",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".webp": "image/webp",
    ".otf": "font/otf",
    ".ttf": "font/ttf",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}

# Users' text has its < escaped, so it is never taken for any of these.
_MARKUP = re.compile(
    r"""<!--.*?-->|(?P<style><style\b.*?</style>)|<(?P<tag>[a-z]\w*)(?:"[^"]*"|'[^']*'|[^>"'])*>""",
    re.S | re.I,
)
_ATTRIBUTE = re.compile(r"""([\w:-]+)\s*=\s*("[^"]*"|'[^']*'|[^\s>]+)""")
_CSS = re.compile(
    r"""/\*.*?\*/|"[^"\n]*"|'[^'\n]*'|(?:url\(|@import\s*(?=["']))\s*"""
    r"""(?P<address>"[^"]*"|'[^']*'|[^)\s]*)\s*\)?""",
    re.S | re.I,
)
_FETCHED = {"src", "srcset", "href", "xlink:href", "data", "poster", "background"}


def embedded(html: str, templates: Templates) -> str:
    def in_css(match: re.Match[str]) -> str:
        address = _data_address(match["address"] or "", templates)
        return f"url({address})" if address else match[0]

    def in_attribute(match: re.Match[str], tag: str) -> str:
        name, value = match[1].lower(), match[2]
        if name == "style":
            return f"{name}={value[0]}{_CSS.sub(in_css, value[1:])}"
        if name in _FETCHED and tag != "a":
            address = _data_address(unescape(value), templates)
            return f'{name}="{address}"' if address else match[0]
        return match[0]

    def in_markup(match: re.Match[str]) -> str:
        if match["tag"]:
            return _ATTRIBUTE.sub(lambda each: in_attribute(each, match["tag"].lower()), match[0])
        return _CSS.sub(in_css, match[0]) if match["style"] else match[0]

    return _MARKUP.sub(in_markup, html)


def _data_address(quoted: str, templates: Templates) -> str | None:
    """None for an address that needs no file."""
    address = quoted.strip("\"'").strip()
    if not address or address.startswith(("#", "data:")):
        return None
    name = unquote(address)
    kind = MEDIA_TYPES.get(PurePosixPath(name).suffix.lower())
    content = templates.own_file(name) if kind else None
    if content is None:
        raise InputError(
            f"A template in {templates.folder} refers to {address[:200]!r}, which is not a picture "
            "or a font in that folder. Nothing is fetched from elsewhere: copy the file there, "
            "and bring in a stylesheet with {% include %}."
        )
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
