"""Settings of one table or figure for the study report."""

import re
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from reportgen.study.base import Label, Settings, Several

Format = Literal["rtf", "docx", "pdf", "html", "svg", "png"]
PICTURE_FORMATS = ("svg", "png")

_LONGEST_NAME = 120  # bytes, which leaves room for an analysis's name and an ending
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.I)


def _portable_name(name: str) -> str:
    """A name within outputs/ that Windows, macOS and Linux all take."""
    parts = name.replace("\\", "/").split("/")
    cure = 'Give a plain name, such as "t-os"'
    if ".." in parts or re.match(r"[/\\~]|[A-Za-z]:", name):
        raise ValueError(f"{name!r} leaves the folder outputs/. {cure}")
    if odd := next((c for c in name if c in '<>:"|?*' or not c.isprintable()), None):
        raise ValueError(f"{name!r} holds {odd!r}, which a file's name may not. {cure}")
    for part in parts:
        if not part or part != part.strip(" ."):
            raise ValueError(
                f"{name!r} is empty, or starts or ends with a space, a point or a slash. {cure}"
            )
        if _DEVICE.fullmatch(part):
            raise ValueError(f"{part!r} is a name that Windows reserves. {cure}")
        if re.search(r"\.page-\d+$", part, re.I):
            raise ValueError(f"{part!r} is how the later pages of a picture are named. {cure}")
        if (ending := part.lower().rpartition(".")[2]) in get_args(Format) and "." in part:
            raise ValueError(f'leave the ending off {part!r}, and set formats = ["{ending}"]')
    if len(name.encode()) > _LONGEST_NAME:
        raise ValueError(f"{name!r} is too long. {cure}")
    return "/".join(parts)


def _rising(ends: tuple[float, ...]) -> tuple[float, ...]:
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError("it takes two numbers, the lower one first, as [0, 36]")
    return ends


Place = Annotated[float, Field(ge=0)]


class Output(Settings):
    """One `[[output]]`."""

    kind: str = Field(
        description="What it shows: `summary`, `kaplan-meier`, `forest`, `overview`, `incidence`, "
        "`listing`, or a table or figure of the appendix, as `reportgen outputs` lists them."
    )
    analysis: Several[Label] | None = Field(
        None,
        min_length=1,
        description="Its analysis, or several. Left out: each analysis that the kind suits.",
    )
    number: Label | None = Field(
        None,
        min_length=1,
        description="Its number, from which those of further analyses count on; by default its "
        "place among the outputs.",
    )
    titles: Several[Label] | None = Field(
        None,
        description="The lines under the number, in which `{title}`, `{population}` and "
        "`{analysis}` are filled in; by default the analysis's title and population.",
    )
    footnotes: Several[Label] = Field(
        (), description="The lines at the foot of each page, filled in like the titles."
    )
    file: Annotated[Label, AfterValidator(_portable_name)] | None = Field(
        None, description="Its name in `outputs/`, without an ending; by default from the number."
    )
    formats: Several[Format] = Field(
        ("rtf", "pdf"), min_length=1, description="The files to write; SVG and PNG for figures."
    )
    orientation: Literal["portrait", "landscape"] | None = Field(
        None, description="By default portrait, unless a table is too wide for that."
    )
    rows: Several[str] | None = Field(
        None, min_length=1, description="The parts of a summary table, in order."
    )
    labels: dict[str, Label] = Field(
        {}, description='Your own wording, as `{ events = "Deaths" }`.'
    )
    axis: Literal["survival", "failure"] = Field(
        "survival", description="Whether a Kaplan–Meier curve falls from 1, or rises from 0."
    )
    ticks: Several[Place] | None = Field(
        None,
        min_length=1,
        description="The ticks of the time axis, or one number for their spacing; in a forest "
        "plot, the hazard ratio's.",
    )
    range: Annotated[Several[Place], AfterValidator(_rising)] | None = Field(
        None, description="The ends of that axis, as `[0, 36]`."
    )
    rate_range: (
        Annotated[Several[Annotated[float, Field(ge=0, le=1)]], AfterValidator(_rising)] | None
    ) = Field(None, description="The ends of the vertical axis as proportions, as `[0, 0.4]`.")
    at_risk: bool = Field(True, description="Print the numbers at risk under the curves.")
    cumulative_events: bool = Field(False, description="Print the events so far under the curves.")
    limits: bool = Field(True, description="Draw the pointwise confidence limits.")
    statistics: bool = Field(
        True, description="Print the events, medians, hazard ratios and p-values above the curves."
    )
    favours: Literal["lower-hazard", "higher-hazard"] = Field(
        "lower-hazard",
        description="Which arm a forest plot calls favoured; the higher hazard for a good event.",
    )

    @model_validator(mode="after")
    def _usable_ticks(self) -> Self:
        if self.ticks == (0,):
            raise ValueError("ticks = 0 is no spacing. Write a step such as 6, or a list of ticks")
        if self.range and self.ticks and len(self.ticks) > 1:
            start, end = self.range
            if not any(start <= tick <= end for tick in self.ticks):
                raise ValueError("none of the ticks lies within the range. Give both in one unit")
        return self

    def chosen_keys(self) -> list[str]:
        """The keys that differ from their defaults, which only some kinds take."""
        common = ("kind", "analysis", "number", "titles", "footnotes", "file", "formats")
        return [
            key
            for key, field in type(self).model_fields.items()
            if key not in (*common, "orientation") and getattr(self, key) != field.default
        ]
