import doctest
import importlib

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import reportgen
from reportgen.shipped import DATA
from tests.support import SIX_MP, parse

METHODS = ["greenwood-log-log", "simple-reflected"]


@pytest.fixture(scope="module")
def results():
    frame = pd.read_csv(DATA / "leukemia" / "leukemia.csv")
    columns = {"time": "weeks", "event": "relapse", "group": "treatment"}
    return reportgen.analyze(frame, **columns, methods=METHODS, at=np.array([10, 20]))


def test_arrays_give_the_published_interval():
    table = reportgen.intervals(*parse(SIX_MP), methods="simple-reflected", quantiles=0.5).table
    row = table[table["method"] == "simple-reflected"].squeeze()
    assert (row["estimate"], row["lower"], row["upper"]) == (23, 10, 35)
    assert row["flags"] == "upper-not-reached"


def test_a_frame_and_its_file_agree(results):
    from_file = reportgen.analyze(
        DATA / "leukemia" / "study.toml", methods=METHODS, name="main", reference="6-MP"
    )
    pd.testing.assert_frame_equal(results.table, from_file.table)


def test_series_are_matched_by_position():
    time, event = pd.Series([1, 2, 3], index=[2, 1, 0]), pd.Series([1, 0, 0])
    summary = reportgen.intervals(time, event, at=[1], methods=METHODS).summary
    assert summary.query("estimand == 'survival'")["estimate"].item() == pytest.approx(2 / 3)


def test_construction(results):
    rows = results.construction("simple-reflected").query("group == '6-MP' and at == 0.5")
    assert rows.loc[rows["limit"] == "lower", "statistic"].item() == pytest.approx(2.84, abs=0.005)


def test_figures_go_on_the_given_axes(results):
    left, right = Figure().subplots(1, 2)
    assert results.plot_curves(left) is left
    assert [text.get_text() for text in left.get_legend().texts] == ["6-MP", "Placebo"]
    assert results.plot_intervals(right, group="Placebo") is right
    assert [segment[:, 0].tolist() for segment in right.collections[0].get_segments()] == [
        [4, 11],
        [3, 12],
    ]


def test_it_reads_well_in_a_terminal_and_a_notebook(results):
    assert "6-MP quantile 0.5 greenwood-log-log 0.95 23 13 NE" in " ".join(repr(results).split())
    assert "23 (13, NE)" in results._repr_html_()


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda _: reportgen.intervals([1, 2], [1]), "time has 2, event has 1"),
        (lambda _: reportgen.intervals([1, -2], [1, 1]), "-2"),
        (lambda _: reportgen.intervals([1, 2, 3], [1, 2, 2]), "event_values"),
        (lambda _: reportgen.intervals([1, 2], [1, 1], level=0.9), "levels"),
        (lambda results: results.construction("emerson"), "simple-reflected"),
        (lambda results: results.plot_intervals(at=5), "no landmark 5"),
    ],
)
def test_mistakes_are_explained(results, call, said):
    with pytest.raises(reportgen.InputError, match=said):
        call(results)


@pytest.mark.parametrize("name", ["functions", "results"])
def test_the_examples_in_the_docstrings(name):
    failed, tried = doctest.testmod(importlib.import_module(f"reportgen.api.{name}"))
    assert failed == 0 and tried >= 3
