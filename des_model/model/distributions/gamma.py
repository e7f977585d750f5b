"""The gamma distribution. With a whole shape it is Erlang's: a sum of exponential stages."""

import math
from dataclasses import dataclass

import numpy as np

from des_model.model.distributions.base import (
    LANDMARK_TAILS,
    Array,
    Distribution,
    check_shape,
    floored_log,
    landmarks_if_sharp,
)
from des_model.model.ranges import positive
from des_model.model.times import spell
from des_model.random_streams import child, standard_normal, uniform


@dataclass(frozen=True)
class Gamma(Distribution):
    """`mean` is in hours, and the variance is mean^2 / `shape`."""

    shape: float
    mean: float

    def __post_init__(self) -> None:
        check_shape(self.shape)
        positive(self.mean, "mean")

    @property
    def scale(self) -> float:
        """In hours."""
        return self.mean / self.shape

    @property
    def variance(self) -> float:
        return self.mean**2 / self.shape

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.shape, self.scale

    def scaled(self, factor: float) -> "Gamma":
        return Gamma(self.shape, self.mean * factor)

    def tails(self, times: Array, age: float = 0.0) -> Array:
        from scipy import special

        x = times / self.scale
        density = np.exp(self.log_density(times))
        return np.array([special.gammaincc(self.shape, x), special.gammainc(self.shape, x), density])

    def landmarks(self, age: float = 0.0) -> tuple[float, ...]:
        from scipy import special

        return landmarks_if_sharp(special.gammaincinv(self.shape, LANDMARK_TAILS) * self.scale, math.sqrt(self.shape))

    def log_density(self, times: Array) -> Array:
        """For likelihoods."""
        from scipy import special

        x = times / self.scale
        return special.xlogy(self.shape - 1, x) - x - math.lgamma(self.shape) - math.log(self.scale)

    def log_survival(self, times: Array) -> Array:
        """For likelihoods."""
        from scipy import special

        return floored_log(special.gammaincc(self.shape, times / self.scale))

    def log_residual_survival(self, times: Array) -> Array:
        """The log of the chance that what is left of a life of unknown age lasts past each time."""
        from scipy import special

        x = times / self.scale
        beyond = special.gammaincc(self.shape + 1, x) - times / self.mean * special.gammaincc(self.shape, x)
        return floored_log(beyond)

    def __str__(self) -> str:
        return f"gamma, shape {self.shape:g}, mean {spell(self.mean)}"


def draw(shape: float, bits: int) -> float:
    """At scale 1, by Marsaglia and Tsang (2000). Further numbers come from its own bits, so it counts as one draw."""
    offset = (shape if shape >= 1 else shape + 1) - 1 / 3
    boost = 1.0 if shape >= 1 else math.exp(math.log(uniform(child(bits, 0))) / shape)
    while True:
        value = standard_normal(uniform(bits))
        root = 1 + value / math.sqrt(9 * offset)
        cube = root * root * root
        if cube > 0 and math.log(uniform(child(bits, 1))) < value * value / 2 + offset * (1 - cube + math.log(cube)):
            return offset * cube * boost
        bits = child(bits, 2)
