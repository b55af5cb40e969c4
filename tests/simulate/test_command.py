"""`reportgen simulate`, as a user runs it."""

import io
import json
import os
import pty
import signal
import subprocess
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

from reportgen.analysis.coverage import coverage
from reportgen.analysis.prepared import prepare
from reportgen.cli.app import make_app
from reportgen.errors import InputError
from reportgen.load import load_study
from reportgen.shipped import DATA
from reportgen.study.read import open_source
from tests.simulate.designs import DESIGN_FILE
from tests.support import run_command

LEUKEMIA = DATA / "leukemia" / "study.toml"
PROMISED = {
    *("scenario", "n", "estimand", "at", "method", "level", "unbounded", "undefined"),
    *("coverage", "error_low", "error_high", "mean_length"),
    *("coverage_se", "error_low_se", "error_high_se", "mean_length_se"),
}


def simulate(*arguments):
    result = CliRunner().invoke(
        make_app(), ["simulate", *map(str, arguments)], catch_exceptions=False
    )
    assert result.exit_code == 0
    return result


@pytest.fixture
def design(tmp_path):
    path = tmp_path / "design.toml"
    path.write_text(DESIGN_FILE.format(replicates=3000))
    return path


def test_the_output_is_the_same_bytes_for_any_number_of_workers(design, cache_home):
    one = simulate(design, "--format", "csv", "--workers", 1).stdout
    two = run_command("simulate", design, "--format", "csv", "--workers", 2)
    assert (two.stdout, two.stderr) == (one, "")
    assert simulate(design, "--format", "csv", "--seed", 2).stdout != one
    assert not list(cache_home.rglob("*.json"))


def test_json_has_the_promised_columns(design):
    rows = json.loads(simulate(design, "--format", "json", "--replicates", 50).stdout)
    assert len(rows) == 10
    assert set(rows[0]) >= PROMISED
    assert (rows[0]["replicates"], rows[0]["mse"]) == (50, None)


def test_a_terminal_shows_the_time_left_and_an_interrupted_run_resumes(design):
    arguments = [design, "--replicates", 20_000, "--format", "csv", "--workers", 1]
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "reportgen", "simulate", *map(str, arguments)]
    environment = os.environ | {"TERM": "xterm", "NO_COLOR": "1"}
    with subprocess.Popen(command, stdout=-1, stderr=terminal, env=environment) as process:
        os.close(terminal)
        shown = b""
        while b"0:00:" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGTERM)
        assert process.communicate()[0] == b""
    os.close(screen)
    assert process.returncode == 130
    assert b"of 40,000" in shown
    resumed, afresh = simulate(*arguments), simulate(*arguments)
    assert "Resuming after" in resumed.stderr
    assert (afresh.stdout, afresh.stderr) == (resumed.stdout, "")


def test_a_shipped_design_prints_each_published_cell_beside_ours():
    lines = simulate("slud-1984", "--replicates", 300, "--method", "emerson").stdout.splitlines()
    cell = next(line for line in lines if line.startswith("3 ")).split()
    assert cell[-5] == ".922"
    assert float(cell[-4]) == pytest.approx(0.922, abs=0.06)
    assert cell[-1] == "agrees"
    assert lines[-1].split() == ["4", "24", "24", "0", "0"]


def test_a_study_gives_the_figures_of_its_appendix(tmp_path):
    study = tmp_path / "study.toml"
    text = LEUKEMIA.read_text().replace("leukemia.csv", str(LEUKEMIA.with_name("leukemia.csv")))
    study.write_text(text + 'methods = ["emerson", "beta-product", "bootstrap"]\nresamples = 200\n')
    result = simulate(study, "--format", "csv")
    printed = pd.read_csv(io.StringIO(result.stdout))
    stored = coverage(prepare(load_study(open_source(study))[0], 1)).tables["coverage"]
    assert printed["coverage"].tolist() == pytest.approx(stored["coverage"].tolist())
    assert "left out for cost: bootstrap" in result.stderr
    assert "bootstrap" in simulate(study, "--method", "bootstrap").stdout


def test_the_report_has_plots_and_keeps_the_user_s_text_as_text(design, tmp_path):
    out = tmp_path / "report"
    printed = simulate(design, "--replicates", 100, "--format", "csv", "--out", out).stdout
    html = (out / "simulation.html").read_text(encoding="utf-8")
    assert (out / "simulation.csv").read_text() == printed
    assert (out / "simulation.pdf").read_bytes().startswith(b"%PDF")
    assert html.count("Relative length") == 2
    assert "$light$ &lt;i&gt;censoring&lt;/i&gt;" in html
    assert "<b>synthetic" not in html


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["slud-1948"], "Did you mean 'slud-1984'"),
        (["slud-1984", "--method", "emersen"], "Did you mean 'emerson'"),
        (["slud-1984", "--out", LEUKEMIA], "is a file"),
        (["slud-1984", "--workers", 2, "--scheduler", "tcp://127.0.0.1:0"], "leave it out"),
    ],
)
def test_mistakes(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(*arguments)
