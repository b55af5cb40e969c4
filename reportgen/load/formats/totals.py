"""Tell a row of totals under a table from a subject, by its label and by its arithmetic."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from reportgen.load.numbers import parse
from reportgen.load.table import DataColumn, DataTable, Floats, Uncalculated
from reportgen.load.words import fold, trim

Row = Sequence[str]
Beneath = tuple[str, list[str]]  # a cell, and those above it

WORDS = (
    "totals? sums? subtotals? overall all count min max "
    "summen? gesamt\\w* insgesamt ergebnis anzahl totaux somme "
    "totale?s? totali suma soma somma totaal som "
    "totalt summa ialt yhteensä razem ogółem celkem součet összesen toplam "
    "итого? всего сумма разом всього σύνολο jumlah tổng "
    "合计 合計 总计 總計 総計 小计 小計 总和 計 "
    "합계 총계 المجموع الإجمالي รวม"
)
STATISTICS = (
    "means? averages? avg medians? sd mittelwert durchschnitt moyenne médiane promedio média "
    "mediana gemiddelde średnia среднее 平均[值値]? 中位数 中央値 평균"
)
STATISTIC = re.compile(rf"(?:{'|'.join(STATISTICS.split())})(?:\(.*\))?[:：]?")
LABEL = re.compile(
    rf"(?:grand|общий)?(?:{'|'.join(WORDS.split())})"
    r"(?:général|general|geral|generale|subjects|patients)?(?:\(.*\)|=\d+)?[:：]?"
)
NAMES = ("min", "max", "som", "soma", "suma")  # which people have, too
FEWEST = 4  # rows, below which one may be the sum of the others by chance
MANY_ROWS = 20_000  # above which no column of text is read only to look for such a row
GLANCE = 20  # rows that a sum must exceed before all are added up


def _label_of(row: Row) -> str:
    return next((cell.strip() for cell in row if cell.strip()), "")


def has_label(row: Row) -> bool:
    """Whether a row starts with a word such as "Total", which a subject's row may do too."""
    label = fold(_label_of(row))
    return bool(LABEL.fullmatch(label) or STATISTIC.fullmatch(label))


def is_summary(row: Row, above: Sequence[Row]) -> bool | None:
    """Whether a labelled row sums up the rows above it; None if nothing shows."""
    first = next(i for i, cell in enumerate(row) if cell.strip())
    width = max(len(row), *map(len, above))
    cells = [(_cell(row, i), [_cell(other, i) for other in above]) for i in range(width)]
    label, labels = cells.pop(first)
    numbers = [(_number(cell), _numbers_in(column)) for cell, column in cells]
    has_sum = any(_is_sum(value, column) for value, column in numbers)
    if _is_among(label, labels):  # a gastrectomy, say, may be total
        return has_sum and len(above) >= FEWEST
    if has_sum and len(above) >= FEWEST:
        return True
    lacks = any(_is_blank(cell) and not any(map(_is_blank, column)) for cell, column in cells)
    is_odd = has_sum or lacks or any(_is_no_subject_s(*pair) for pair in numbers)
    is_far = any(len(column) and value > 2 * max(column.max(), 1) for value, column in numbers)
    words = [(cell, column) for cell, column in cells if _is_word(cell) and _is_among(cell, column)]
    if STATISTIC.fullmatch(fold(label)):  # but SD is also stable disease, and someone's initials
        return True if is_odd or is_far or _holds_centre(cells, words) else None
    names_subjects = len(set(labels)) == len(labels) >= FEWEST and fold(label) not in NAMES
    return True if (names_subjects and (is_odd or is_far)) or (is_odd and not words) else None


def _holds_centre(cells: Sequence[Beneath], words: Sequence[Beneath]) -> bool:
    """Whether a row has a column's mean or median: of all rows, or of those of its own group."""
    own = [[fold(other) == fold(word) for other in column] for word, column in words]
    for cell, column in cells:
        for rows in ([True] * len(column), *own):
            numbers = _numbers_in(list(compress(column, rows)))
            centres = (numbers.mean(), np.median(numbers)) if len(set(numbers)) > 2 else ()
            if np.isclose(_number(cell), centres, rtol=0.01).any():
                return True
    return False


def _cell(row: Row, position: int) -> str:
    return row[position] if position < len(row) else ""


def _is_blank(cell: str) -> bool:
    return not cell.strip() or isinstance(cell, Uncalculated)


def _is_word(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not _is_blank(cell)


def _is_among(cell: str, column: Sequence[str]) -> bool:
    return fold(cell) in map(fold, set(column))


def _number(cell: str) -> float:
    text = trim(cell)
    return parse(text, ",") if np.isnan(number := parse(text, ".")) else number


def _numbers_in(column: Sequence[str]) -> Floats:
    distinct = {text: _number(text) for text in set(column)}
    numbers: Floats = np.array([distinct[text] for text in column])
    return numbers[~np.isnan(numbers)]


def _is_no_subject_s(value: float, numbers: Floats) -> bool:
    """A total that was typed in goes out of date, but stays far above any one value."""
    if np.isnan(value) or len(numbers) < 2:
        return False
    if np.isin(numbers, (0, 1)).all():
        return value not in (0, 1, 2)
    return bool(value > 2 * numbers.max() and abs(value - numbers.sum()) <= 0.25 * value)


def _is_sum(value: float, numbers: Floats) -> bool:
    # A sum of fractions may have been rounded.
    slack = 5e-3 if (numbers % 1 > 0).any() else 1e-9
    is_equal = abs(value - np.nansum(numbers)) <= slack * value
    return bool(is_equal and len(numbers) and not (numbers >= value).any())


def summed_column(table: DataTable) -> DataColumn | None:
    """A column in which the last row, whatever its label, is the sum of the others."""
    above = len(table.row_numbers) - 1
    if above < FEWEST:
        return None
    columns = (c for c in table.columns if c.numbers is not None or above < MANY_ROWS)
    return next((column for column in columns if _ends_in_sum(column, above)), None)


def ends_unlabelled(table: DataTable) -> bool:
    """Whether the last row has only figures, and lacks the first cell, which all others have."""
    if not FEWEST < len(table.row_numbers) <= MANY_ROWS:
        return False
    first, *others = (column.cells.at(-1) for column in table.columns)
    if first.strip() or any(_is_word(cell) and cell[0] != "=" for cell in others):
        return False
    return table.columns[0].cells.counts()[""] == 1


def _ends_in_sum(column: DataColumn, count: int) -> bool:
    glance = column.sample(np.append(np.arange(min(GLANCE, count)), count))
    *first, last = _numbers(glance)
    # The sum of many rows far exceeds that of a few, which spares adding up most columns.
    if not 2 < last < np.inf or not last >= np.nansum(first) * max(1, count / GLANCE / 100):
        return False
    above = _numbers(column)[:-1]
    return int(np.count_nonzero(above > 0)) >= FEWEST and _is_sum(last, above)


def _numbers(column: DataColumn) -> Floats:
    if column.numbers is not None:
        return column.numbers
    return column.cells.spread([_number(text) for text in column.cells.texts], np.float64)
