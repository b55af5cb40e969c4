"""The small notation in which the product's own text writes symbols.

Between dollar signs, letters are italic, `_` lowers the next character or `{group}` and `^` raises
it. Users' text never passes through here: it is put in afterwards.
"""

import re

from reportgen.text.inline import Text, italic, script

_MATH = re.compile(r"\$([^$]+)\$")
_SCRIPT = r"([_^])(?:\{([^{}]*)\}|(.))"
_UPRIGHT = r"(?:ln|log|exp|min|max|se|logit|arcsin)(?![a-z])"
_LETTER = "[A-Za-zÀ-ÖØ-öø-ſα-ωϕ][\u0300-\u036f]*"
_TOKEN = re.compile(f"{_SCRIPT}|({_UPRIGHT})|({_LETTER})|(.)")
_UNBROKEN = 24  # an expression of up to so many characters stays on one line


def typeset(text: str, *values: object) -> Text:
    """The product's `text` in its styles, with each `{}` replaced by one of `values`."""
    pieces = _MATH.split(text)
    styled = Text(*(_symbols(piece) if i % 2 else piece for i, piece in enumerate(pieces)))
    return styled.format(*values) if values else styled


def plain(text: str) -> str:
    """The product's `text` without its notation, for figures and the terminal."""
    return _MATH.sub(lambda match: re.sub(r"[_{}]", "", match[1]).replace("^2", "²"), text)


def _symbols(text: str) -> Text:
    if len(text) <= _UNBROKEN:
        text = text.replace(" ", "\u00a0")
    return Text(*map(_symbol, _TOKEN.finditer(text)))


def _symbol(token: re.Match[str]) -> Text:
    sign, group, single, upright, letter, other = token.groups()
    if sign:
        return script(_symbols(group or single or ""), "sub" if sign == "_" else "sup")
    return italic(letter) if letter else Text(upright or other)
