"""Settings of the title block, the page and the archive."""

from typing import Literal

from pydantic import Field

from reportgen.study.base import Label, Several
from reportgen.study.house_style import StyleKeys


class Report(StyleKeys):
    """The `[report]` table."""

    title: str = Field("Time-to-event analysis", description="The title of the appendix.")
    sponsor: str | None = Field(None, description="The sponsor's name.")
    protocol: Label | None = Field(None, description="The protocol number.")
    cutoff: Label | None = Field(
        None, description="The data cut-off, for the title page; the analyses' `cutoff` by default."
    )
    date: Label | None = Field(
        None, description="The appendix's date; by default that of `SOURCE_DATE_EPOCH`, or none."
    )
    status: Literal["draft", "final"] = Field("draft", description="Printed on every page.")
    source: str | None = Field(None, description="Where the data come from, for the title page.")
    paper: Literal["letter", "a4"] = Field("letter", description="The paper size.")
    numbering: Label | None = Field(
        None, description="Prefix of table and figure numbers: `14.2` gives 14.2.1.1, 14.2.1.2."
    )
    construction: Literal["brief", "full"] = Field(
        "brief", description="Print long construction tables around each limit only, or whole."
    )
    templates: str | None = Field(
        None, description="A folder whose files override the shipped templates of the same name."
    )
    fonts: Several[str] = Field(
        (), description="Font files for the characters that the shipped fonts lack."
    )
    word: bool = Field(False, description="Also write the appendix as `appendix.docx`.")
    bound: Several[Literal["pdf", "rtf", "docx"]] = Field(
        ("pdf",), description="The formats of the file that binds all the outputs; `[]` for none."
    )
    archive_data: bool = Field(
        True, description="Whether the archive holds the data files, or only their hashes."
    )
