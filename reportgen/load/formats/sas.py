"""Read SAS data sets and transport files."""

import io
import re
from dataclasses import replace
from itertools import pairwise

import pyreadstat

from reportgen.load.formats.display import sas_clock
from reportgen.load.formats.readstat import StatisticsProgram, cut_short, read_with
from reportgen.load.formats.request import Request, readable_as
from reportgen.load.limits import check_rows
from reportgen.load.table import DataTable

KIND = "a SAS transport file"
CARD = 80  # a transport file is a sequence of records of this many bytes
MEMBER = re.compile(rb"HEADER RECORD\*{7}MEMB(?:ER|V8)  HEADER RECORD!{7}")
OBSERVATIONS = re.compile(rb"HEADER RECORD\*{7}OBS(?:  |V8)   HEADER RECORD!{7}")


def read_sas7bdat(request: Request, raw: bytes) -> DataTable:
    return read_with(
        StatisticsProgram(pyreadstat.read_sas7bdat, "a SAS data set", sas_clock), request, raw
    )


def read_xport(request: Request, raw: bytes) -> DataTable:
    starts = [found.start() for found in MEMBER.finditer(raw) if found.start() % CARD == 0]
    if len(raw) % CARD or not starts:
        raise cut_short(request)
    # ReadStat would take a second data set for more rows of the first, so each is cut out.
    members = [raw[: starts[0]] + raw[a:b] for a, b in pairwise([*starts, len(raw)])]
    with readable_as(request.path, KIND):
        about = [
            pyreadstat.read_xport(io.BytesIO(member), metadataonly=True, encoding="LATIN1")[1]
            for member in members
        ]
    names = [str(meta.table_name) for meta in about]
    chosen = request.choose(names, lambda name: about[names.index(name)].column_names, "data set")
    member, meta = members[names.index(chosen)], about[names.index(chosen)]
    _check_whole(request, member, sum(meta.variable_storage_width.values()))
    table = read_with(
        StatisticsProgram(pyreadstat.read_xport, KIND, sas_clock), request, member, declared=""
    )
    notes = (("Data set", chosen),) if len(names) > 1 else ()
    layout = replace(table.layout, sheet=chosen)
    return replace(table, decisions=(*notes, *table.decisions), layout=layout)


def _check_whole(request: Request, member: bytes, row_size: int) -> None:
    """The format keeps no count of rows, but only blanks may follow the last whole one."""
    header = OBSERVATIONS.search(member)
    if not header or not row_size:
        raise cut_short(request)
    rows, spare = divmod(len(member) - header.start() - CARD, row_size)
    if spare >= CARD or member[len(member) - spare :].strip(b" \0"):
        raise cut_short(request)
    check_rows(rows - CARD, request.path)
