"""The Weibull distribution: a hazard that is a power of age."""

import math
from dataclasses import dataclass

import numpy as np

from des_model.model.distributions.base import (
    LANDMARK_TAILS,
    LARGEST_EXPONENT,
    Array,
    HazardDistribution,
    check_shape,
    floored_log,
    landmarks_if_sharp,
)
from des_model.model.ranges import positive
from des_model.model.times import spell


@dataclass(frozen=True)
class Weibull(HazardDistribution):
    """Lasts past t with chance exp(-(t / `scale`)^`shape`), with the scale in hours. A shape over 1 is wear-out."""

    shape: float
    scale: float

    def __post_init__(self) -> None:
        check_shape(self.shape)
        positive(self.scale, "scale")

    @classmethod
    def with_mean(cls, shape: float, mean: float) -> "Weibull":
        """The one of this shape whose mean is `mean` hours."""
        positive(mean, "mean")
        return cls(shape, mean / cls(shape, 1.0).mean)

    @property
    def mean(self) -> float:
        """In hours."""
        return self.scale * math.gamma(1 + 1 / self.shape)

    @property
    def variance(self) -> float:
        return max(0.0, self.scale**2 * math.gamma(1 + 2 / self.shape) - self.mean**2)

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.shape, self.scale

    def scaled(self, factor: float) -> "Weibull":
        return Weibull(self.shape, self.scale * factor)

    def hazard(self, ages: Array) -> Array:
        return self.shape / self.scale * (ages / self.scale) ** (self.shape - 1)

    def cumulative_hazard(self, times: Array, age: float = 0.0) -> Array:
        worn = np.float64(age / self.scale) ** self.shape
        if worn:
            total = worn * np.expm1(self.shape * np.log1p(times / age))
        else:
            total = ((age + times) / self.scale) ** self.shape
        return np.where(times > 0, total, 0)

    def landmarks(self, age: float = 0.0) -> tuple[float, ...]:
        with np.errstate(all="ignore"):
            worn = np.float64(age / self.scale) ** self.shape
            quantiles = self.scale * (worn - np.log(LANDMARK_TAILS)) ** (1 / self.shape) - age
        return landmarks_if_sharp(quantiles, self.shape)

    def log_density(self, times: Array) -> Array:
        """For likelihoods."""
        log_hazard = self.shape * np.log(times / self.scale)
        return np.log(self.shape / times) + log_hazard - np.exp(log_hazard)

    def log_survival(self, times: Array) -> Array:
        """For likelihoods."""
        return -self.cumulative_hazard(times)

    def log_residual_survival(self, times: Array) -> Array:
        """The log of the chance that what is left of a life of unknown age lasts past each time."""
        from scipy import special

        return floored_log(special.gammaincc(1 / self.shape, self.cumulative_hazard(times)))

    def __str__(self) -> str:
        return f"Weibull, shape {self.shape:g}, scale {spell(self.scale)} (mean {spell(self.mean)})"


def draw(shape: float, scale: float, hazard: float, age: float) -> float:
    """The time beyond `age` in which the cumulative hazard grows by `hazard`, a standard exponential number."""
    if age > 0:
        log_ratio = math.log(hazard) - shape * (math.log(age) - math.log(scale))
        if log_ratio < 36:  # beyond this, the hazard so far is lost in rounding
            return age * math.expm1(min(math.log1p(math.exp(log_ratio)) / shape, LARGEST_EXPONENT))
    return max(0.0, scale * math.exp(math.log(hazard) / shape) - age)
