"""What the appendix prints of the comparisons."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.registry import PROCEDURES
from tests.appendix.pages import page_of, stored_of

STUDY = Path(__file__).parents[2] / "data/veterans/study.toml"
METHODS = [name for name, method in PROCEDURES.items() if "quantile-difference" in method.estimands]
QUICK = {"sections": ["comparison", "construction"], "methods": METHODS, "resamples": 200}


@pytest.fixture(scope="module")
def veterans():
    stored = stored_of(STUDY, **QUICK)
    return stored.analyses[0], page_of(stored)


def test_the_standard_table(veterans):
    # coxph with Breslow's ties and survdiff, from R's survival package.
    _, page = veterans
    assert page.row("Summary", "Hazard ratio (95% CI)") == ["—", "1.016 (0.713, 1.448)"]
    assert page.row("Summary", "Log-rank, stratified") == ["—", "0.702 (0.4022)"]
    assert "unstratified 64 / 68" in page.text  # on the forest plot
    assert "64 / 69" in page.text
    assert page.row("Summary", "Difference in medians") == ["—", "−50.5 (−75, 25)"]
    # The medians of survfit for adenocarcinoma are 49.5 and 92.
    cell_type, difference = page.row("Difference in medians by subgroup", "Cell type")
    assert (cell_type, difference.split()[0]) == ("adeno", "−42.5")
    assert "Stratified by Cell type." in page.text


def test_every_limit_is_read_off_its_construction_rows(veterans):
    view, _ = veterans
    giving = view.table("dispersion-limits", gives_limit=True)
    assert len(giving) == 10 * 2 * 2  # cases, scales and limits
    for row in giving.itertuples():
        match = {"method": row.method, "given": row.given, "at": row.at}
        result, combine = view.result(row.estimand, **match), np.subtract
        if row.estimand == "quantile-ratio":
            combine = np.divide
        if row.limit == "lower":
            assert result.lower == pytest.approx(row.tau_from)
            assert result.lower == pytest.approx(combine(row.group_time, row.reference_until))
        else:
            assert result.upper == pytest.approx(row.tau_to)
            assert result.upper == pytest.approx(combine(row.group_until, row.reference_time))


def test_the_figure_against_a_covariate_passes_through_the_result_rows(veterans):
    view, _ = veterans
    for row in view.results("quantile-ratio", method="chen-chang-stratified", at=0.5):
        value = row.given.removeprefix("karnofsky=")
        drawn = view.table("against-covariate", value=value, estimand=row.estimand, level=0.95)
        assert drawn[["lower", "upper"]].to_numpy().tolist() == [[row.lower, row.upper]]


def awkward(folder, seed):
    """A tiny synthetic trial with ties, times of 0, missing values and labels like code."""
    rng = np.random.default_rng(seed)
    size = rng.choice([4, 9, 25, 70])
    arms = ["<b>A</b>", "$x$ {}", "C & D"][: rng.integers(2, 4)]
    data = pd.DataFrame(
        {
            "arm": np.resize(arms, size),
            "time": rng.integers(0, rng.choice([2, 6, 100]), size) / rng.choice([1, 7]),
            "event": (rng.random(size) < rng.choice([0.1, 0.7, 1])).astype(int),
            "x": np.where(
                rng.random(size) < 0.15, np.nan, rng.integers(0, rng.choice([1, 9]), size)
            ),
            "<z>": rng.choice(["<i>", "{0}", None], size, p=[0.5, 0.4, 0.1]),
        }
    )
    data.loc[0, ["event", "x", "<z>"]] = 1, 0, "<i>"
    data.to_csv(folder / "trial.csv", index=False)
    settings = {"time": "time", "event": "event", "group": "arm", "strata": "<z>"}
    settings["covariates"] = [["x"], ["<z>"], ["x", "<z>"]][rng.integers(3)]
    settings["search"] = ["all-times", "event-times", "reference-event-times"][seed % 3]
    return stored_of(folder / "trial.csv", **QUICK, **settings, subgroups="<z>")


def check_awkward(stored):
    results = stored.results[stored.results.reference != ""]
    unexplained = results[results.estimate.isna() | (results.lower.isna() & results.level.notna())]
    harmless = {"", "subgroup", "subjects-left-out", "extrapolated", "stratified-chosen"}
    assert all(set(flags.split(";")) - harmless for flags in unexplained["flags"])
    page = page_of(stored)
    assert not re.search(r"\b(nan|inf|None)\b", page.text)
    assert "&lt;" not in page.text
    assert not page.tree.xpath("//z | //b[text()='A']")
    return page


@pytest.mark.parametrize("seed", range(3))
def test_an_awkward_trial_builds_and_explains_each_empty_cell(tmp_path, seed):
    check_awkward(awkward(tmp_path, seed))


def test_subjects_left_out_are_counted(tmp_path):
    data = pd.read_csv(STUDY.with_name("veterans.csv"))
    data.loc[[0, 1, 100], "age"] = np.nan
    data.loc[2, "cell_type"] = None
    data.to_csv(tmp_path / "holed.csv", index=False)
    columns = {"time": "days", "event": "died", "group": "treatment", "levels": 0.9}
    settings = {"covariates": "age", "strata": "cell_type", "methods": "wald-conditional"}
    page = page_of(stored_of(tmp_path / "holed.csv", **columns, **settings, sections="comparison"))
    assert (
        "3 subjects with a missing covariate are left out: 2 in the Standard group and 1 in the "
        "Test group."
    ) in page.text
    assert "1 subject with a missing stratum is left out: 1 in the Standard group." in page.text
    assert "95% CI" not in page.text
