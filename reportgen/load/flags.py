"""ADaM's flags, which say who belongs in an analysis. None is applied unasked."""

import re

from reportgen.load.reading import Reading
from reportgen.load.table import Column
from reportgen.load.words import fold, plural, some
from reportgen.study.naming import setting

_SETS = "M?ITT|M?FAS|SAF|SAFETY|PPROT|PPS?|RAND|ENRL|EFF|EVAL|COMPL"
POPULATION = re.compile(rf"(?:{_SETS})\d*[RP]?F[LN]|M?ITT|FAS|SAF|PPS", re.IGNORECASE)
RECORD = re.compile(r"ANL\d*F[LN]", re.IGNORECASE)
ANY_FLAG = re.compile(r"\w+F[LN]", re.IGNORECASE)
EVERYONE = re.compile(r"ITT|FAS|RAND", re.IGNORECASE)
YES, NO = frozenset({"y", "yes", "1", "true"}), frozenset({"n", "no", "0", "false"})


def check_flags(reading: Reading) -> None:
    """Name the flags that would leave out some of these rows, unless the study chose by one."""
    analysis = reading.analysis
    chosen = [name.strip() for name in analysis.where]
    by_record = any(map(RECORD.fullmatch, chosen))
    by_population = analysis.populations or any(
        (POPULATION.fullmatch(name) or ANY_FLAG.fullmatch(name)) and not RECORD.fullmatch(name)
        for name in chosen
    )
    unapplied = [] if by_population else _population_flags(reading)
    unapplied += [] if by_record else _record_flags(reading)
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


def _population_flags(reading: Reading) -> list[tuple[Column, int]]:
    flags = _flags(reading, POPULATION)
    # ADSL has a flag for every population, and these rows are one of them.
    are_a_population = any(EVERYONE.match(flag.name) and not count for flag, count in flags)
    return [
        (flag, count) for flag, count in flags if count and not (flag.home and are_a_population)
    ]


def _record_flags(reading: Reading) -> list[tuple[Column, int]]:
    flags = _flags(reading, RECORD)
    # A flag that is set in none of these rows, while another is, serves other parameters.
    in_use = [(flag, count) for flag, count in flags if count < len(reading.rows)] or flags
    return [(flag, count) for flag, count in in_use if count]


def _flags(reading: Reading, pattern: re.Pattern[str]) -> list[tuple[Column, int]]:
    """Each flag, with the number of rows in which it is not set."""
    roles = {reading.filled.get(key) for key in ("group", "event", "censor")}
    flags = []
    for column in reading.table.columns:
        name = column.name
        is_twin = name.upper().endswith("FN") and reading.table.first_of(f"{name[:-1]}L")
        if pattern.fullmatch(name) and name not in roles and not is_twin:
            counts = reading.cells(column).counts(fold)
            if all(code in YES | NO or reading.is_missing(code) for code in counts):
                flags.append((column, sum(n for code, n in counts.items() if code not in YES)))
    return flags


def _yes(flag: Column) -> str:
    return next((text for text in sorted(flag.cells.counts()) if fold(text) in YES), "Y")
