"""Settings of the comparison between groups."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from reportgen.study.base import Label, Settings, Several


def _test_name(typed: str) -> str:
    """One spelling for each test, so that `Fleming-Harrington (1.0, 0)` names the same rows."""
    name, bracket, rest = typed.casefold().partition("(")
    name = re.sub(r"[\s_–-]+", "-", name.strip())
    if not bracket and name != "fleming-harrington":
        return name
    number = r"\s*(\d+\.?\d*|\.\d+)\s*"
    found = re.fullmatch(rf"{number},{number}\)\s*", rest)
    if not found or max(exponents := [float(each) for each in found.groups()]) > 20:
        raise ValueError(f"{typed!r} needs two numbers from 0 to 20, as in fleming-harrington(0,1)")
    return f"{name}({exponents[0]:.15g},{exponents[1]:.15g})"


def _each_once(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))


class Comparison(Settings):
    """The keys of an `[[analysis]]` that concern two or more groups."""

    strata: Several[str] = Field(
        (), description="Columns that stratify the tests and the hazard ratios."
    )
    subgroups: Several[str] = Field(
        (), description="Columns whose values give the forest plot and a test of interaction."
    )
    adjust: Several[str] = Field(
        (), description="Columns that join the group in a Cox model, for an adjusted hazard ratio."
    )
    covariates: Several[str] = Field(
        (), description="Columns on which the difference and ratio of quantiles depend."
    )
    given: Several[dict[str, Label]] = Field(
        (),
        description="Covariate profiles at which to compare. A covariate left out is at its "
        "centre or, if categorical without one, at its commonest value.",
    )
    centre: dict[str, Label] = Field(
        {}, description="Where each covariate is centred; the pooled mean by default."
    )
    model: Literal["auto", "stratified", "unstratified"] = Field(
        "auto",
        description="The Cox model of the main comparison given covariates; `auto` is stratified "
        "unless the test of equal coefficients rejects at 5%.",
    )
    search: Literal["all-times", "event-times", "reference-event-times"] = Field(
        "all-times", description="The times over which the dispersion is minimised."
    )
    ties: Literal["breslow", "efron", "exact", "discrete"] | None = Field(
        None, description="Ties in the hazard ratio's Cox model; follows `convention`."
    )
    hazard_limits: Literal["wald", "profile"] = Field(
        "wald", description="`profile` adds profile-likelihood limits for the hazard ratio."
    )
    tests: Annotated[
        Several[Annotated[str, AfterValidator(_test_name)]], AfterValidator(_each_once)
    ] = Field(
        (),
        description="Tests beside the log-rank, such as `wilcoxon`, `fleming-harrington(0,1)` "
        "or `max-combo`.",
    )
    alternative: Literal["two-sided", "better", "worse"] = Field(
        "two-sided",
        description="Makes the p-values of two-group tests and hazard ratios one-sided: the group "
        "has fewer events than the reference (`better`), or more (`worse`).",
    )
    margin: float | None = Field(
        None,
        ge=0.01,
        le=100,
        description="A non-inferiority margin: the hazard ratio is to be shown below it, or above "
        "it if `alternative` is `worse`.",
    )
    horizon: float | None = Field(
        None,
        gt=0,
        description="The restricted mean's horizon; by default the earliest of the groups' last "
        "observed times.",
    )

    @model_validator(mode="after")
    def _margin_has_a_side(self) -> Self:
        if self.margin is not None and self.margin < 1 and self.alternative == "two-sided":
            raise ValueError(
                f'a margin below 1 needs a side. Set alternative = "worse" to show a hazard ratio '
                f'above {self.margin:g}, as when the event is recovery, or "better" to show one '
                "below it"
            )
        return self
