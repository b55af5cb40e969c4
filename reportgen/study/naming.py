"""How a message names a study key, together with its command-line option."""

import re

SINGULAR_OPTIONS = {
    "event_values": "event-value",
    "censored_values": "censored-value",
    "competing_values": "competing-value",
    "missing_values": "missing-value",
    "strata": "stratum",
    "covariates": "covariate",
    "subgroups": "subgroup",
    "tests": "test",
    "goals": "goal",
    "levels": "level",
    "quantiles": "quantile",
    "methods": "method",
}
# Keys that only a study file can set.
WITHOUT_OPTION = frozenset(
    [
        "description",
        "censoring_reason",
        "groups",
        "group_labels",
        "column_labels",
        "drawn",
        "flat_end",
        "beyond",
        "unreached_upper",
        "bandwidth",
        "time_decimals",
        "resamples",
        "draws",
        "coverage_replicates",
        "name",
        "title",
        "sections",
        "populations",
        "population_title",
        "file",
    ]
)


def setting(key: str, value: str | None = None) -> str:
    """A study key and its command-line option, with a value if there is one to show."""
    if key in WITHOUT_OPTION:
        return key if value is None else f'{key} = "{value}"'
    option = "--" + SINGULAR_OPTIONS.get(key, key.replace("_", "-"))
    if value is None:
        return f"{key} ({option})"
    if value == "true":
        return f"{key} = true ({option})"
    typed = value if re.fullmatch(r"[\w.,-]+", value) else f'"{value}"'
    return f'{key} = "{value}" ({option} {typed})'


ONE_SIDED_COMPARISON = (
    f"For one-sided p-values of tests and hazard ratios set {setting('alternative', 'better')}, "
    f"and for a one-sided limit of the hazard ratio set {setting('margin')}."
)
