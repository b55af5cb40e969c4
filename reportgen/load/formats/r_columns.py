"""The columns of an R data frame, each as its class declares it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from reportgen.load.encodings import UTF8, Decoder, recoded_column, with_decoded_labels
from reportgen.load.formats.display import DAY, EPOCH_1960, date_cells, on_clock, sas_clock
from reportgen.load.formats.frames import labelled, series_column, unreadable
from reportgen.load.formats.grid import column_name
from reportgen.load.formats.missing import without_codes
from reportgen.load.formats.r_objects import RObject
from reportgen.load.table import DataColumn, Floats, Reliability
from reportgen.load.unit_words import SECONDS_IN, unit_named

BYTES = "latin-1"  # in which each byte is one character, so the text can be decoded afterwards
PLAIN = "Save it as a column of numbers, dates or text."
# The classes of hms, data.table, lubridate and chron that count a fixed unit.
UNITS = {"ITime": "seconds", "Duration": "seconds", "Interval": "seconds", "times": "days"}
PERIOD_PARTS = ("year", "month", "day", "hour", "minute")


class RFrame:
    """A data frame, a list of columns, or a matrix with named columns."""

    def __init__(self, table: RObject, stated: str | None, native: str | None) -> None:
        self._table, self._stated, self._native = table, stated, native

    @cached_property
    def decoder(self) -> Decoder:
        """For the text that R has not marked as UTF-8 or Latin-1."""
        unmarked = (each for each in _vectors(self._table) if not each.is_marked())
        texts = {text for each in unmarked for text in each.strings() if text}
        return Decoder(b"\n".join(sorted(texts)), self._stated, self._native)

    @cached_property
    def length(self) -> int:
        table = self._table
        if table.type != "VEC":
            return int(table.figures("dim")[0])
        if "row.names" not in table.attributes:
            return len(table.items[0])
        rows = table.figures("row.names")  # which R shortens to NA and minus their number
        is_short = len(rows) == 2 and np.isnan(rows[0])
        return int(abs(rows[1])) if is_short else len(table.attributes["row.names"])

    def names(self) -> list[str]:
        return self._texts(self._table.attributes.get("names"))

    def columns(self) -> Iterator[DataColumn]:
        table = self._table
        if table.type != "VEC":
            yield from (
                self._of_matrix("", table) if table.words("type") == [] else self._of("y", table)
            )
            return
        # The package foreign keeps the labels and the missing codes on the data frame.
        kept = table.attributes.get("variable.labels", table.attributes.get("var.labels"))
        labels = dict(zip(self.names(), self._texts(kept), strict=False))
        declared = table.attributes["missings"].items if "missings" in table.attributes else []
        missing = dict(zip(self.names(), map(_foreign_missing, declared), strict=False))
        tables = table.attributes["label.table"].items if "label.table" in table.attributes else []
        for name, codes in zip(self.names(), tables, strict=False):
            missing[name] = _with_their_labels(missing.get(name, []), codes)
        for name, each in zip(self.names(), table.items, strict=True):
            for column in self._of(name, each, missing.get(name, [])):
                yield replace(column, label=column.label or labels.get(name, "").strip())

    def _decoder_of(self, *vectors: RObject | None) -> Decoder:
        is_marked = all(each is None or each.is_marked() for each in vectors)
        return Decoder(b"", UTF8) if is_marked else self.decoder

    def _texts(self, vector: RObject | None) -> list[str]:
        decoder = self._decoder_of(vector)
        return [] if vector is None else [decoder.text(text or b"") for text in vector.strings()]

    def _of(self, name: str, vector: RObject, missing: Any = ()) -> list[DataColumn]:
        """One column, or several for a data frame or a matrix within the data frame."""
        classes = vector.words("class")
        try:
            if "data.frame" in classes:
                inner = RFrame(vector, self._stated, self._native).columns()
                return [replace(column, name=f"{name}.{column.name}") for column in inner]
            if "Surv" in classes:
                return self._of_survival(name, vector)
            if vector.is_numeric and len(vector) > self.length:
                fault = "is a matrix, with several values in a row"
                return [unreadable(name, self.length, fault, PLAIN), *self._of_matrix(name, vector)]
            column = self._of_vector(name, vector, missing)
        except (ValueError, LookupError, TypeError, OverflowError):
            kind = (
                classes[0] if classes else "list" if vector.type == "VEC" else vector.type.lower()
            )
            return [unreadable(name, self.length, f"is of R's class {kind!r}", PLAIN)]
        return [column]

    def _of_matrix(self, name: str, matrix: RObject) -> list[DataColumn]:
        parts = matrix.numbers().reshape(-1, self.length)
        dimnames = matrix.attributes["dimnames"].items if "dimnames" in matrix.attributes else []
        names = (self._texts(dimnames[-1]) if dimnames else []) or range(1, len(parts) + 1)
        return [
            series_column(f"{name}.{part}" if name else str(part), pd.Series(values))
            for part, values in zip(names, parts, strict=True)
        ]

    def _of_survival(self, name: str, vector: RObject) -> list[DataColumn]:
        """The whole, which is a time and an event, and its parts, as in `y.time` and `y.status`."""
        parts, (kind,) = self._of_matrix(name, vector), vector.words("type")
        if kind == "right":
            time, status = vector.numbers().reshape(2, -1)
            whole = series_column(name, pd.Series(np.where(np.isnan(status), np.nan, time)))
            inputs = vector.attributes.get("inputAttributes")
            given = None if inputs is None else inputs.named().get("time")
            unit = _unit(vector) or (None if given is None else _unit_among(given.named()))
            return [replace(whole, censored=status == 0, unit=unit), *parts]
        if kind == "mright":
            states = ["censored", *self._texts(vector.attributes["states"])]
            parts[1] = labelled(parts[1], "", dict(enumerate(states)))
            fault = "is a Surv with several kinds of event"
            cure = f"Name its parts {name}.time and {name}.status, and the values of each event."
        else:
            fault = f"is a Surv of type {kind!r}"
            cure = "Only right-censored times, all counted from 0, can be analysed."
        return [unreadable(name, self.length, fault, cure), *parts]

    def _of_vector(self, name: str, vector: RObject, missing: Any) -> DataColumn:
        classes, attributes = vector.words("class"), vector.attributes
        days = _days(vector, classes)
        if days is not None:
            column = DataColumn(column_name(name), partial(date_cells, days), typed=True)
            length = len(days)
        else:
            values, found = without_codes(_values(vector, classes), [*missing, *_missing(vector)])
            column = replace(series_column(name, values), missing_codes=found)
            column = replace(column, unit=column.unit or _unit(vector))
            texts = (vector, attributes.get("levels"), *vector.items)
            column = recoded_column(column, self._decoder_of(*texts), BYTES)
            length = len(values)
        if length != self.length:
            raise ValueError("not one value in each row")
        # As haven and foreign keep the value labels of SAS, SPSS and Stata.
        codes = attributes.get("labels", attributes.get("value.labels"))
        names = None if codes is None else codes.attributes.get("names")
        labels: dict[Any, str] = {}
        if codes is not None and names is not None and "factor" not in classes:
            labels = dict(zip(_plain(codes), _carried(names), strict=True))
        label = (
            " ".join(filter(None, _carried(attributes["label"]))) if "label" in attributes else ""
        )
        decoder = self._decoder_of(codes, names, attributes.get("label"))
        column = with_decoded_labels(column, label, labels, decoder)
        if "integer64" in classes:
            column = replace(column, judge=lambda: Reliability(note=("Type", "64-bit integers")))
        display = vector.words("format.sas")
        if display and not column.unit:  # haven leaves the formats that it does not know as numbers
            return on_clock(replace(column, epoch=EPOCH_1960), sas_clock(display[0]))
        return column


def _vectors(found: RObject) -> Iterator[RObject]:
    yield found
    for each in (*found.items, *found.attributes.values()):
        yield from _vectors(each)


def _carried(vector: RObject) -> list[Any]:
    return [text if text is None else text.decode(BYTES) for text in vector.strings()]


def _plain(vector: RObject) -> list[Any]:
    """A vector's values, whatever its class."""
    if vector.type == "STR":
        return _carried(vector)
    numbers: list[float] = vector.numbers().tolist()
    if vector.type == "LGL":
        return [None if np.isnan(number) else bool(number) for number in numbers]
    return numbers


def _values(vector: RObject, classes: list[str]) -> "pd.Series[Any]":
    if "factor" in classes:
        levels = pd.Series(_carried(vector.attributes["levels"]), dtype=object)
        names = levels.reindex(np.nan_to_num(vector.numbers()).astype(np.intp) - 1)
        return pd.Series(pd.Categorical(names, pd.Index(levels.dropna().unique(), dtype=object)))
    if "integer64" in classes:  # whose bits R keeps in the place of a double's
        whole = np.ascontiguousarray(np.ma.getdata(vector.node.value)).view(np.int64)
        return pd.Series(pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min))
    if "Period" in classes:
        parts = (vector.figures(part) * SECONDS_IN[f"{part}s"] for part in PERIOD_PARTS)
        return pd.Series(pd.to_timedelta(vector.numbers() + sum(parts), unit="s"))
    if vector.type in ("INT", "REAL"):
        return pd.Series(vector.numbers())
    if vector.type == "VEC":
        if any(len(each) > 1 or "class" in each.attributes for each in vector.items):
            raise TypeError("not one plain value in each row")
        cells = [next(iter(_plain(each)), None) for each in vector.items]
        return pd.Series(cells, dtype=object)
    return pd.Series(_plain(vector), dtype=object)


def _days(vector: RObject, classes: list[str]) -> Floats | None:
    """Days since 1970 in the column's own time zone, if it holds dates."""
    if "Date" in classes:
        return np.floor(vector.numbers())  # type: ignore[no-any-return]
    if "POSIXlt" in classes:
        parts = {name: each.numbers() for name, each in vector.named().items()}
        dates = {"year": parts["year"] + 1900, "month": parts["mon"] + 1, "day": parts["mday"]}
        days = _since_1970(pd.to_datetime(pd.DataFrame(dates), errors="coerce"))
        return days + (parts["hour"] * 3600 + parts["min"] * 60 + parts["sec"]) / DAY  # type: ignore[no-any-return]
    if "POSIXct" in classes:
        seconds = np.floor(vector.numbers())
        real = np.abs(seconds) < 9e9
        zone = next(iter(vector.words("tzone")), "") or "UTC"
        moments = pd.Series(pd.to_datetime(np.where(real, seconds, 0), unit="s", utc=True))
        local = _since_1970(moments.dt.tz_convert(zone).dt.tz_localize(None))
        return np.where(real, local, seconds / DAY)
    if "dates" in classes:  # of the package chron
        month, day, year = map(
            int, vector.figures("origin") if "origin" in vector.attributes else (1, 1, 1970)
        )
        return vector.numbers() + (pd.Timestamp(year, month, day) - pd.Timestamp(0)).days  # type: ignore[no-any-return]
    return None


def _since_1970(moments: "pd.Series[Any]") -> Floats:
    days: Floats = (moments - pd.Timestamp(0)).dt.total_seconds().to_numpy(np.float64) / DAY
    return days


def _unit(vector: RObject) -> str | None:
    by_class = (UNITS[name] for name in vector.words("class") if name in UNITS)
    return next(by_class, None) or _unit_among(vector.attributes)


def _unit_among(attributes: dict[str, RObject]) -> str | None:
    """As difftime, Hmisc and the package units state it."""
    units = attributes.get("units")
    if units is not None and (parts := units.named()):
        units = None if len(parts["denominator"]) else parts["numerator"]
    words = [] if units is None else units.strings()
    return unit_named((words[0] or b"").decode(errors="replace")) if len(words) == 1 else None


def _missing(vector: RObject) -> list[tuple[Any, Any]]:
    """SPSS's missing codes, as haven keeps them."""
    codes = _plain(vector.attributes["na_values"]) if "na_values" in vector.attributes else []
    ends = vector.figures("na_range")
    return [(code, code) for code in codes] + ([tuple(ends)] if len(ends) == 2 else [])


def _with_their_labels(ranges: list[tuple[Any, Any]], codes: RObject) -> list[tuple[Any, Any]]:
    """foreign makes a factor of labelled codes, in which the missing ones are levels."""
    if not (codes.is_numeric and "names" in codes.attributes):
        return ranges
    pairs = zip(_carried(codes.attributes["names"]), codes.numbers(), strict=True)
    labels = [label for label, code in pairs if any(low <= code <= high for low, high in ranges)]
    return [*ranges, *((label, label) for label in labels)]


def _foreign_missing(declared: RObject) -> list[tuple[Any, Any]]:
    """The same, as foreign keeps them."""
    parts = declared.named()
    if "value" not in parts:
        return []
    kind, codes = (parts["type"].strings()[0] or b"").decode(), _plain(parts["value"])
    if kind.startswith("low"):
        codes = [-np.inf, *codes]
    elif kind.startswith("high"):
        codes = [codes[0], np.inf, *codes[1:]]
    elif not kind.startswith("range"):
        return [(code, code) for code in codes]
    return [(codes[0], codes[1]), *((code, code) for code in codes[2:])]
