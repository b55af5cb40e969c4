"""A `[[population]]`: a filter that every analysis may be run under."""

from collections.abc import Mapping

from pydantic import Field

from reportgen.study.base import Label, Settings, Several

Filters = Mapping[str, tuple[str, ...]]


class Population(Settings):
    """One `[[population]]`."""

    name: Label = Field(
        min_length=1, description="Ends the name of each analysis in it, as `itt` in `os-itt`."
    )
    title: str | None = Field(None, description="Its name in headings and captions.")
    where: dict[str, Several[Label]] = Field(
        {}, description="Keep the rows whose column has one of these values; all by default."
    )

    def narrowed(self, where: Filters) -> dict[str, tuple[str, ...]]:
        """The filters that keep the rows which both `where` and this population keep."""
        both = dict(where)
        for column, values in self.where.items():
            same = next((each for each in both if _folded(each) == _folded(column)), column)
            allowed = set(map(_folded, both.get(same, values)))
            both[same] = tuple(each for each in values if _folded(each) in allowed)
        return both


def _folded(text: str) -> str:
    return text.strip().casefold()
