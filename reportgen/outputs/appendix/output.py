"""What a chapter is made of: outputs, the prose between them, and the topics that group them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from reportgen.analysis.choice import asked_methods
from reportgen.analysis.stored import View
from reportgen.outputs.document import Block
from reportgen.study.model import Analysis

# It may read only what the study file decides: not `groups`, nor which times `at` holds by default.
Condition = Callable[[Analysis], bool]


def always(settings: Analysis) -> bool:
    return True


@dataclass(frozen=True)
class AppendixOutput:
    """A table or figure, which has its number whenever it `applies`, whatever the data.

    Several tables or figures from `blocks` are its parts, as 1.3a and 1.3b. Where there is none,
    the paragraphs from `blocks`, or else `otherwise`, say why.
    """

    name: str  # after the analysis's name and a slash, its identifier
    kind: Literal["table", "figure"]
    title: str
    blocks: Callable[[View], Sequence[Block]]
    applies: Condition = always
    otherwise: str = "There is nothing to show in these data."


@dataclass(frozen=True)
class Prose:
    """Paragraphs between outputs."""

    blocks: Callable[[View], Sequence[Block]]
    applies: Condition = always


@dataclass(frozen=True)
class Topic:
    """A section. It is left out unless it `applies` and, as a rule, one of its outputs does."""

    title: str
    entries: Sequence["Entry"]
    applies: Condition = always
    # Why none of its outputs can be made from these data; empty if they can.
    obstacle: Callable[[View], str] = lambda view: ""
    folded: bool = False  # its tables fold on screen
    prose_is_enough: bool = False


Entry = AppendixOutput | Prose | Topic


def only(condition: Condition, *entries: Entry) -> list[Entry]:
    """The entries, each under this condition as well as its own."""

    def both(own: Condition) -> Condition:
        return lambda settings: condition(settings) and own(settings)

    return [replace(each, applies=both(each.applies)) for each in entries]


def in_sections(name: str) -> Condition:
    return lambda settings: name in settings.sections


def has_landmarks(settings: Analysis) -> bool:
    """The study names landmarks, or leaves them to the default."""
    return settings.at != ()


def asks_for(settings: Analysis, *methods: str) -> bool:
    """Whether the study asks for any of these methods, by name or by default."""
    return settings.methods is None or not asked_methods(settings).isdisjoint(methods)
