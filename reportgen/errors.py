"""The one kind of error that is the user's to mend."""

import sys
from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class InputError(ValueError):
    """The data, the study file or the call is wrong; the message names the cause and the cure."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, with a leading space, or nothing."""
    folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.casefold(), folded, n=1)
    return f" Did you mean {folded[nearest[0]]!r}?" if nearest else ""


def one_of(word: str, choices: Sequence[str], plural: str) -> str:
    """Like `did_you_mean`, but it lists all the choices if none is near."""
    return did_you_mean(word, choices) or f" The {plural} are {', '.join(choices)}."


def how_to_install(package: str) -> str:
    """A sentence with the command that installs a package into the running environment."""
    return f"Install it with: {sys.executable} -m pip install {package}"
