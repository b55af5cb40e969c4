"""The whole study file, and the defaults that a convention fills in."""

from typing import Any, Literal, Self, get_args

from pydantic import Field, create_model, model_validator

from reportgen.errors import did_you_mean
from reportgen.study.base import Label, Settings, Several
from reportgen.study.comparison import Comparison
from reportgen.study.coverage import Coverage
from reportgen.study.data import Data, Variables
from reportgen.study.intervals import Intervals
from reportgen.study.limits import ANALYSES, OUTPUTS
from reportgen.study.output import Output
from reportgen.study.population import Population
from reportgen.study.report import Report

Part = Literal["side-by-side", "construction", "comparison", "coverage"]

CONVENTIONS = {
    "sas": {"flat_end": "not-estimable", "beyond": "not-estimable", "ties": "breslow"},
    "r": {"flat_end": "midpoint", "beyond": "last-value", "ties": "efron"},
}
USUAL_INTERVAL = {"sas": "greenwood-log-log", "r": "greenwood-log"}


class Analysis(Coverage, Comparison, Intervals, Variables):
    """One `[[analysis]]`: an endpoint, in each of its populations."""

    name: Label | None = Field(
        None, description="Its label in the result table; `PARAMCD`, or `main`, by default."
    )
    title: str | None = Field(None, description="Its heading; `PARAM` by default.")
    populations: Several[Label] | None = Field(
        None, min_length=1, description="The populations in which it runs; all by default."
    )
    population_title: str | None = Field(
        None, description="Names who is analysed, where no `[[population]]` does."
    )
    sections: Several[Part] = Field(
        get_args(Part), description="The parts to print after the summary."
    )

    @model_validator(mode="after")
    def _one_sided_level(self) -> Self:
        if self.sides != "two-sided" and min(self.levels) <= 0.5:
            raise ValueError("a one-sided limit needs levels above 0.5")
        return self

    @model_validator(mode="after")
    def _goals_have_limits(self) -> Self:
        if self.goals and self.competing_values:
            raise ValueError(
                "goals are for Kaplan-Meier quantiles and rates, which an analysis with "
                "competing_values does not have. Set goals = [] in it"
            )
        for goal in self.goals:
            needed = "lower" if goal.side == "above" else "upper"
            if self.sides not in ("two-sided", needed):
                raise ValueError(
                    f"a goal {goal.side} {goal.value:g} is judged by the {needed} limit, which "
                    f'sides = "{self.sides}" leaves out. Set sides to "{needed}" or "two-sided"'
                )
        return self

    @property
    def heading(self) -> str:
        """The title, with the population's."""
        title = self.title or str(self.name)
        return f"{title} ({self.population_title})" if self.population_title else title

    def within(self, population: Population) -> Self:
        return self.model_copy(
            update={
                "where": population.narrowed(self.where),
                "populations": (population.name,),
                "population_title": population.title or population.name,
            }
        )

    def with_convention(self) -> Self:
        """Fill in each rule that the study left to its convention."""
        rules = CONVENTIONS[self.convention]
        return self.model_copy(update={key: getattr(self, key) or rules[key] for key in rules})


# The same keys, without the rules between them, which only a whole analysis has to meet.
_KEYS: dict[str, Any] = {
    key: (each.annotation, each) for key, each in Analysis.model_fields.items()
}
Defaults: Any = create_model("Defaults", __base__=Settings, **_KEYS)


class Study(Settings):
    """A study file."""

    format: Literal[1] = Field(1, description="The version of the study file's format.")
    seed: int = Field(1, ge=0, description="The seed of every random method.")
    report: Report = Field(default_factory=Report)
    data: Data
    population: Several[Population] = ()
    analysis: Several[Analysis] = Field(default_factory=lambda: (Analysis(),), min_length=1)
    output: Several[Output] = ()
    # Already laid under each analysis when the file is read, so never written out again.
    defaults: Defaults | None = Field(None, exclude=True)

    @model_validator(mode="after")
    def _within_limits_together(self) -> Self:
        analyses = sum(len(each.populations or self.population) or 1 for each in self.analysis)
        ANALYSES.check(analyses, f"its analyses in their populations number {analyses:,}")
        outputs = sum(len(each.analysis or ()) or analyses for each in self.output)
        OUTPUTS.check(outputs, f"its outputs for each of their analyses number {outputs:,}")
        return self

    @model_validator(mode="after")
    def _known_populations(self) -> Self:
        names = [each.name for each in self.population]
        for name in names:
            if sum(each.casefold() == name.casefold() for each in names) > 1:
                raise ValueError(f"more than one [[population]] is named {name!r}. Rename one")
        for analysis in self.analysis:
            for name in analysis.populations or ():
                if name not in names:
                    raise ValueError(
                        f"populations names {name!r}, but no [[population]] has that name."
                        f"{did_you_mean(name, names)} Add one, or correct the name"
                    )
            for each in self.in_populations(analysis):
                if empty := [k for k, v in each.where.items() if not v and each.populations]:
                    raise ValueError(
                        f"an analysis and the population {each.population_title!r} keep no value "
                        f"of {empty[0]} in common. Change a `where`, or set its `populations`"
                    )
        return self

    def in_populations(self, analysis: Analysis) -> list[Analysis]:
        """The analysis once for each of its populations, or as it is if the study has none."""
        wanted = analysis.populations or [each.name for each in self.population]
        known = {each.name: each for each in self.population}
        return [analysis.within(known[name]) for name in dict.fromkeys(wanted)] or [analysis]
