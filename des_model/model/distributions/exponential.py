"""The exponential distribution: a constant hazard."""

import math
from dataclasses import dataclass

import numpy as np

from des_model.errors import ModelError
from des_model.model.distributions.base import Array, HazardDistribution
from des_model.model.ranges import positive
from des_model.model.times import spell
from des_model.random_streams import uniform


@dataclass(frozen=True, init=False)
class Exponential(HazardDistribution):
    """A constant rate. Give its `mean` in hours, or its `rate` per hour."""

    mean: float

    def __init__(self, mean: float | None = None, *, rate: float | None = None) -> None:
        if mean is None and rate is not None:
            positive(rate, "rate")
            mean = 1 / rate
        elif mean is None or rate is not None:
            raise ModelError("an exponential distribution takes a mean or a rate; give one of the two")
        positive(mean, "mean")
        object.__setattr__(self, "mean", mean)

    @property
    def rate(self) -> float:
        """Per hour."""
        return 1 / self.mean

    @property
    def variance(self) -> float:
        return self.mean**2

    @property
    def parameters(self) -> tuple[float, ...]:
        return (self.mean,)

    def scaled(self, factor: float) -> "Exponential":
        return Exponential(self.mean * factor)

    def hazard(self, ages: Array) -> Array:
        return np.full(np.shape(ages), 1 / self.mean)

    def cumulative_hazard(self, times: Array, age: float = 0.0) -> Array:
        return times / self.mean

    def __str__(self) -> str:
        return f"exponential, mean {spell(self.mean)}"


def draw(mean: float, bits: int) -> float:
    """By inversion."""
    return -mean * math.log(uniform(bits))
