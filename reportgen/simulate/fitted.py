"""A model of one group of a real trial, from which trials like it are drawn.

Lifetimes are continuous, and each is recorded as the next multiple of the step to which the group's
times are rounded. An event is then recorded by a censoring time exactly when it happened by then,
so Kaplan-Meier estimates the curve of the recorded times without bias. That curve holds the true
values: an interval whose limits are whole weeks cannot be asked to hold a median of 22.4 weeks.
"""

from dataclasses import dataclass
from math import ceil, floor, pi, sqrt

import numpy as np

from reportgen.simulate.censoring import censor
from reportgen.simulate.distributions import Piecewise, Shape
from reportgen.stats.arrays import TOLERANCE, Floats, divide, prepend
from reportgen.stats.life_table import LifeTable, Sample

MOST_PIECES = 40
# Coverage at a landmark turns on the chance of seeing no event, or one, before it. With fewer
# events than this, a group cannot tell a chance near 0 from one near a half.
FEWEST_EVENTS = 5
# Times are on a grid if each lies this close to it, in steps. Days turned into months and written
# with a few decimals are still on the grid of days.
OFF_GRID = 0.02
MOST_STEPS = 100_000


@dataclass(frozen=True)
class FittedGroup:
    lifetime: Piecewise
    step: float  # 0 if the times are not rounded
    origin: float  # where lifetimes start: one step before 0 if events are recorded at time 0
    censoring_times: Floats  # one that is infinite, if nobody is censored
    censored_by: Floats  # the distribution function at each

    def draw(self, random: np.random.Generator, shape: Shape) -> Sample:
        lifetime = self.lifetime.draw(random, shape) + self.origin
        if self.step:
            lifetime = np.maximum(np.ceil(lifetime / self.step), 0) * self.step
        follow_up = self.censoring_times[np.searchsorted(self.censored_by, random.random(shape))]
        return censor(lifetime, follow_up)

    def survival(self, time: float) -> Floats:
        if self.step:
            time = floor(time * (1 + TOLERANCE) / self.step) * self.step
        return self.lifetime.survival(time - self.origin)

    def quantile(self, p: float) -> float:
        time = self.lifetime.quantile(p) + self.origin
        # A piece of one step reproduces Kaplan-Meier, which may sit exactly on 1 - p.
        return ceil(time / self.step - TOLERANCE) * self.step if self.step else time

    def largest_gap(self, table: LifeTable) -> float:
        """The distance from Kaplan-Meier, which is greatest at one end of one of its steps."""
        time, survival = table.time[0] - self.origin, table.survival[0]
        at_start = self.lifetime.survival(time) - survival
        at_end = self.lifetime.survival(np.maximum(time - self.step, 0)) - prepend(1, survival[:-1])
        return float(np.abs([at_start, at_end]).max())


def fit_group(table: LifeTable) -> FittedGroup:
    """Fit a life table of one sample, which has an event and a time above 0."""
    time, events = table.time[0], table.events[0]
    step = rounding_step(time)
    if step:
        time = np.round(time / step) * step
    origin = -step if time[0] == 0 and events[0] else 0.0
    lifetime = _piecewise(time - origin, table.at_risk[0], events, step)
    return FittedGroup(lifetime, step, origin, *_censoring(time, table))


def rounding_step(distinct: Floats) -> float:
    """The widest step of which every time is a multiple, or 0 if there is none."""
    times = distinct[distinct > 0]
    narrowest = np.diff(times, prepend=0).min()
    for parts in range(1, 101):
        step = float(narrowest / parts)
        if times[-1] > MOST_STEPS * step:
            break
        # Each time sharpens the step in turn, so that a rounding error in the first is not
        # multiplied along the grid.
        for time in times.tolist():
            multiple = round(time / step)
            if abs(time / step - multiple) > OFF_GRID:
                break
            step = time / multiple
        else:
            # A few times lie near some fine grid by chance, unless they lie on it exactly.
            exact = np.allclose(times / step, np.round(times / step), rtol=0, atol=1e-6)
            if exact or len(times) >= 8:
                return step
    return 0.0


def _piecewise(time: Floats, at_risk: Floats, events: Floats, step: float) -> Piecewise:
    """The maximum likelihood hazard that is constant between the `_breaks`."""
    breaks = _breaks(time[events > 0], np.cumsum(events[events > 0]), step)
    edges = np.array([0, *breaks, time[-1]])
    lived = np.cumsum(at_risk * np.diff(time, prepend=0))
    exposure = np.diff(np.interp(edges, np.append(0, time), np.append(0, lived)))
    count = np.bincount(np.searchsorted(breaks, time - step / 2), events, minlength=len(exposure))
    rates = count / exposure
    if step:
        # The likelihood of grouped times gives the chance of an event per step at risk. Where
        # that is 1, half a step more keeps the rate finite.
        rates = -np.log1p(-count / np.maximum(np.round(exposure / step), count + 0.5)) / step
    return Piecewise(breaks=tuple(breaks.tolist()), rates=tuple(rates.tolist()))


def _breaks(event_times: Floats, events_so_far: Floats, step: float) -> Floats:
    """Breaks evenly spaced in the arcsine of the root of the share of events so far.

    On that scale the curve's standard error is constant, so every piece is about two of them wide.
    The pieces are then short at both ends, where a long one would carry the hazard of mid-curve to
    an early landmark or onto a plateau.
    """
    total = events_so_far[-1]
    pieces = min(int(pi / 2 * sqrt(total)), MOST_PIECES) if total >= FEWEST_EVENTS else 1
    counts = np.round(total * np.sin(pi / 2 * np.arange(1, pieces) / pieces) ** 2)
    last = np.unique(np.searchsorted(events_so_far, counts))
    last = last[last < len(event_times) - 1]
    # Half-way to the next event: a break at the event itself would add half an event to the curve.
    breaks: Floats = (event_times[last] + event_times[last + 1]) / 2
    return np.floor(breaks / step + 0.25) * step if step else breaks


def _censoring(time: Floats, table: LifeTable) -> tuple[Floats, Floats]:
    """The reverse Kaplan-Meier curve. What it leaves over is censored at the last time."""
    censored = table.censored[0]
    if not censored.any():
        return np.array([np.inf]), np.ones(1)
    reached = 1 - np.cumprod(1 - divide(censored, censored + table.remaining[0], 0))
    reached[-1] = 1
    return time, reached
