"""Tables on standard output."""

import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    import pandas as pd


class PrintedFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[PrintedFormat, typer.Option("--format", help="How to print the results.")]


def print_table(frame: "pd.DataFrame", style: PrintedFormat) -> None:
    from reportgen.text.tables import aligned, to_csv, to_json

    if style is PrintedFormat.CSV:
        write(to_csv(frame))
    else:
        write((to_json(frame) if style is PrintedFormat.JSON else aligned(frame)).encode())


def write(content: bytes) -> None:
    """As UTF-8, whatever the locale."""
    sys.stdout.flush()
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()
