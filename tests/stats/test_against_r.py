"""Differential tests against R's survival and km.ci packages."""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reportgen.stats.bands import critical
from reportgen.stats.life_table import life_table
from reportgen.stats.quantiles.estimate import quantile
from tests.stats.samples import DATA, interval, limits, raised, rows_of
from tests.support import needs_r, run_r

pytestmark = needs_r
SAMPLES = 300


def grouped(script, keys, values, *arguments):
    """The script's table as columns of numbers, for each combination of the keys."""
    groups = defaultdict(list)
    for row in csv.DictReader(run_r(Path(__file__).with_name(script), *arguments).splitlines()):
        numbers = [float(row[key].replace("NA", "nan")) for key in values]
        groups[tuple(row[key] for key in keys)].append(numbers)
    return {key: np.array(rows).T for key, rows in groups.items()}


@pytest.fixture(scope="module")
def survfit(tmp_path_factory):
    generator, tables, lines = np.random.default_rng(1984), [], ["sample,time,event"]
    for sample in range(SAMPLES):
        n = generator.integers(2, 60)
        time = generator.integers(0, generator.integers(3, 50), n)
        event = generator.random(n) < generator.uniform(0.3, 1.1)
        tables.append(life_table(time, event))
        lines += [f"{sample},{t},{e:d}" for t, e in zip(time, event.tolist(), strict=True)]
    path = tmp_path_factory.mktemp("survfit") / "samples.csv"
    path.write_text("\n".join(lines) + "\n")
    keys, values = ("estimand", "method", "sample"), ("at", "estimate", "lower", "upper")
    found = grouped("survfit.R", keys, values, path)
    return [(*key[:2], tables[int(key[2])], *columns) for key, columns in found.items()]


def test_the_curve_and_its_limits_match_survfit(survfit):
    curves = [each[1:] for each in survfit if each[0] == "survival"]
    assert len(curves) == 6 * SAMPLES
    for name, table, time, estimate, lower, upper in curves:
        ours = limits(name, table, time)
        assert_allclose(ours.estimate[0], estimate, atol=1e-12)
        inner = estimate < 1  # at 1, R gives [1, 1] on some scales and nothing on others
        assert_allclose(ours.lower[0, inner], lower[inner], atol=1e-10, err_msg=name)
        assert_allclose(ours.upper[0, inner], upper[inner], atol=1e-10, err_msg=name)


def test_quartiles_and_their_limits_match_survfit(survfit):
    compared = 0
    for estimand, name, table, *columns in survfit:
        if estimand != "quantile":
            continue
        curve = limits(name, table, table.time[0])
        # Where a limit rises, R's `quantile` and `print` disagree with each other.
        falling = [not (np.diff(each[0]) > 0).any() for each in (curve.lower, curve.upper)]
        for p, estimate, *theirs in zip(*columns, strict=True):
            assert_allclose(quantile(table, p, flat_end_midpoint=True), estimate)
            ours = interval(name, table, p)
            for limit, expected, sound in zip(
                (ours.lower, ours.upper), theirs, falling, strict=True
            ):
                if sound:
                    assert_allclose(np.where(np.isinf(limit), np.nan, limit), expected)
                    compared += 1
            assert "disconnected" not in raised(ours) or not all(falling)
    assert compared > 0.8 * 5 * SAMPLES * 6


@pytest.fixture(scope="module")
def km_ci():
    if run_r("-e", "cat(nzchar(system.file(package = 'km.ci')))") != "TRUE":
        pytest.skip("R's km.ci is not installed")
    return grouped("km_ci.R", ("method", "level"), ("at", "lower", "upper"))


@pytest.mark.parametrize("level", ["0.9", "0.95"])
@pytest.mark.parametrize(
    ("name", "theirs", "tolerance"),
    [
        ("rothman", "rothman", 1e-9),
        ("hall-wellner", "hall-wellner", 1e-4),  # its critical values have four decimals
        ("hall-wellner-log-log", "loghall", 1e-4),
        # Its table of these starts at 0.02, ends at 0.98, and is an approximation.
        ("equal-precision", "epband", 0.005),
        ("equal-precision-log-log", "logep", 0.005),
    ],
)
def test_limits_match_km_ci(km_ci, name, theirs, tolerance, level):
    rows = [r for r in rows_of(DATA / "veterans" / "veterans.csv") if r["treatment"] == "Standard"]
    table = life_table([float(r["days"]) for r in rows], [r["died"] == "1" for r in rows])
    time, *expected = km_ci[theirs, level]
    inside = time <= 411  # the last event that leaves the curve above 0
    assert inside.sum() == 60
    ours = limits(name, table, time[inside], level=float(level))
    expected = np.clip(expected, 0, 1)[:, inside]
    assert_allclose([ours.lower[0], ours.upper[0]], expected, atol=tolerance)


@pytest.mark.parametrize("level", ["0.9", "0.95", "0.99"])
def test_hall_wellner_critical_values_match_the_printed_table(km_ci, level):
    value, start, end = km_ci["hall", level][:, ::23]
    known = ~np.isnan(value) & (start < end - 0.01)
    ours = critical.hall_wellner(np.maximum(start[known], 1e-9), end[known] - 1e-9, float(level))
    assert_allclose(ours, value[known], atol=2e-4)


@pytest.mark.parametrize("level", ["0.9", "0.95"])
def test_equal_precision_critical_values_are_near_the_printed_approximation(km_ci, level):
    value, start, end = km_ci["nair", level][:, ::13]
    wide = end * (1 - start) / (start * (1 - end)) > 20  # where that approximation holds
    ours = critical.equal_precision(start[wide], end[wide], float(level))
    assert_allclose(ours, value[wide], rtol=0.005)
