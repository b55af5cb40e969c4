"""Spare WeasyPrint's HTML parser a cost that is a twentieth of a layout.

tinyhtml5 2 files each pattern that it builds under the wrong key, and so builds it again for every
attribute. Should that cache ever go, only the time saved is lost.
"""

import re
import string
import sys


def fill_pattern_cache() -> None:
    """Once WeasyPrint is imported."""
    cache = getattr(sys.modules.get("tinyhtml5.inputstream"), "characters_until_regex", {})
    for characters in (string.ascii_letters, "\t\n\f \r"):
        cache[frozenset(characters), True] = re.compile(f"[{characters}]+")
    for ends in ("&<\0", '"&\0'):
        cache[tuple(ends), False] = re.compile(f"[^{ends}]+")
