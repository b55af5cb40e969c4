"""Replicates in blocks, each with its own seed, added up in one fixed order.

Which blocks exist and what they draw depend on the experiments and the seed alone, so the output is
the same for any number of workers, on one machine or many, in one run or after an interruption.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Protocol

import numpy as np

from reportgen.simulate.tally import RateRow, Sums, Target, make_row
from reportgen.stats.arrays import Floats

# Subjects in a block: enough to hide Python's overhead, and few enough to stay in the cache.
BLOCK_SUBJECTS = 40_000
# A random method uses the same random numbers for a whole block. Many short blocks average its
# noise away, where a few long ones would add it to the error rates.
RANDOM_METHOD_BLOCK = 200


class TrialModel(Protocol):
    """Draws a batch of trials and judges every target on them."""

    @property
    def targets(self) -> Sequence[Target]: ...

    def tally(self, random: np.random.Generator, count: int, *, limits: bool) -> list[Sums]: ...


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """One scenario at one sample size."""

    scenario: str
    n: int
    model: TrialModel
    seed: tuple[int, ...]  # the user's seed, then what tells this experiment from the others
    replicates: int
    with_limits: int  # the first so many find the limits; the rest may only test the true value
    block_size: int


@dataclass(frozen=True)
class ReplicateBlock:
    position: int  # of its experiment
    model: TrialModel
    seed: np.random.SeedSequence
    count: int
    limits: bool


@dataclass(frozen=True)
class Totals:
    """Each experiment's sums, shaped (targets, sums), over the first `blocks` blocks of a run."""

    blocks: int
    replicates: int
    sums: tuple[Floats, ...]

    def plus(self, block: ReplicateBlock, sums: Floats) -> "Totals":
        added = list(self.sums)
        added[block.position] = added[block.position] + sums
        return Totals(self.blocks + 1, self.replicates + block.count, tuple(added))


# Runs blocks, and gives each back with its sums in the order in which they came.
Executor = Callable[[Iterable[ReplicateBlock]], Iterable[tuple[ReplicateBlock, Floats]]]


def block_size(subjects: int, *, random_methods: bool = False) -> int:
    size = max(BLOCK_SUBJECTS // subjects, 1)
    return min(size, RANDOM_METHOD_BLOCK) if random_methods else size


def blocks_of(experiments: Sequence[Experiment]) -> Iterator[ReplicateBlock]:
    for position, experiment in enumerate(experiments):
        entropy, *key = experiment.seed
        start = 0
        while start < experiment.replicates:
            limits = start < experiment.with_limits
            end = min(start + experiment.block_size, experiment.replicates)
            end = min(end, experiment.with_limits) if limits else end
            seed = np.random.SeedSequence(entropy, spawn_key=(*key, start))
            yield ReplicateBlock(position, experiment.model, seed, end - start, limits)
            start = end


@cache
def _keep_freed_memory() -> None:
    """Stop glibc from handing each block's arrays back to the system, only to fault them in again.

    It keeps up to twice the largest allocation (of at most 32 MiB) that it has seen freed.
    """
    np.empty(30 << 20, dtype=np.uint8)


def run_block(block: ReplicateBlock) -> Floats:
    _keep_freed_memory()
    random = np.random.default_rng(block.seed)
    return np.array(block.model.tally(random, block.count, limits=block.limits), dtype=np.float64)


def in_this_process(blocks: Iterable[ReplicateBlock]) -> Iterator[tuple[ReplicateBlock, Floats]]:
    return ((block, run_block(block)) for block in blocks)


def empty_totals(experiments: Sequence[Experiment]) -> Totals:
    shapes = [(len(each.model.targets), len(Sums._fields)) for each in experiments]
    return Totals(0, 0, tuple(np.zeros(shape) for shape in shapes))


def advance(
    experiments: Sequence[Experiment], totals: Totals, executor: Executor
) -> Iterator[Totals]:
    """Run the blocks that `totals` does not yet hold, giving the totals after each."""
    for block, sums in executor(islice(blocks_of(experiments), totals.blocks, None)):
        totals = totals.plus(block, sums)
        yield totals


def rows_of(experiments: Sequence[Experiment], totals: Totals) -> list[RateRow]:
    return [
        make_row(experiment.scenario, experiment.n, target, Sums(*each))
        for experiment, sums in zip(experiments, totals.sums, strict=True)
        for target, each in zip(experiment.model.targets, sums.tolist(), strict=True)
    ]


def simulate(
    experiments: Sequence[Experiment], executor: Executor = in_this_process
) -> list[RateRow]:
    """Run the experiments from start to end, with no progress shown or saved."""
    totals = empty_totals(experiments)
    for block, sums in executor(blocks_of(experiments)):
        totals = totals.plus(block, sums)
    return rows_of(experiments, totals)
