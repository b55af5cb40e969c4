"""Tell events from censored times, and ask about any code whose meaning is not certain."""

import re
from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches

import numpy as np

from reportgen.load.competing import competing_codes, competing_rows
from reportgen.load.reading import Reading
from reportgen.load.table import Bools, DataColumn, header_key
from reportgen.load.times import marked_censored
from reportgen.load.words import fold, natural, plural, quoted, some, tally, trim
from reportgen.study.naming import setting

YES = frozenset({"1", "yes", "y", "true", "t"})
NO = frozenset({"0", "no", "n", "false", "f"})
EVENT = frozenset({"event", "dead", "death", "died", "deceased"})
CENSORED = frozenset({"censored", "censor", "noevent", "alive", "living"})
# Not enough to read a column by, but no cause for doubt once the study has named the events.
ALSO_CENSORED = frozenset({"none", "lost", "losttofollow-up", "losttofollowup", "ltfu", "ongoing"})
SURVIVAL_NAMES = ("alive", "isalive", "living", "survived", "survivor", "eventfree")
UNKNOWN = re.compile(r"unk(nown)?|notknown|\?+|9+|-\d+")
RARE = 0.02

Counts = Mapping[str, int]


def read_events(reading: Reading, described: Sequence[DataColumn]) -> tuple[Bools, Bools | None]:
    """Which rows end in the event and, if the study names one, which in a competing event."""
    time = reading.used.get(reading.filled.get("time") or "")
    is_whole = time is not None and time.censored is not None
    default = None if reading.analysis.event or is_whole else reading.table.first_of("CNSR")
    event, censor = reading.role("event"), reading.role("censor", default)
    if is_whole and event is time:
        event = reading.filled["event"] = None
    if (named := event or censor) and named.censored is not None:
        reading.problems.append(
            f"Column {quoted(named.name)} is a Surv, which holds the times too. Name it with "
            f"{setting('time')} alone, or name its part {named.name}.status as the event."
        )
        return np.zeros(len(reading.rows), bool), None
    column, as_censor = event or censor, event is None
    if not reading.analysis.competing_values:
        return _events(reading, column, as_censor, ()), None
    codes: set[str] = set()
    if column:
        codes = competing_codes(
            reading, column, _event_codes(reading, column, as_censor), described
        )
    competing = competing_rows(reading, column, codes, described)
    return _events(reading, column, as_censor, codes) & ~competing, competing


def _event_codes(reading: Reading, column: DataColumn, as_censor: bool) -> Collection[str]:
    """The codes that mark the event whatever else the study says."""
    analysis = reading.analysis
    if as_censor:
        return NO | {"event"}
    if analysis.event_values or analysis.censored_values:
        return _codes(column, analysis.event_values)
    held = {fold(text) for text in column.cells.texts if not reading.is_missing(text)}
    return held & (YES | EVENT) if held - NO - CENSORED in ({code} for code in held) else ()


def _events(
    reading: Reading, column: DataColumn | None, as_censor: bool, competing: Collection[str]
) -> Bools:
    analysis, marked = reading.analysis, marked_censored(reading)
    if column:
        events, censored = _coded(reading, column, as_censor, competing)
        if marked is not None:
            reading.reject(
                column,
                (events & marked) | (censored & ~marked),
                "contradicts the mark of censoring in the column of times",
                "Correct one of the two.",
            )
        return events
    if marked is not None:
        counts = f"{plural(int((~marked).sum()), 'event')}, {int(marked.sum()):,} censored"
        is_whole = reading.used[reading.filled["time"]].censored is not None
        rule = "the status of the Surv column" if is_whole else "a time followed by + is censored"
        reading.note("Event coding", f"{rule}: {counts}")
        return ~marked
    refused_time = (
        analysis.time and not reading.filled.get("time") and reading.table.first_of(analysis.time)
    )
    if not (refused_time or analysis.event or analysis.censor or reading.table.first_of("CNSR")):
        reading.problems.append(
            f"The events are not named, and there is no CNSR. Name the column that marks them "
            f"with {setting('event')}, or one in which 0 is an event with {setting('censor')}. "
            f"The columns are {some(map(quoted, reading.table.names), 30)}."
        )
    return np.zeros(len(reading.rows), bool)


def _coded(
    reading: Reading, column: DataColumn, as_censor: bool, competing: Collection[str]
) -> tuple[Bools, Bools]:
    """Which rows are events, and which are censored. A missing or wrong code is neither."""
    cells, analysis = reading.cells(column), reading.analysis
    listed = {fold(value) for value in (*analysis.event_values, *analysis.censored_values)}
    counts = {
        code: count
        for code, count in cells.counts(fold).items()
        if code not in competing and (code in listed or not reading.is_missing(code))
    }
    if as_censor:
        meaning = _adam_meaning(reading, column, counts)
    elif listed:
        meaning = _stated_meaning(reading, column, counts)
    else:
        meaning = _plain_meaning(reading, column, counts)
    reading.need(column, cells.where(lambda text: fold(text) not in {*counts, *competing}))
    _note_coding(reading, column, meaning)
    events = cells.where(lambda text: meaning.get(fold(text)) is True)
    return events, cells.where(lambda text: meaning.get(fold(text)) is False)


def _spelled(reading: Reading, column: DataColumn, codes: Collection[str]) -> dict[str, int]:
    """The rows of each code, under one of the file's spellings and with its label."""
    spellings: dict[str, str] = {}
    counts: dict[str, int] = {}
    for text, count in sorted(reading.cells(column).counts().items()):
        if (code := fold(text)) in codes:
            label = column.value_labels.get(code)
            name = spellings.setdefault(code, f"{text} = {label}" if label else text)
            counts[name] = counts.get(name, 0) + count
    return counts


def _note_coding(reading: Reading, column: DataColumn, meaning: Mapping[str, bool]) -> None:
    parts = []
    for name, is_event in (("event", True), ("censored", False)):
        counts = _spelled(reading, column, {code for code in meaning if meaning[code] == is_event})
        codes = [f"{text} ({plural(counts[text], 'row')})" for text in sorted(counts, key=natural)]
        parts.append(f"{name}: {', '.join(codes) or 'none'}")
    reading.note("Event coding", f"{column.name}; {'; '.join(parts)}")


def _reject(
    reading: Reading, column: DataColumn, codes: Collection[str], fault: str, cure: str
) -> None:
    if codes:
        wrong = reading.cells(column).where(lambda text: fold(text) in codes)
        reading.reject(column, wrong, fault, cure)


def _ask(reading: Reading, column: DataColumn, counts: Counts, doubt: str) -> None:
    reading.problems.append(
        f"Column {quoted(column.name)} holds {tally(_spelled(reading, column, counts))}{doubt}"
    )


def _adam_meaning(reading: Reading, column: DataColumn, counts: Counts) -> dict[str, bool]:
    meaning = {code: False for code in counts if code.isdecimal() or code in YES | {"censored"}}
    meaning |= {code: True for code in counts if code in NO | {"event"}}
    other = f"For another coding use {setting('event')} with {setting('event_values')}."
    _reject(
        reading,
        column,
        counts.keys() - meaning.keys(),
        "has an unknown code",
        f"It must be 0 for an event, or a whole number above 0 if censored. {other}",
    )
    if fold(column.name) != "cnsr" and _other_codes(reading, column) == {"1", "2"}:
        _ask(reading, column, counts, f", and no 0, which {setting('censor')} takes as the event.")
        reading.problems[-1] += f" {other}"
    return meaning


def _word_meaning(code: str) -> bool | None:
    return True if code in YES | EVENT else False if code in NO | CENSORED else None


def _plain_meaning(reading: Reading, column: DataColumn, counts: Counts) -> dict[str, bool]:
    """A column that needs no `event_values`: 0 and 1, no and yes, alive and dead."""
    how = f"Say which value is the event with {setting('event_values')}."
    if fold(column.name) in ("cnsr", "censored", "iscensored", "is_censored"):
        doubt = f"; by its name it marks censoring. If so, name it with {setting('censor')}."
        _ask(reading, column, counts, f"{doubt} If not: {how}")
        return {}
    if header_key(column.name) in SURVIVAL_NAMES and counts.keys() <= YES | NO:
        _ask(reading, column, counts, f"; by its name, 1 or yes is not the event. {how}")
        return {}
    by_code = {code: _word_meaning(code) for code in counts}
    by_label = {code: _word_meaning(fold(column.value_labels.get(code, ""))) for code in counts}
    if "2" in column.value_labels and None not in by_label.values():
        return {code: bool(is_event) for code, is_event in by_label.items()}
    meaning = {code: is_event for code, is_event in by_code.items() if is_event is not None}
    unknown = counts.keys() - meaning.keys()
    if any(by_label[code] not in (None, meaning[code]) for code in meaning):
        _ask(reading, column, counts, f", whose labels reverse the usual coding. {how}")
    elif counts.keys() == {"1"} and "2" in _other_codes(reading, column):
        _ask(reading, column, counts, f" here, and 2 in other rows of the file. {how}")
    elif unknown and len(set(meaning.values())) == 2:
        known = tally(_spelled(reading, column, counts))
        cure = f"It holds {known}. Correct the code, or list the codes in {_BOTH_LISTS}."
        _reject(reading, column, unknown, "has an unknown code", cure)
    elif unknown:
        first = reading.places(column, reading.cells(column).where(lambda t: fold(t) in unknown))
        _ask(reading, column, counts, f", which is not 0/1 or yes/no; see {first}. {how}")
    return meaning


def _other_codes(reading: Reading, column: DataColumn) -> set[str]:
    """The codes in any row of the file, but for those that the study calls competing."""
    return set(map(fold, column.cells.texts)) - set(map(fold, reading.analysis.competing_values))


_BOTH_LISTS = f"{setting('event_values')} and {setting('censored_values')}"


def _codes(column: DataColumn, values: Collection[str]) -> set[str]:
    """The codes that a study's values name, directly or by their labels."""
    wanted = {fold(value) for value in values}
    present = {fold(text) for text in column.cells.texts if trim(text)}
    if present <= YES | NO and not column.value_labels:
        for same in (YES, NO):  # an export may turn true into 1, or the other way round
            wanted |= same if wanted & same and not wanted & same & present else set()
    by_label = {code for code, label in column.value_labels.items() if fold(label) in wanted}
    return wanted | by_label


def _stated_meaning(reading: Reading, column: DataColumn, counts: Counts) -> dict[str, bool]:
    analysis = reading.analysis
    events, censored = (
        _codes(column, values) for values in (analysis.event_values, analysis.censored_values)
    )
    rest = counts.keys() - events - censored
    if both := events & censored & counts.keys():
        reading.problems.append(f"{some(map(quoted, sorted(both)))} is in both {_BOTH_LISTS}.")
    if events and censored:
        cure = f"Correct the code, or add it to one of {_BOTH_LISTS}."
        _reject(reading, column, rest, "has an unknown code", cure)
        return {code: code in events for code in counts.keys() - rest}
    named = events or censored
    expected = NO | CENSORED | ALSO_CENSORED if events else YES | EVENT
    if not named & set(map(fold, column.cells.texts)) and not rest <= expected:
        values = some(map(quoted, analysis.event_values or analysis.censored_values))
        key = "event_values" if events else "censored_values"
        _ask(reading, column, counts, f", and never {values}. Correct {setting(key)}.")
        return {}
    others = {code: counts[code] for code in rest}
    doubtful = {code for code in rest - expected if _is_doubtful(code, named, others, counts)}
    _reject(
        reading,
        column,
        doubtful,
        "has a code that may be a mistake",
        f"It holds {tally(_spelled(reading, column, counts))}. "
        f"Correct the code, or list every code in {_BOTH_LISTS}.",
    )
    if len(others) > 1 and not rest <= expected:
        outcome, key = ("censored", "censored_values") if events else ("events", "event_values")
        reading.doubt(
            f"in column {quoted(column.name)}, {tally(_spelled(reading, column, rest))} are all "
            f"read as {outcome}. Confirm it by listing them in {setting(key)}."
        )
    return {code: (code in named) == bool(events) for code in counts.keys() - doubtful}


def _is_doubtful(code: str, named: Collection[str], others: Counts, counts: Counts) -> bool:
    """Whether a code that the study did not list could be a slip, and not the other outcome."""
    if len(others) == 1 and len(counts) == 2 and code.isdecimal():
        return False
    synonym = any(code in same and not same.isdisjoint(named) for same in (YES, EVENT, CENSORED))
    misspelt = get_close_matches(code, named, 1, 0.75) and not re.match(r"no|un|in", code)
    if synonym or (misspelt and not code.isdecimal()) or UNKNOWN.fullmatch(code):
        return True
    numbers = [int(value) for value in named if value.isdecimal()]
    if code.isdecimal() and numbers and int(code) < max(numbers) < 10:
        return False  # as with 0 censored, 1 transplanted, 2 dead
    rare = others[code] <= max(1, RARE * sum(counts.values()))
    return len(others) > 1 and (rare or bool(numbers))
