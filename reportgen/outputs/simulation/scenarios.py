"""The table that says what each scenario draws."""

from collections.abc import Mapping, Sequence

from pydantic import BaseModel

from reportgen.outputs.document import Heading, Row, Table
from reportgen.simulate.blocks import Experiment
from reportgen.simulate.design import Design
from reportgen.text.numbers import count, short

_DRAWN = (
    "lifetime",
    "censoring",
    "hypothesis",
    "covariates",
    "centre",
    "coefficients",
    "reference",
)


def scenario_table(design: Design, experiments: Sequence[Experiment]) -> Table:
    replicates = {each.scenario: each.replicates for each in experiments}
    rows = [
        Row(
            [
                each.name,
                ", ".join(map(str, each.sizes)),
                count(replicates[each.name]),
                "; ".join(
                    f"{key}: {_words(getattr(each, key))}" for key in _DRAWN if getattr(each, key)
                ),
            ]
        )
        for each in design.scenarios()
        if each.name in replicates
    ]
    headings = [Heading("Scenario", "left"), Heading("Sizes", "centre"), Heading("Trials")]
    return Table("Scenarios", [*headings, Heading("Model", "left")], rows)


def _words(value: object) -> str:
    """A setting as `weibull(shape = 1.5, scale = 1)`."""
    if isinstance(value, BaseModel):
        keys = {key: each for key, each in value if each is not None}
        name = keys.pop("distribution", "")
        return f"{name}({_words(keys)})" if name else _words(keys) or "the same"
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_words(each)}" for key, each in value.items())
    if isinstance(value, tuple):
        return f"[{', '.join(map(_words, value))}]"
    return short(value) if isinstance(value, float) else str(value)
