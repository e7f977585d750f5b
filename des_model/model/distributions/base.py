"""What every distribution offers.

The solver reads `tails` and the moments. The engines call the `draw` function beside each class, which is plain enough
for Numba to compile. Neither is computed from the other, so their agreement is a test of both.

A draw reads its uniform number as the chance of a longer time. A long draw under one distribution is then long under
another, which keeps variants that change a distribution on shared draws.
"""

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from des_model.errors import ModelError

Array = NDArray[Any]

LARGEST_EXPONENT = 700.0  # Python raises an error on overflow where compiled code does not, so neither may get there
LANDMARK_TAILS = np.array([1e-12, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-4, 1 - 1e-12])


class Distribution(ABC):
    """The distribution of a time in hours. It has a `mean` and a `variance`, and spells itself out through `str`."""

    default_restoration: ClassVar[float] = 1.0

    if TYPE_CHECKING:  # some subclasses hold it as a field

        @property
        def mean(self) -> float: ...

    @property
    @abstractmethod
    def variance(self) -> float:
        """In hours squared."""

    @property
    @abstractmethod
    def parameters(self) -> tuple[float, ...]:
        """What the `draw` function beside the class takes."""

    @abstractmethod
    def scaled(self, factor: float) -> Self:
        """The same shape, with every time multiplied by `factor`."""

    @abstractmethod
    def tails(self, times: Array, age: float = 0.0) -> Array:
        """Three rows: the chance of lasting each time beyond `age`, the chance of ending sooner, and the density.

        Both chances are computed directly, so neither loses its digits. Only a `HazardDistribution` takes an age.
        """

    def landmarks(self, age: float = 0.0) -> tuple[float, ...]:
        """The times at which the density jumps, bends or peaks sharply, for an integrator."""
        return ()

    @property
    def atoms(self) -> tuple[float, ...]:
        """The values of a distribution that has no density."""
        return ()

    @property
    def chances(self) -> tuple[float, ...] | None:
        """Those of the `atoms`, unless each is as likely as any other."""
        return None

    @property
    def length_biased_mean(self) -> float:
        """E[T^2] / E[T]: the mean with each time weighted by its length."""
        if not 0 < self.mean < math.inf:
            return self.mean
        return self.mean + self.variance / self.mean


class HazardDistribution(Distribution):
    """A distribution given by its hazard rate. A life of this kind may start at an age, or be partly restored."""

    @abstractmethod
    def hazard(self, ages: Array) -> Array:
        """The rate of failure at each age, per hour."""

    @abstractmethod
    def cumulative_hazard(self, times: Array, age: float = 0.0) -> Array:
        """The hazard's integral over each time from `age`: the mean number of failures under minimal repair."""

    def tails(self, times: Array, age: float = 0.0) -> Array:
        with np.errstate(all="ignore"):
            total = self.cumulative_hazard(times, age)
            survival = np.exp(-total)
            density = np.where(survival > 0, self.hazard(age + times) * survival, 0)
            return np.array([survival, -np.expm1(-total), density])


def landmarks_if_sharp(quantiles: Array, sharpness: float) -> tuple[float, ...]:
    """Only a sharp peak needs pointing out. `sharpness` is about the mean over the standard deviation."""
    if sharpness <= 4:
        return ()
    return tuple(quantiles[np.isfinite(quantiles) & (quantiles > 0)])


def floored_log(chances: Array) -> Array:
    """The logarithm, kept finite for an optimiser."""
    return np.log(np.maximum(chances, 1e-300))


def check_shape(shape: float) -> None:
    """Refuse a shape that the arithmetic cannot hold."""
    if not 0.02 <= shape <= 1e6:
        raise ModelError(f"must lie between 0.02 and a million, not {shape:g}", ("shape",))


def check_life(life: Distribution, *where: str) -> None:
    """A life of no length would fail for ever within one instant."""
    if min(life.atoms, default=life.mean) <= 0:
        raise ModelError('must be longer than zero; write "never" for what does not happen', where)
