"""A table of a design file whose `distribution` key says which keys it has."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic import PlainValidator

from reportgen.errors import did_you_mean
from reportgen.study.base import Settings
from reportgen.study.read import checked


def by_distribution(union: Any) -> PlainValidator:
    """Checks a table against the one member of `union` that it names, so errors speak of that."""
    kinds = {kind.model_fields["distribution"].default: kind for kind in get_args(union)}

    def check(value: Any) -> Settings:
        if isinstance(value, Settings) and type(value) in kinds.values():
            return value
        if not isinstance(value, Mapping) or "distribution" not in value:
            raise ValueError(
                'it must be a table such as { distribution = "uniform", high = 5 }, where '
                f"`distribution` is one of {', '.join(kinds)}"
            )
        name = str(value["distribution"]).casefold()
        if name not in kinds:
            hint = did_you_mean(name, kinds) or f" Choose from {', '.join(kinds)}."
            raise ValueError(f"there is no distribution {name!r} here.{hint}")
        table: Settings = checked(kinds[name], value, name)
        return table

    return PlainValidator(check)
