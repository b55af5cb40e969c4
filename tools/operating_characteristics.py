"""Simulate each test's size and each interval's error rate: `make operating-characteristics`.

Every trial is synthetic, has 200 subjects in each arm, and goes through `reportgen.analyze`. The
tables of docs/error-rates.md are rewritten. Arguments name the designs to run; all by default.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import reportgen
from reportgen.simulate.executors import available_cores
from tools.pages import write_block

ARM, SEED = 200, 1
ALLOWED_ERRORS = 3  # Monte Carlo standard errors
RATIO = 0.7
COLUMNS = {"time": "time", "event": "event", "group": "arm", "reference": 0}
BRIEF = {"methods": ["greenwood-log-log"], "quantiles": [0.5], "at": []}
TESTS = ["wilcoxon", "tarone-ware", "peto-peto", "modified-peto-peto", "max-combo"]
TESTS += [f"fleming-harrington({each})" for each in ("1,0", "0,1", "1,1")]

# For each row of a result table: whether it errs, as 1 or 0; NaN if it is not judged.
Judge = Callable[[pd.DataFrame], "pd.Series[float]"]


@dataclass(frozen=True)
class Rate:
    """The share of trials in which a result errs, for each method of the rows that match."""

    label: str
    rows: str  # a query of the result table
    errs: Judge
    nominal: float
    conservative: bool = False  # the method promises only to err no more often than that


@dataclass(frozen=True)
class Design:
    description: str
    draw: Callable[[np.random.Generator], pd.DataFrame]
    settings: dict[str, Any]
    rates: tuple[Rate, ...]
    trials: int = 2000


def size(label: str, rows: str, alpha: float = 0.05) -> Rate:
    return Rate(label, rows, lambda table: (table.p_value < alpha).where(table.p_value >= 0), alpha)


def misses(label: str, rows: str, truth: float) -> Rate:
    def errs(table: pd.DataFrame) -> "pd.Series[float]":
        return ((table.lower > truth) | (table.upper < truth)).where(table.lower <= table.upper)

    return Rate(label, rows, errs, 0.05)


def flagged(label: str, rows: str, flag: str, nominal: float) -> Rate:
    def errs(table: pd.DataFrame) -> "pd.Series[float]":
        return table["flags"].map(lambda flags: float(flag in flags.split(";")))

    return Rate(label, rows, errs, nominal)


def too_low(label: str, rows: str, truth: float) -> Rate:
    return Rate(label, rows, lambda table: (table.estimate < truth).astype(float), 0.5)


def hazards(
    rng: np.random.Generator, ratio: float = 1, prognostic: float = 0, step: float = 1 / 30
) -> pd.DataFrame:
    """A median of 12 months and 12 to 36 months of follow-up, in whole steps unless `step` is 0."""
    arm, site, age = np.repeat([0, 1], ARM), rng.integers(0, 3, 2 * ARM), rng.normal(size=2 * ARM)
    hazard = np.log(2) / 12 * ratio**arm * np.exp(prognostic * (age + site - 1))
    life, end = rng.exponential(1 / hazard), rng.uniform(12, 36, 2 * ARM)
    if step:
        life, end = np.ceil(life / step), np.ceil(end / step)
    columns = {"arm": arm, "site": site, "age": age}
    return pd.DataFrame(columns | {"time": np.minimum(life, end), "event": life <= end})


def odds(rng: np.random.Generator) -> pd.DataFrame:
    """Visits every three months, with proportional odds of an event at each."""
    arm = np.repeat([0, 1], ARM)
    chance = 1 / (1 + 1 / (0.2 * RATIO**arm))
    life, end = rng.geometric(chance), rng.integers(4, 13, 2 * ARM)
    return pd.DataFrame({"arm": arm, "time": np.minimum(life, end), "event": life <= end})


def incidence(time: Any, risk: Any = 1) -> Any:
    """Fine and Gray's model, in which a subject of relative risk 1 has a 60% chance in the end."""
    return 1 - (1 - 0.6 * -np.expm1(-time / 12)) ** risk


def competing(
    rng: np.random.Generator, ratios: tuple[float, ...], prognostic: float = 0
) -> pd.DataFrame:
    """The competing event comes at another pace in each arm, which leaves `incidence` as it is."""
    arm = np.repeat(np.arange(len(ratios)), ARM)
    site, age, chance = (
        rng.integers(0, 3, len(arm)),
        rng.normal(size=len(arm)),
        rng.random(len(arm)),
    )
    risk = np.array(ratios)[arm] * np.exp(prognostic * (age + site - 1))
    has_event = chance < incidence(np.inf, risk)
    share = (1 - (1 - chance * has_event) ** (1 / risk)) / 0.6
    life = np.where(has_event, -12 * np.log1p(-share), rng.exponential(12 / (1 + arm)))
    end = rng.uniform(12, 36, len(arm))
    status = np.where(life <= end, 2 - has_event, 0)
    columns = {"arm": arm, "site": site, "age": age}
    return pd.DataFrame(columns | {"time": np.minimum(life, end), "event": status})


_RATIOS = "estimand == 'hazard-ratio' and given == ''"
_ADJUSTED = "method.str.contains('adjusted')"
_MARGINS = "estimand == 'non-inferiority'"
_PROFILE = {"hazard_limits": "profile"}
_COMPETING = {"event_values": [1], "competing_values": [2], "strata": ["site"]}
_FINE_GRAY = "method.str.startswith('fine-gray')"
_GRAY = "method.str.startswith('gray')"
_MEDIAN = "estimand == 'quantile' and group == '0'"
_GOAL = "estimand == '{}-goal' and group == '0'"
DESIGNS = {
    "equal": Design(
        "Equal hazards, whole days, three strata. Two-sided tests.",
        hazards,
        {"tests": TESTS, "strata": ["site"]},
        (size("size", "estimand == 'equality'"),),
    ),
    "one-sided": Design(
        'The same without strata, with `alternative = "better"`.',
        hazards,
        {"tests": TESTS, "alternative": "better"} | _PROFILE,
        (size("size", f"estimand == 'equality' or {_RATIOS}", 0.025),),
    ),
    "proportional": Design(
        f"A hazard ratio of {RATIO} in each of three strata, whole days, and a margin of {RATIO}.",
        partial(hazards, ratio=RATIO),
        {"strata": ["site"], "subgroups": ["site"], "margin": RATIO, "alternative": "better"}
        | _PROFILE,
        (
            misses("interval misses", _RATIOS, RATIO),
            size("margin wrongly met", _MARGINS, 0.025),
            size("size", "estimand == 'proportional-hazards'"),
            size("size of the test of interaction", "estimand == 'interaction'"),
        ),
    ),
    "adjusted": Design(
        f"A hazard ratio of {RATIO}, given two covariates with log hazard ratios of 0.5 a unit.",
        partial(hazards, ratio=RATIO, prognostic=0.5),
        {"adjust": ["age", "site"], "strata": ["site"]} | _PROFILE,
        (
            misses("interval misses", f"{_RATIOS} and {_ADJUSTED}", RATIO),
            misses("a covariate's interval misses", "given == 'age'", np.exp(0.5)),
        ),
        trials=1000,
    ),
    "exact": Design(
        f'A hazard ratio of {RATIO}, whole months, and `ties = "exact"`.',
        partial(hazards, ratio=RATIO, step=1),
        {"ties": "exact"} | _PROFILE,
        (
            misses("interval misses", _RATIOS, RATIO),
            size("size", "estimand == 'proportional-hazards'"),
        ),
        trials=1000,
    ),
    "discrete": Design(
        f'An odds ratio of {RATIO} at visits three months apart, and `ties = "discrete"`.',
        odds,
        {"ties": "discrete"} | _PROFILE,
        (
            misses("interval misses", _RATIOS, RATIO),
            size("size", "estimand == 'proportional-hazards'"),
        ),
    ),
    "equal-incidence": Design(
        "Three arms with the same cumulative incidence, three prognostic strata, and a competing "
        "event that comes at another pace in each arm.",
        partial(competing, ratios=(1, 1, 1), prognostic=0.5),
        _COMPETING,
        (
            size("size, of two arms", f"{_GRAY} and group == '1'"),
            size("size, of all three", f"{_GRAY} and group == 'all'"),
        ),
        trials=1000,
    ),
    "incidence": Design(
        f"A subdistribution hazard ratio of {RATIO}, with strata and a covariate that have no "
        "effect. Incidences are at 12 months.",
        partial(competing, ratios=(1, RATIO)),
        _COMPETING | {"adjust": ["age"], "at": [12], "margin": RATIO, "alternative": "better"},
        (
            misses("interval misses", "estimand == 'incidence' and group == '0'", incidence(12)),
            misses(
                "the competing event's interval misses",
                "estimand == 'competing-incidence' and group == '0'",
                0.4 * -np.expm1(-1),
            ),
            misses(
                "the difference's interval misses",
                "estimand == 'incidence-difference'",
                incidence(12, RATIO) - incidence(12),
            ),
            misses("interval misses", f"{_RATIOS} and {_FINE_GRAY}", RATIO),
            size("margin wrongly met", f"{_MARGINS} and {_FINE_GRAY}", 0.025),
        ),
        trials=1000,
    ),
    "median": Design(
        f"A hazard ratio of {RATIO}, and exact times. The median, 12 months, and the goals are the "
        "reference's. Rates are at 12 months.",
        partial(hazards, ratio=RATIO, step=0),
        {
            "methods": ["greenwood-log-log", "efron-reflected", "median-unbiased"],
            "at": [12],
            "goals": [{"quantile": 0.5, "above": 12}, {"at": 12, "above": 0.5}],
        },
        (
            misses("interval misses", f"{_MEDIAN} and method == 'efron-reflected'", 12),
            too_low("median too low", f"{_MEDIAN} and method == 'median-unbiased'", 12),
            flagged("median's goal wrongly met", _GOAL.format("quantile"), "met", 0.025),
            flagged("rate's goal wrongly met", _GOAL.format("survival"), "met", 0.025),
            replace(
                misses("ratio's interval misses", "estimand == 'survival-ratio'", 2 ** (1 - RATIO)),
                conservative=True,
            ),
        ),
        trials=1000,
    ),
    "profile": Design(
        "Two covariates with log hazard ratios of 0.5 a unit, and exact times. The median is the "
        "reference's, one standard deviation above the first covariate's mean.",
        partial(hazards, ratio=RATIO, prognostic=0.5, step=0),
        {
            "methods": ["greenwood-log-log", "chen-chang-unstratified", "chen-chang-stratified"],
            "covariates": ["age", "site"],
            "given": [{"age": 1, "site": 1}],
        },
        (misses("interval misses", f"{_MEDIAN} and given != ''", 12 / np.exp(0.5)),),
        trials=1000,
    ),
}


def _trial(name: str, number: int) -> pd.DataFrame:
    design = DESIGNS[name]
    data = design.draw(np.random.default_rng([SEED, number, *name.encode()]))
    return reportgen.analyze(data, **COLUMNS | BRIEF | design.settings).table


def _table(design: Design, results: pd.DataFrame) -> tuple[str, int]:
    """The design's table, and the number of its rates that are too far from the nominal one."""
    lines = [f"{design.description} {design.trials:,} trials.", ""]
    lines += ["| Method | Rate | Nominal | Simulated |", "|---|---|---|---|"]
    far = 0
    for rate in design.rates:
        matching = results.query(rate.rows)
        if matching.empty:
            raise LookupError(f"No result row matches {rate.rows!r}.")
        for method, rows in matching.groupby("method", sort=False):
            errs = rate.errs(rows).dropna().astype(float)
            error = np.sqrt(rate.nominal * (1 - rate.nominal) / len(errs))
            excess = errs.mean() - rate.nominal
            beyond = bool((excess if rate.conservative else abs(excess)) > ALLOWED_ERRORS * error)
            far += beyond
            figure = f"{errs.mean():.1%}" + " **beyond Monte Carlo error**" * beyond
            if len(errs) < len(rows):
                figure += f", of the {len(errs):,} trials with a result"
            nominal = "at most " * rate.conservative + f"{rate.nominal:.1%}"
            lines.append(f"| `{method}` | {rate.label} | {nominal} | {figure} |")
    return "\n".join(lines), far


def main(names: list[str]) -> int:
    far = 0
    with ProcessPoolExecutor(available_cores()) as pool:
        for name in names or DESIGNS:
            tables = pool.map(partial(_trial, name), range(DESIGNS[name].trials), chunksize=50)
            table, own = _table(DESIGNS[name], pd.concat(tables, ignore_index=True))
            far += own
            print(table, end="\n\n", flush=True)
            write_block("error-rates.md", name, table)
    return int(far > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
