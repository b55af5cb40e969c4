"""The test of the design: a new test is one file and one registry line."""

import io
import os
import shutil
from pathlib import Path

import pandas as pd

import reportgen
from reportgen.shipped import DATA, TEMPLATES
from tests.support import run_command

NEW_FILE = """
from reportgen.analysis.findings import Findings
from reportgen.analysis.hazards.arms import plain_and_stratified
from reportgen.analysis.procedure import Line
from reportgen.stats.method import Column
from reportgen.stats.sources import Citation
from dataclasses import replace


def outcome(arms):
    event = arms.trial.subjects.event
    one, other = (int(event[arms.kept & (arms.arm == side)].sum()) for side in (1, 0))
    row = replace(arms.blank, estimate=(one - other) ** 2 / (one + other), p_value=0.0285)
    return Findings().add(row, {"gap": one - other})


PROCEDURES = tuple(
    plain_and_stratified(
        outcome,
        line=Line(part="tests", estimand="equality", label="Event gap", shape="test"),
        identifier="event-gap",
        name="Event gap test",
        family="Made-up tests",
        sources=("made-up",),
        citations={"made-up": Citation("A made-up source", "A made-up source, in full.")},
        definition="It squares the gap between the counts.",
        guidance="Never use it.",
        columns=(Column("gap", "$g$", "the gap in events", 0),),
    )
)
"""
REGISTRY_LINE = '    *__import__("event_gap").PROCEDURES,\n'


def test_a_registered_test_is_in_the_results_the_table_and_the_methods(tmp_path):
    package = Path(shutil.copytree(Path(reportgen.__file__).parent, tmp_path / "reportgen"))
    shutil.copytree(TEMPLATES, tmp_path / "templates")
    (tmp_path / "event_gap.py").write_text(NEW_FILE, encoding="utf-8")
    registry = package / "analysis" / "registry.py"
    start = "CALCULATIONS: tuple[Calculation, ...] = (\n"
    text = registry.read_text(encoding="utf-8")
    registry.write_text(text.replace(start, start + REGISTRY_LINE), encoding="utf-8")

    def run(*arguments):
        done = run_command(*arguments, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)})
        assert done.returncode == 0, done.stderr
        return done.stdout

    run("build", DATA / "leukemia" / "study.toml", "--out", "out", "--method", "greenwood-log")
    results = pd.read_csv(tmp_path / "out" / "results.csv").query("method == 'event-gap'")
    assert results["estimate"].item() == (9 - 21) ** 2 / 30
    html = (tmp_path / "out" / "appendix.html").read_text(encoding="utf-8")
    for piece in ("4.800 (0.0285)", "the gap in events", "It squares the gap", "source, in full"):
        assert piece in html
    assert "event-gap" in set(pd.read_csv(io.StringIO(run("methods", "--format", "csv")))["method"])
