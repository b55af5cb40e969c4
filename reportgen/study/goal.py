"""A goal for one group: a quantile, or the rate at a time, above or below a value."""

from typing import Any, Literal, Self

from pydantic import model_validator

from reportgen.study.base import Probability, Settings, Time

_FORM = (
    "a goal needs one of `quantile` and `at`, and one of `above` and `below`, as in "
    "{ quantile = 0.5, above = 6 } for a median or { at = 12, above = 0.4 } for a rate"
)


class Goal(Settings):
    quantile: Probability | None = None
    at: Time | None = None
    above: Time | None = None
    below: Time | None = None

    @model_validator(mode="before")
    @classmethod
    def _is_table(cls, typed: Any) -> Any:
        if isinstance(typed, dict) and typed.keys() <= cls.model_fields.keys():
            return typed
        raise ValueError(_FORM)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.quantile is None) == (self.at is None):
            raise ValueError(_FORM)
        if (self.above is None) == (self.below is None):
            raise ValueError(_FORM)
        if self.at is not None and self.value >= 1:
            raise ValueError("a goal for a rate is a proportion below 1: write 40% as 0.4")
        return self

    @property
    def estimand(self) -> Literal["quantile", "survival"]:
        return "quantile" if self.at is None else "survival"

    @property
    def where(self) -> float:
        """The `at` of its result rows."""
        return self.quantile or self.at or 0.0

    @property
    def side(self) -> Literal["above", "below"]:
        return "below" if self.above is None else "above"

    @property
    def value(self) -> float:
        return self.above or self.below or 0.0

    @property
    def condition(self) -> str:
        """The `given` of its result rows, as `above=6`."""
        return f"{self.side}={self.value:.15g}"
