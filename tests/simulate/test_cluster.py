"""A real Dask scheduler and two workers, started here on 127.0.0.1."""

import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from typer.testing import CliRunner

from reportgen.cli.app import make_app
from reportgen.errors import InputError
from reportgen.simulate import executors
from reportgen.simulate.blocks import advance, empty_totals, rows_of, simulate
from reportgen.simulate.plan import plan
from tests.simulate.designs import EXPONENTIAL, design
from tests.simulate.loopback import HOST, only_loopback

pytest.importorskip("distributed")
ROOT = Path(__file__).parents[2]
KEYS = {"methods": ["emerson", "greenwood-log"], "quantiles": 0.5, "censoring": EXPONENTIAL}


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    log = tmp_path_factory.mktemp("cluster") / "other-addresses.txt"
    log.touch()
    with only_loopback(log):
        yield log
    assert log.read_text() == ""


@pytest.fixture(scope="module")
def cluster(log):
    """The scheduler's address, and the two workers."""
    with ExitStack() as stack:

        def start(*scheduler):
            command = [sys.executable, "-m", "tests.simulate.loopback", log, *scheduler]
            process = stack.enter_context(subprocess.Popen(command, cwd=ROOT, stdout=-1, text=True))
            stack.callback(process.kill)
            return process

        address = start().stdout.readline().strip()
        workers = [start(address), start(address)]
        assert all(each.stdout.readline().startswith(f"tcp://{HOST}:") for each in workers)
        yield address, workers


def test_a_worker_stopped_midway_changes_nothing(cluster):
    address, workers = cluster
    experiments = plan(design(**KEYS, replicates=100_000))
    with executors.dask_cluster(address) as executor:
        for totals in advance(experiments, empty_totals(experiments), executor):
            if totals.blocks == 20:
                assert workers[0].poll() is None
                workers[0].kill()
    assert totals.blocks > 50
    assert repr(rows_of(experiments, totals)) == repr(simulate(experiments))


def test_the_command_prints_the_same_bytes_as_on_one_machine(cluster):
    arguments = ["simulate", "slud-1984", "--replicates", "50", "--format", "csv"]
    remote = CliRunner().invoke(make_app(), [*arguments, "--scheduler", cluster[0]])
    assert remote.exit_code == 0
    assert remote.stdout == CliRunner().invoke(make_app(), arguments).stdout


def test_a_worker_with_other_code_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(executors, "code_digest", lambda: "another version")
    with (
        pytest.raises(InputError, match="same versions"),
        executors.dask_cluster(cluster[0]) as run,
    ):
        simulate(plan(design(**KEYS)), run)


def test_a_scheduler_that_does_not_answer(log, monkeypatch):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind((HOST, 0))
        address = f"tcp://{HOST}:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler"), executors.dask_cluster(address):
            pass


def test_without_dask_the_message_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="install distributed"), executors.dask_cluster(HOST):
        pass
