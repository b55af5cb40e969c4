"""Choose the rows of each analysis: by the study's filters, and by ADaM parameter."""

import re
from collections.abc import Sequence

import numpy as np

from reportgen.load.labels import read_levels
from reportgen.load.numbers import read_numbers
from reportgen.load.reading import Reading
from reportgen.load.table import Bools, DataColumn, Ints
from reportgen.load.words import fold, is_number, natural, offer, quoted, trim
from reportgen.study.naming import setting

# Over the whole table: the rows kept, and why others are not.
Filter = tuple[DataColumn, Bools, str]
# Values of AVALU that no time to an event has.
NOT_TIME = re.compile(
    r"counts?|n|no|#|number.*|events?|episodes?|occurrences?|times|%|percent.*|ratio|rate|scores?"
    r"|subjects?|patients?|visits?|doses|anzahl|nombre|n[uú]mero|score.*|lesions?|units?"
    r"|points?|grade|[kmµμu]?g|[cm]m|ml|mmhg|.+/.+|.*per(?:day|week|month|year)|次|回|件|例"
)


def selections(whole: Reading) -> tuple[list[Reading], bool]:
    """One reading for each parameter that the filters leave, and whether they left several.

    Problems go to `whole`.
    """
    filters = [
        _filter(whole, column, values)
        for name, values in whole.analysis.where.items()
        if (column := whole.column("where", name))
    ]
    parameter = whole.column("where", whole.table.first_of("PARAMCD"))
    keep = np.ones(len(whole.rows), bool)
    for _, kept, _ in filters:
        keep &= kept
    if not whole.problems and not keep.any():
        reasons = " or ".join(reason for _, _, reason in filters)
        whole.problems.append(f"{setting('where')} leaves no rows: in every row {reasons}.")
    if whole.problems:
        return [], False
    if parameter is None:
        return [_filtered(whole, filters)], False
    others = [one for one in filters if one[0] is not parameter]
    parts = []
    for code, rows in _parameters(whole, parameter, keep):
        reason = f"{parameter.name} is not {code}" if not rows.all() else ""
        parts.append(_filtered(whole.narrowed(rows, reason), others))
        parts[-1].filled["name"] = parts[-1].conventions["parameter"] = code
    return (parts if len(others) < len(filters) else _times_to_event(parts)), len(parts) > 1


def _times_to_event(parts: list[Reading]) -> list[Reading]:
    """The parameters but for those that plainly hold something else, such as a count of events."""
    others = {part.filled["name"]: why for part in parts if (why := _why_no_time(part.aside()))}
    kept = [part for part in parts if part.filled["name"] not in others]
    if not (kept and others):
        for part in parts if others else ():
            part.doubt(
                f"{others[part.filled['name']]}, and the values are analysed as times all the "
                f"same. Confirm it by listing the values of PARAMCD in {setting('where')}."
            )
        return parts
    named = "; ".join(f"{code}, whose {why}" for code, why in others.items())
    for part in kept:
        part.note("Not a time to event", named)
        part.doubt(
            f"a parameter that is no time to event is not analysed: {named}. Confirm it by "
            f"listing the values of PARAMCD to analyse in {setting('where')}."
        )
    return kept


def _why_no_time(part: Reading) -> str:
    analysis = part.analysis
    for name in (
        analysis.event or analysis.censor or "CNSR",
        analysis.end or analysis.time or "AVAL",
    ):
        column = part.optional(name)
        if column and _is_all_missing(part, column):
            return f"{column.name} is missing in every row"
    column = part.optional("AVALU")
    units = [text for text in part.cells(column).counts() if text] if column else []
    is_other = units and all(NOT_TIME.fullmatch(fold(text)) for text in units)
    return f"AVALU is {quoted(units[0])}" if is_other and not analysis.end else ""


def _is_all_missing(part: Reading, column: DataColumn) -> bool:
    if column.numbers is not None:
        return bool(np.isnan(part.own(column.numbers)).all())
    return all(map(part.is_missing, part.cells(column).counts()))


def _filtered(reading: Reading, filters: Sequence[Filter]) -> Reading:
    for _, kept, reason in filters:
        reading = reading.narrowed(reading.own(kept), reason)
    return reading


def _filter(whole: Reading, column: DataColumn, values: Sequence[str]) -> Filter:
    spelling = trim if whole.analysis.similar_labels == "keep" else fold

    def names(text: str) -> set[str]:
        blank = {""} if whole.is_missing(text) else set()
        return {spelling(text), spelling(column.shown(text))} | blank

    present = sorted(column.cells.counts(), key=natural)
    known = set().union(*map(names, present))
    if not values:
        whole.problems.append(f"where lists no value of {quoted(column.name)}. Give one or more.")
    for value in values:
        if spelling(value) not in known:
            whole.problems.append(
                f"{setting('where')} asks for {quoted(value)} in column {quoted(column.name)}, "
                "which no row has." + offer(value, map(column.shown, present), "values")
            )
    wanted = set(map(spelling, values))
    _check_codes(whole, column, [text for text in present if spelling(text) in wanted], values)
    reason = f"{column.name} is not {' or '.join(value or 'blank' for value in values)}"
    return column, column.cells.where(lambda text: names(text) & wanted), reason


def _check_codes(
    whole: Reading, column: DataColumn, matched: Sequence[str], values: Sequence[str]
) -> None:
    """Cohorts 1.1 and 1.10, or sites 01 and 1, are one number and may yet be two labels."""
    if whole.analysis.similar_labels:
        return
    alike: dict[str, set[str]] = {}
    for text in filter(is_number, matched):
        alike.setdefault(fold(text), set()).add(re.sub(r"[.,]0+$", "", text))
    for texts in alike.values():
        if len(texts) > 1 and not texts <= set(values):
            whole.problems.append(
                f"{setting('where')} matches {' and '.join(map(quoted, sorted(texts)))} in column "
                f"{quoted(column.name)}. Set {setting('similar_labels', 'keep')} to keep only "
                'the one that you wrote, or "merge" if they are the same.'
            )


def _parameters(whole: Reading, column: DataColumn, keep: Bools) -> list[tuple[str, Bools]]:
    """Each parameter that has rows among `keep`, with all its rows in the table."""
    chosen = whole.narrowed(keep, "")
    levels = read_levels(chosen, column)
    if not whole.analysis.exclude_missing or not levels.values:
        cure = f"Fill it in, or choose the parameters with {setting('where')}."
        chosen.reject(column, levels.codes < 0, "is missing", cure)
    whole.problems, whole.decisions, whole.doubts = chosen.problems, chosen.decisions, chosen.doubts
    parameters = []
    for position in _by_number(chosen, levels.codes, len(levels.values)):
        holds = [code == position for code in levels.of_texts]
        parameters.append((levels.values[position], column.cells.among(holds)))
    return parameters


def _by_number(chosen: Reading, codes: Ints, count: int) -> list[int]:
    """The parameters' positions, in the order of PARAMN if the file has it."""
    column = chosen.optional("PARAMN")
    if column is None:
        return list(range(count))
    numbers = np.nan_to_num(read_numbers(chosen.aside(), column), nan=np.inf)
    return sorted(range(count), key=lambda position: float(numbers[codes == position].min()))
