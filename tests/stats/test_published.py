"""The numbers of the papers, of SAS, and of R's survival and bpcp packages."""

from functools import cache

import numpy as np
import pyreadstat
import pytest
from pytest import approx

from reportgen.stats.life_table import life_table
from reportgen.stats.method import Options
from reportgen.stats.points import points_at
from reportgen.stats.quantiles import uncensored
from reportgen.stats.quantiles.estimate import quantile
from reportgen.stats.quantiles.inversion import pointwise_verdict
from reportgen.stats.registry import ONE_SAMPLE, POINTWISE
from tests.stats.samples import (
    bounds,
    ends,
    interval,
    limits,
    published,
    raised,
    shipped,
    table_from,
)


def as_printed(row):
    """The cell, or its correction, to half a unit of its last digit."""
    text = row["corrected"] or row["printed"]
    return approx(float(text), abs=0.50001 * 10 ** -len(text.partition(".")[2]))


def test_every_cell_of_table_6():
    table, cells = shipped("6-mp"), published("slud-table-6")
    assert len(cells) == 16 * 13
    for cell in cells:
        column = interval(cell["method"], table).verdict.columns[cell["quantity"]]
        assert column[table.time == float(cell["time"])].item() == as_printed(cell), cell


def test_every_cell_of_table_1():
    cells = published("slud-table-1")
    assert len(cells) == 12 * 6 * 3
    for cell in cells:
        method, n, level = ONE_SAMPLE[cell["method"]], int(cell["subjects"]), float(cell["level"])
        exact = uncensored.exact_coverage(method, n, level)
        assert getattr(exact, cell["quantity"]) == as_printed(cell), cell


def test_every_cell_of_table_2():
    cells, coverages = published("slud-table-2"), cache(uncensored.table_2_coverages)
    assert len(cells) == 6 * 8
    for cell in cells:
        each = coverages(ONE_SAMPLE[cell["method"]], float(cell["level"]))
        assert uncensored.count_beyond(each, cell["side"], float(cell["bound"])) == as_printed(cell)


@pytest.mark.parametrize(
    ("name", "six_mp", "placebo"),
    [
        ("simple-reflected", 10, (3, 12)),
        ("emerson", 13, (4, 12)),
        ("transformed-reflected", 7, (4, 12)),
        ("transformed-reflected-ln2", 6, (2, 12)),
        ("transformed-reflected-log-km", 6, (2, 11)),
        ("brookmeyer-crowley", 13, (4, 11)),
        ("simon-lee", 13, (4, 11)),
        ("reid-smoothed", 13.298, (3.818, 11.762)),  # printed as (3.87, 11.77)
    ],
)
def test_the_leukemia_intervals(name, six_mp, placebo):
    assert ends(name, shipped("6-mp")) == approx((six_mp, 35), abs=5e-4)
    assert raised(interval(name, shipped("6-mp"))) == {"upper-not-reached"}
    assert ends(name, shipped("6-mp"), unreached_upper="infinite")[1] == np.inf
    assert ends(name, shipped("placebo")) == approx(placebo, abs=5e-4)


@pytest.fixture
def sclerosis(external):
    return table_from(external / "sclerosis.csv", "year", "status")


@pytest.mark.parametrize("sample", ["6-mp", "placebo", "nwtco", "sclerosis"])
def test_every_reference_row(sample, request):
    table = request.getfixturevalue(sample) if sample == "sclerosis" else shipped(sample)
    rows = [row for row in published("one-sample-reference") if row["sample"] == sample]
    assert len(rows) > 140
    for row in rows:
        name, at, level = row["method"], float(row["at"]), float(row["level"] or 0.95)
        expected = [float(row[key] or "nan") for key in ("estimate", "lower", "upper")]
        if row["estimand"] == "survival":
            found = limits(name, table, [at], level=level)
            ours = [found.estimate.item(), found.lower.item(), found.upper.item()]
            tolerance = 1e-4 if name == "thomas-grunkemeier" else 1e-9
            assert ours == approx(expected, abs=tolerance, nan_ok=True), row
        else:  # R reports a limit that is not reached as missing
            expected_ends = np.nan_to_num(expected[1:], nan=np.inf, posinf=np.inf)
            assert ends(name, table, at, level=level) == approx(expected_ends, rel=1e-9), row
            if name != "beta-product":
                estimate = quantile(table, at, flat_end_midpoint=True).item()
                assert estimate == approx(expected[0], rel=1e-9, nan_ok=True), row


def test_the_sclerosis_example_of_fay_et_al(sclerosis):
    assert bounds("beta-product", sclerosis, 0.03) == approx((0.897, 1), abs=5e-4)
    assert limits("beta-product", sclerosis, [5]).estimate.item() == approx(0.636, abs=5e-4)
    assert bounds("beta-product", sclerosis, 5) == approx((0.411, 0.809), abs=5e-4)
    assert bounds("beta-product", sclerosis, 6.3) == approx((0.271, 0.809), abs=5e-4)
    assert bounds("greenwood-log", sclerosis, 6.3) == approx((0.479, 0.845), abs=5e-4)
    assert quantile(sclerosis, 0.5).item() == approx(6.35, abs=5e-3)
    assert ends("beta-product", sclerosis) == approx((4.14, np.inf), abs=5e-3)
    rivals = ["greenwood-log", "greenwood-log-modified", "borkowf-log", "borkowf-log-shrink"]
    for name in [*rivals, "strawderman-wells", "thomas-grunkemeier"]:
        lower, upper = bounds(name, sclerosis, 5)
        assert 0.411 < lower < 0.5 < upper


@pytest.mark.parametrize(
    ("name", "percent"),
    [
        ("greenwood-log-modified", [6.7, 0.2, 7.3, 0.3, 5.6, 0.2, 3.7, 0.1]),
        ("constrained-beta", [0.0, 1.4, 3.6, 1.9, 4.6, 2.1, 6.0, 2.5]),
        ("binomial", [0.0, 1.4, 0.7, 1.4, 0.5, 1.4, 0.1, 1.0]),
    ],
)
def test_error_rates_of_fay_et_al_table_1(name, percent):
    """For the methods of that table that have no reference rows."""
    size, generator, at = 20_000, np.random.default_rng(2013), np.arange(1, 5)
    life, end = generator.exponential(10, (size, 30)), generator.uniform(0, 5, (size, 30))
    points = points_at(life_table(np.minimum(life, end), life <= end, end), at)
    verdict = pointwise_verdict(POINTWISE[name], points, np.exp(-at / 10), Options())
    ours = np.column_stack([verdict.above.mean(axis=0), verdict.below.mean(axis=0)]).ravel()
    printed = np.array(percent) / 100
    error = np.sqrt(printed * (1 - printed) * (1 / size + 1 / 100_000))
    assert (np.abs(ours - printed) < 3.5 * error + 0.0005).all(), ours


@pytest.mark.parametrize(
    ("fibrillation", "quartiles", "five_years"),
    [
        (0, [(0.94, 0.51, 1.45), (5.91, 4.31, np.inf), (6.44, 6.44, np.inf)], (0.53, 0.467, 0.589)),
        (1, [(0.26, 0.05, 0.90), (2.37, 1.15, 3.77), (6.43, 4.24, np.inf)], (0.315, 0.195, 0.442)),
    ],
)
def test_sas_on_the_worcester_study(external, fibrillation, quartiles, five_years):
    frame, _ = pyreadstat.read_sas7bdat(external / "whas500.sas7bdat")
    frame = frame[frame["AFB"] == fibrillation]
    table = life_table((frame["LENFOL"] / 365.25).round(2), frame["FSTAT"] == 1)
    for p, expected in zip((0.25, 0.5, 0.75), quartiles, strict=True):
        ours = (quantile(table, p).item(), *ends("greenwood-log-log", table, p))
        assert ours == approx(expected, abs=0.00501)
    found = limits("greenwood-log-log", table, [5])
    ours = found.estimate.item(), found.lower.item(), found.upper.item()
    assert ours == approx(five_years, abs=5e-4)
