"""The whole validation, sound and with a method broken."""

import csv
import os
from dataclasses import replace

import pandas as pd
import pytest
from lxml import html
from typer.testing import CliRunner

from reportgen.analysis.hazards import cox as cox_procedure
from reportgen.analysis.registry import METHODS
from reportgen.cli.app import make_app
from reportgen.errors import InputError
from reportgen.pipeline import reports
from reportgen.shipped import DATA
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.validate import plans, results, run, workings
from reportgen.validate.checks import with_verdict
from reportgen.validate.evidence import evidence
from reportgen.validate.examples import EXTERNAL_FILES
from tests.support import needs_r, run_command, run_r

WEIGHTS = ("wilcoxon", "tarone-ware", "peto-peto", "modified-peto-peto")


def validate(out, patch):
    """The command's result, its page and its rows. Laying out the PDF is left to one test."""
    patch.setattr(reports, "pango_version", lambda: None)
    patch.delenv("REPORTGEN_EXTERNAL_DATA", raising=False)
    result = CliRunner().invoke(make_app(), ["validate", "--out", str(out)], catch_exceptions=False)
    with (out / "validation.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return result, html.parse(out / "validation.html").getroot(), rows


def text(page, path):
    return " ".join(" ".join(each.text_content() for each in page.xpath(path)).split())


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        return validate(tmp_path_factory.mktemp("validation"), patch)


def test_a_sound_installation_passes(sound):
    result, page, rows = sound
    assert [row for row in rows if row["verdict"] == "failed"] == []
    assert result.exit_code == 0
    passed = sum(row["verdict"] == "passed" for row in rows)
    assert passed > 2400
    assert f"Passed: all {passed:,} checks agree." in text(page, "//header")
    assert "NumPy" in text(page, "//header")
    assert not page.xpath("//*[@class='alert']")


def test_examples_that_are_not_shipped_show_as_not_run(sound):
    _, page, rows = sound
    waiting = [row for row in rows if row["verdict"] == "not run"]
    assert {row["reason"] for row in waiting} == {f"needs {name}" for name in EXTERNAL_FILES}
    assert {row["computed"] for row in waiting} == {""}
    assert f"{len(waiting):,} more were not run" in text(page, "//header")


def test_every_method_has_an_outside_check_or_is_listed(sound):
    _, page, rows = sound
    lines = page.xpath("//table[@aria-label='Table 2.1']//tr[contains(@class, 'indent')]")
    outcomes = [(line[1].text_content(), line[-1].text_content()) for line in lines]
    assert [name for name, _ in outcomes] == [method.identifier for method in METHODS]
    lacking = {name for name, outcome in outcomes if outcome != "passed"}
    tests = {name + ending for name in (*WEIGHTS, "max-combo") for ending in ("", "-stratified")}
    assert lacking == tests | {
        "su-wei",
        "chen-chang-fixed-variance",
        "wald-conditional",
        "wald-adjusted",
    }
    assert all(name in text(page, "//p[contains(., 'These had none')]") for name in lacking)
    own_programs = ("second-program", "formulas-in-r")
    assert lacking <= {row["method"] for row in rows if row["source"] in own_programs}


def test_misprints_stand_beside_the_right_values(sound):
    _, page, _ = sound
    lines = page.xpath("//table[@aria-label='Table 3.1']/tbody/tr")
    pairs = {(line[2].text_content(), line[3].text_content()) for line in lines}
    assert pairs >= {("3.87", "3.818"), (".929", ".9278"), ("26", "28"), (".0792", "0.792")}


def test_the_examples_that_are_not_shipped_pass(external, monkeypatch):
    entries = [each for each in results._entries() if not results.EXAMPLES[each["example"]].shipped]
    monkeypatch.setattr(results, "_entries", lambda: entries)
    rows = [each for each in plans.entries() if not results.EXAMPLES[each["data"]].shipped]
    monkeypatch.setattr(plans, "entries", lambda: rows)
    checks = [
        *results.result_checks(external),
        *plans.plan_checks(external),
        *workings.working_checks(external),
    ]
    assert with_verdict(checks, "passed") == checks
    checked = {each.method.identifier for each in evidence(checks) if each.has_outside_check}
    assert checked >= {"su-wei", "chen-chang-fixed-variance", "max-combo", *WEIGHTS}


@pytest.fixture
def leukemia_only(monkeypatch):
    entries = [each for each in results._entries() if each["example"] == "leukemia"]
    monkeypatch.setattr(results, "_entries", lambda: entries)
    monkeypatch.setattr(plans, "entries", list)
    monkeypatch.setattr(run, "simulated_checks", list)


def test_a_broken_method_turns_the_report_red(leukemia_only, monkeypatch, tmp_path):
    method = ONE_SAMPLE["nelson-aalen"]

    def slightly_narrow(points, options):
        return method.limits(points, replace(options, level=options.level - 1e-5))

    monkeypatch.setitem(ONE_SAMPLE, "nelson-aalen", replace(method, limits=slightly_narrow))
    monkeypatch.setattr(results, "ONE_SAMPLE", ONE_SAMPLE | {"nelson-aalen": method})
    result, page, rows = validate(tmp_path, monkeypatch)
    assert result.exit_code == 1
    assert result.stdout.startswith("FAILED: 8 of")
    assert {row["method"] for row in rows if row["verdict"] == "failed"} == {"nelson-aalen"}
    assert "FAILED" in text(page, "//header")
    assert "They concern nelson-aalen." in text(page, "//p[@class='alert']")
    assert "nelson-aalen" in text(page, "//tr[contains(@class, 'alert')]")


def test_a_method_that_raises_is_a_failure_and_not_a_traceback(
    leukemia_only, monkeypatch, tmp_path
):
    def fit_groups(*_):
        raise ArithmeticError("<b>no fit</b>")

    monkeypatch.setattr(cox_procedure, "fit_groups", fit_groups)
    result, page, _ = validate(tmp_path, monkeypatch)
    assert result.exit_code == 1
    assert "ArithmeticError: <b>no fit</b>" in text(page, "//p[@class='note']")


def test_the_files_of_a_report(leukemia_only, tmp_path):
    checks = run.run_checks()[:20]
    for folder in ("one", "two"):
        run.write_report(checks, tmp_path / folder)
    for name in ("validation.csv", "validation.html", "validation.pdf"):
        assert (tmp_path / "one" / name).read_bytes() == (tmp_path / "two" / name).read_bytes()


def test_a_wrong_folder_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"sclerosis\.csv"):
        run.run_checks(tmp_path)
    environment = os.environ | {"REPORTGEN_EXTERNAL_DATA": str(tmp_path / "typo")}
    result = run_command("validate", "--out", tmp_path / "out", env=environment)
    assert (result.returncode, "typo is not a folder" in result.stderr) == (2, True)
    assert not (tmp_path / "out").exists()


@needs_r
def test_the_r_script_gives_the_stored_values(external, tmp_path, monkeypatch):
    folder = external.resolve()
    monkeypatch.chdir(DATA.parent)
    run_r("data/published/r-values.R", tmp_path, folder)
    for name in ("r-values.csv", "r-values-external.csv"):
        fresh, stored = (
            pd.read_csv(each / name, na_values=["NE"]) for each in (tmp_path, DATA / "published")
        )
        pd.testing.assert_frame_equal(fresh, stored, rtol=1e-8, atol=0)


@needs_r
def test_the_r_script_gives_the_rows_that_name_it(external, tmp_path, monkeypatch):
    folder = external.resolve()
    monkeypatch.chdir(DATA.parent)
    run_r("data/published/one-sample-reference.R", tmp_path / "fresh.csv", folder)
    stored = pd.read_csv(DATA / "published" / "one-sample-reference.csv")
    assert (stored["script"] != "none").sum() == 350
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "fresh.csv"), stored, rtol=1e-9, atol=0)


def test_a_value_counts_once_and_the_count_comes_with_its_provisos(sound):
    result, page, rows = sound
    fresh = [row for row in rows if row["repeats"] == "False"]
    assert not [row for row in fresh if row["subject"] == "CDISC pilot, from .json"]
    medians = [
        row
        for row in fresh
        if row["subject"].startswith("Leukemia") and row["item"].startswith("6-MP, median")
    ]
    assert sum(row["quantity"] == "estimate" and row["computed"] == "23" for row in medians) == 1
    passed = sum(row["verdict"] == "passed" for row in fresh)
    assert f"{passed:,} distinct values" in text(page, "//header")
    assert "Only 8 of the 384 cells" in result.stdout
