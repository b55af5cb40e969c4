"""Which of ADaM's treatment columns holds the arm of these rows."""

import re
from dataclasses import replace

import numpy as np

from reportgen.load.reading import Reading
from reportgen.load.table import Cells, DataColumn, DataTable, cells_of
from reportgen.load.words import fold, some
from reportgen.study.naming import setting

USUAL_ARMS = ("TRTP", "TRT01P", "TRTA", "TRT01A")
PERIOD_ARM = re.compile(r"TRT(\d\d)([PA])", re.IGNORECASE)
OWN_PERIOD = "TRTxx"  # ADaM's way to write "of any period"
# How APERIODC numbers a period. Its other numbers, as in "Weeks 2 to 24", are no such thing.
_ORDINALS = ("first|one|i", "second|two|ii", "third|three|iii", "fourth|four|iv")
_ORDINAL = "|".join([r"\d{1,2}(?:st|nd|rd|th)?", *_ORDINALS])
NUMBERED = re.compile(
    rf"^p?(\d{{1,2}})(?:[.,]0+)?$|p[eé]r[ií]od[eo]?[ _-]*({_ORDINAL})\b"
    rf"|^({_ORDINAL}) (?:treatment )?period|第\s*(\d)",
    re.IGNORECASE,
)


def arm_column(reading: Reading) -> str | None:
    """The planned treatment before the actual, and of the rows' own period before the first's."""
    table = reading.table
    usual = table.first_of(*USUAL_ARMS)
    periods = set() if usual == "TRTP" else _periods(reading)
    if periods <= {1}:
        return usual
    stem = f"TRT{min(periods):02}" if len(periods) == 1 else OWN_PERIOD
    name = table.first_of(f"{stem}P", "TRTA", f"{stem}A") or usual
    if name and name != "TRTA" and not (usual and name != usual and _alike(reading, name, usual)):
        which = "the first period's" if name == usual else "each row's own period's"
        reading.doubt(
            f"APERIOD is {some(map(str, sorted(periods)))}, and the groups are {which} "
            f"treatment, {name}. Confirm it, or name another column, with {setting('group', name)}."
        )
        return name
    return name if name == "TRTA" else usual


def _alike(reading: Reading, *names: str) -> bool:
    columns = [reading.table.matching(name)[0] for name in names]
    first, second = (
        reading.cells(column).spread([fold(text) for text in column.cells.texts], object)
        for column in columns
    )
    return np.array_equal(first, second)


def _period_column(table: DataTable) -> DataColumn | None:
    name = table.first_of("APERIOD", "APERIODC")
    return table.matching(name)[0] if name else None


def _number(text: str) -> int:
    """The period that a cell such as `2` or `Period 02` names; the first if it names none."""
    found = NUMBERED.search(text.strip())
    word = found[found.lastindex or 0].lower() if found else "1"
    if digits := re.match(r"\d+", word):
        return max(int(digits[0]), 1)
    return next((n for n, words in enumerate(_ORDINALS, 1) if word in words.split("|")), 1)


def _periods(reading: Reading) -> set[int]:
    column = _period_column(reading.table)
    return {_number(text) for text in reading.cells(column).counts()} if column else set()


def with_own_period_arms(table: DataTable) -> DataTable:
    """The table with TRTxxP and TRTxxA, which hold the treatment of each row's own period."""
    period = _period_column(table)
    added = []
    for kind in "PA" if period else "":
        matches = ((PERIOD_ARM.fullmatch(column.name), column) for column in table.columns)
        arms = {int(m[1]): column for m, column in matches if m and m[2].upper() == kind}
        if period and len(arms) > 1:
            added.append(_own_period_arm(f"{OWN_PERIOD}{kind}", period, arms))
    return replace(table, columns=(*table.columns, *added)) if added else table


def _own_period_arm(name: str, period: DataColumn, arms: dict[int, DataColumn]) -> DataColumn:
    def read() -> Cells:
        periods = period.cells.spread([_number(text) for text in period.cells.texts], int)
        own = np.full(len(periods), "", object)
        for number, arm in arms.items():
            texts = arm.cells.spread([arm.shown(text) for text in arm.cells.texts], object)
            own[periods == number] = texts[periods == number]
        return cells_of(own)

    first = arms[min(arms)]
    return DataColumn(name, read, typed=first.typed, judge=lambda: first.verdict)
