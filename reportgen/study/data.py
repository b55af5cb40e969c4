"""Settings that say where the data are and how to read them."""

import codecs
from datetime import date
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from reportgen.study.base import Label, Settings, Several

Unit = Literal["seconds", "minutes", "hours", "days", "weeks", "months", "years"]
DateOrder = Literal["day-first", "month-first", "year-first"]

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}


class Data(Settings):
    """The `[data]` table."""

    file: str = Field(min_length=1, description="The data file, relative to the study file.")
    adsl: str | None = Field(None, description="A subject-level file to join on the subject.")
    sheet: Label | None = Field(
        None, description="The sheet of a workbook, or the data set of an R or transport file."
    )
    encoding: str | None = Field(
        None, description="The encoding of text that is not Unicode, such as `cp1250`."
    )
    separator: str | None = Field(
        None, description="The character between cells, or `tab`; detected by default."
    )
    header_row: int | None = Field(
        None, ge=1, description="The row that holds the column names; detected by default."
    )
    last_row: int | None = Field(
        None, ge=2, description="The last row of data in a text file or sheet; detected by default."
    )
    decimal: Literal[".", ","] | None = Field(
        None, description="The decimal mark, where a number such as `1,234` reads both ways."
    )
    date_order: DateOrder | None = Field(
        None, description="How to read dates such as `01/02/2024`, where they read both ways."
    )
    missing_values: Several[Label] | None = Field(
        None, description="Codes of a missing value, such as -99; if set, `NA` is a plain label."
    )

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            codecs.decode(b"", name or "utf-8")
            "a".encode(name or "utf-8")
        except (LookupError, ValueError, TypeError):
            raise ValueError(f"{name!r} is not an encoding such as utf-8 or cp1252") from None
        return name

    @field_validator("separator")
    @classmethod
    def _one_character(cls, given: str | None) -> str | None:
        if given is None:
            return None
        separator = {**SEPARATORS, "\\t": "\t"}.get(given.lower(), given)
        if len(separator) != 1 or separator in '"\r\n':
            raise ValueError(f"write one character, or one of {', '.join(SEPARATORS)}")
        return separator


class Variables(Settings):
    """The keys of an `[[analysis]]` that turn a table into subjects."""

    subject: str | None = Field(
        None, description='Column of subject identifiers, which may not repeat; `""` for none.'
    )
    time: str | None = Field(None, description="Column of times to the event or to censoring.")
    start: str | None = Field(None, description="Column of start dates, in place of `time`.")
    end: str | None = Field(None, description="Column of end dates, in place of `time`.")
    plus_one: bool = Field(False, description="Count days as end − start + 1, as ADaM does.")
    event: str | None = Field(None, description="Column that marks an event.")
    event_values: Several[Label] = Field((), description="Values of `event` that are an event.")
    censored_values: Several[Label] = Field(
        (), description="Values of `event` that are censored; any other value is then an error."
    )
    censor: str | None = Field(
        None, description="Column in ADaM's coding: 0 is an event, above 0 is censored."
    )
    competing_values: Several[Label] = Field(
        (),
        description="Values that mark a competing event: of `event` or `censor`, or else of "
        "`description` or `censoring_reason`.",
    )
    description: str | None = Field(
        None, description='Column of the kind of each event; `EVNTDESC` by default, `""` for none.'
    )
    censoring_reason: str | None = Field(
        None,
        description='Column of the reasons for censoring; `CNSDTDSC` by default, `""` for none.',
    )
    count: str | None = Field(None, description="Column of how many subjects each row stands for.")
    group: str | None = Field(
        None, description='Column of treatment groups; `""` pools the arms of an ADaM file.'
    )
    groups: Several[Label] = Field((), description="The groups, in the order to print.")
    group_labels: dict[str, Label] = Field(
        {}, description="The label to print for each value of `group`."
    )
    reference: Label | None = Field(
        None, description="The group that the others are compared with; the first by default."
    )
    categorical: Several[str] = Field(
        (), description="Covariates whose numbers are codes of categories."
    )
    column_labels: dict[str, Label] = Field(
        {}, description="The name to print for a covariate, stratum or subgroup column."
    )
    similar_labels: Literal["merge", "keep"] | None = Field(
        None, description="What to do with labels that differ only by letter case or spaces."
    )
    where: dict[str, Several[Label]] = Field(
        {}, description="Keep the rows whose column has one of these values."
    )
    exclude_missing: bool = Field(
        False, description="Leave out, and list, the rows that lack a time, an event or a group."
    )
    data_unit: Unit | None = Field(None, description="The unit of the times in the file.")
    unit: Unit | None = Field(None, description="The unit to report, converted from `data_unit`.")
    round_time: int | None = Field(
        None, ge=0, le=12, description="Round the times, once converted, to this many decimals."
    )
    potential: str | None = Field(
        None, description="Column of how long each subject could have been followed (`binomial`)."
    )
    cutoff: date | None = Field(
        None, description="The data cut-off date; with `start` it takes the place of `potential`."
    )

    @field_validator("cutoff", mode="before")
    @classmethod
    def _not_a_number(cls, value: object) -> object:
        if isinstance(value, int | float) or (isinstance(value, str) and value.isdigit()):
            raise ValueError("write a date such as 2024-06-30")
        return value

    @model_validator(mode="after")
    def _no_rivals(self) -> Self:
        coded = self.event_values or self.censored_values
        rules = {
            "give either time, or start and end": self.time and self.end,
            "end needs start, the column of start dates": self.end and not self.start,
            "start needs end, the column of end dates": self.start
            and not (self.end or self.cutoff),
            "plus_one needs dates: start with end or cutoff": self.plus_one
            and not (self.end or self.cutoff),
            "give either event or censor, not both": self.event and self.censor,
            "event_values and censored_values need event, the column that holds them": coded
            and not self.event,
            "give either potential or cutoff, not both": self.potential and self.cutoff,
        }
        if broken := [rule for rule, is_broken in rules.items() if is_broken]:
            raise ValueError("; ".join(broken))
        return self
