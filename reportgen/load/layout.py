"""What was decided about a file as a whole, for a program that must read it the same way."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    """None stands where a format has no such thing. Rows are numbered as an editor shows them."""

    format: str = "DataFrame"  # a `Format.name`
    encoding: str | None = None  # as Python names it
    separator: str | None = None
    sheet: str | None = None  # or the data set, or the data frame, of a file that names them
    header_row: int | None = None
    last_row: int | None = None  # of data; empty rows may lie between it and the header
    set_aside: tuple[int, ...] = ()  # rows under the last that hold totals or notes
    # The rest concerns the columns that one analysis uses.
    decimal: str = "."
    date_order: str | None = None  # if any date is written as 01/02/2024 is
    missing_values: tuple[str, ...] = ()  # the texts that were read as missing, but for a blank
    parameter: str | None = None  # the value of PARAMCD
    durations: bool = False  # the times are written with their unit, as in `12 days`
