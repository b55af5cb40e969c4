"""Jobs in other processes: the same bytes, clear failures, and nothing left running."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reportgen
from reportgen import InputError
from reportgen.analysis.stored import folder_names
from reportgen.pipeline.keys import fingerprint
from reportgen.pipeline.store import STORE
from reportgen.pipeline.work import Job, Working, working
from reportgen.text.inline import italic
from tests.archive.builds import snapshot
from tests.pipeline import jobs
from tests.pipeline.edits import write_settings

UNGUARDED = """
import reportgen
print("the script ran")
reportgen.build("study.toml", "again", workers=2)
"""


def test_an_unguarded_script_with_workers_gives_the_same_bytes(original, folder):
    (folder / "script.py").write_text(UNGUARDED)
    done = subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "the script ran\n", "")
    assert snapshot(folder / "again") == snapshot(original / "out")


def in_a_helper(tmp_path, ending):
    """The first job keeps this process busy until a helper has begun the second."""
    with working(tmp_path, Working(2)) as work:
        sign = str(tmp_path / "begun")
        return work.run("k", [Job("1", jobs.wait_for, sign), Job("2", jobs.end_as, ending, sign)])


def test_a_helper_may_print_and_ends_with_the_work(tmp_path):
    here, there = (int(each["process"]) for each in in_a_helper(tmp_path, "printing"))
    assert here == os.getpid() != there
    with pytest.raises(ProcessLookupError):
        os.kill(there, 0)


@pytest.mark.parametrize(
    ("ending", "error", "words"),
    [("refusing", InputError, "^Not so"), ("killed", InputError, "killed.*--workers")],
)
def test_a_helpers_failure_is_told_and_finished_work_is_kept(tmp_path, ending, error, words):
    with pytest.raises(error, match=words):
        in_a_helper(tmp_path, ending)
    assert len(list((tmp_path / STORE).glob("k/*"))) == 1


def test_a_killed_build_loses_nothing_and_leaves_no_process(original, folder, redone):
    study = write_settings(folder, {"analysis.at": [30]})
    command = [sys.executable, "-m", "reportgen", "build", study, "--out", folder / "out"]
    with subprocess.Popen([*command, "--workers", "2"], stderr=subprocess.PIPE, text=True) as run:
        said = next(line for line in run.stderr if line.startswith("figures: 2"))
        run.send_signal(signal.SIGKILL)
        run.stderr.read()  # which ends only when the helpers, who share the pipe, have ended
    assert said == "figures: 2 of 2 (a-all)\n"
    assert snapshot(folder / "out") == snapshot(original / "out")
    reportgen.build(study, folder / "out")
    assert "pdf" in redone and not {"results", "figures"} & set(redone)


@pytest.mark.parametrize("value", ["0", "two", "-1", "1.5"])
def test_a_wrong_number_of_workers(monkeypatch, value):
    monkeypatch.setenv("REPORTGEN_WORKERS", value)
    with pytest.raises(InputError, match="REPORTGEN_WORKERS is"), working(None):
        pass


def test_values_that_a_job_could_tell_apart_have_different_fingerprints():
    values = [
        *(None, 0, 0.0, -0.0, False, "0", b"0", [0], (0,), [[0]], [0, 0], {0: 0}, "", []),
        *(["ab", "c"], ["a", "bc"], {"a": 1, "b": 2}, {"b": 2, "a": 1}, "x", italic("x")),
        *(np.zeros(2), np.zeros((1, 2)), np.zeros(2, int), np.array([0, np.nextafter(0, 1)])),
        *(pd.DataFrame({"a": [1]}), pd.DataFrame({"b": [1]}), pd.DataFrame({"a": ["1"]})),
        *(pd.Categorical(["a"], ["a", "b"]), pd.Categorical(["a"], ["b", "a"])),
    ]
    assert len(set(map(fingerprint, values))) == len(values)
    with pytest.raises(TypeError, match="no fingerprint"):
        fingerprint([object()])


def test_a_path_stands_for_its_content(tmp_path):
    one, other = tmp_path / "one", tmp_path / "other"
    one.write_text("a")
    other.write_text("a")
    assert fingerprint(one) == fingerprint(other)
    other.write_text("b")
    assert fingerprint(one) != fingerprint(other)


def test_new_code_and_new_templates_give_new_keys(tmp_path):
    def keys():
        script = "from reportgen.pipeline.keys import software_of as s\n"
        script += "print(s('reportgen.analysis.stored'), s('reportgen.pipeline.chapters'))"
        return subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).split()

    def changed_by(name):
        before = seen[-1]
        with (tmp_path / name).open("a") as file:
            file.write("\n")
        seen.append(keys())
        return [old != new for old, new in zip(before, seen[-1], strict=True)]

    for name in ("reportgen", "templates"):
        shutil.copytree(Path(__file__).parents[2] / name, tmp_path / name)
    seen = [keys()]
    assert changed_by("templates/table.html") == [False, True]
    assert changed_by("reportgen/stats/life_table.py") == [True, True]


def test_folders_avoid_the_names_that_windows_reserves():
    names = ["AUX", "com1", "Con", "aux-2", "console"]
    assert folder_names(names) == ["aux-2", "com1-2", "con-2", "aux-2-2", "console"]
