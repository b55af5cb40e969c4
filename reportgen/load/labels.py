"""Turn a column into categories: which cells are the same label, and in what order they go."""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reportgen.load.numbers import read_numbers
from reportgen.load.periods import OWN_PERIOD, USUAL_ARMS
from reportgen.load.reading import MISSING_MARK, Reading
from reportgen.load.table import HANDFUL, DataColumn, Ints
from reportgen.load.words import fold, is_number, natural, plural, quoted, trim
from reportgen.study.naming import setting

NOT_AVAILABLE = frozenset({"NA", "N/A", "n/a", "NULL"})
PLACE_COLUMN = re.compile(r"region|country|continent|geo", re.IGNORECASE)
PLACES = frozenset({"EU", "EMEA", "APAC", "LATAM", "ROW", "ASIA", "EUROPE"})


@dataclass(frozen=True)
class Levels:
    """A column's categories, in print order, and each row's among them."""

    values: list[str]  # as in the file
    labels: list[str]  # as printed
    codes: Ints  # -1 where missing
    basis: str  # what gave the order
    of_texts: Sequence[int] = ()  # the category of each of the column's distinct texts

    def find(self, name: str) -> int | None:
        """The category that a study means by `name`: its label or its value."""
        for spelling in (trim, fold):
            for names in (self.labels, self.values):
                found = [i for i, text in enumerate(names) if spelling(text) == spelling(name)]
                if len(found) == 1:
                    return found[0]
        return None

    def sizes(self, counts: Ints | None = None) -> list[int]:
        """The number of subjects in each category, if each row stands for `counts` of them."""
        if counts is None and len(self.labels) <= HANDFUL:
            return [int(np.count_nonzero(self.codes == i)) for i in range(len(self.labels))]
        return [int(size) for size in np.bincount(self.codes + 1, counts, len(self.labels) + 1)[1:]]

    def categorical(self) -> pd.Categorical:
        return pd.Categorical.from_codes(self.codes, pd.Index(self.labels, dtype=object))


def read_levels(
    reading: Reading, column: DataColumn, listed: Collection[str] = (), na_is_label: bool = False
) -> Levels:
    """`listed` are the study's own spellings, which settle what would otherwise be asked."""
    cells = reading.cells(column)
    counts = cells.counts(str)
    missing = _missing(reading, column, counts, listed, na_is_label)
    present = {text: count for text, count in counts.items() if text not in missing}
    value_of = _spellings(reading, column, present, listed)
    values, basis = _ordered(reading, column, set(value_of.values()))
    position = {value: i for i, value in enumerate(values)}
    codes = [position[value_of[text]] if text in value_of else -1 for text in cells.texts]
    return Levels(values, _labels(column, values), cells.spread(codes, np.intp), basis, codes)


def _labels(column: DataColumn, values: Sequence[str]) -> list[str]:
    labels = [column.shown(value) for value in values]
    uses = Counter(labels)
    pairs = zip(labels, values, strict=True)
    return [label if uses[label] == 1 else f"{label} ({value})" for label, value in pairs]


def _missing(
    reading: Reading,
    column: DataColumn,
    counts: dict[str, int],
    listed: Collection[str],
    na_is_label: bool,
) -> set[str]:
    missing = {text for text in counts if reading.is_declared_missing(text)}
    unlisted = {text for text in counts.keys() - missing if trim(text) not in listed}
    missing |= {text for text in unlisted if MISSING_MARK.fullmatch(fold(text))}
    if reading.data.missing_values is not None:
        return missing
    words = {text for text in unlisted - missing if reading.is_missing(text)}
    rest = {trim(text) for text in counts.keys() - missing - words}
    among_numbers = rest and all(map(is_number, rest))
    if column.typed:
        for text in sorted(words) if among_numbers and not na_is_label else ():
            reading.doubt(
                f"{quoted(text)} among the numbers of column {quoted(column.name)} is read as a "
                f"category. If it means missing, list it in {setting('missing_values')}; if not, "
                "set missing_values = []."
            )
        return missing
    if among_numbers:
        return missing | words
    # NA is also North America, and Namibia.
    is_place = PLACE_COLUMN.search(column.name) or PLACES & {text.upper() for text in rest}
    for text in sorted(words):
        if trim(text) in ("NaN", "nan"):
            missing.add(text)
        elif trim(text) in NOT_AVAILABLE:
            is_label = na_is_label or (is_place and trim(text) == "NA")
            missing |= set() if is_label else {text}
            sense = "a label, not a missing value" if is_label else "missing"
            rows = plural(counts[text], "row")
            reading.note("Missing values", f"{column.name}: {trim(text)} ({rows}) is {sense}")
    return missing


def _spellings(
    reading: Reading, column: DataColumn, counts: dict[str, int], listed: Collection[str]
) -> dict[str, str]:
    """The value that each text stands for. Spaces around a label are never part of it."""
    alike: dict[str, list[str]] = {}
    for text in sorted(counts, key=lambda text: (-counts[text], text)):
        alike.setdefault(fold(text), []).append(text)
    whole = all(re.fullmatch(r"-?(0|[1-9]\d*)([.,]0)?", trim(text)) for text in counts)
    value_of: dict[str, str] = {}
    for key, texts in alike.items():
        own = {text: key if whole else trim(text) for text in texts}
        if len(set(own.values())) > 1:
            named = [name for name in listed if fold(name) == key]
            own = _settled(reading, column, own, counts, named)
        value_of |= own
    return value_of


def _settled(
    reading: Reading,
    column: DataColumn,
    own: dict[str, str],
    counts: dict[str, int],
    named: Sequence[str],
) -> dict[str, str]:
    """Merge or keep texts that differ only by case or spaces; the commonest comes first."""
    choice = reading.analysis.similar_labels
    spellings = ", ".join(map(quoted, own))
    if len(named) > 1 or choice == "keep":
        return own
    # A letter alone, or a number written in two ways, may well be two labels.
    is_slip = sum(map(str.isalpha, fold(next(iter(own))))) > 1
    found = ", ".join(f"{quoted(text)} ({plural(counts[text], 'row')})" for text in own)
    if named or choice == "merge" or is_slip:
        value = trim(named[0]) if named else next(iter(own.values()))
        reading.note("Merged labels", f"{column.name}: {spellings} are all {value}")
        if not (named or choice):
            reading.doubt(
                f"{found} in column {quoted(column.name)} are read as one label. Confirm it with "
                f'{setting("similar_labels", "merge")}, or set "keep" to tell them apart.'
            )
        return dict.fromkeys(own, value)
    rarer = set(list(own)[1:])
    places = reading.places(column, reading.cells(column).where(rarer.__contains__))
    reading.problems.append(
        f"Column {quoted(column.name)} has labels that differ only by case, spaces or the like: "
        f"{found}; see {places}. Correct them, or set {setting('similar_labels', 'merge')} "
        'or "keep".'
    )
    return dict.fromkeys(own, next(iter(own.values())))


def _ordered(reading: Reading, column: DataColumn, values: set[str]) -> tuple[list[str], str]:
    """An order that does not depend on the order of the rows."""
    plain = sorted(values, key=natural)
    if len(plain) < 2:
        return plain, ""
    is_arm = column.name.upper() in USUAL_ARMS or column.name.startswith(OWN_PERIOD)
    arms = USUAL_ARMS if is_arm else ()
    for name in dict.fromkeys((column.name, *arms)):
        ranks = _companion_ranks(reading, name)
        if all(fold(value) in ranks for value in plain):
            return sorted(plain, key=lambda value: ranks[fold(value)]), f"by {name}N"
    if column.order:
        rank = {trim(level): i for i, level in enumerate(column.order)}
        return sorted(plain, key=lambda value: rank.get(value, len(rank))), "as the factor's levels"
    return plain, "by code" if column.value_labels else "by value"


def _companion_ranks(reading: Reading, name: str) -> dict[str, float]:
    """The number that ADaM's companion column, such as TRTPN, gives each label, if just one."""
    column, companion = reading.aside().optional(name), reading.optional(f"{name}N")
    if not (column and companion):
        return {}
    aside, cells = reading.aside(), reading.cells(column)
    numbers, codes = read_numbers(aside, companion), cells.codes
    if not (known := ~np.isnan(numbers)).all():
        numbers, codes = numbers[known], codes[known]
    ranks = np.full(len(cells.texts), np.nan)
    ranks[codes] = numbers
    if aside.problems or not np.array_equal(ranks[codes], numbers):
        return {}
    pairs = zip(cells.texts, ranks.tolist(), strict=True)
    return {fold(text): rank for text, rank in sorted(pairs) if not math.isnan(rank)}
