"""How simulated subjects are censored."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from reportgen.simulate.by_distribution import by_distribution
from reportgen.simulate.distributions import AnyDistribution, Lifetime, Shape
from reportgen.simulate.workload import MOST_SUBJECTS
from reportgen.stats.arrays import TOLERANCE, Floats
from reportgen.stats.life_table import Sample
from reportgen.study.base import Probability, Settings, Several, Time


class Staggered(Settings):
    """Subjects enter at an even pace and are followed to one closing date."""

    distribution: Literal["staggered"] = "staggered"
    accrual: Time = Field(description="How long entry lasts; 0 if all enter at once.")
    follow_up: Time = Field(description="The time from the last entry to the closing date.")
    dropout: Lifetime | None = Field(None, description="The time to loss to follow-up.")

    @model_validator(mode="after")
    def _some_follow_up(self) -> Self:
        if self.accrual + self.follow_up == 0:
            raise ValueError("`accrual` and `follow_up` cannot both be 0")
        return self

    def draw(self, random: np.random.Generator, shape: Shape) -> Floats:
        closing = self.follow_up + self.accrual * random.random(shape)
        return np.minimum(closing, self.dropout.draw(random, shape)) if self.dropout else closing


class Progressive(Settings):
    """Progressive type II: just after each event, some of those left are withdrawn at random."""

    distribution: Literal["progressive"] = "progressive"
    removals: Several[Annotated[int, Field(ge=0, le=MOST_SUBJECTS)]] | None = Field(
        None, description="How many leave after the first event, the second, and so on."
    )
    share: Probability | None = Field(
        None, description="In place of `removals`: this share of those left, rounded down."
    )

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if (self.removals is None) == (self.share is None):
            raise ValueError("progressive censoring takes either `removals` or `share`")
        return self

    def schedule(self, subjects: int) -> list[int]:
        """The number withdrawn after each event, until nobody is left."""
        planned = iter(self.removals or ())
        withdrawn = []
        while subjects > 0:
            subjects -= 1
            count = int(self.share * subjects + TOLERANCE) if self.share else next(planned, 0)
            withdrawn.append(min(count, subjects))
            subjects -= withdrawn[-1]
        return withdrawn

    def observe(self, lifetime: Floats) -> Sample:
        """Subjects are drawn independently, so their order is as good as a random one."""
        time, event = lifetime.copy(), np.zeros(lifetime.shape, dtype=np.bool_)
        present = np.ones(lifetime.shape, dtype=np.bool_)
        samples = np.arange(len(lifetime))
        for count in self.schedule(lifetime.shape[1]):
            failing = np.where(present, lifetime, np.inf).argmin(axis=1)
            event[samples, failing], present[samples, failing] = True, False
            leaving = present & (np.cumsum(present, axis=1) <= count)
            np.copyto(time, lifetime[samples, failing][:, np.newaxis], where=leaving)
            present &= ~leaving
        return Sample(time, event)


_AnyCensoring = AnyDistribution | Staggered | Progressive
Censoring = Annotated[_AnyCensoring, by_distribution(_AnyCensoring)]


def observe(lifetime: Floats, censoring: Censoring | None, random: np.random.Generator) -> Sample:
    """What a trial sees of these lifetimes."""
    if isinstance(censoring, Progressive):
        return censoring.observe(lifetime)
    samples, subjects = lifetime.shape
    if censoring is None:
        return censor(lifetime, np.full(lifetime.shape, np.inf))
    return censor(lifetime, censoring.draw(random, (samples, subjects)))


def censor(lifetime: Floats, follow_up: Floats) -> Sample:
    return Sample(np.minimum(lifetime, follow_up), lifetime <= follow_up, follow_up)


def ends_follow_up(censoring: Censoring | None) -> bool:
    """Whether a subject who never has the event is sure to be censored."""
    if censoring is None or isinstance(censoring, Progressive):
        return False
    return isinstance(censoring, Staggered) or not censoring.may_be_infinite
