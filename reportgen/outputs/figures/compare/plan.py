"""Which comparison figures an analysis has, by name, and the words they share with the text."""

from collections.abc import Sequence
from itertools import product
from typing import Any, TypeVar

from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.figures.sheets import chunks
from reportgen.text.numbers import fixed, quantile_name, short

T = TypeVar("T")
Record = dict[Any, Any]


def reference(view: View) -> str:
    return view.settings.reference or view.groups[0]


def compared(view: View) -> list[str]:
    return [group for group in view.groups if group != reference(view)]


def group_label(view: View, group: str) -> str:
    """A bare code such as 1 reads better with its column: `Drug 1`."""
    return f"{view.settings.group} {group}" if len(group) < 3 and view.settings.group else group


def against(view: View, group: str) -> str:
    return f"{group_label(view, group)} against {group_label(view, reference(view))}"


def covariates(view: View) -> dict[str, list[str]]:
    """Each covariate with its categories, which a numeric one has none of."""
    return dict(view.facts.details.get("covariates", {}))


def profiles(view: View) -> dict[str, dict[str, float | str]]:
    return dict(view.facts.details.get("profiles", []))


def value_words(value: float | str) -> str:
    """A covariate's value. A mean, with its endless digits, is cut to about four."""
    if isinstance(value, str):
        return value
    return short(value if len(short(value)) <= 8 else float(f"{value:.{max(4, _digits(value))}g}"))


def profile_words(view: View, profile: dict[str, float | str]) -> str:
    return ", ".join(f"{view.label(name)} = {value_words(profile[name])}" for name in profile)


def quantiles_word(view: View) -> str:
    """`medians`, or the plural of whichever quantile is featured."""
    return quantile_name(featured_quantile(view.settings)) + "s"


def ratio_text(value: float) -> str:
    """Three decimals, as SAS prints a hazard ratio; a tiny ratio must not read as 0."""
    return "<0.001" if 0 < value < 0.0005 else fixed(value, 3)


def forest_parts(view: View) -> dict[str, tuple[Record, ...]]:
    if not view.has("subgroups"):
        return {}
    tables = [view.table("subgroups", group=group).to_dict("records") for group in compared(view)]
    # Short comparisons share a figure; a long one is split.
    lines = len(tables[0]) + len(view.settings.subgroups) + 1
    together = [
        [row for table in part for row in table] for part in chunks(tables, 30 // lines or 1)
    ]
    size = 30 if lines <= 30 else 16
    return _named("forest", [part for rows in together for part in chunks(rows, size)])


def band_parts(view: View, covariate: str) -> dict[str, tuple[tuple[str, ...], tuple[str, ...]]]:
    """The bands and the groups of each figure."""
    if not view.has("curves-by-band"):
        return {}
    table = view.table("curves-by-band", covariate=covariate).sort_values("order")
    parts = product(chunks(list(dict.fromkeys(table["band"])), 6), chunks(view.groups, 6))
    return _named(f"curves-by-covariate-{_number(view, covariate)}", list(parts))


def covariate_parts(view: View, covariate: str) -> dict[str, tuple[str, ...]]:
    """The comparisons of each figure; one with nothing estimable is left out."""
    if not view.has("against-covariate"):
        return {}
    table = view.table("against-covariate", covariate=covariate)
    groups = list(dict.fromkeys(table["group"][table["lower"].notna()]))
    return _named(f"against-covariate-{_number(view, covariate)}", chunks(groups, 3))


def dispersion_parts(view: View) -> dict[str, tuple[Record, ...]]:
    """The panels of each figure. Several comparisons show their first profile only."""
    if not view.has("dispersion") or "construction" not in view.settings.sections:
        return {}
    panels = view.table("dispersion")[["group", "method", "given"]].drop_duplicates()
    shown = ["", *profiles(view)][: 2 if len(view.groups) > 2 else 6]
    by_group = panels[panels["given"].isin(shown)].groupby("group", sort=False)
    own = [table.to_dict("records") for _, table in by_group]
    parts = chunks(own, 6 // len(shown))
    return _named("dispersion", [tuple(each for rows in part for each in rows) for part in parts])


def _digits(value: float) -> int:
    return len(str(abs(int(value)))) + 1


def _number(view: View, covariate: str) -> int:
    return list(covariates(view)).index(covariate) + 1


def _named(name: str, parts: Sequence[T]) -> dict[str, T]:
    if len(parts) == 1:
        return {name: parts[0]}
    return {f"{name}-part-{number}": part for number, part in enumerate(parts, 1)}
