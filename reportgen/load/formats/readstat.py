"""Read the files of Stata and SPSS, and do for SAS what all three share, through ReadStat."""

import contextlib
import io
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import pyreadstat

from reportgen.errors import InputError
from reportgen.load import limits
from reportgen.load.encodings import (
    DEFAULTS,
    UTF8,
    Decoder,
    codec_name,
    recoded_column,
    with_decoded_labels,
)
from reportgen.load.formats.display import EPOCH_1960, Clock, on_clock, spss_clock, stata_clock
from reportgen.load.formats.frames import labelled, series_column, table_of, unreadable
from reportgen.load.formats.missing import without_codes
from reportgen.load.formats.request import Request, readable_as
from reportgen.load.layout import Layout
from reportgen.load.table import DataColumn, DataTable

# In this encoding each byte is one character, so the text can be decoded afterwards.
BYTES = "ISO-8859-1"
UNICODE_STATA = re.compile(rb"<stata_dta><header><release>(?:11[89]|12\d)")


@dataclass(frozen=True)
class StatisticsProgram:
    """What differs between the programs whose files ReadStat reads."""

    read: Callable[..., Any]
    kind: str
    clock: Callable[[str], Clock | None]
    epoch: int | None = EPOCH_1960
    options: dict[str, bool] = field(default_factory=dict)


STATA = StatisticsProgram(pyreadstat.read_dta, "a Stata file", stata_clock)
SPSS = StatisticsProgram(
    pyreadstat.read_sav, "an SPSS file", spss_clock, None, {"user_missing": True}
)


def read_stata(request: Request, raw: bytes) -> DataTable:
    if raw.startswith(b"<stata_dta>") and b"</stata_dta>" not in raw[-99:]:
        raise cut_short(request)  # the value labels, which come last, would be lost unnoticed
    # ReadStat takes an older file for Windows-1252, which the format does not say.
    return read_with(STATA, request, raw, UTF8 if UNICODE_STATA.match(raw) else "")


def read_spss(request: Request, raw: bytes) -> DataTable:
    return read_with(SPSS, request, raw)


def cut_short(request: Request) -> InputError:
    return InputError(f"{request.path} is cut short: its end is missing. Copy it again.")


def read_with(
    program: StatisticsProgram, request: Request, raw: bytes, declared: str | None = None
) -> DataTable:
    """`declared` is the encoding of the format, blank for none, or None to ask the file."""

    def read(**options: Any) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about two columns of one name
            options |= program.options
            return program.read(io.BytesIO(raw), disable_datetime_conversion=True, **options)

    with readable_as(request.path, program.kind):
        about = read(metadataonly=True, encoding=BYTES)[1]
        expected = about.number_rows or 0
        limits.check_rows(expected, request.path)
        if declared is None:
            declared = _attempt(read, metadataonly=True)[1]
        # The library's own decoding serves if the file truly declares an encoding.
        trusted = declared and codec_name(declared) not in DEFAULTS and not request.data.encoding
        decoded = _attempt(read)[0] if trusted else None
        frame, meta = decoded or _as_bytes(read, about.column_names)
    if len(frame) < expected:
        raise cut_short(request)
    decoder = None if decoded else Decoder(_all_text(frame, meta), request.data.encoding, declared)
    columns = [_column(program, frame[name], meta, decoder) for name in frame]
    fault, cure = "has long text that is not UTF-8", "Save the file with Stata 14 or later."
    lost = () if decoded else (name for name in about.column_names if name not in frame)
    columns += [unreadable(name, len(frame), fault, cure) for name in lost]
    table = table_of(columns, len(frame), request.path)
    name = decoder.name if decoder else f"{declared}, as the file declares"
    layout = Layout(encoding=decoder.codec if decoder else codec_name(declared))
    # Plain ASCII is the same in any encoding, so nothing was decided about it.
    notes = () if decoder and decoder.is_ascii else (("Encoding", name),)
    return replace(table, decisions=notes, layout=layout)


def _attempt(read: Callable[..., Any], **options: Any) -> tuple[Any, str]:
    """What is read in the file's own encoding, and that encoding; nothing if it does not fit."""
    with contextlib.suppress(UnicodeError, pyreadstat.ReadstatError):
        frame, meta = read(**options)
        return (frame, meta), meta.file_encoding or ""
    return None, ""


def _as_bytes(read: Callable[..., Any], names: list[str]) -> Any:
    try:
        return read(encoding=BYTES)
    except UnicodeError:  # ReadStat takes Stata's long texts for UTF-8, whatever it is told
        readable = [name for name in names if _attempt(read, encoding=BYTES, usecols=[name])[0]]
        return read(encoding=BYTES, usecols=readable)


def _all_text(frame: pd.DataFrame, meta: Any) -> bytes:
    def texts() -> Iterator[object]:
        yield from (*meta.column_names, *meta.column_labels)
        for codes in meta.variable_value_labels.values():
            yield from codes.values()
        for name in frame:
            if frame[name].dtype.kind not in "iuf":
                yield from frame[name].unique().tolist()

    return "\n".join(text for text in texts() if isinstance(text, str)).encode(BYTES, "ignore")


def _column(
    program: StatisticsProgram, values: "pd.Series[Any]", meta: Any, decoder: Decoder | None
) -> DataColumn:
    name = str(values.name)
    stored_as = meta.readstat_variable_types.get(name)
    if stored_as != "string" and values.dtype == object:  # whole numbers, some of them missing
        values = pd.to_numeric(values, errors="coerce")
    if stored_as == "float":
        values = values.astype(np.float32)
    ranges = [(each["lo"], each["hi"]) for each in meta.missing_ranges.get(name, ())]
    values, missing = without_codes(values, ranges)
    label, codes = meta.column_names_to_labels.get(name), meta.variable_value_labels.get(name, {})
    own_name = name if decoder is None else decoder.text(name.encode(BYTES, "replace"))
    column = replace(series_column(own_name, values), epoch=program.epoch, missing_codes=missing)
    if decoder is None:
        column = labelled(column, label, codes)
    else:
        column = with_decoded_labels(recoded_column(column, decoder, BYTES), label, codes, decoder)
    return on_clock(column, program.clock(meta.original_variable_types.get(name) or ""))
