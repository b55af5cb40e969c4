"""The calls in R that answer to an analysis's procedures."""

import re
from collections.abc import Iterator, Sequence

from reportgen.analysis.prepared import Prepared
from reportgen.crosscheck.r_source import Code, call, literal
from reportgen.crosscheck.reading import model_columns
from reportgen.study.model import USUAL_INTERVAL

# Those of `curve_options` in r/quantiles.R.
CURVE_METHODS = (
    "greenwood-linear",
    "greenwood-log",
    "greenwood-log-log",
    "greenwood-logit",
    "greenwood-arcsine",
    "greenwood-log-modified",
    "nelson-aalen",
)
_PLAN = ("name", "at", "quantiles", "levels", "sides", "flat_end", "beyond", "horizon")
_COMPARISON_PLAN = ("ties", "alternative", "margin")
_EXPONENTS = re.compile(r"fleming-harrington\((.+),(.+)\)")
# In the numbers at risk and of events, and the pooled curve just before.
_WEIGHTS = {
    "wilcoxon": "r",
    "tarone-ware": "sqrt(r)",
    "peto-peto": "cumprod(1 - d / (r + 1))",
    "modified-peto-peto": "cumprod(1 - d / (r + 1)) * r / (r + 1)",
}


def plan(trial: Prepared) -> Code:
    keys = _PLAN + _COMPARISON_PLAN * bool(trial.compared)
    values = {key: getattr(trial.settings, key) for key in keys}
    competing = bool(trial.settings.competing_values)
    return call("list", **values, reference=trial.reference, competing=competing)


def statistics(trial: Prepared) -> Iterator[Code]:
    settings = trial.settings
    yield _run("counts")
    yield _run("follow_up", USUAL_INTERVAL[settings.convention])
    if settings.competing_values:
        yield _run("incidences")
    else:
        if methods := [each for each in CURVE_METHODS if each in trial.choice.computed]:
            yield _run("curves", methods)
        yield _run("restricted_means")
        if trial.compared:
            yield _run("rate_differences")
    if trial.compared:
        yield from _tests(trial)
    # The survival package lacks SAS's exact ties.
    if trial.compared and settings.ties != "exact":
        yield from _cox_models(trial)


def _run(function: str, *values: object, **named: object) -> Code:
    return call(function, Code("s"), Code("plan"), *values, **named)


def _strata(trial: Prepared) -> list[tuple[str, ...]]:
    """None, and then the study's if it has any."""
    names = model_columns(trial.subjects)
    return list(dict.fromkeys([(), tuple(names[each] for each in trial.settings.strata)]))


def _tests(trial: Prepared) -> Iterator[Code]:
    for strata in _strata(trial):
        yield _run("log_rank", strata=strata)
        for test in trial.settings.tests:
            yield from _weighted(test, strata)
        if trial.settings.competing_values:
            yield _run("gray", strata=strata)
            yield _run("fine_gray", strata=strata)
    if trial.settings.competing_values and trial.settings.adjust:
        yield _run("adjusted_fine_gray", _columns(trial, trial.settings.adjust))


def _weighted(test: str, strata: tuple[str, ...]) -> Iterator[Code]:
    weight = _WEIGHTS.get(test)
    if found := _EXPONENTS.fullmatch(test):
        p, q = map(float, found.groups())
        if q == 0:
            yield _run("log_rank", strata=strata, method=test, rho=p)
            return
        weight = f"before^{literal(p)} * (1 - before)^{literal(q)}"
    if weight:
        function = Code(f"function(r, d, before) {weight}")
        yield _run("weighted_test", strata=strata, method=test, weight=function)


def _columns(trial: Prepared, chosen: Sequence[str]) -> dict[str, str]:
    names = model_columns(trial.subjects)
    return {name: names[name] for name in chosen}


def _cox_models(trial: Prepared) -> Iterator[Code]:
    settings, adjust = trial.settings, _columns(trial, trial.settings.adjust)
    for strata in _strata(trial):
        yield _run("hazard_ratios", strata=strata)
        if adjust:
            yield _run("adjusted_ratios", strata=strata, adjust=adjust)
        if settings.hazard_limits == "profile":
            yield _run("profile_ratios", strata=strata)
            if adjust:
                yield _run("profile_ratios", strata=strata, adjust=adjust)
    if settings.subgroups:
        yield _run("subgroups", _columns(trial, settings.subgroups))
