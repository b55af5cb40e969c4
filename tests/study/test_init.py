"""`reportgen init`: the study file loads, and the Makefile works wherever it is."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from reportgen.cli.init import init_study
from reportgen.errors import InputError
from reportgen.shipped import DATA
from tests.load.helpers import EXPECTED, TRIAL, load, load_all, refusal, rows

AWKWARD = """a b$c%d#e'f"g"""
needs_make = pytest.mark.skipif(shutil.which("make") is None, reason="make is not installed")


def init(tmp_path, frame, name="trial.csv", **options):
    frame.to_csv(tmp_path / name, index=False)
    return init_study(tmp_path / name, tmp_path / "out", options)[0]


def test_plain_columns_are_guessed_and_marked_as_guesses(tmp_path):
    study = init(tmp_path, TRIAL, f"{AWKWARD}.csv", unit="weeks", at=[1.0])
    assert rows(load(study)) == EXPECTED
    assert load(study).analysis.at == (1,)
    assert "# CHECK event, time, group" in study.read_text()
    assert str(tmp_path) not in study.read_text()


def test_an_adam_file_gets_an_analysis_for_each_parameter(tmp_path):
    texts = ['<b>"x"\\n</b>', "é\n[data]"]
    frame = pd.DataFrame({"PARAMCD": ["OS", "OS", "PFS", "PFS"], "TRTP": texts * 2, "AVAL": 1})
    study = init(tmp_path, frame.assign(CNSR=0, PARAM=texts[0]))
    direct, written = load_all(tmp_path / "trial.csv"), load_all(study)
    assert len(tomllib.loads(study.read_text())["analysis"]) == 2
    assert list(map(rows, written)) == list(map(rows, direct))
    assert [subjects.analysis.title for subjects in written] == [texts[0]] * 2


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"status": [1, 2]}, "'1' (1 row), '2' (1 row)"),
        ({"censor": [0, 1]}, "CHOOSE how censor is coded"),
        ({"dstat": [0, 1], "fstat": [1, 1]}, "CHOOSE event: it could be dstat or fstat"),
    ],
)
def test_what_is_ambiguous_is_left_to_the_user(tmp_path, capsys, columns, words):
    study = init(tmp_path, pd.DataFrame({"time": [3, 4], **columns}))
    assert words in study.read_text()
    assert "--event" in capsys.readouterr().err and "--event" in refusal(study)


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/Makefile").write_text("mine")
    with pytest.raises(InputError, match="Nothing was written"):
        init(tmp_path, TRIAL)
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["mine"]


def make(folder, *arguments):
    environment = {**os.environ, "PATH": os.defpath}
    command = [shutil.which("make"), *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@needs_make
def test_the_makefile_finds_its_program_and_follows_the_data(tmp_path, monkeypatch):
    home = tmp_path / AWKWARD
    home.mkdir()
    program = home / "reportgen"
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m reportgen "$@"\n')
    program.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(home / "python"))
    out = init(home, TRIAL, f"{AWKWARD}.csv", methods=["greenwood-log-log"], sections=[]).parent
    built = make(out, "build/results.csv")
    assert built.returncode == 0, built.stderr
    assert make(out, "-q", "build/results.csv").returncode == 0
    later = (out / "build/results.csv").stat().st_mtime + 1
    os.utime(home / f"{AWKWARD}.csv", (later, later))
    assert make(out, "-q", "build/results.csv").returncode == 1
    planned = make(out, "-n", "verify", "REPORTGEN=other").stdout.splitlines()
    stages = [line.split()[1] for line in planned if line.startswith("other ")]
    assert stages == ["compute", "figures", "render", "archive", "verify"]
    assert "make verify" in make(out, "help").stdout


def test_guesses_are_said_and_an_assumed_unit_is_not_written_as_known(tmp_path, capsys):
    study = init(tmp_path, TRIAL, unit="months")
    assert "data_unit" not in tomllib.loads(study.read_text())["analysis"][0]
    said = capsys.readouterr().err
    assert "group = arm" in said and "not converted" in said


def test_an_adtte_gets_defaults_once_adsl_populations_and_outputs(tmp_path):
    options = {"adsl": "adsl.csv", "unit": "months", "where": {"SEX": ["F"]}}
    study = init_study(DATA / "colon" / "adtte.csv", tmp_path, options)[0]
    text = study.read_text()
    written = tomllib.loads(text)
    assert written["defaults"]["group"] == "TRT01P" and text.count('unit = "months"') == 1
    assert written["defaults"]["where"] == {"SEX": ["F"]}
    assert [sorted(each) for each in written["analysis"]] == [["name", "title", "where"]] * 3
    assert [each["kind"] for each in written["output"]] == ["summary", "kaplan-meier"]
    assert "#   OBSTRUCT: No, Yes" in text
    women = (pd.read_csv(DATA / "colon" / "adsl.csv")["SEX"] == "F").sum()
    assert [len(each.time) for each in load_all(study)] == [women] * 3

    offer = '#[[population]]\n#name = "fas"\n#title = "Full analysis set"\n#where = { FASFL = "Y" }'
    study.write_text(text.replace(offer, offer.replace("#", "")))
    assert [each.analysis.name for each in load_all(study)] == ["OS-fas", "RFS-fas", "TTR-fas"]


def test_a_title_that_names_the_unit_does_not_outlive_it(tmp_path):
    frame = pd.DataFrame({"PARAMCD": "OS", "PARAM": "Survival (days)", "AVAL": [5, 9], "CNSR": 0})
    study = init(tmp_path, frame)
    study.write_text(re.sub(r"(?m)^#(unit|rows|titles|cutoff|decimals)", r"\1", study.read_text()))
    assert [each.analysis.title for each in load_all(study)] == ["Survival"]


def test_the_installation_s_path_stays_out_of_what_is_committed(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/.gitignore").write_text("mine")
    out = init(tmp_path, TRIAL).parent
    here = str(Path(sys.executable).parent)
    assert here in (out / "reportgen.mk").read_text()
    assert here not in (out / "Makefile").read_text()
    assert (out / ".gitignore").read_text() == "mine\n/reportgen.mk\n/build/\n"
    (out / "reportgen.mk").unlink()
    assert make(out, "-n", "outputs", "crosscheck").stdout.split()[:2] == ["reportgen", "outputs"]
