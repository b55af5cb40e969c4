"""Distributions of a time, as a design file names them.

Each is given by its cumulative hazard H and the inverse of H. A draw is the inverse at a standard
exponential, and under a Cox model at that exponential divided by the subject's relative risk.
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from reportgen.simulate.by_distribution import by_distribution
from reportgen.stats.arrays import Floats, divide
from reportgen.study.base import Settings, Several, Time

Positive = Annotated[float, Field(gt=0)]
# Wide enough for any unit of time, and narrow enough that no draw or its square overflows.
Magnitude = Annotated[float, Field(ge=1e-12, le=1e12)]
Shape = tuple[int, int]


class TimeDistribution(Settings):
    @abstractmethod
    def hazard(self, time: Floats) -> Floats:
        """The cumulative hazard."""

    @abstractmethod
    def time_at(self, hazard: Floats) -> Floats:
        """When the cumulative hazard reaches this value; infinite if it never does."""

    def draw(self, random: np.random.Generator, shape: Shape) -> Floats:
        return self.time_at(random.standard_exponential(shape))

    def survival(self, time: ArrayLike) -> Floats:
        return np.exp(-self.hazard(np.asarray(time, dtype=np.float64)))

    def quantile(self, p: float) -> float:
        return float(self.time_at(-np.log1p([-p]))[0])

    @property
    def may_be_infinite(self) -> bool:
        return False


class Exponential(TimeDistribution):
    """S(t) = exp(−rate · t)."""

    distribution: Literal["exponential"] = "exponential"
    rate: Magnitude | None = Field(None, description="The constant hazard.")
    mean: Magnitude | None = Field(None, description="The mean, in place of `rate`.")

    @model_validator(mode="after")
    def _one_parameter(self) -> Self:
        if (self.rate is None) == (self.mean is None):
            raise ValueError("an exponential distribution takes either `rate` or `mean`")
        return self

    @property
    def _mean(self) -> float:
        return self.mean or 1 / (self.rate or 1)

    def hazard(self, time: Floats) -> Floats:
        return time / self._mean

    def time_at(self, hazard: Floats) -> Floats:
        return hazard * self._mean


class Weibull(TimeDistribution):
    """S(t) = exp(−(t / scale)^shape), or exp(−rate · t^shape)."""

    distribution: Literal["weibull"] = "weibull"
    shape: float = Field(ge=0.1, description="Above 1 the hazard rises; below 1 it falls.")
    scale: Magnitude | None = Field(None, description="The time at which S is 1/e.")
    rate: Magnitude | None = Field(None, description="The factor of t^shape, in place of `scale`.")

    @model_validator(mode="after")
    def _one_parameter(self) -> Self:
        if (self.rate is None) == (self.scale is None):
            raise ValueError("a Weibull distribution takes `shape` and either `scale` or `rate`")
        return self

    @property
    def _scale(self) -> float:
        return self.scale or float((self.rate or 1) ** (-1 / self.shape))

    def hazard(self, time: Floats) -> Floats:
        return (time / self._scale) ** self.shape

    def time_at(self, hazard: Floats) -> Floats:
        return self._scale * hazard ** (1 / self.shape)


class Uniform(TimeDistribution):
    """Any time from `low` to `high` is equally likely."""

    distribution: Literal["uniform"] = "uniform"
    low: Time = Field(0, description="The earliest time.")
    high: Positive = Field(description="The latest time.")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.high <= self.low:
            raise ValueError("`high` must be above `low`")
        return self

    def hazard(self, time: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return -np.log1p(-np.clip((time - self.low) / (self.high - self.low), 0, 1))

    def time_at(self, hazard: Floats) -> Floats:
        return self.low - (self.high - self.low) * np.expm1(-hazard)

    def draw(self, random: np.random.Generator, shape: Shape) -> Floats:
        return random.uniform(self.low, self.high, shape)


class Piecewise(TimeDistribution):
    """A hazard that is constant between breaks."""

    distribution: Literal["piecewise"] = "piecewise"
    breaks: Several[Positive] = Field(description="The times at which the hazard changes.")
    rates: Several[Time] = Field(
        description="The hazard of each piece, one more than `breaks`; a last 0 is a cure."
    )

    @model_validator(mode="after")
    def _pieces(self) -> Self:
        if len(self.rates) != len(self.breaks) + 1:
            raise ValueError("`rates` must have one more value than `breaks`")
        if (np.diff(self.breaks) <= 0).any():
            raise ValueError("`breaks` must increase")
        return self

    def _knots(self) -> tuple[Floats, Floats, Floats]:
        """Each piece's start, the cumulative hazard there, and its rate."""
        starts, rates = np.array([0.0, *self.breaks]), np.array(self.rates)
        return starts, np.append(0, np.cumsum(np.diff(starts) * rates[:-1])), rates

    def hazard(self, time: Floats) -> Floats:
        starts, reached, rates = self._knots()
        piece = np.searchsorted(starts[1:], time)
        return np.asarray(reached[piece] + rates[piece] * (time - starts[piece]))

    def time_at(self, hazard: Floats) -> Floats:
        starts, reached, rates = self._knots()
        piece = np.searchsorted(reached[1:], hazard)
        return np.asarray(starts[piece] + divide(hazard - reached[piece], rates[piece], np.inf))

    @property
    def may_be_infinite(self) -> bool:
        return self.rates[-1] == 0


_Simple = Exponential | Weibull | Uniform | Piecewise
Component = Annotated[_Simple, by_distribution(_Simple)]


class Mixture(TimeDistribution):
    """Each subject's time comes from one of several distributions."""

    distribution: Literal["mixture"] = "mixture"
    components: Several[Component] = Field(min_length=2, description="The distributions.")
    weights: Several[Positive] = Field(description="The share of each; they add up to 1.")

    @model_validator(mode="after")
    def _shares(self) -> Self:
        if len(self.weights) != len(self.components) or abs(sum(self.weights) - 1) > 1e-6:
            raise ValueError("`weights` must have one value per component, and add up to 1")
        return self

    def hazard(self, time: Floats) -> Floats:
        curves = [component.survival(time) for component in self.components]
        with np.errstate(divide="ignore"):
            return np.asarray(-np.log(np.average(curves, axis=0, weights=self.weights)))

    def time_at(self, hazard: Floats) -> Floats:
        return invert(self.hazard, hazard)

    def draw(self, random: np.random.Generator, shape: Shape) -> Floats:
        chosen = np.searchsorted(np.cumsum(self.weights[:-1]), random.random(shape))
        hazard = random.standard_exponential(shape)
        time = np.empty(shape)
        for position, component in enumerate(self.components):
            time[chosen == position] = component.time_at(hazard[chosen == position])
        return time

    @property
    def may_be_infinite(self) -> bool:
        return any(component.may_be_infinite for component in self.components)


AnyDistribution = _Simple | Mixture
Lifetime = Annotated[AnyDistribution, by_distribution(AnyDistribution)]


def invert(rising: Callable[[Floats], Floats], values: Floats) -> Floats:
    """The first time at which a rising function reaches each value; infinite if it never does."""
    # Positive doubles order as their bit patterns do, so 63 halvings find any of them exactly.
    never = np.float64(1e300).view(np.int64)
    low, high = np.zeros(values.shape, dtype=np.int64), np.full(values.shape, never)
    for _ in range(63):
        middle = low + (high - low) // 2
        with np.errstate(over="ignore"):
            reached = rising(middle.view(np.float64)) >= values
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return np.where(high == never, np.inf, high.view(np.float64))
