"""cuminc, crr and survfit, on small seeded samples with and without ties."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from reportgen.stats.incidence.aalen_johansen import aalen_johansen
from reportgen.stats.incidence.causes import cause_table
from reportgen.stats.incidence.fine_gray import FineGrayStratum, fit_fine_gray
from reportgen.stats.incidence.gray import GrayStratum, gray
from tests.support import needs_r, run_r

# Subjects, and the number of distinct times that they can have.
SHAPES = [(40, 4), (40, 12), (50, 10_000), (60, 6), (90, 25), (200, 9), (300, 10_000), (400, 60)]
pytestmark = [needs_r, pytest.mark.parametrize("name", range(len(SHAPES)))]


@pytest.fixture(scope="module")
def samples():
    frames = {}
    for seed, (size, times) in enumerate(SHAPES):
        rng = np.random.default_rng(seed)
        frames[seed] = pd.DataFrame(
            {
                "time": rng.integers(1, times + 1, size),
                "status": rng.choice([0, 1, 1, 2], size),
                "group": rng.integers(0, 3, size),
                "stratum": rng.integers(0, 2, size),
                "x": rng.normal(size=size).round(2),
            }
        )
    return frames


@pytest.fixture(scope="module")
def r(samples, tmp_path_factory):
    path = tmp_path_factory.mktemp("r") / "samples.csv"
    pd.concat(samples, names=["sample", "row"]).to_csv(path)
    printed = pd.read_csv(
        io.StringIO(run_r(Path(__file__).parent / "reference.R", path)), header=None
    )
    return {key: rows[2].to_numpy() for key, rows in printed.groupby([0, 1])}


def causes(data):
    return cause_table(data.time, data.status == 1, data.status == 2)


def parts(data, stratified):
    return [part for _, part in data.groupby("stratum")] if stratified else [data]


def test_cumulative_incidence_and_its_variance(samples, r, name):
    curve = aalen_johansen(causes(samples[name]))
    assert_allclose(curve.estimate[0], r[name, "incidence"], rtol=1e-10)
    assert_allclose(curve.estimate[0], r[name, "survfit"], rtol=1e-10)
    assert_allclose(curve.variance[0], r[name, "variance"], rtol=1e-9)


@pytest.mark.parametrize(("key", "groups"), [("gray", 3), ("gray-pair", 2), ("gray-strata", 3)])
def test_gray(samples, r, name, key, groups):
    strata = [
        GrayStratum(causes(part), np.minimum(part.group.to_numpy(), groups - 1))
        for part in parts(samples[name], key == "gray-strata")
    ]
    test = gray(strata, groups).test
    assert_allclose(test.statistic, r[name, key], rtol=1e-9)
    assert test.freedom == groups - 1


@pytest.mark.parametrize("key", ["fine-gray", "fine-gray-strata"])
def test_fine_gray(samples, r, name, key):
    strata = [
        FineGrayStratum(causes(part), np.column_stack([part.group > 0, part.x]))
        for part in parts(samples[name], key == "fine-gray-strata")
    ]
    fit = fit_fine_gray(strata)
    assert_allclose(np.append(fit.coefficients, fit.covariance), r[name, key], rtol=1e-6)
