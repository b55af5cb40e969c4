"""Packing an archive, and checking it or a build folder."""

import hashlib
import json
import shutil
import subprocess
import zipfile

import bagit
import numpy as np
import pytest

import reportgen
from reportgen import InputError
from tests.archive.builds import members, resealed, snapshot, write_study, write_zip


def faults(output):
    return [
        line for line in output.splitlines() if line.startswith(("changed", "missing", "added"))
    ]


def test_the_archive_is_a_bag(built, tmp_path, command):
    files = members(built.archive)
    payload = {name: each for name, each in files.items() if name.startswith("data/")}
    assert files["bagit.txt"] == b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"
    oxum = f"Payload-Oxum: {sum(map(len, payload.values()))}.{len(payload)}\n"
    assert oxum.encode() in files["bag-info.txt"]
    assert set(files["manifest-sha256.txt"].decode().splitlines()) == {
        f"{hashlib.sha256(each).hexdigest()}  {name}" for name, each in payload.items()
    }
    for name in ("study.toml", "trial.csv", "own/extra.css"):
        assert files[f"data/inputs/{name}"] == (built.folder / name).read_bytes()
    assert f"\nnumpy=={np.__version__}\n".encode() in files["data/requirements.txt"]
    assert b"verify ARCHIVE --rebuild" in files["data/README.txt"]
    assert "data/shipped-templates/style.css" in files

    shutil.unpack_archive(built.archive, tmp_path)
    assert command("verify", tmp_path / "archive")[0] == 0
    if shutil.which("sha256sum"):
        lists = ["manifest-sha256.txt", "tagmanifest-sha256.txt"]
        subprocess.run(["sha256sum", "--quiet", "-c", *lists], cwd=tmp_path / "archive", check=True)


def test_a_folder_names_each_fault(built, command):
    (built.out / "results.csv").write_text("other")
    (built.out / "figures" / "index.json").unlink()
    (built.out / "tables" / ".notes").touch()
    before = snapshot(built.out)
    status, output = command("verify", built.out, "--rebuild")
    assert status == 1
    assert faults(output) == [
        "missing: figures/index.json",
        "changed: results.csv",
        "added: tables/.notes",
    ]
    assert "Not rebuilt" in output
    assert snapshot(built.out) == before


@pytest.mark.parametrize("edit", [lambda text: text.replace('"draft"', '"final"'), lambda _: "{"])
def test_an_edited_manifest(built, command, edit):
    path = built.out / "manifest.json"
    path.write_text(edit(path.read_text()))
    assert faults(command("verify", built.out)[1]) == ["changed: manifest.json"]
    path.unlink()
    assert faults(command("verify", built.out)[1]) == ["missing: manifest.json"]


def test_a_change_to_any_member_or_its_loss_is_named(built, tmp_path, command):
    files = members(built.archive)
    for name in (each for each in files if "/tables/" not in each and "/shipped" not in each):
        status, output = command("verify", write_zip(tmp_path / "a.zip", files | {name: b"x"}))
        assert status == 1
        assert f"changed: {name}" in faults(output)
        fewer = {key: each for key, each in files.items() if key != name}
        assert faults(command("verify", write_zip(tmp_path / "a.zip", fewer))[1]) == [
            f"missing: {name}"
        ]


def test_new_bag_lists_do_not_hide_a_change(built, tmp_path, command):
    files = members(built.archive) | {"data/inputs/trial.csv": b"other", "data/notes.txt": b""}
    _, output = command("verify", resealed(tmp_path / "a.zip", files))
    assert faults(output) == ["changed: data/inputs/trial.csv", "added: data/notes.txt"]


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_member_names_are_only_names(built, tmp_path, command):
    names = [
        f"{tmp_path}/escaped",
        "archive/data/inputs/../../../../escaped",
        "archive/a\nVerified",
    ]
    with zipfile.ZipFile(built.archive, "a") as archive:
        for name in names:
            archive.writestr(name, "x")
    before = snapshot(tmp_path)
    status, output = command("verify", built.archive, "--rebuild")
    assert (status, len(faults(output))) == (1, 3)
    assert "\nVerified" not in output
    assert snapshot(tmp_path) == before
    with zipfile.ZipFile(built.archive, "a") as archive:
        archive.writestr("archive/data/inputs/trial.csv", (built.folder / "trial.csv").read_bytes())
    assert "changed: data/inputs/trial.csv" in command("verify", built.archive)[1]


def test_a_damaged_zip(built, command):
    content = built.archive.read_bytes()
    middle = content.index(b"data/outputs/appendix.html") + 2000
    built.archive.write_bytes(content[:middle] + bytes(50) + content[middle + 50 :])
    assert faults(command("verify", built.archive)[1]) == ["changed: data/outputs/appendix.html"]
    built.archive.write_bytes(content[:middle])
    with pytest.raises(InputError, match="cut short"):
        command("verify", built.archive)


def test_what_is_no_build(tmp_path, command):
    for path, reason in ((tmp_path, "neither"), (tmp_path / "gone", "no such file")):
        with pytest.raises(InputError, match=reason):
            command("verify", path)


def test_a_later_format_asks_for_a_later_release(built, command):
    (built.out / "manifest.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="Install a newer reportgen"):
        command("verify", built.out)


def test_the_folder_that_an_archive_was_unpacked_into(built, tmp_path, command):
    shutil.unpack_archive(built.archive, tmp_path / "unpacked")
    assert command("verify", tmp_path / "unpacked")[0] == 0


def test_options_that_did_not_build_the_appendix_are_refused(built, command):
    with pytest.raises(InputError, match="another levels"):
        command("archive", built.study, "--out", built.out, "--level", "0.9")
    assert command("archive", built.study, "--out", built.out, "--level", "0.95")[0] == 0


def test_a_mistyped_place_of_inputs_is_named(built, command):
    with pytest.raises(InputError, match="typo: there is no such"):
        command("verify", built.archive, "--rebuild", "--inputs", "typo")


@pytest.mark.parametrize("name", ["trial.csv", "100% données.csv", "a%25b%20c.csv", "a%0Ab.csv"])
def test_other_tools_accept_the_bag(tmp_path, no_pdf, command, name):
    study, out = write_study(tmp_path, file=name), tmp_path / "out"
    reportgen.build(study, out)
    command("archive", study, "--out", out)
    shutil.unpack_archive(out / "archive.zip", tmp_path)
    bagit.Bag(str(tmp_path / "archive")).validate()
    if shutil.which("sha256sum"):
        lists = ["manifest-sha256.txt", "tagmanifest-sha256.txt"]
        subprocess.run(["sha256sum", "--quiet", "-c", *lists], cwd=tmp_path / "archive", check=True)
    assert command("verify", tmp_path / "archive")[0] == 0


def test_what_a_file_manager_leaves_is_no_fault(built, tmp_path, command):
    shutil.unpack_archive(built.archive, tmp_path)
    litter = [".DS_Store", "Thumbs.db", "desktop.ini", "._results.csv", "~$appendix.docx"]
    for folder in built.out, built.out / "tables", tmp_path / "archive", tmp_path / "archive/data":
        for name in litter:
            (folder / name).write_bytes(b"x")
    with zipfile.ZipFile(built.archive, "a") as archive:
        for name in ("archive/data/.DS_Store", "__MACOSX/archive/._bagit.txt", ".DS_Store"):
            archive.writestr(name, "x")
    for target in built.out, tmp_path / "archive", built.archive:
        status, output = command("verify", target)
        assert status == 0
        assert "Passed over" in output
    (built.out / "Thumbs.db.csv").touch()
    assert faults(command("verify", built.out)[1]) == ["added: Thumbs.db.csv"]
