"""A real Dask scheduler and two workers, started here on 127.0.0.1."""

import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from typer.testing import CliRunner

from reportgen.cli.app import make_app
from reportgen.errors import InputError
from reportgen.simulate.blocks import advance, empty_totals, rows_of, simulate
from reportgen.simulate.cluster import dask_cluster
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


@contextmanager
def node(log, *scheduler, without_reportgen=False):
    """A scheduler or, given one, a worker: its address and its process."""
    command = [sys.executable, "-m", "tests.simulate.loopback", log, *scheduler]
    env = os.environ | ({"WITHOUT_REPORTGEN": "1"} if without_reportgen else {})
    with subprocess.Popen(command, cwd=ROOT, env=env, stdout=-1, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith(f"tcp://{HOST}:")
            yield address, process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def cluster(log):
    """The scheduler's address, and the two workers."""
    with node(log) as (address, _), node(log, address) as one, node(log, address) as other:
        yield address, [one[1], other[1]]


def test_a_worker_stopped_midway_changes_nothing(cluster):
    address, workers = cluster
    experiments = plan(design(**KEYS, replicates=100_000))
    with dask_cluster(address) as executor:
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
    monkeypatch.setattr("reportgen.simulate.cluster.code_digest", lambda: "another version")
    with (
        pytest.raises(InputError, match="same versions"),
        dask_cluster(cluster[0]) as run,
    ):
        simulate(plan(design(**KEYS)), run)


def test_a_scheduler_without_reportgen_is_refused(log):
    with (
        node(log, without_reportgen=True) as (address, _),
        pytest.raises(InputError, match=r"scheduler at .* cannot import reportgen .* Install"),
        dask_cluster(address),
    ):
        pass


def test_a_worker_without_reportgen_is_refused_even_if_it_joins_late(cluster, log):
    with (
        pytest.raises(InputError, match=r"worker of .* cannot import reportgen .* Install"),
        dask_cluster(cluster[0]) as run,
        node(log, cluster[0], without_reportgen=True),
    ):
        simulate(plan(design(**KEYS, replicates=200_000)), run)


def test_a_scheduler_that_does_not_answer(log, monkeypatch):
    monkeypatch.setattr("reportgen.simulate.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind((HOST, 0))
        address = f"tcp://{HOST}:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler"), dask_cluster(address):
            pass


def test_without_dask_the_message_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="install distributed"), dask_cluster(HOST):
        pass
