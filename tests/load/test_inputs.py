"""Twenty ordinary files that are easily misread. The hazard ratios are from R's coxph."""

from pathlib import Path

import pytest
from typer.testing import CliRunner

import reportgen
from reportgen.cli.app import make_app
from reportgen.load.warnings import doubts
from tests.load.helpers import load, refusal, rows

INPUTS = Path(__file__).with_name("inputs")


def study(name):
    return INPUTS / name / "study.toml"


def result(table, estimand, method):
    return table.query("estimand == @estimand and method == @method")


@pytest.mark.parametrize(
    ("name", "options", "scale"),
    [
        ("window-in-param", {}, 1),
        ("unit-in-param", {}, 1),
        ("r-difftime-unit", {}, 1),
        ("r-integer64", {}, 1),
        ("xpt-legacy-encoding", {"encoding": "gbk"}, 1),
        ("xpt-cut-character", {}, 1),
        ("second-period", {}, 1),
        ("flag-not-applied", {"where": {"ITTFL": "Y"}}, 1),
        ("point-for-thousands", {"decimal": ","}, 20),
        ("subject-called-total", {}, 1),
        ("total-read-as-arm", {}, 1),
        ("sas-datetime-format", {}, 1),
        ("parameter-without-cnsr", {}, 1),
        ("excel-formatted-time", {}, 1),
        ("excel-merged-cells", {}, 1),
        ("json-thousands", {}, 20),
        ("trailing-space", {}, 1),
    ],
)
def test_the_medians_and_the_hazard_ratio(name, options, scale):
    table = reportgen.analyze(study(name), **options).table
    medians = result(table, "quantile", "greenwood-log-log").query("at == 0.5")
    assert medians["estimate"].tolist() == pytest.approx([37.5 * scale, 80 * scale])
    assert result(table, "hazard-ratio", "cox")["estimate"].item() == pytest.approx(0.370886, 2e-6)


@pytest.mark.parametrize("name", ["r-spss-user-missing", "json-na-number"])
def test_declared_missing_codes_are_no_stratum(name):
    table = reportgen.analyze(study(name)).table
    ratio = result(table, "hazard-ratio", "cox-stratified")["estimate"].item()
    assert ratio == pytest.approx(0.5, abs=5e-4)
    assert load(study(name)).columns.isna().sum().item() == 4


@pytest.mark.parametrize(
    ("name", "said", "settled_by"),
    [
        ("flag-not-applied", "ITTFL is not Y in 3 rows", {"where": {"ITTFL": ["Y", "N"]}}),
        ("point-for-thousands", "--decimal", {"decimal": "."}),
        ("total-read-as-arm", "row 14 ('Summe 755 1')", {"last_row": 13}),
        ("subject-called-total", "row 13 ('Total Drug 150 1') is read as", {"last_row": 13}),
        ("second-period", "TRT02P", {"group": "TRT02P"}),
        ("parameter-without-cnsr", "AETOT", {"where": {"PARAMCD": "OS"}}),
        ("json-na-number", "missing in 4 rows", {"exclude_missing": True}),
    ],
)
def test_a_decision_is_told_with_the_key_that_settles_it(name, said, settled_by):
    told, settled = load(study(name)), load(study(name), **settled_by)
    (doubt,) = doubts(told)
    assert said in doubt and next(iter(settled_by)) in doubt
    assert (doubts(settled), rows(settled)) == ([], rows(told))


def test_what_cannot_be_known_is_refused():
    assert "'CNSR' has formulas" in refusal(study("excel-uncalculated-formula"))
    assert "--encoding" in refusal(study("xpt-legacy-encoding"))


def test_labels_and_titles_stay_whole():
    assert load(study("window-in-param")).analysis.title == "Time to relapse in Weeks 1-24"
    assert load(study("xpt-cut-character")).analysis.reference == "Contrôle"
    assert load(study("xpt-legacy-encoding"), encoding="gbk").analysis.reference == "对照组"
    unused = load(INPUTS / "sas-datetime-format/unused-column.xpt")
    assert rows(unused) == rows(load(study("trailing-space")))


@pytest.mark.parametrize("command", ["analyze", "compute", "simulate"])
def test_every_command_warns_on_standard_error(command, tmp_path):
    options = {"compute": ["--out", str(tmp_path)], "simulate": ["--replicates", "10"]}
    arguments = [command, str(study("flag-not-applied")), *options.get(command, [])]
    printed = CliRunner().invoke(make_app(command), arguments, catch_exceptions=False)
    assert printed.exit_code == 0
    assert printed.stderr.count("reportgen: check OS: ITTFL is not Y in 3 rows") == 1
    assert "ITTFL" not in printed.stdout


def test_python_logs_the_warnings_and_keeps_them(caplog):
    (line,) = reportgen.analyze(study("flag-not-applied")).warnings
    assert caplog.messages == [f"reportgen: {line}"]
