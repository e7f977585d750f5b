"""Musa and Okumoto's logarithmic Poisson model of software whose faults are being removed."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from des_model.model.distributions.base import LARGEST_EXPONENT, Array, HazardDistribution
from des_model.model.ranges import positive


@dataclass(frozen=True)
class MusaOkumoto(HazardDistribution):
    """Mean failures by age t hours are ln(1 + `initial_rate` * `theta` * t) / `theta`, with the rate per hour.

    By default a repair leaves the age as it was.
    """

    initial_rate: float
    theta: float

    default_restoration: ClassVar[float] = 0.0

    def __post_init__(self) -> None:
        positive(self.initial_rate, "initial_rate")
        positive(self.theta, "theta")

    @property
    def mean(self) -> float:
        """The mean time to the first failure, which is infinite from theta = 1 on."""
        return 1 / self.initial_rate / (1 - self.theta) if self.theta < 1 else math.inf

    @property
    def variance(self) -> float:
        return self.mean**2 / (1 - 2 * self.theta) if self.theta < 0.5 else math.inf

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.initial_rate, self.theta

    def scaled(self, factor: float) -> "MusaOkumoto":
        return MusaOkumoto(self.initial_rate / factor, self.theta)

    def hazard(self, ages: Array) -> Array:
        return self.initial_rate / (1 + self.initial_rate * self.theta * ages)

    def cumulative_hazard(self, times: Array, age: float = 0.0) -> Array:
        return np.log1p(self.hazard(np.asarray(age)) * self.theta * times) / self.theta

    def __str__(self) -> str:
        return f"Musa-Okumoto, initial rate {self.initial_rate:.4g} /h, theta {self.theta:g}"


def draw(initial_rate: float, theta: float, hazard: float, age: float) -> float:
    """The time beyond `age` in which the cumulative hazard grows by `hazard`, a standard exponential number."""
    return (1 / initial_rate / theta + age) * math.expm1(min(theta * hazard, LARGEST_EXPONENT))
