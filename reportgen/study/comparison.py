"""Settings of the comparison between groups."""

from typing import Literal

from pydantic import Field

from reportgen.study.base import Label, Settings, Several


class Comparison(Settings):
    """The keys of an `[[analysis]]` that concern two or more groups."""

    strata: Several[str] = Field(
        (), description="Columns that stratify the log-rank test and the hazard ratio."
    )
    subgroups: Several[str] = Field((), description="Columns whose values give the forest plot.")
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
    ties: Literal["breslow", "efron"] | None = Field(
        None, description="Ties in the hazard ratio's Cox model; follows `convention`."
    )
    horizon: float | None = Field(
        None,
        gt=0,
        description="The restricted mean's horizon; by default the earliest of the groups' last "
        "observed times.",
    )
