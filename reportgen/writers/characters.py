"""What the writers do about characters that a format cannot hold, or that run from the right."""

import re
from collections.abc import Iterator

_BREAKS = re.compile(r"[\t\n\r]+")
_FORBIDDEN = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_LETTER = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"  # Hebrew, Arabic and their neighbours
# Spaces, digits and punctuation between two such letters run from the right with them.
_RIGHT_TO_LEFT = re.compile(rf"({_LETTER}(?:[\W\d]*?{_LETTER})*)")


def legible(text: str) -> str:
    """XML cannot hold a control character, so it is shown by its symbol, such as ␀."""
    return _FORBIDDEN.sub(
        lambda match: chr(0x2400 + ord(match[0])) if match[0] < " " else "\ufffd",
        _BREAKS.sub(" ", text),
    )


def by_direction(text: str) -> Iterator[tuple[str, bool]]:
    """The text in pieces, each with whether it runs from right to left, which Word must be told."""
    for index, piece in enumerate(_RIGHT_TO_LEFT.split(text)):
        if piece:
            yield piece, index % 2 == 1
