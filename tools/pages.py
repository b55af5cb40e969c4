"""Generated parts of the manual, which stand between `<!-- NAME -->` and `<!-- end -->`."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent / "docs"
BLOCK = re.compile(r"<!-- ([a-z-]+) -->\n.*?<!-- end -->", re.S)


def block(name: str, text: str) -> str:
    return f"<!-- {name} -->\n{text.rstrip()}\n<!-- end -->"


def write_block(page: str, name: str, text: str) -> None:
    """In place of the page's block of that name, or else at its end."""
    path, new = DOCS / page, block(name, text)
    old = path.read_text(encoding="utf-8")
    found = next((each[0] for each in BLOCK.finditer(old) if each[1] == name), None)
    path.write_text(old.replace(found, new) if found else f"{old}\n{new}\n", encoding="utf-8")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(c.replace('|', '&#124;') for c in line)} |\n" for line in lines)
