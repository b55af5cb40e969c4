"""The rows of one analysis while they are being read, with all that is found on the way."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reportgen.load.table import Bools, Cells, DataColumn, DataTable, Ints, Note
from reportgen.load.words import fold, offer, quoted, some, trim
from reportgen.study.data import Data
from reportgen.study.model import Analysis
from reportgen.study.naming import setting

ROWS_SHOWN = 8

# Marks that mean missing in any column: SAS's and Stata's dots, and what programs print.
MISSING_MARK = re.compile(r"\.[a-z_]?|#n/a|#null!|<na>|\\n")
# Words that mean missing where a number, a date or an event code belongs.
MISSING_WORDS = frozenset({"na", "n/a", "n.a.", "nan", "nat", "null", "missing", "-", "–", "—"})


def is_missing_word(text: str) -> bool:
    word = text.strip().lower()
    return not word or word in MISSING_WORDS or bool(MISSING_MARK.fullmatch(word))


@dataclass
class Reading:
    """Problems are collected here, not raised, so that one message can report them all."""

    table: DataTable
    data: Data
    analysis: Analysis
    rows: Ints  # positions in the table
    problems: list[str] = field(default_factory=list)
    decisions: list[Note] = field(default_factory=list)
    removed: list[tuple[str, int]] = field(default_factory=list)
    gaps: list[tuple[DataColumn, Bools]] = field(default_factory=list)  # missing, yet needed
    filled: dict[str, Any] = field(default_factory=dict)  # settings that the file decided
    used: dict[str, DataColumn] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    conventions: dict[str, Any] = field(default_factory=dict)  # fields of the `Layout`

    def narrowed(self, keep: Bools, reason: str) -> "Reading":
        """A reading of only some of these rows, which goes on from this one."""
        dropped = len(keep) - int(np.count_nonzero(keep))
        return Reading(
            self.table,
            self.data,
            self.analysis,
            self.rows[keep] if dropped else self.rows,
            list(self.problems),
            list(self.decisions),
            [*self.removed, (reason, dropped)] if reason else list(self.removed),
            filled=dict(self.filled),
            used=dict(self.used),
            doubts=list(self.doubts),
            conventions=dict(self.conventions),
        )

    def aside(self) -> "Reading":
        """A reading of the same rows whose findings will be thrown away."""
        return Reading(self.table, self.data, self.analysis, self.rows)

    def sample(self, columns: Sequence[DataColumn], size: int) -> "Reading":
        """A reading, to be thrown away, of these columns in evenly spaced rows."""
        positions = self.rows[:: -(-len(self.rows) // size)]
        table = replace(
            self.table,
            columns=tuple(column.sample(positions) for column in columns),
            row_numbers=self.table.row_numbers[positions],
        )
        return Reading(table, self.data, self.analysis, np.arange(len(positions)))

    def column(self, key: str, name: str | None) -> DataColumn | None:
        """The column that the setting `key` names, or None, with the problem noted."""
        if not name:
            return None
        found = self.table.matching(name)
        if len(found) == 1:
            if fault := self._fault(found[0]):
                self.problems.append(f"Column {fault}")
                return None
            self.used[found[0].name] = found[0]
            self._heed(found[0])
            return found[0]
        if found:
            names = [column.name for column in found]
            cure = "Rename one" if len(set(names)) < len(names) else "Spell it exactly as one"
            self.problems.append(
                f"{len(found)} columns match {quoted(name)}, named by {setting(key)}: "
                f"{some(map(quoted, names))}. {cure} of them."
            )
        else:
            self.problems.append(
                f"There is no column {quoted(name)}, named by {setting(key)}."
                + offer(name, self.table.names, "columns")
                + self._elsewhere(key)
            )
        return None

    def _fault(self, column: DataColumn) -> str:
        """Why these rows of a column cannot be read, with the cure; blank if they can."""
        verdict, places = column.verdict, ""
        if verdict.texts is not None:
            wrong = self.cells(column).where(verdict.texts.__contains__)
            if not wrong.any():
                return ""
            places = f", in {self.places(column, wrong, 3)}"
        return verdict.fault and f"{quoted(column.name)} {verdict.fault}{places}. {verdict.cure}"

    def _heed(self, column: DataColumn) -> None:
        verdict = column.verdict
        if verdict.doubt:
            self.doubt(f"column {quoted(column.name)} {verdict.doubt}")
        if verdict.note:
            self.note(f"{verdict.note[0]} of {column.name}", verdict.note[1])
        if codes := column.missing_codes:
            self.note(
                f"Missing values of {column.name}",
                f"{some(codes)}, by the file's own account of the column",
            )

    def _elsewhere(self, key: str) -> str:
        in_adsl = key in ("group", "where", "strata", "subgroups", "covariates", "adjust")
        if in_adsl and not self.data.adsl and self.table.first_of("USUBJID"):
            return f" If it is in ADSL, name that file with {setting('adsl')}."
        return ""

    def role(self, key: str, default: str | None = None) -> DataColumn | None:
        """The column of a setting such as `time`, recorded under the file's own spelling."""
        name = getattr(self.analysis, key)
        column = self.column(key, default if name is None else name)
        self.filled[key] = column.name if column else None
        return column

    def optional(self, *names: str) -> DataColumn | None:
        """A column that is used if the file has exactly one of that name."""
        found = self.table.matching(self.table.first_of(*names) or names[0])
        if len(found) != 1:
            return None
        if fault := self._fault(found[0]):
            self.doubt(f"a column is not used, because {fault}")
            return None
        return found[0]

    def own(self, values: NDArray[Any]) -> NDArray[Any]:
        """These rows' part of an array that covers the whole table."""
        return values if len(values) == len(self.rows) else values[self.rows]

    def cells(self, column: DataColumn) -> Cells:
        cells = column.cells
        return cells if len(cells.codes) == len(self.rows) else cells.take(self.rows)

    def is_declared_missing(self, text: str) -> bool:
        """Whether a cell is blank, or holds one of the study's codes of a missing value."""
        codes = self.data.missing_values
        return not trim(text) or bool(codes and fold(text) in map(fold, codes))

    def is_missing(self, text: str) -> bool:
        """Whether a cell that should hold a number, a date or a code is missing."""
        return is_missing_word(text) or self.is_declared_missing(text)

    def note(self, topic: str, text: str) -> None:
        if (topic, text) not in self.decisions:
            self.decisions.append((topic, text))

    def doubt(self, text: str) -> None:
        """Record a decision that could be wrong, with the setting that settles it."""
        if text not in self.doubts:
            self.doubts.append(text)

    def need(self, column: DataColumn, missing: Bools) -> None:
        """Record the rows that lack a value without which a subject cannot be analysed."""
        if missing.any():
            self.gaps.append((column, missing))

    def reject(self, column: DataColumn, wrong: Bools, fault: str, cure: str) -> None:
        """Record a problem with the rows marked `wrong`, if there are any."""
        if wrong.any():
            places = self.places(column, wrong)
            self.problems.append(f"Column {quoted(column.name)} {fault} in {places}. {cure}")

    def places(self, column: DataColumn, marked: Bools, most: int = ROWS_SHOWN) -> str:
        """The first marked rows with their cells, as in `rows 4 ('x'), 9 ('y')`."""
        positions = self.rows[marked]
        origin, numbers = column.home or ("", self.table.row_numbers)
        shown = []
        for position in positions[:most]:
            text = trim(column.cells.at(position))
            shown.append(f"{numbers[position]}" + (f" ({quoted(text)})" if text else ""))
        rows = f"row{'s' * (len(positions) > 1)} {some(shown, most, len(positions))}"
        return f"{rows} of {origin}" if origin else rows
