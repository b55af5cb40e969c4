"""Look over a table for someone who is about to write its study file.

Only a study file that the user will read is written from these guesses. Loading makes none.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from reportgen.load.dates import looks_like_date
from reportgen.load.numbers import looks_numeric, read_numbers
from reportgen.load.periods import USUAL_ARMS
from reportgen.load.reading import Reading
from reportgen.load.table import DataColumn, DataTable
from reportgen.load.words import natural, plural, some
from reportgen.study.data import Data
from reportgen.study.model import Analysis

FEW = 8  # values, up to which a column is described by listing them
# For each role, the words of a column's name or label that point to it; the likeliest first.
CLUES = {
    "time": (r"time|^t$|duration|lenfol", r"days?\b|weeks?\b|months?\b|years?\b|surv|follow"),
    "event": (r"event|status|stat\b", r"dea(th|d)|died|relapse|progress|fail|outcome|delta"),
    "group": (r"treat|trt|\barm\b|^rx$", r"^group|^grp|drug|regimen|cohort"),
    "start": (r"start|entry|rand|enrol|diagnos|begin",),
    "end": (r"\bend|stop|exit|last",),
}


@dataclass
class Guesses:
    values: dict[str, str] = field(default_factory=dict)  # column names by study key
    candidates: dict[str, list[str]] = field(default_factory=dict)  # where several would fit
    # A column called "censor" holds 1 for an event about as often as it holds 0.
    either_way: str | None = None
    descriptions: list[tuple[str, str]] = field(default_factory=list)  # one for each column


def suggestions(table: DataTable, data: Data, analysis: Analysis) -> Guesses:
    """Columns for the roles that neither the options nor ADaM's names fill."""
    reading = Reading(table, data, analysis, np.arange(len(table.row_numbers)))
    described = [(column, *_described(reading.aside(), column)) for column in table.columns]
    guesses = Guesses(descriptions=[(column.name, text) for column, _, text in described])
    taken = {analysis.time, analysis.start, analysis.end, analysis.event, analysis.group}

    def guess(key: str, *kinds: str) -> str | None:
        free = [c for c, kind, _ in described if kind in kinds and c.name not in taken]
        fitting = ([c.name for c in free if re.search(clue, _words(c))] for clue in CLUES[key])
        names = next(filter(None, fitting), [])
        if len(names) > 1:
            guesses.candidates[key] = names
        taken.update(names)
        return names[0] if len(names) == 1 else None

    has_survival = any(column.censored is not None for column in table.columns)
    found: dict[str, str | None] = {}
    if not (analysis.event or analysis.censor or table.first_of("CNSR") or has_survival):
        codes = [column for column, kind, _ in described if kind == "flag"]
        guesses.either_way = next((c.name for c in codes if "cens" in c.name.lower()), None)
        found["event"] = None if guesses.either_way else guess("event", "flag")
    if not (analysis.time or analysis.end or table.first_of("AVAL") or has_survival):
        found["time"] = guess("time", "numbers", "few numbers")
        dates = {"start": analysis.start or guess("start", "dates"), "end": guess("end", "dates")}
        found |= dates if all(dates.values()) and not found["time"] else {}
    if analysis.group is None and not table.first_of(*USUAL_ARMS):
        found["group"] = guess("group", "flag", "few numbers", "few words")
    guesses.values = {key: name for key, name in found.items() if name}
    return guesses


def _words(column: DataColumn) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[_.]", " ", f"{column.name} {column.label}").lower()
    return "" if re.search(r"\bage\b", spaced) else spaced.strip()


def _described(reading: Reading, column: DataColumn) -> tuple[str, str]:
    """The kind of a column, and a line about what it holds."""
    counts = column.cells.counts()
    values = [text for text in counts if not reading.is_missing(text)]
    gaps = len(reading.rows) - sum(counts[text] for text in values)
    sample = values[:200]
    if values and all(looks_numeric(text.removesuffix("+")) for text in sample):
        numbers = read_numbers(reading, column, "+")
        kind, text = "numbers", "numbers"
        if np.isfinite(numbers).any():
            text = f"numbers from {np.nanmin(numbers):g} to {np.nanmax(numbers):g}"
    elif values and all(looks_like_date(text) for text in sample):
        kind, text = "dates", "dates"
    else:
        kind, text = "words", f"text, {plural(len(values), 'value')}"
    if 0 < len(values) <= FEW and kind != "dates":
        labelled = ((value, column.shown(value)) for value in sorted(values, key=natural))
        text = some(value if value == label else f"{value} = {label}" for value, label in labelled)
        kind = "flag" if len(values) <= 3 else f"few {kind}"
    label = f"{column.label}: " if column.label else ""
    return kind, label + text + (f"; {gaps:,} missing" if gaps else "")
