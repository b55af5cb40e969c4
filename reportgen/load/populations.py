"""The populations that a file's ADaM flags define."""

import re
from collections.abc import Iterable

from reportgen.load.table import DataColumn, DataTable
from reportgen.load.words import fold
from reportgen.study.population import Population

# By the start of the flag's name.
_TITLES = {
    "ITT": "Intent-to-treat population",
    "MITT": "Modified intent-to-treat population",
    "FAS": "Full analysis set",
    "MFAS": "Modified full analysis set",
    "PPROT": "Per-protocol population",
    "PPS": "Per-protocol set",
    "PP": "Per-protocol population",
    "SAF": "Safety population",
    "SAFETY": "Safety population",
    "TRT": "Treated population",
    "EFF": "Efficacy population",
    "EVAL": "Evaluable population",
    "PK": "Pharmacokinetic population",
    "PKAS": "Pharmacokinetic analysis set",
    "RAND": "Randomised population",
    "ENRL": "Enrolled population",
    "SCRN": "Screened population",
    "COMP": "Completers population",
    "COMPL": "Completers population",
}
# R and P mark a flag of the record or the parameter, and FN one that is coded 1 and 0.
_NAME = re.compile(rf"({'|'.join(_TITLES)})(\d*[RP]?)F[LN]|(M?ITT|FAS|SAF|PPS)")
_LABEL = re.compile(r"\b(population|analysis set)\b", re.IGNORECASE)


def population_title(column: DataColumn) -> str | None:
    """The population that a column flags, by its name or its label; None if it flags none."""
    name = column.name.upper()
    usual = _NAME.fullmatch(name)
    if usual and not usual[2]:
        return _TITLES[usual[1] or usual[3]]
    if len(name) > 2 and name.endswith(("FL", "FN")) and _LABEL.search(column.label):
        return re.sub(r"(?i)\s*flag$", "", column.label)
    return f"{_TITLES[usual[1]]} ({column.name})" if usual else None


def flagged_populations(tables: Iterable[DataTable]) -> list[Population]:
    """One for each population flag that is Y for someone."""
    found: dict[str, Population] = {}
    for column in (column for table in tables for column in table.columns):
        title = population_title(column)
        if title and "y" in map(fold, column.cells.texts):
            name = column.name.lower().removesuffix("fl")
            found.setdefault(name, Population(name=name, title=title, where={column.name: ("Y",)}))
    return list(found.values())
