"""Find the data frame in one of R's .rds and .rda files."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace

from reportgen.errors import InputError
from reportgen.load.formats.frames import table_of
from reportgen.load.formats.r_columns import RFrame
from reportgen.load.formats.r_objects import RObject, entries, parse
from reportgen.load.formats.request import Request, optional_reader, readable_as
from reportgen.load.layout import Layout
from reportgen.load.table import DataTable


def read_r(request: Request, raw: bytes) -> DataTable:
    rdata = optional_reader("rdata", request.path)
    with readable_as(request.path, "an R data file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about parts of the file that hold no data
        parsed = parse(rdata, raw)
        saved = entries(parsed.object) if raw.startswith(b"RD") else {b"": RObject(parsed.object)}
        objects = {name.decode(errors="replace"): each for name, each in saved.items()}
        frames = {
            name: RFrame(each, request.data.encoding, parsed.extra.encoding)
            for name, each in _tables(objects).items()
        }
        if not frames:
            raise InputError(f"{request.path} holds no data frame. Save one with saveRDS().")
        chosen = request.choose(list(frames), lambda name: frames[name].names(), "data frame")
        frame = frames[chosen]
        table = table_of(frame.columns(), frame.length, request.path)
    notes = (("Data frame", chosen),) if chosen else ()
    layout = Layout(sheet=chosen or None, encoding=frame.decoder.codec)
    return replace(table, decisions=notes, layout=layout)


def _tables(objects: Mapping[str, RObject]) -> dict[str, RObject]:
    """The data frames; failing those, the ones in lists; failing those, whatever has columns."""
    frames = {name: each for name, each in objects.items() if _is_frame(each)}
    others = {name: each for name, each in objects.items() if _has_columns(each)}
    return frames or dict(_in_lists(objects)) or others


def _is_frame(found: RObject) -> bool:
    return found.type == "VEC" and "data.frame" in found.words("class")


def _in_lists(objects: Mapping[str, RObject]) -> Iterator[tuple[str, RObject]]:
    for outer, found in objects.items():
        for name, each in found.named().items():
            if _is_frame(each):
                yield (f"{outer}${name}" if outer and len(objects) > 1 else name), each


def _has_columns(found: RObject) -> bool:
    if found.type == "VEC":
        return bool(found.named()) and len({len(each) for each in found.items}) == 1
    return found.is_numeric and len(found.figures("dim")) == 2 and "dimnames" in found.attributes
