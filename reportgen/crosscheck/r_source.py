"""Python values as R source. A user's text is only ever a string there, in ASCII."""

from collections.abc import Mapping, Sequence


class Code(str):
    """R source that the product wrote, as against text that must be quoted."""


def literal(value: object) -> Code:
    if isinstance(value, Code):
        return value
    if isinstance(value, str):
        return Code(f'"{"".join(map(_character, value))}"')
    if isinstance(value, Mapping):
        return call("setNames", list(value.values()), list(value))
    if isinstance(value, Sequence):
        return literal(value[0]) if len(value) == 1 else call("c", *value)
    if value is None or isinstance(value, bool):
        return Code({None: "NULL", True: "TRUE", False: "FALSE"}[value])
    return Code(repr(value).removesuffix(".0"))


def call(function: str, /, *values: object, **named: object) -> Code:
    """A named value that is None or empty is left to the function's default."""
    pairs = [
        f"{key} = {literal(each)}" for key, each in named.items() if each not in (None, (), {})
    ]
    return Code(f"{function}({', '.join([*map(literal, values), *pairs])})")


def _character(character: str) -> str:
    if character in '"\\':
        return "\\" + character
    # R has no NUL in a string, and takes \u escapes only for whole characters.
    code = 0xFFFD if character == "\0" or "\ud800" <= character <= "\udfff" else ord(character)
    return character if 32 <= code < 127 else f"\\U{{{code:x}}}"
