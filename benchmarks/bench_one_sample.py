"""The one-sample methods: the beta product curve, quantile inversion, and all of them at once."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.special import betaincinv

from benchmarks.measure import Ratio, best_time, markdown
from benchmarks.synthetic import synthetic_trial
from reportgen.stats.arrays import Bools, Floats
from reportgen.stats.life_table import life_table
from reportgen.stats.method import Limits, Options
from reportgen.stats.points import points_at, steps
from reportgen.stats.quantiles.inversion import quantile_interval
from reportgen.stats.registry import BANDS, ONE_SAMPLE, POINTWISE
from reportgen.stats.survival.beta_product import matched_betas

NWTCO = Path(__file__).parents[1] / "data" / "nwtco"
LANDMARKS = 365.25 * np.array([0.5, 1, 5, 10, 16])


def whole_curve(name: str, time: Floats, event: Bools) -> Limits:
    """Each run builds its own table, so that nothing is remembered from the run before."""
    return POINTWISE[name].limits(steps(life_table(time, event)), Options())


def beta_product_curve() -> Iterator[Ratio]:
    small, large = synthetic_trial(10_000), synthetic_trial(100_000)
    lower, upper = matched_betas(life_table(*small))
    bare = best_time(
        lambda: (betaincinv(lower.a, lower.b, 0.025), betaincinv(upper.a, upper.b, 0.975))
    )
    ours = best_time(lambda: whole_curve("beta-product", *small))
    yield Ratio("Beta product curve, 10,000 subjects", "`betaincinv` on its rows", ours, bare, 3)
    larger = best_time(lambda: whole_curve("beta-product", *large), 3)
    yield Ratio("Beta product curve, 100,000 subjects", "The same for 10,000", larger, ours, 13)


def inversion() -> Iterator[Ratio]:
    sample = synthetic_trial(1000)
    for name in ("thomas-grunkemeier", "beta-product-exact"):
        ours = best_time(
            lambda name=name: quantile_interval(
                POINTWISE[name], life_table(*sample), 0.5, Options()
            )
        )
        curve = best_time(lambda name=name: whole_curve(name, *sample), 1)
        yield Ratio(f"Median by `{name}`, 1,000 subjects", "Its whole curve", ours, curve)


def every_method(time: Floats, event: Bools, seed: int) -> None:
    """A seed of its own keeps a run from reusing the random numbers of the run before."""
    table, options = life_table(time, event, np.where(event, time.max(), time)), Options(seed=seed)
    points = points_at(table, LANDMARKS)
    for name, method in {**ONE_SAMPLE, **BANDS}.items():
        if name in POINTWISE or name in BANDS:
            method.limits(points, options)
        if name in ONE_SAMPLE and name != "median-unbiased":
            for p in (0.25, 0.5, 0.75):
                quantile_interval(method, table, p, options)


def all_methods() -> Iterator[Ratio]:
    import reportgen
    from reportgen.writers.pdf import to_pdf

    time, event = np.loadtxt(NWTCO / "nwtco.csv", delimiter=",", skiprows=1, usecols=(1, 2)).T
    seeds = iter(range(3))
    ours = best_time(lambda: every_method(time, event == 1, next(seeds)), 3)
    with tempfile.TemporaryDirectory() as folder:
        reportgen.build(NWTCO / "study.toml", Path(folder) / "nwtco")
        page = (Path(folder) / "nwtco" / "appendix.html").read_text(encoding="utf-8")
    work = "Every one-sample method on `nwtco`: quartiles and five landmarks"
    yield Ratio(work, "Laying out its PDF", ours, best_time(lambda: to_pdf(page), 1), 1)


def run() -> Iterator[Ratio]:
    yield from beta_product_curve()
    yield from inversion()
    yield from all_methods()


if __name__ == "__main__":
    print(markdown(run()))
