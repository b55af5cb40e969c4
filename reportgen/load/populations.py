"""The populations that a file's ADaM flags define."""

import re
from collections.abc import Iterable

from reportgen.load.table import Column, Table
from reportgen.load.words import fold
from reportgen.study.population import Population

_USUAL = {
    "ITTFL": "Intent-to-treat population",
    "MITTFL": "Modified intent-to-treat population",
    "FASFL": "Full analysis set",
    "PPROTFL": "Per-protocol population",
    "PPSFL": "Per-protocol set",
    "PPFL": "Per-protocol population",
    "SAFFL": "Safety population",
    "EFFFL": "Efficacy population",
    "RANDFL": "Randomised population",
    "ENRLFL": "Enrolled population",
    "COMPLFL": "Completers population",
}
_LABEL = re.compile(r"\b(population|analysis set)\b", re.I)


def flagged_populations(tables: Iterable[Table]) -> list[Population]:
    """One for each population flag that is Y for someone."""
    found: dict[str, Population] = {}
    for column in (column for table in tables for column in table.columns):
        title = _title(column)
        if title and "y" in map(fold, column.cells.texts):
            name = column.name.lower().removesuffix("fl")
            found.setdefault(name, Population(name=name, title=title, where={column.name: ("Y",)}))
    return list(found.values())


def _title(column: Column) -> str | None:
    name = column.name.upper()
    if name not in _USUAL and len(name) > 2 and name.endswith("FL") and _LABEL.search(column.label):
        return re.sub(r"(?i)\s*flag$", "", column.label)
    return _USUAL.get(name)
