"""A design file: the scenarios to simulate, and what to estimate in each."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from reportgen.shipped import DATA
from reportgen.simulate.censoring import Censoring
from reportgen.simulate.covariates import MOST_COVARIATES, Covariate
from reportgen.simulate.distributions import Lifetime
from reportgen.simulate.workload import MOST_SUBJECTS
from reportgen.study.base import Label, Probability, Settings, Several, Time

DESIGNS = DATA / "designs"
ComparedQuantity = Literal["quantile-difference", "quantile-ratio"]


class ScenarioKeys(Settings):
    """Keys that stand at the top of a design for all scenarios, or in one scenario for it alone."""

    sizes: Several[Annotated[int, Field(ge=1, le=MOST_SUBJECTS)]] = Field(
        (), description="Sample sizes, of each group if there are two."
    )
    replicates: int = Field(10_000, ge=1, description="Simulated trials per scenario and size.")
    length_replicates: int | None = Field(
        None,
        ge=0,
        description="Find limits for S(t) in only this many trials, and in the rest run a "
        "method's direct test, if it has one; all by default.",
    )
    levels: Several[Probability] = Field((0.95,), min_length=1, description="Confidence levels.")
    methods: Several[str] = Field((), description="Identifiers, as `reportgen methods` lists them.")
    quantiles: Several[Probability] = Field((), description="Quantiles to estimate.")
    at: Several[Time] = Field((), description="Times at which to estimate S(t).")
    at_survival: Several[Probability] = Field(
        (), description="More such times, each given by its true S(t)."
    )
    estimators: Several[str] = Field(
        (), description="Estimators of S(t) whose mean squared errors are compared with the first."
    )
    lifetime: Lifetime | None = Field(None, description="The time to the event.")
    censoring: Censoring | None = Field(None, description="The censoring; none by default.")
    hypothesis: Lifetime | None = Field(
        None, description="Test this distribution's values in place of the true ones, for power."
    )
    beyond: Literal["not-estimable", "last-value"] = Field(
        "not-estimable", description="Survival after a last time that is censored."
    )
    unreached_upper: Literal["last-time", "infinite"] = Field(
        "last-time",
        description="An unreached upper limit of the median intervals of Slud et al. (1984).",
    )
    resamples: int = Field(2000, ge=200, description="Replicates of each bootstrap.")
    draws: int = Field(100_000, ge=1000, description="Draws of the Monte Carlo beta product.")
    estimands: Several[ComparedQuantity] = Field(
        ("quantile-difference",), min_length=1, description="How two groups are compared."
    )
    search: Literal["all-times", "event-times", "reference-event-times"] = Field(
        "all-times", description="The times over which the dispersion is minimised."
    )
    covariates: dict[str, Covariate] = Field(
        {}, max_length=MOST_COVARIATES, description="Independent covariates of two groups, by name."
    )
    centre: dict[str, float] = Field(
        {}, description="The covariates at which `lifetime` holds and models are centred; 0 each."
    )
    given: Several[dict[str, float]] = Field(
        (), description="Covariate profiles at which to compare; the centre by default."
    )
    coefficients: dict[str, float] = Field(
        {}, description="The log hazard ratio of each covariate; 0 each."
    )


class ReferenceArm(Settings):
    """A second group, with which the first is compared. What it leaves out is as in the first."""

    lifetime: Lifetime | None = Field(None, description="Its time to the event.")
    censoring: Censoring | None = Field(None, description="Its censoring.")
    coefficients: dict[str, float] | None = Field(None, description="Its log hazard ratios.")


class Scenario(ScenarioKeys):
    """One `[[scenario]]`."""

    name: Label = Field(min_length=1, description="Its label in the output.")
    reference: ReferenceArm | None = Field(None, description="The second group, if there is one.")


class Design(ScenarioKeys):
    """A design file."""

    format: Literal[1] = Field(1, description="The version of the design file's format.")
    title: str = Field("Coverage study", description="The title of the report.")
    notes: Several[str] = Field((), description="Paragraphs that open the report.")
    seed: int = Field(1, ge=0, description="The seed from which each block's own is spawned.")
    scenario: Several[Scenario] = Field(min_length=1)

    @model_validator(mode="after")
    def _distinct_names(self) -> Self:
        name, count = Counter(each.name for each in self.scenario).most_common(1)[0]
        if count > 1:
            raise ValueError(f"{count} scenarios are named {name!r}; give each its own name")
        return self

    def scenarios(self, **overrides: Any) -> list[Scenario]:
        """Each scenario, with the design's value of every key that it does not set."""
        shared = {key: getattr(self, key) for key in ScenarioKeys.model_fields}
        return [
            each.model_copy(
                update={key: shared[key] for key in shared if key not in each.model_fields_set}
                | overrides
            )
            for each in self.scenario
        ]


def shipped_designs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(DESIGNS.glob("*.toml"))}
