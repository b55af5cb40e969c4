"""Footnotes: each flag of a result becomes a letter in its cell and a note under the table."""

from collections.abc import Iterable
from string import ascii_lowercase

from reportgen.stats.flags import FLAGS
from reportgen.text.inline import script
from reportgen.text.notation import typeset


class Footnotes:
    """The notes of one table, lettered in the order in which they are first needed."""

    def __init__(self) -> None:
        self._letters: dict[str, str] = {}

    def mark(self, note: str) -> str:
        rounds, position = divmod(len(self._letters), len(ascii_lowercase))
        return self._letters.setdefault(note, ascii_lowercase[position] * (rounds + 1))

    def flags(self, flags: Iterable[str]) -> str:
        """The letters of these flags, for `Cell.marks`."""
        return ",".join(sorted({self.mark(typeset(FLAGS[flag])) for flag in flags}))

    def notes(self) -> list[str]:
        return [script(letter) + "\u00a0" + note for note, letter in self._letters.items()]
