"""Is the appendix's coverage figure right? A simulation of the simulation: `make coverage-check`.

For each design the true coverage is simulated directly. Then many trials are drawn from the design,
and each gets the coverage figure that its appendix would print. The mean of those figures must lie
within `ALLOWED` of the truth wherever most trials get one.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from reportgen.simulate.blocks import Experiment, block_size, simulate
from reportgen.simulate.censoring import Staggered
from reportgen.simulate.distributions import Exponential, Piecewise, TimeDistribution, Weibull
from reportgen.simulate.executors import available_cores
from reportgen.simulate.fitted import fit_group
from reportgen.simulate.like_this import is_extrapolated, sort_landmarks, trials_like
from reportgen.simulate.one_group import CensoredLifetimes, OneGroup
from reportgen.simulate.table import as_table
from reportgen.stats.life_table import LifeTable, life_table
from reportgen.stats.method import Options

ALLOWED = 0.05
TRIALS, SIMULATED_PER_TRIAL, TRUE_REPLICATES = 200, 400, 20_000
LEVEL, MEDIAN, SEED = 0.95, 0.5, 1
METHODS = (
    "greenwood-log-log",
    "greenwood-log",
    "greenwood-linear",
    "beta-product",
    "brookmeyer-crowley",
)
# Each has its median at 10. The last leaves 35% cured.
HAZARDS: dict[str, TimeDistribution] = {
    "rising, shape 3": Weibull(shape=3, rate=np.log(2) / 10**3),
    "rising, shape 2": Weibull(shape=2, rate=np.log(2) / 10**2),
    "rising, shape 1.5": Weibull(shape=1.5, rate=np.log(2) / 10**1.5),
    "constant": Exponential(rate=np.log(2) / 10),
    "falling, shape 0.5": Weibull(shape=0.5, rate=np.log(2) / 10**0.5),
    "cured": Piecewise(breaks=(10 * np.log2(1 / 0.35),), rates=(np.log(2) / 10, 0)),
}
SIZES = (30, 50, 100)
# Landmarks are placed by the true S(t), and also at fixed times when follow-up is running out.
SURVIVALS, LATE_TIMES = (0.99, 0.97, 0.95, 0.9, 0.8, 0.6, 0.4), (18.0, 22.0)
CENSORING = Staggered(accrual=18, follow_up=6)
TARGET = ["estimand", "at", "method"]


@dataclass(frozen=True)
class Setting:
    hazard: str
    n: int

    @property
    def population(self) -> CensoredLifetimes:
        return CensoredLifetimes(HAZARDS[self.hazard], CENSORING)

    @property
    def times(self) -> tuple[float, ...]:
        return (*(HAZARDS[self.hazard].quantile(1 - each) for each in SURVIVALS), *LATE_TIMES)


def coverage_of(model: OneGroup, replicates: int, *seed: int) -> pd.DataFrame:
    experiment = Experiment(
        scenario="",
        n=model.n,
        model=replace(model, methods=METHODS),
        seed=(SEED, *seed),
        replicates=replicates,
        with_limits=0,
        block_size=block_size(model.n),
    )
    return as_table(simulate([experiment]))


def true_coverage(setting: Setting, number: int, replicates: int) -> pd.DataFrame:
    lifetime = HAZARDS[setting.hazard]
    model = OneGroup(
        population=setting.population,
        n=setting.n,
        truth=lifetime,
        tested=lifetime,
        quantiles=(MEDIAN,),
        times=setting.times,
        levels=(LEVEL,),
        methods=METHODS,
        options=Options(unreached_upper="infinite"),
        beyond="set-aside",
        shortcuts=True,
    )
    return coverage_of(model, replicates, number)


def reported_coverage(table: LifeTable, times: tuple[float, ...], *seed: int) -> pd.DataFrame:
    """The figures that this trial's appendix would print."""
    model, landmarks = fit_group(table), sort_landmarks(table, times).supported
    like = trials_like(model, table.subjects, MEDIAN, landmarks, LEVEL, Options())
    if is_extrapolated(model, table, MEDIAN):
        like = replace(like, quantiles=())
    return coverage_of(like, SIMULATED_PER_TRIAL, *seed)


def two_levels(
    setting: Setting, number: int, trials: int = TRIALS, replicates: int = TRUE_REPLICATES
) -> pd.DataFrame:
    """For each target and method: the true coverage, and what the trials report."""
    sample = setting.population.draw(np.random.default_rng([SEED, number]), (trials, setting.n))
    reported = pd.concat(
        reported_coverage(life_table(time, event), setting.times, number, index, 1)
        for index, (time, event) in enumerate(zip(sample.time, sample.event, strict=True))
    )
    reported["noise"] = reported["coverage_se"].astype(float) ** 2
    summary = reported.groupby(TARGET).agg(
        given=("coverage", "count"),
        reported=("coverage", "mean"),
        variance=("coverage", "var"),
        noise=("noise", "mean"),
    )
    truth = true_coverage(setting, number, replicates).set_index(TARGET)
    found = truth[["truth", "coverage"]].join(summary).reset_index()
    return found.assign(
        hazard=setting.hazard,
        n=setting.n,
        given=found["given"].fillna(0) / trials,
        gap=found["reported"] - found["coverage"],
        # Between trials, less the Monte Carlo error of each one's figure.
        spread=np.sqrt((found["variance"] - found["noise"]).astype(float).clip(lower=0)),
    ).drop(columns=["variance", "noise"])


def summarised(judged: pd.DataFrame) -> pd.DataFrame:
    return judged.groupby("hazard", sort=False).agg(
        figures=("gap", "size"),
        lowest_true=("coverage", "min"),
        lowest_gap=("gap", "min"),
        highest_gap=("gap", "max"),
        median_spread=("spread", "median"),
        largest_spread=("spread", "max"),
    )


def main() -> int:
    settings = [Setting(*each) for each in product(HAZARDS, SIZES)]
    with ProcessPoolExecutor(available_cores()) as pool:
        table = pd.concat(pool.map(two_levels, settings, range(len(settings))))
    judged = table[table["given"] > 0.5]
    for part in table.set_index(["hazard", "n"]), summarised(judged):
        print(part.round(3).to_string(), end="\n\n")
    failed = int((judged["gap"].abs() > ALLOWED).sum())
    print(f"Of {len(judged)} figures that most trials get, {failed} are off by over {ALLOWED}.")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
