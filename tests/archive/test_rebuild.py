"""`verify --rebuild` tells the same bytes from the same numbers, and both from different ones."""

import shutil
import tempfile
from pathlib import Path

import pytest

import reportgen
from reportgen import InputError
from tests.archive.builds import ROWS, members, resealed, snapshot, write_study

RESULTS = "data/outputs/results.csv"


def verdict(command, *arguments):
    status, output = command("verify", *arguments, "--rebuild")
    return status, output.splitlines()[-1].removeprefix("Rebuilt: ").rstrip(".")


def test_same_bytes_with_nothing_left_behind(built, tmp_path, monkeypatch, command):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    before = snapshot(tmp_path)
    assert verdict(command, built.archive) == (0, "same bytes")
    assert snapshot(tmp_path) == before


def test_a_folder_finds_its_inputs_and_can_keep_the_rebuild(built, tmp_path, command):
    assert verdict(command, built.out, "--out", tmp_path / "again") == (0, "same bytes")
    again, first = snapshot(tmp_path / "again"), snapshot(built.out)
    assert again["manifest.json"] == first["manifest.json"]


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        (RESULTS, b"A,,subjects,,,,,6,", b"A,,subjects,,,,,6.000000001,", (0, "same numbers")),
        (RESULTS, b"A,,subjects,,,,,6,", b"A,,subjects,,,,,6.00001,", (1, "different")),
        (RESULTS, b"A,,subjects,", b"C,,subjects,", (1, "different")),
        (RESULTS, b"main,A,,subjects,,,,,6,,,,\n", b"", (0, "same numbers")),
        ("data/outputs/tables/main/life-table.csv", b"A,1,6,", b"A,1,7,", (1, "different")),
    ],
    ids=["last digits", "a number", "a row lost", "a row gained", "a stored table"],
)
def test_the_verdicts(built, tmp_path, command, name, old, new, expected):
    files = members(built.archive)
    assert old in files[name]
    files[name] = files[name].replace(old, new)
    assert verdict(command, resealed(tmp_path / "a.zip", files)) == expected


def test_an_archives_templates_run_in_the_sandbox(built, tmp_path, command):
    template = b"{{ lay_out.__globals__['__builtins__'].open('%s', 'w') }}" % bytes(tmp_path / "x")
    files = members(built.archive) | {"data/inputs/own/extra.css": template}
    with pytest.raises(InputError, match=r"own/extra\.css, line 1: .*unsafe"):
        verdict(command, resealed(tmp_path / "a.zip", files))
    assert not (tmp_path / "x").exists()


@pytest.mark.parametrize(("table", "key"), [("data", "file"), ("data", "adsl")])
def test_an_archives_settings_reach_no_other_file(built, tmp_path, command, table, key):
    def edit(values):
        values["settings"][table][key] = str(built.folder / "trial.csv")

    with pytest.raises(InputError, match="not among its inputs"):
        verdict(command, resealed(tmp_path / "a.zip", members(built.archive), edit))


def test_paths_that_are_absolute_or_climb(tmp_path, no_pdf, command):
    (tmp_path / "style").mkdir()
    (tmp_path / "style" / "extra.css").write_text("p { color: navy }")
    data = tmp_path / "far" / "100% data.csv"
    study, out = write_study(tmp_path / "study", "templates = '../style'", data), tmp_path / "out"
    reportgen.build(study, out)
    assert not [name for name, each in snapshot(out).items() if tmp_path.name.encode() in each]
    assert verdict(command, out, "--inputs", study) == (0, "same bytes")
    command("archive", study, "--out", out)
    for folder in ("far", "study", "style"):
        shutil.rmtree(tmp_path / folder)
    assert verdict(command, out / "archive.zip") == (0, "same bytes")


def test_a_data_file_with_options_and_two_files_of_one_name(tmp_path, no_pdf, command):
    lines = [f"{number},{line}" for number, line in enumerate(ROWS.splitlines())]
    rows = [line.split(",") for line in ["USUBJID,arm,time,event", *lines[1:]]]
    for folder, columns in (("events", (0, 2, 3)), ("subjects", (0, 1))):
        (tmp_path / folder).mkdir()
        text = "".join(",".join(row[each] for each in columns) + "\n" for row in rows)
        (tmp_path / folder / "data.csv").write_text(text)
    call = [tmp_path / "events" / "data.csv", "--out", tmp_path / "out"]
    call += ["--adsl", tmp_path / "subjects" / "data.csv"]
    options = "--time time --event event --group arm --method greenwood-log --quantile 0.5"
    command("build", *call, *options.split())
    outputs = snapshot(tmp_path / "out")
    assert not [name for name, each in outputs.items() if tmp_path.name.encode() in each]
    command("archive", *call)
    assert verdict(command, tmp_path / "out" / "archive.zip") == (0, "same bytes")


def test_data_that_may_not_leave(tmp_path, no_pdf, command):
    study, archive = write_study(tmp_path, "archive_data = false"), tmp_path / "out" / "archive.zip"
    reportgen.build(study, archive.parent)
    command("archive", study, "--out", archive.parent)
    assert ROWS.encode() not in members(archive).values()
    assert command("verify", archive)[0] == 0
    with pytest.raises(InputError, match=r"(?s)--inputs.*trial\.csv \(SHA-256"):
        verdict(command, archive)
    renamed = (tmp_path / "trial.csv").rename(tmp_path / "renamed.txt")
    assert verdict(command, archive, "--inputs", renamed) == (0, "same bytes")


def test_an_archive_of_format_1(no_pdf, command):
    """Made by release 1.0.0, of synthetic data. Never remake it: every release must open it."""
    archive = Path(__file__).with_name("format-1.zip")
    assert verdict(command, archive) in [(0, "same bytes"), (0, "same numbers")]
