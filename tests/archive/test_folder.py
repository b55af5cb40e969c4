"""Nothing is lost: not to a kill, a full disk, another run, or a careless --out."""

import errno
import multiprocessing
import os
import resource
import shutil
import signal
from itertools import count
from pathlib import Path

import pytest

import reportgen
from reportgen import InputError
from reportgen.pipeline.folder import locked, publish
from tests.archive.builds import snapshot

OLD = {"same.txt": b"same", "gone/a.txt": b"old", "b.txt": b"old", "report.html": b"old"}
NEW = {"same.txt": b"same", "fresh/c.txt": b"new", "b.txt": b"new", "report.html": b"new"}


def visible(out):
    return {name: each for name, each in snapshot(out).items() if not name.startswith(".")}


def start(work):
    process = multiprocessing.get_context("fork").Process(target=work)
    process.start()
    return process


def status_of(process):
    process.join()
    return process.exitcode


def fail_at(patch, step, failure):
    """Call `failure` in place of the step-th operation on the disk."""
    steps = count(1)

    def counted(real):
        return lambda *a, **k: failure() if next(steps) == step else real(*a, **k)

    for owner, name in ((os, "fsync"), (Path, "replace"), (Path, "unlink")):
        patch.setattr(owner, name, counted(getattr(owner, name)))


def test_a_kill_at_any_step(tmp_path):
    outcomes = []
    for step in count(1):
        out = tmp_path / str(step)
        publish(out, OLD)

        def work(out=out, step=step):
            fail_at(pytest.MonkeyPatch(), step, lambda: os.kill(os.getpid(), signal.SIGKILL))
            publish(out, NEW)

        if status_of(start(work)) == 0:
            break
        left = visible(out)
        assert all(content in (OLD.get(name), NEW.get(name)) for name, content in left.items())
        assert left["report.html"] == b"old" or left == NEW  # the file that make looks at
        with locked(out):
            outcomes.append(visible(out))
        publish(out, NEW)
        assert visible(out) == NEW
    assert len(outcomes) > 10
    assert all(each == OLD for each in outcomes[:-1])
    assert outcomes[-1] in (OLD, NEW)


@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", range(2, 13))
def test_a_failure_at_any_step_is_undone(tmp_path, monkeypatch, error, step):
    publish(tmp_path, OLD)
    before = snapshot(tmp_path)

    def failure():
        raise error

    with monkeypatch.context() as patch, pytest.raises(type(error)):
        fail_at(patch, step, failure)
        publish(tmp_path, NEW)
    assert snapshot(tmp_path) == before


def test_a_full_disk(tmp_path):
    publish(tmp_path, OLD)
    before = snapshot(tmp_path)

    def work():
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))
        with pytest.raises(OSError, match=r"report\.html"):
            publish(tmp_path, NEW | {"report.html": bytes(9000)})

    assert status_of(start(work)) == 0
    assert snapshot(tmp_path) == before


def test_runs_beside_each_other(tmp_path):
    def writer(files):
        def work():
            for _ in range(15):
                publish(tmp_path, files)
                with locked(tmp_path):
                    assert visible(tmp_path) in (OLD, NEW)

        return start(work)

    assert [status_of(each) for each in [writer(OLD), writer(NEW)]] == [0, 0]


def test_only_the_products_stale_files_are_removed(tmp_path):
    publish(tmp_path, {"edited.txt": b"ours", **OLD})
    theirs = {"edited.txt": b"theirs", "gone/notes.txt": b"theirs"}
    for name, content in theirs.items():
        (tmp_path / name).write_bytes(content)
    publish(tmp_path, NEW)
    publish(tmp_path, {"other.html": b"another report"})
    assert visible(tmp_path) == NEW | theirs | {"other.html": b"another report"}


@pytest.mark.parametrize("name", ["b.txt", "b.txt/inside.txt", "fresh"])
def test_someone_elses_file_is_not_replaced(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(b"theirs")
    with pytest.raises(InputError, match=rf"did not write: .*{name.split('/')[0]}\."):
        publish(tmp_path, NEW)
    assert visible(tmp_path) == {name: b"theirs"}


def test_nor_is_a_link(tmp_path):
    publish(tmp_path, OLD)
    (tmp_path / "b.txt").rename(tmp_path / "theirs")
    (tmp_path / "b.txt").symlink_to("theirs")
    with pytest.raises(InputError, match=r"b\.txt"):
        publish(tmp_path, NEW)


def test_an_edited_output_is_kept(tmp_path, capsys):
    publish(tmp_path, OLD)
    (tmp_path / "b.txt").write_bytes(b"edited")
    publish(tmp_path, NEW)
    assert visible(tmp_path) == NEW
    assert Path(capsys.readouterr().err.split()[-1][:-1]).read_bytes() == b"edited"


def test_out_is_a_file(built):
    with pytest.raises(InputError, match="is a file"):
        reportgen.build(built.study, built.folder / "trial.csv" / "out")


def test_a_folder_copied_without_its_hidden_files(built, command):
    shutil.rmtree(built.out / ".reportgen")
    reportgen.build(built.study, built.out, name="renamed")
    assert not (built.out / "figures" / "main").exists()
    assert command("verify", built.out)[0] == 0
