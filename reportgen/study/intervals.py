"""Settings of the one-sample estimates and intervals."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from reportgen.study.base import Probability, Settings, Several, Time
from reportgen.study.goal import Goal
from reportgen.study.naming import ONE_SIDED_COMPARISON


def _not_a_comparison(typed: Any) -> Any:
    if str(typed).casefold() in ("1", "one", "one-sided", "better", "worse", "less", "greater"):
        raise ValueError(
            f"write 'lower' or 'upper' for one limit of each group's own estimates. "
            f"{ONE_SIDED_COMPARISON}"
        )
    return typed


class Intervals(Settings):
    """The keys of an `[[analysis]]` that choose what is estimated, and how."""

    at: Several[Time] | None = Field(
        None,
        description="Landmark times; by default up to three round times within follow-up.",
    )
    quantiles: Several[Probability] = Field(
        (0.25, 0.5, 0.75), min_length=1, description="Quantiles of the time to the event."
    )
    levels: Several[Probability] = Field(
        (0.95,), min_length=1, description="Confidence levels; the first is the primary one."
    )
    sides: Annotated[Literal["two-sided", "lower", "upper"], BeforeValidator(_not_a_comparison)] = (
        Field(
            "two-sided",
            description="Both limits of each group's own estimates, or one one-sided limit. "
            "For comparisons, see `alternative` and `margin`.",
        )
    )
    goals: Several[Goal] = Field(
        (),
        description="What each group is to show, as `{ quantile = 0.5, above = 6 }` or "
        "`{ at = 12, above = 0.4 }`; `below` also works.",
    )
    primary: str | None = Field(
        None,
        description="The method of the summary table; follows `convention`, "
        "or is the first of `methods` if they leave that one out.",
    )
    methods: Several[str] | None = Field(
        None, description="The methods to compute; every applicable one by default."
    )
    drawn: Several[str] | None = Field(
        None, max_length=5, description="Up to five methods whose pointwise limits are drawn."
    )
    convention: Literal["sas", "r"] = Field(
        "sas", description="Whose defaults to follow for `primary`, `flat_end`, `beyond`, `ties`."
    )
    flat_end: Literal["not-estimable", "midpoint"] | None = Field(
        None, description="The quantile when the curve equals 1 − p to the end of follow-up."
    )
    beyond: Literal["not-estimable", "last-value"] | None = Field(
        None, description="Survival after a last time that is censored."
    )
    unreached_upper: Literal["last-time", "infinite"] = Field(
        "last-time",
        description="An unreached upper limit of the median intervals of Slud et al. (1984).",
    )
    grouping: Time = Field(
        0, description="Width of the intervals into which times were grouped (beta product)."
    )
    bandwidth: float | None = Field(
        None, gt=0, description="Half-width of the `density` kernel; by default from the data."
    )
    time_decimals: int | None = Field(
        None, ge=0, le=8, description="Decimals of printed times; by default as the data have."
    )
    resamples: int = Field(2000, ge=200, description="Replicates of each bootstrap.")
    draws: int = Field(100_000, ge=1000, description="Draws of the Monte Carlo beta product.")
