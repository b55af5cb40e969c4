"""Distributions of a covariate, and averages over them."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from reportgen.simulate.by_distribution import by_distribution
from reportgen.simulate.distributions import Positive, Shape
from reportgen.stats.arrays import Floats
from reportgen.study.base import Probability, Settings


class UniformCovariate(Settings):
    """Any value from `low` to `high` is equally likely."""

    distribution: Literal["uniform"] = "uniform"
    low: float = Field(0, description="The least value.")
    high: float = Field(1, description="The greatest value.")

    @model_validator(mode="after")
    def _has_width(self) -> Self:
        if self.low >= self.high:
            raise ValueError("a covariate's `low` must be below its `high`")
        return self

    def draw(self, random: np.random.Generator, shape: Shape) -> Floats:
        return random.uniform(self.low, self.high, shape)

    def nodes(self, count: int) -> tuple[Floats, Floats]:
        places, weights = np.polynomial.legendre.leggauss(count)
        return self.low + (self.high - self.low) * (places + 1) / 2, weights / 2


class NormalCovariate(Settings):
    """A normal distribution."""

    distribution: Literal["normal"] = "normal"
    mean: float = Field(0, description="The mean.")
    sd: Positive = Field(1, description="The standard deviation.")

    def draw(self, random: np.random.Generator, shape: Shape) -> Floats:
        return random.normal(self.mean, self.sd, shape)

    def nodes(self, count: int) -> tuple[Floats, Floats]:
        places, weights = np.polynomial.hermite_e.hermegauss(count)
        return self.mean + self.sd * places, weights / weights.sum()


class BinaryCovariate(Settings):
    """0 or 1."""

    distribution: Literal["binary"] = "binary"
    probability: Probability = Field(0.5, description="The chance of 1.")

    def draw(self, random: np.random.Generator, shape: Shape) -> Floats:
        return (random.random(shape) < self.probability).astype(np.float64)

    def nodes(self, count: int) -> tuple[Floats, Floats]:
        return np.array([0.0, 1.0]), np.array([1 - self.probability, self.probability])


_AnyCovariate = UniformCovariate | NormalCovariate | BinaryCovariate
Covariate = Annotated[_AnyCovariate, by_distribution(_AnyCovariate)]
MOST_COVARIATES = 6  # beyond this, the grid below is too coarse to give a true value


def quadrature(covariates: Sequence[Covariate]) -> tuple[Floats, Floats]:
    """A Gaussian quadrature over independent covariates: (points, covariates), and weights."""
    count = min(64, round(1e6 ** (1 / max(len(covariates), 1))))
    points, weights = np.empty((1, 0)), np.ones(1)
    for covariate in covariates:
        places, shares = covariate.nodes(count)
        earlier = np.repeat(points, len(places), axis=0)
        points = np.column_stack([earlier, np.tile(places, len(points))])
        weights = np.outer(weights, shares).ravel()
    return points, weights
