"""The R statements that go from a study's files to the subjects of each analysis."""

import codecs
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd

from reportgen.crosscheck.r_source import Code, call, literal
from reportgen.load.events import EVENT, NO, YES
from reportgen.load.layout import Layout
from reportgen.load.subjects import ALL, Subjects
from reportgen.load.unit_words import DAYS_IN
from reportgen.study.model import Analysis

_ICONV = {
    "utf-8-sig": "UTF-8",
    "utf-16-le": "UTF-16LE",
    "utf-16-be": "UTF-16BE",
    "mac-roman": "MACINTOSH",
    "iso8859-1": "latin1",
}
_DATE_FORMATS = {"month-first": "%m %d %Y", "year-first": "%Y %m %d"}
# The day from which a bare number counts, where that is not a spreadsheet's.
_ORIGINS = dict.fromkeys(("SAS transport", "SAS data set", "Stata"), "1960-01-01")


def _encoding(layout: Layout) -> str | None:
    name = codecs.lookup(layout.encoding or "utf-8").name
    return _ICONV.get(name, name.upper().replace("EUC_", "EUC-").replace("ISO8859", "ISO-8859"))


def _text(path: str, layout: Layout) -> Code:
    footer = min(layout.set_aside, default=None)
    separator = layout.separator or ","
    return call("read_text", path, _encoding(layout), separator, layout.header_row, footer=footer)


def _by(reader: str) -> Callable[[str, Layout], Code]:
    return lambda path, layout: call(
        "read_statistics", path, reader, _encoding(layout), member=layout.sheet
    )


# By the name of the format.
READERS: dict[str, Callable[[str, Layout], Code]] = {
    "Delimited text": _text,
    "SAS transport": _by("read_xpt"),
    "SAS data set": _by("read_sas"),
    "Stata": _by("read_dta"),
    "SPSS": _by("read_sav"),
    "R data": lambda path, layout: call("read_r", path, name=layout.sheet),
}


def model_columns(subjects: Subjects) -> dict[str, str]:
    """A plain name in R for each covariate, stratum and subgroup column."""
    return {str(name): f"v{number}" for number, name in enumerate(subjects.columns, 1)}


def subject_statements(subjects: Subjects) -> Iterator[str]:
    """From `data` to `s`, which has a row for each subject."""
    settings, layout = subjects.analysis, subjects.layout
    yield f"missing <- {literal(layout.missing_values)}"
    yield from _filters(settings, layout)
    yield "# Each subject's time, outcome and groups"
    yield f"s <- data.frame(time = {_time(settings, layout)})"
    if settings.round_time is not None:
        scale = literal(10**settings.round_time)
        yield f"s$time <- floor(s$time * {scale} * (1 + 1e-15) + 0.5) / {scale} # halves go up"
    yield f"s$cause <- as.numeric({_event(settings)})"
    if settings.competing_values:
        names = settings.event or settings.censor, settings.description, settings.censoring_reason
        yield f"s$cause[{_competing(settings, [name for name in names if name])}] <- 2"
    yield from _categories(subjects)
    if settings.exclude_missing:
        coded = settings.event or settings.censor
        known = f" & !is.na({call('as_text', _column(coded), _MISSING)})" if coded else ""
        known += f" & !is.na({_number(settings.count, layout)})" if settings.count else ""
        yield f"complete <- !is.na(s$time) & !is.na(s$group){known}"
        yield "s <- s[complete, ]; d <- rows(d, complete)"
    if settings.count:
        yield f"s <- s[rep(seq_len(nrow(s)), {_number(settings.count, layout)}), ]"


def _filters(settings: Analysis, layout: Layout) -> Iterator[str]:
    yield "# The rows"
    yield "d <- data"
    spelling = Code("trim") if settings.similar_labels == "keep" else None
    filters = list(settings.where.items())
    # A file of several parameters gives an analysis for each.
    if layout.parameter and (each := ("PARAMCD", (layout.parameter,))) not in filters:
        filters.append(each)
    for name, values in filters:
        missing = _MISSING if "" in values else None
        test = call("holds", _column(name), values, missing=missing, spelling=spelling)
        yield f"d <- rows(d, {test})"


def exported(subjects: Subjects) -> pd.DataFrame:
    """What `subject_statements` would make, for a file that R cannot read."""
    cause = subjects.event.astype(np.intp)
    if subjects.competing is not None:
        cause[subjects.competing] = 2
    groups = np.array(subjects.analysis.groups, dtype=object)[subjects.group]
    described = {"description": subjects.description, "reason": subjects.censoring_reason}
    return pd.DataFrame(
        {"time": subjects.time, "cause": cause, "group": groups}
        | {
            name: np.asarray(each, dtype=object)
            for name, each in described.items()
            if each is not None
        }
        | {own: np.asarray(subjects.columns[name]) for name, own in model_columns(subjects).items()}
    )


def exported_statements(subjects: Subjects, path: str) -> Iterator[str]:
    numeric = [own for name, own in model_columns(subjects).items() if _is_numeric(subjects, name)]
    yield f"s <- {call('read_text', path, 'UTF-8', ',')}"
    yield """s[] <- lapply(s, function(x) replace(sub("^'", "", x), x == "", NA))"""
    names = literal(["time", "cause", *numeric])
    yield f"s[{names}] <- lapply(s[{names}], as.numeric)"
    for name, own in model_columns(subjects).items():
        if order := _model_order(subjects, name):
            yield f"s${own} <- {call('factor', Code(f's${own}'), order)}"


_MISSING = Code("missing")


def _column(name: str) -> Code:
    return call("column", Code("d"), name)


def _number(name: str, layout: Layout) -> Code:
    return call("as_number", _column(name), _MISSING, decimal=layout.decimal)


def _time(settings: Analysis, layout: Layout) -> str:
    if settings.start and settings.end:
        order = _DATE_FORMATS.get(layout.date_order or "")
        end, start = (
            call("as_days", _column(n), _MISSING, order=order, origin=_ORIGINS.get(layout.format))
            for n in (settings.end, settings.start)
        )
        time = f"({end} - {start}{' + 1' * settings.plus_one})"
    else:
        time = _number(str(settings.time), layout)
    if settings.data_unit and settings.unit and settings.data_unit != settings.unit:
        days = (literal(DAYS_IN[unit]) for unit in (settings.data_unit, settings.unit))
        time += " * {} / {}".format(*days)
    return time


def _event(settings: Analysis) -> str:
    if settings.event and settings.censored_values and not settings.event_values:
        return f"!{call('coded', _column(settings.event), settings.censored_values)}"
    if settings.event and settings.event_values:
        return call("coded", _column(settings.event), settings.event_values)
    if settings.event:
        return call("holds", _column(settings.event), sorted(YES | EVENT))
    if settings.censor:
        return call("holds", _column(settings.censor), sorted(NO | {"event"}))
    # A Surv column, or times such as 12+.
    return f"!grepl('[+]$', trim(as.character({_column(str(settings.time))})))"


def _competing(settings: Analysis, names: list[str]) -> str:
    return " | ".join(call("holds", _column(name), settings.competing_values) for name in names)


def _is_numeric(subjects: Subjects, name: str) -> bool:
    return not isinstance(subjects.columns[name].dtype, pd.CategoricalDtype)


def _categories(subjects: Subjects) -> Iterator[str]:
    settings = subjects.analysis
    merge = False if settings.similar_labels == "keep" else None

    def category(name: str, known: Iterable[str], **more: object) -> Code:
        # NA may be an arm or a region, though it is a missing value in another column.
        codes, labels = subjects.layout.missing_values, set(known)
        own = tuple(each for each in codes if each not in labels)
        missing = _MISSING if own == codes else own
        return call("as_category", _column(name), missing, merge=merge, **more)

    group = literal(ALL)
    if settings.group:
        known = (*settings.groups, *settings.group_labels)
        group = category(settings.group, known, labels=settings.group_labels)
    yield f"s$group <- {group}"
    for own, column, kinds in (
        ("description", settings.description, subjects.description),
        ("reason", settings.censoring_reason, subjects.censoring_reason),
    ):
        if column and kinds is not None:
            yield f"s${own} <- {category(column, kinds.categories)}"
    for name, own in model_columns(subjects).items():
        if _is_numeric(subjects, name):
            yield f"s${own} <- {_number(name, subjects.layout)}"
        else:
            held = subjects.columns[name].cat.categories
            yield f"s${own} <- {category(name, held, first=_model_order(subjects, name))}"


def _model_order(subjects: Subjects, name: str) -> tuple[str, ...]:
    """The order of a covariate's categories, which decides the baseline."""
    if name not in subjects.analysis.adjust or _is_numeric(subjects, name):
        return ()
    return tuple(subjects.columns[name].cat.categories)
