"""The lognormal distribution: the usual shape of repair times."""

import math
from dataclasses import dataclass

import numpy as np

from des_model.errors import ModelError
from des_model.model.distributions.base import (
    LANDMARK_TAILS,
    LARGEST_EXPONENT,
    Array,
    Distribution,
    floored_log,
    landmarks_if_sharp,
)
from des_model.model.ranges import positive
from des_model.model.times import spell
from des_model.random_streams import standard_normal, uniform


@dataclass(frozen=True)
class Lognormal(Distribution):
    """`mean` and `sd` are in hours, and are those of the time itself, not of its logarithm."""

    mean: float
    sd: float

    def __post_init__(self) -> None:
        positive(self.mean, "mean")
        positive(self.sd, "sd")
        if not 1e-6 <= self.sd / self.mean <= 1e6:
            raise ModelError("must lie within a factor of a million of the mean", ("sd",))

    @classmethod
    def with_sigma(cls, mean: float, sigma: float) -> "Lognormal":
        """The one with this mean in hours, whose logarithm has the standard deviation `sigma`."""
        return cls(mean, mean * math.sqrt(math.expm1(sigma**2)))

    @property
    def sigma(self) -> float:
        """The standard deviation of the logarithm."""
        return math.sqrt(math.log1p((self.sd / self.mean) ** 2))

    @property
    def mu(self) -> float:
        """The mean of the logarithm."""
        return math.log(self.mean) - self.sigma**2 / 2

    @property
    def variance(self) -> float:
        return self.sd**2

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.mu, self.sigma

    def scaled(self, factor: float) -> "Lognormal":
        return Lognormal(self.mean * factor, self.sd * factor)

    def tails(self, times: Array, age: float = 0.0) -> Array:
        from scipy import special

        times = np.maximum(times, 1e-300)
        scores = self._scores(times)
        return np.array([special.ndtr(-scores), special.ndtr(scores), np.exp(self.log_density(times))])

    def landmarks(self, age: float = 0.0) -> tuple[float, ...]:
        from scipy import special

        return landmarks_if_sharp(np.exp(self.mu + self.sigma * special.ndtri(LANDMARK_TAILS)), 1 / self.sigma)

    def log_density(self, times: Array) -> Array:
        """For likelihoods."""
        return -(self._scores(times) ** 2) / 2 - np.log(times * self.sigma * math.sqrt(2 * math.pi))

    def log_survival(self, times: Array) -> Array:
        """For likelihoods."""
        from scipy import special

        return special.log_ndtr(-self._scores(times))

    def log_residual_survival(self, times: Array) -> Array:
        """The log of the chance that what is left of a life of unknown age lasts past each time."""
        from scipy import special

        scores = self._scores(times)
        return floored_log(special.ndtr(self.sigma - scores) - times / self.mean * special.ndtr(-scores))

    def _scores(self, times: Array) -> Array:
        return (np.log(times) - self.mu) / self.sigma

    def __str__(self) -> str:
        return f"lognormal, mean {spell(self.mean)}, sd {spell(self.sd)}"


def draw(mu: float, sigma: float, bits: int) -> float:
    """By inversion."""
    return math.exp(min(mu + sigma * standard_normal(uniform(bits)), LARGEST_EXPONENT))
