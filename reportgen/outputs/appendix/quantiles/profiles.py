"""The covariates of a comparison of quantiles, and the profiles at which it is made."""

from reportgen.analysis.stored import View
from reportgen.text.numbers import short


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


def _digits(value: float) -> int:
    return len(str(abs(int(value)))) + 1


def covariate_number(view: View, covariate: str) -> int:
    return list(covariates(view)).index(covariate) + 1


def main_method(view: View, group: str) -> str:
    """Empty if no interval of Chen and Chang's is computed."""
    return str(view.table("comparison-models", group=group)["method"].iloc[0])
