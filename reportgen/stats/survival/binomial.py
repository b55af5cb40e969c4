"""Clopper-Pearson on the subjects who could have been followed to t (Fay et al. 2013, §7)."""

from dataclasses import replace

import numpy as np

from reportgen.errors import InputError
from reportgen.stats.arrays import Bools, Floats, count_up_to
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Columns, Inapplicable, Limits, Options, Verdict
from reportgen.stats.points import Points, steps_with
from reportgen.stats.survival.beta_product import Beta
from reportgen.stats.tails import tail_verdict


def obstacle(table: LifeTable) -> str | None:
    potential = table.sample.potential
    if potential is None:
        return Inapplicable(
            "It needs each subject's potential follow-up, or entry dates and a cut-off date, "
            "which the study does not give."
        )
    if np.isnan(potential).any():
        return "It needs each subject's potential follow-up, and some are missing."
    return None


def binomial_steps(table: LifeTable, options: Options) -> Points:
    return steps_with(table, _potential(table))


def binomial(points: Points, options: Options) -> Limits:
    counts = _counts(points)
    lower, upper = _betas(counts)
    limits = lower.quantile(options.tail), upper.quantile(1 - options.tail)
    return Limits(points.survival, *limits, counts, {"lost-to-follow-up": counts["lost"] > 0})


def binomial_test(points: Points, value: Floats, options: Options) -> Verdict:
    counts = _counts(points)
    verdict = _verdict(counts, value, options)
    if not points.stretches:
        return verdict
    # Where events tie with the end of someone's potential follow-up, the time itself can accept a
    # value that the stretches on both sides reject. A quantile's lower limit is then that time.
    instant = _counts(replace(points, stretches=False))
    own = _verdict(instant, value, options)
    alone = verdict.above & ~own.above & ~own.below
    deciding = {key: np.where(alone, instant[key], counts[key]) for key in counts}
    return _verdict(deciding, value, options)


def _verdict(counts: Columns, value: Floats, options: Options) -> Verdict:
    lower, upper = _betas(counts)
    return tail_verdict(lower.below(value), 1 - upper.below(value), options, counts)


def _betas(counts: Columns) -> tuple[Beta, Beta]:
    """A subject lost before t counts against each limit, which keeps the coverage exact."""
    survivors, failed, lost = counts["survivors"], counts["failed"], counts["lost"]
    return Beta(survivors, failed + lost + 1), Beta(survivors + lost + 1, failed)


def _counts(points: Points) -> Columns:
    table = points.table
    time, event, potential = table.sample.time, table.sample.event, _potential(table)
    through = points.time + table.resolution
    before = np.nextafter(points.time - table.resolution, -np.inf)
    if points.stretches:  # whoever leaves at a step is gone from the stretch that follows it
        before = np.where(through < table.last_time[:, np.newaxis], through, before)

    def count(values: Floats, among: Bools, limits: Floats) -> Floats:
        ordered = np.sort(np.where(among, values, np.inf), axis=1)
        return count_up_to(ordered, np.minimum(limits, np.finfo(float).max)).astype(np.float64)

    # An event after the potential follow-up could not have been seen in every subject.
    seen = time <= potential + table.resolution
    eligible = table.subjects - count(potential, np.ones_like(seen), before)
    end = np.maximum(potential, time)
    failed = count(time, seen & event, through) - count(end, seen & event, before)
    lost = count(time, seen & ~event, before) - count(end, seen & ~event, before)
    survivors = np.maximum(eligible - failed - lost, 0)
    return {"eligible": eligible, "failed": failed, "lost": lost, "survivors": survivors}


def _potential(table: LifeTable) -> Floats:
    reason = obstacle(table)
    if reason or table.sample.potential is None:
        raise InputError(f"The method 'binomial' does not apply. {reason}")
    return np.broadcast_to(table.sample.potential, table.sample.time.shape)
