"""ADaM's flags, which say who belongs in an analysis. None is applied unasked."""

import re
from collections.abc import Callable

from reportgen.load.populations import population_title
from reportgen.load.reading import Reading
from reportgen.load.table import DataColumn
from reportgen.load.words import fold, is_number, plural, some
from reportgen.study.naming import setting

RECORD = re.compile(r"ANL\d*F[LN]", re.IGNORECASE)
ANY_FLAG = re.compile(r"\w+F[LN]", re.IGNORECASE)
EVERYONE = re.compile(r"ITT|FAS|RAND", re.IGNORECASE)
YES = frozenset({"y", "yes", "1", "true", "t", "j", "ja", "o", "oui", "s", "si", "sí", "是", "да"})
NO = frozenset({"n", "no", "0", "false", "f", "nein", "non", "否", "нет"})


def check_flags(reading: Reading) -> None:
    """Name the flags that would leave out some of these rows, unless the study chose by one."""
    chosen = [column for name in reading.analysis.where for column in reading.table.matching(name)]
    unapplied = _population_flags(reading, chosen)
    unapplied += [] if any(map(_is_of_records, chosen)) else _record_flags(reading)
    if not unapplied:
        return
    counts = some(f"{c.name} is not {_yes(c)} in {plural(n, 'row')}" for c, n in unapplied)
    first = unapplied[0][0]
    every = ", ".join(f'"{text}"' for text in sorted(first.cells.counts(), reverse=True))
    reading.doubt(
        f"{counts}; all are analysed. Apply a flag with {setting('where')}, as in "
        f'{{ {first.name} = "{_yes(first)}" }}, or keep every row with '
        f"{{ {first.name} = [{every}] }}."
    )


def _is_of_records(column: DataColumn) -> bool:
    return bool(RECORD.fullmatch(column.name))


def _population_flags(reading: Reading, chosen: list[DataColumn]) -> list[tuple[DataColumn, int]]:
    if reading.analysis.populations or any(map(population_title, chosen)):
        return []
    flags = _flags(reading, population_title)
    if any(ANY_FLAG.fullmatch(column.name) and not _is_of_records(column) for column in chosen):
        # That flag may be the sponsor's own population, which still lies within the widest.
        flags = [(flag, count) for flag, count in flags if EVERYONE.match(flag.name)]
    # ADSL has a flag for every population, and these rows are one of them.
    are_a_population = any(EVERYONE.match(flag.name) and not count for flag, count in flags)
    return [
        (flag, count) for flag, count in flags if count and not (flag.home and are_a_population)
    ]


def _record_flags(reading: Reading) -> list[tuple[DataColumn, int]]:
    flags = _flags(reading, _is_of_records)
    # A flag that is set in none of these rows, while another is, serves other parameters.
    in_use = [(flag, count) for flag, count in flags if count < len(reading.rows)] or flags
    return [(flag, count) for flag, count in in_use if count]


def _flags(
    reading: Reading, is_flag: Callable[[DataColumn], object]
) -> list[tuple[DataColumn, int]]:
    """Each flag, with the number of rows in which it is not set."""
    roles = {reading.filled.get(key) for key in ("group", "event", "censor")}
    flags = []
    for column in reading.table.columns:
        name = column.name
        is_twin = name.upper().endswith("FN") and reading.table.first_of(f"{name[:-1]}L")
        if is_flag(column) and name not in roles and not is_twin:
            counts = _answers(reading, column)
            known = sum(n for code, n in counts.items() if code in YES | NO or not code)
            if 2 * known > len(reading.rows) and sum(map(is_number, counts)) <= 3:  # not a score
                flags.append((column, sum(n for code, n in counts.items() if code not in YES)))
    return flags


def _answers(reading: Reading, flag: DataColumn) -> dict[str, int]:
    """The rows of each value, or of its label if it has one; a missing value is blank."""
    cells = reading.cells(flag)
    return cells.counts(lambda text: "" if reading.is_missing(text) else _answer(flag, text))


def _answer(flag: DataColumn, text: str) -> str:
    label = fold(flag.shown(text))
    return label if label in YES | NO else fold(text)


def _yes(flag: DataColumn) -> str:
    return next((text for text in sorted(flag.cells.counts()) if _answer(flag, text) in YES), "Y")
