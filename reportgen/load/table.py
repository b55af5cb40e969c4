"""The one shape into which every format is read: named columns of cells, not yet interpreted."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from reportgen.load.layout import Layout
from reportgen.load.words import fold, number_text, trim

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Note = tuple[str, str]

HANDFUL = 4  # distinct values, up to which comparing with each beats looking each row up


class StoredNumber(str):
    """The text of a number that its file held as a number, so that its point is not in doubt."""


class Dated(StoredNumber):
    """A small number that is shown as a date: a count of days, unless a date is asked for."""

    date: str

    def __new__(cls, number: str, date: str = "") -> Self:
        cell = super().__new__(cls, number)
        cell.date = date
        return cell


class Uncalculated(str):
    """A formula whose result the workbook does not hold."""


@dataclass(frozen=True)
class Reliability:
    """How far a column can be trusted. It is asked for only if an analysis needs the column."""

    fault: str = ""  # why it cannot be used, to follow "Column 'x'"
    cure: str = ""
    texts: frozenset[str] | None = None  # the cells at fault, if not all
    doubt: str = ""  # to follow "column 'x'"
    note: Note | None = None


@dataclass(frozen=True)
class Cells:
    """A column's distinct texts, and which of them each row holds.

    Rules are applied once to each distinct text, so their cost does not grow with the rows.
    """

    codes: NDArray[np.integer[Any]]
    texts: Sequence[str]

    def take(self, rows: Ints) -> "Cells":
        return Cells(self.codes[rows], self.texts)

    def spread(self, values: Sequence[Any], dtype: DTypeLike) -> NDArray[Any]:
        """One value for each row, from one for each text."""
        spread: NDArray[Any] = np.array(values, dtype=dtype)[self.codes]
        return spread

    def where(self, test: Callable[[str], object]) -> Bools:
        return self.among([bool(test(text)) for text in self.texts])

    def among(self, chosen: Sequence[bool]) -> Bools:
        """The rows that hold one of the chosen texts."""
        if sum(chosen) > HANDFUL:
            return self.spread(chosen, bool)
        rows = np.zeros(len(self.codes), bool)
        for code in np.flatnonzero(chosen).tolist():
            rows |= self.codes == code
        return rows

    @cached_property
    def sizes(self) -> Ints:
        """The number of rows that hold each text."""
        if len(self.texts) <= HANDFUL:
            return np.array([np.count_nonzero(self.codes == i) for i in range(len(self.texts))])
        return np.bincount(self.codes, minlength=len(self.texts))

    def counts(self, spelling: Callable[[str], str] = trim) -> dict[str, int]:
        """The number of rows of each text that occurs."""
        sizes = self.sizes
        counts: dict[str, int] = {}
        for code in np.flatnonzero(sizes).tolist():
            text = spelling(self.texts[code])
            counts[text] = counts.get(text, 0) + int(sizes[code])
        return counts

    def at(self, position: int) -> str:
        return self.texts[int(self.codes[position])]


def text_of(value: object) -> str:
    """A cell of any type as the text that a person would have typed for it."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float | np.floating):
        return StoredNumber(number_text(float(value)))
    if isinstance(value, Decimal):
        return StoredNumber(f"{value:f}")
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, date):
        return value.isoformat()
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)


def cells_of(values: Any) -> Cells:
    """Cells from an array or a Series of any type. A missing value becomes a blank."""
    if getattr(values, "dtype", None) == np.dtype(bool) and len(values):  # needs no hash table
        marks = np.asarray(values)
        codes = (marks != marks[0]).view(np.int8)
        return Cells(codes, [text_of(marks[0]), text_of(~marks[0])][: 1 + int(codes.any())])
    try:
        codes, distinct = pd.factorize(values)
    except TypeError:  # cells that hold lists
        codes, distinct = pd.factorize(np.array([str(value) for value in values], dtype=object))
    texts = distinct.tolist()
    if set(map(type, texts)) != {str}:
        texts = [text_of(value) for value in texts]
    if (codes < 0).any():
        return Cells(np.where(codes < 0, len(texts), codes), [*texts, ""])
    return Cells(codes, texts)


@dataclass(frozen=True)
class DataColumn:
    """One column. Its cells are worked out only if an analysis asks for them."""

    name: str
    read: Callable[[], Cells]
    numbers: Floats | None = None  # if every cell is known to be a number or missing
    label: str = ""
    value_labels: dict[str, str] = field(default_factory=dict)  # by folded code
    order: tuple[str, ...] = ()  # the levels of a factor
    # Whether the format has a missing value of its own, so that the text NA is only text.
    typed: bool = False
    # The day, counted from 1970, that the number 0 stands for; None for Excel's serial dates.
    epoch: int | None = None
    prefixes: NDArray[np.bytes_] | None = None  # each cell's first bytes, if the reader has them
    # For a column joined from another file: that file, and each cell's row in it.
    home: tuple[str, Ints] | None = None
    unit: str | None = None  # of time, if the format declares one
    # Whether the values are lengths of time in themselves, so that no name can put `unit` in doubt.
    is_duration: bool = False
    censored: Bools | None = None  # if each cell is a time and an event, as in R's Surv
    missing_codes: tuple[str, ...] = ()  # declared by the file, and already made missing
    judge: Callable[[], Reliability] = Reliability

    @cached_property
    def cells(self) -> Cells:
        return self.read()

    @cached_property
    def verdict(self) -> Reliability:
        return self.judge()

    def is_plain_ascii(self) -> bool:
        """A quick proof, where the reader has the cells' bytes, that they need no decoding."""
        return self.prefixes is not None and is_whole(self.prefixes, ascii_only=True)

    def sample(self, positions: Ints) -> "DataColumn":
        """A few rows, without the work of reading all the others where that can be spared."""
        if self.numbers is not None:
            numbers = self.numbers[positions]
            read = partial(self._take, positions) if self.typed else partial(cells_of, numbers)
            return replace(self, read=read, numbers=numbers, home=None)
        if self.prefixes is not None and is_whole(few := self.prefixes[positions], True):
            cells = cells_of(few.astype(str).astype(object))
        else:
            cells = self._take(positions)
        return replace(self, read=lambda: cells, prefixes=None, home=None)

    def _take(self, positions: Ints) -> Cells:
        used, codes = np.unique(self.cells.codes[positions], return_inverse=True)
        return Cells(codes, [self.cells.texts[code] for code in used.tolist()])

    def shown(self, text: str) -> str:
        """The label of a code, or else the code."""
        return self.value_labels.get(fold(text), text) if self.value_labels else text

    def joined(self, table: "DataTable", positions: Ints) -> "DataColumn":
        """This column of `table`, rearranged to lie beside the rows of another."""
        return replace(
            self,
            read=lambda: self.cells.take(positions),
            numbers=None if self.numbers is None else self.numbers[positions],
            censored=None if self.censored is None else self.censored[positions],
            prefixes=None,
            judge=lambda: self.verdict,
            home=(table.origin, table.row_numbers[positions]),
        )


@dataclass(frozen=True)
class DataTable:
    """A file's columns, and what was decided in finding them."""

    origin: str  # the file as messages name it; never for the appendix, as it may be absolute
    columns: tuple[DataColumn, ...]
    row_numbers: Ints  # as the user's editor shows them
    decisions: tuple[Note, ...] = ()
    skipped: tuple[tuple[str, int], ...] = ()  # rows under the header that hold no data
    comma_decimals: bool = False  # whether the file looks as if 1.234 could be 1234
    layout: Layout = field(default_factory=Layout)
    adsl_layout: Layout | None = None
    doubts: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()  # likely causes, to be added to any error

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def matching(self, name: str) -> list[DataColumn]:
        """The columns that `name` could mean: those spelled most nearly like it."""
        for closeness, spelling in enumerate(_spellings(name)):
            if found := [c for c in self.columns if _spellings(c.name)[closeness] == spelling]:
                return found
        return []

    def first_of(self, *names: str) -> str | None:
        """The first of these names that the file has."""
        return next((name for name in names if self.matching(name)), None)


def is_whole(cells: NDArray[np.bytes_], ascii_only: bool = False) -> bool:
    """Whether no cell fills the fixed width, as one that was cut to it would."""
    codes = cells.view(np.uint8)
    return not (
        codes[cells.itemsize - 1 :: cells.itemsize].any() or (ascii_only and codes.max() > 127)
    )


@lru_cache(maxsize=1024)
def header_key(name: str) -> str:
    """A column's name without case, spaces or the marks that programs put in place of spaces."""
    return re.sub(r"[_.-]", "", fold(name))


@lru_cache(maxsize=4096)
def _spellings(name: str) -> tuple[str, str, str]:
    """Of a column's name, from the strictest to the loosest."""
    return trim(name), fold(name), header_key(name)
