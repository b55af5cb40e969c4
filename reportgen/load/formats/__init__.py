"""Recognise a file's format and read it into a table. A reader is imported only when needed."""

import importlib
import re
from dataclasses import dataclass, replace

from reportgen.errors import InputError
from reportgen.load.formats.request import Request, decompressed
from reportgen.load.limits import check_rows, check_size
from reportgen.load.table import DataTable
from reportgen.study.text import read_bytes, unicode_form

__all__ = ["Request", "read_table"]


@dataclass(frozen=True)
class DataFormat:
    name: str
    suffixes: tuple[str, ...]
    start: bytes  # a pattern for the first bytes
    reader: str  # module and function, which takes the request and the bytes


TEXT = DataFormat("Delimited text", (".csv", ".tsv", ".tab"), b"", "delimited.read_delimited")
JSON = DataFormat(
    "Dataset-JSON",
    (".json", ".ndjson", ".jsonl", ".dsjc"),
    rb'\s*(\{\s*"|\[\s*[\[{])',
    "dataset_json.read_json",
)
FORMATS = (
    DataFormat(
        "Spreadsheet workbook",
        (".xlsx", ".xls", ".xlsm", ".xlsb", ".ods"),
        rb"PK\x03\x04|\xd0\xcf\x11\xe0",
        "excel.read_workbook",
    ),
    DataFormat(
        "SAS transport", (".xpt", ".xport", ".v8xpt"), rb"HEADER RECORD\*", "sas.read_xport"
    ),
    DataFormat("SAS data set", (".sas7bdat",), rb"\x00{12}\xc2\xea\x81\x60", "sas.read_sas7bdat"),
    DataFormat(
        "Stata", (".dta",), rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", "readstat.read_stata"
    ),
    DataFormat("SPSS", (".sav", ".zsav"), rb"\$FL[23]", "readstat.read_spss"),
    DataFormat(
        "R data",
        (".rds", ".rda", ".rdata"),
        rb"RD[ABX][23]\r?\n|X\n\x00|A\r?\n[23]\r?\n",
        "r.read_r",
    ),
    DataFormat("Parquet", (".parquet", ".pq"), rb"PAR1[^\x20-\x7e]", "parquet.read_parquet"),
    JSON,
    TEXT,
)
# Files that people mistake for data.
OTHER_FILES = {
    rb"\*\*COMPRESSED\*\*": "was written by SAS's PROC CPORT, which only SAS can read. "
    "Write it with the XPORT engine or %loc2xpt, or use the .sas7bdat file",
    rb"%PDF": "is a PDF document. Use the data file that it was made from",
    rb"\s*<(?i:!doctype|html|\?xml|table)": "is a web page or XML. "
    "Open it in a spreadsheet and save it as .xlsx or .csv",
    rb"(?ms).*^\[data\]\s*$.*^file\s*=": "is a study file, where a data file is expected. "
    "A study file's name must end in .toml",
    rb"version https://git-lfs": "is only a Git LFS pointer. Fetch the data with git lfs pull",
}


def read_table(request: Request) -> DataTable:
    path = request.path
    if path.is_file():
        check_size(path.stat().st_size, path)
    raw = decompressed(read_bytes(path), path)
    kind = _format(request, raw)
    module, function = kind.reader.split(".")
    table: DataTable = getattr(importlib.import_module(f"{__name__}.{module}"), function)(
        request, raw
    )
    check_rows(len(table.row_numbers), path)
    if not len(table.row_numbers):
        raise InputError(f"{path} has no rows of data. Export it again.")
    return replace(
        table,
        decisions=(("Format", kind.name), *table.decisions),
        layout=replace(table.layout, format=kind.name),
    )


def _format(request: Request, raw: bytes) -> DataFormat:
    """The format that the content shows, provided that the name does not claim another."""
    path, start = request.path, raw[:1024]
    if form := unicode_form(start):
        start = start.decode(form[0], "ignore").encode()
    if not start.strip() and len(raw) <= 1024:
        raise InputError(f"{path} is empty. Copy or export it again.")
    for pattern, complaint in OTHER_FILES.items():
        if re.match(pattern, start):
            raise InputError(f"{path} {complaint}.")
    found = next(f for f in FORMATS if re.match(f.start, start) or re.match(f.start, raw))
    if found is TEXT and re.search(rb"[\x01-\x08\x0e-\x19]|^\x00", start):
        known = ", ".join(kind.suffixes[0] for kind in FORMATS)
        raise InputError(
            f"{path} is damaged, or in none of the formats that can be read ({known}). "
            "Copy or export it again."
        )
    suffix = "." + re.sub(r"\.(gz|bz2|xz)$", "", path.name.lower()).rpartition(".")[2]
    named = next((kind for kind in FORMATS if suffix in kind.suffixes), found)
    if named is not found:
        content = "plain text" if found is TEXT else f"in another format ({found.name})"
        raise InputError(
            f"{path} is not the {suffix} file that its name says: it is {content}. "
            f"If it is the right file, rename it to end in {found.suffixes[0]}."
        )
    return found
