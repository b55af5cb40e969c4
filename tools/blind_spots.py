"""Measure three things that the appendix's coverage figure cannot see: `make coverage-check`."""

import numpy as np

from reportgen.analysis.quantiles.comparison import MODEL_TEST_SIZE
from reportgen.simulate.censoring import Staggered
from reportgen.simulate.design import Design
from reportgen.simulate.distributions import Exponential
from reportgen.simulate.effort import is_costly
from reportgen.simulate.fitted import FittedGroup, fit_group
from reportgen.simulate.like_this import trials_like
from reportgen.simulate.one_group import CensoredLifetimes, interval_methods
from reportgen.simulate.plan import plan
from reportgen.stats.hazards.risk_sets import Cohort
from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options
from reportgen.stats.quantiles.inversion import quantile_interval
from reportgen.stats.quantiles.pair import SEPARATE_MODELS, STRATIFIED_MODEL, Pair, QuantileRequest
from reportgen.stats.registry import ONE_SAMPLE
from tools.coverage_check import coverage_of

TRIALS, BATCH = 4000, 400
OPTIONS = Options(unreached_upper="infinite")
MEDIAN = 6.5
POPULATION = CensoredLifetimes(
    Exponential(rate=np.log(2) / MEDIAN), Staggered(accrual=18, follow_up=6)
)


def visits(random: np.random.Generator, n: int, gap: float = 2) -> str:
    """Events are seen at the next visit, and follow-up ends at the last one."""
    shape = TRIALS, n
    seen = np.ceil(POPULATION.lifetime.draw(random, shape) / gap) * gap
    last = np.floor(POPULATION.censoring.draw(random, shape) / gap) * gap
    time, event = np.minimum(seen, last), seen <= last
    found = quantile_interval(
        ONE_SAMPLE["greenwood-log-log"], life_table(time, event), 0.5, OPTIONS
    )
    covered = np.mean((found.lower <= MEDIAN) & (found.upper >= MEDIAN))
    models = (fit_group(life_table(time[each], event[each])) for each in range(40))
    reported = np.mean([_reported(model, n, seed) for seed, model in enumerate(models)])
    return (
        f"Visits every {gap:g} months, {n} subjects: the appendix reports {reported:.3f}, and the "
        f"unrounded median of {MEDIAN} months is covered {covered:.3f} of the time."
    )


def _reported(model: FittedGroup, n: int, seed: int) -> float:
    rows = coverage_of(trials_like(model, n, 0.5, (), 0.95, OPTIONS), BATCH, seed)
    return rows.set_index("method")["coverage"]["greenwood-log-log"]


def best_afterwards(random: np.random.Generator, n: int = 50) -> str:
    methods = [ONE_SAMPLE[name] for name in interval_methods() if not is_costly(name)]
    sample = POPULATION.draw(random, (TRIALS, n))
    table = life_table(sample.time, sample.event, sample.potential)
    lower = np.array([quantile_interval(each, table, 0.5, OPTIONS).lower for each in methods])
    return (
        f"The highest of {len(methods)} lower limits for the median of {n} subjects is too high "
        f"{np.mean((lower > MEDIAN).any(axis=0)):.3f} of the time, not 0.025."
    )


def chosen_model(random: np.random.Generator, slope: float, n: int = 100) -> str:
    """Chen and Chang's model I, with the group's coefficient moved away from the reference's."""
    scenario = {
        "name": "auto",
        "sizes": n,
        "methods": "chen-chang-stratified",
        "quantiles": 0.5,
        "lifetime": {"distribution": "weibull", "rate": 0.2, "shape": 1.25},
        "censoring": {"distribution": "uniform", "high": 20},
        "covariates": {"x": {"distribution": "uniform"}},
        "centre": {"x": 0.5},
        "given": [{"x": 0.8}, {"x": 0.9}, {"x": 1}],
        "coefficients": {"x": slope},
        "reference": {"coefficients": {"x": 1}},
    }
    model = plan(Design(scenario=scenario))[0].model
    covered = np.zeros(len(model.profiles))
    for _ in range(TRIALS // BATCH):
        arms = (model.draw(arm, random, (BATCH, n)) for arm in model.arms)
        covered += _covered(model, *arms)
    figures = zip(model.targets, covered / TRIALS, strict=True)
    at = ", ".join(f"{share:.3f} at {target.given}" for target, share in figures)
    return f'model = "auto", coefficients {slope:g} and 1, {n} subjects a group: coverage {at}.'


def _covered(model, group: Cohort, reference: Cohort) -> list[int]:
    pair, request = Pair(group, reference, model.centre), QuantileRequest(scales=["difference"])
    differ = pair.equal_coefficients().p_value < MODEL_TEST_SIZE
    counts = []
    for profile, target in zip(model.profiles, model.targets, strict=True):
        separate, common = (
            pair.intervals(each.identifier, profile, request)["difference", 0.95]
            for each in (SEPARATE_MODELS, STRATIFIED_MODEL)
        )
        covers = np.where(differ, separate.covers(target.truth), common.covers(target.truth))
        counts.append(int(covers.sum()))
    return counts


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    print(best_afterwards(generator), flush=True)
    for size in 300, 1000:
        print(visits(generator, size), flush=True)
    for coefficient in 1.5, 2, 2.5:
        print(chosen_model(generator, coefficient), flush=True)
