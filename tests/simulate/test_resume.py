"""An interrupted run takes up where it stopped, and ends with the same numbers."""

from itertools import islice
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from reportgen.simulate.blocks import blocks_of, in_this_process, simulate
from reportgen.simulate.checkpoint import Checkpoint
from reportgen.simulate.executors import AHEAD, local_processes
from reportgen.simulate.plan import plan
from tests.simulate.designs import design

KEYS = {"methods": "emerson", "quantiles": 0.5, "sizes": [100, 200], "replicates": 1500}


def interrupted(checkpoint):
    def stop(done):
        if done > 1500:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        checkpoint.finish(checkpoint.load(), in_this_process, stop)
    return checkpoint


def test_only_the_missing_blocks_run_again():
    interrupted(Checkpoint(plan(design(**KEYS))))
    again, progress = Checkpoint(plan(design(**KEYS))), []
    rows = again.finish(again.load(), in_this_process, progress.append)
    assert min(progress) > 1500
    assert repr(rows) == repr(simulate(again.experiments))
    again.discard()
    assert again.load().blocks == 0


@pytest.mark.parametrize(
    ("keys", "seed"),
    [({}, 2), ({"levels": 0.9}, 1), ({"lifetime": {"distribution": "exponential", "rate": 2}}, 1)],
)
def test_another_run_does_not_take_up_the_checkpoint(keys, seed):
    assert interrupted(Checkpoint(plan(design(**KEYS)))).load().blocks > 0
    assert Checkpoint(plan(design(**KEYS, **keys), seed=seed)).load().blocks == 0


@pytest.mark.parametrize(
    "content", ["", "[]", '{"blocks": 3, "replicates": 9, "sums": [[1], [2]]}']
)
def test_a_damaged_checkpoint_starts_the_run_afresh(content):
    checkpoint = interrupted(Checkpoint(plan(design(**KEYS))))
    checkpoint.path.write_text(content)
    assert checkpoint.load().blocks == 0


def test_a_cache_that_cannot_be_written_does_not_stop_the_run(cache_home):
    cache_home.write_text("a file where the folder should be")
    checkpoint = Checkpoint(plan(design(**KEYS)))
    rows = checkpoint.finish(checkpoint.load(), in_this_process, lambda done: None)
    assert [row.replicates for row in rows] == [1500, 1500]


def test_workers_are_handed_only_a_few_blocks_ahead():
    blocks = blocks_of(plan(design(**{**KEYS, "replicates": 10**8})))
    with local_processes(2) as executor:
        assert len(list(islice(executor(blocks), 3))) == 3
    following = next(blocks)
    assert following.seed.spawn_key[-1] <= (2 * AHEAD + 3) * following.count


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    pool = Mock()
    monkeypatch.setattr("reportgen.simulate.executors.ProcessPoolExecutor", pool)
    monkeypatch.setattr("reportgen.simulate.executors.sys", SimpleNamespace(platform="win32"))
    with local_processes(128):
        assert pool.call_args.args[0] == 61
