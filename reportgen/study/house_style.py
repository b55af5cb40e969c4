"""The keys of `[report]` that set how numbers and groups look."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from reportgen.errors import did_you_mean, one_of
from reportgen.study.base import Settings
from reportgen.text.house_style import HouseStyle, thresholds_for
from reportgen.text.numbers import NOT_ESTIMABLE, TimeFormat


def _colour(text: str) -> str:
    if re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", text):
        return text
    from matplotlib.colors import CSS4_COLORS  # slow to import, and seldom needed

    if text.lower() in CSS4_COLORS:
        return text.lower()
    raise ValueError(
        f'{text!r} is not a colour. Write one such as "#0072b2" or "navy".'
        + did_you_mean(text, CSS4_COLORS)
    )


def _visible(text: str) -> str:
    if not text.strip() or re.fullmatch(r"[-+−]?[\d.]*\d[\d.]*", text.strip()):
        raise ValueError('it must not be blank or a number. Write a mark such as "NE" or "NR"')
    return text.strip()


class Decimals(Settings):
    """The `decimals` table."""

    hazard_ratio: int = Field(3, ge=1, le=8, description="Hazard ratios, and every other ratio.")
    rate: int | None = Field(
        None,
        ge=0,
        le=8,
        description="Rates as printed, and their differences; 3 for proportions, 1 for percent.",
    )
    p_value: int = Field(4, ge=2, le=8, description="P-values.")
    percent: int = Field(1, ge=0, le=8, description="The percentage beside a count.")
    statistic: int = Field(3, ge=0, le=8, description="Test statistics.")
    time: int | None = Field(
        None, ge=0, le=8, description="Times, in each analysis that sets no `time_decimals`."
    )


class StyleKeys(Settings):
    """The house style's share of `[report]`."""

    decimals: Decimals = Field(
        default_factory=Decimals,
        description="Decimals by kind of number, as `{ hazard_ratio = 2, p_value = 3 }`.",
    )
    rates: Literal["proportion", "percent"] = Field(
        "proportion", description="Whether a rate prints as 0.753 or as 75.3%."
    )
    colours: dict[str, Annotated[str, AfterValidator(_colour)]] = Field(
        {}, description='The colour of each group in the figures, as `{ Placebo = "#555555" }`.'
    )
    not_estimable: Annotated[str, AfterValidator(_visible)] = Field(
        NOT_ESTIMABLE, max_length=16, description="What is printed for a number not estimable."
    )

    def house_style(self, levels: Iterable[float] = ()) -> HouseStyle:
        """`levels` are confidence levels, whose thresholds no p-value may round across."""
        decimals, percent = self.decimals, self.rates == "percent"
        return HouseStyle(
            ratio_decimals=decimals.hazard_ratio,
            rate_decimals=(1 if percent else 3) if decimals.rate is None else decimals.rate,
            p_decimals=decimals.p_value,
            share_decimals=decimals.percent,
            statistic_decimals=decimals.statistic,
            percent_rates=percent,
            not_estimable=self.not_estimable,
            thresholds=thresholds_for(levels),
            colours=self.colours,
        )

    def style_doubts(self, groups: Sequence[str]) -> Iterator[str]:
        """What is followed as typed, though likely a slip. A data cut may well lack an arm."""
        for name in self.colours:
            if name not in groups:
                yield f"colours: no group is called {name!r}.{one_of(name, groups, 'groups')}"
        if self.rates == "percent" and (decimals := self.decimals.rate or 0) > 2:
            example = self.house_style().rate(64 / 85)
            yield (
                f"decimals: rate = {decimals} counts the decimals of the percentage, as in "
                f"{example}. For 75.3%, write rate = 1."
            )

    def time_format(self, of_data: TimeFormat, own_decimals: int | None) -> TimeFormat:
        """An analysis's format in this style; its own `time_decimals` outranks the report's."""
        if own_decimals is None and self.decimals.time is not None:
            of_data = TimeFormat(self.decimals.time, exact=False)
        return replace(of_data, not_estimable=self.not_estimable)
