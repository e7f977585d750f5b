"""The two-parameter families, each written in terms of its mean and its shape.

A life already under way when watching began has an unknown age. In a fleet that has run for a while, what is left
of it has density S(t) / mean, where S is the chance of lasting past t. `log_left` is the log of its chance of
lasting past t (Cox, Renewal Theory, on forward recurrence times).
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import special

from analysis.fitting.observed import Floats
from des_model.model.laws import Gamma, Law, Lognormal, Weibull


class Family(ABC):
    name: str
    shapes: tuple[float, float]

    @abstractmethod
    def log_density(self, t: Floats, mean: float, shape: float) -> Floats: ...

    @abstractmethod
    def log_lasting(self, t: Floats, mean: float, shape: float) -> Floats: ...

    @abstractmethod
    def log_left(self, t: Floats, mean: float, shape: float) -> Floats: ...

    @abstractmethod
    def law(self, mean: float, shape: float) -> Law: ...

    def figures(self) -> dict[str, Callable[[float, float], float]]:
        """What to report, each as a function of the mean and the shape."""
        return {"mean_h": lambda mean, _: mean, "shape": lambda _, shape: shape}


def _log(chance: Floats) -> Floats:
    return np.log(np.maximum(chance, 1e-300))


class _Weibull(Family):
    name, shapes = "weibull", (0.05, 200.0)

    def _scale(self, mean: float, shape: float) -> float:
        return mean / math.gamma(1 + 1 / shape)

    def log_density(self, t: Floats, mean: float, shape: float) -> Floats:
        log_hazard = shape * np.log(t / self._scale(mean, shape))
        return np.log(shape / t) + log_hazard - np.exp(log_hazard)

    def log_lasting(self, t: Floats, mean: float, shape: float) -> Floats:
        return -((t / self._scale(mean, shape)) ** shape)

    def log_left(self, t: Floats, mean: float, shape: float) -> Floats:
        return _log(special.gammaincc(1 / shape, -self.log_lasting(t, mean, shape)))

    def law(self, mean: float, shape: float) -> Law:
        return Weibull.with_mean(shape, mean)

    def figures(self) -> dict[str, Callable[[float, float], float]]:
        return super().figures() | {"scale_h": self._scale}


class _Lognormal(Family):
    """Its shape is sigma, the standard deviation of the logarithm."""

    name, shapes = "lognormal", (0.005, 5.0)

    def _score(self, t: Floats, mean: float, shape: float) -> Floats:
        return np.log(t / mean) / shape + shape / 2

    def _sd(self, mean: float, shape: float) -> float:
        return mean * math.sqrt(math.expm1(shape**2))

    def log_density(self, t: Floats, mean: float, shape: float) -> Floats:
        return -(self._score(t, mean, shape) ** 2) / 2 - np.log(t * shape * math.sqrt(2 * math.pi))

    def log_lasting(self, t: Floats, mean: float, shape: float) -> Floats:
        return special.log_ndtr(-self._score(t, mean, shape))

    def log_left(self, t: Floats, mean: float, shape: float) -> Floats:
        score = self._score(t, mean, shape)
        return _log(special.ndtr(shape - score) - t / mean * special.ndtr(-score))

    def law(self, mean: float, shape: float) -> Law:
        return Lognormal(mean, self._sd(mean, shape))

    def figures(self) -> dict[str, Callable[[float, float], float]]:
        return {"mean_h": lambda mean, _: mean, "sigma": lambda _, shape: shape, "sd_h": self._sd}


class _Gamma(Family):
    name, shapes = "gamma", (0.02, 40_000.0)

    def log_density(self, t: Floats, mean: float, shape: float) -> Floats:
        x = t * shape / mean
        return shape * np.log(x) - x - np.log(t) - math.lgamma(shape)

    def log_lasting(self, t: Floats, mean: float, shape: float) -> Floats:
        return _log(special.gammaincc(shape, t * shape / mean))

    def log_left(self, t: Floats, mean: float, shape: float) -> Floats:
        x = t * shape / mean
        return _log(special.gammaincc(shape + 1, x) - t / mean * special.gammaincc(shape, x))

    def law(self, mean: float, shape: float) -> Law:
        return Gamma(shape, mean)


FAMILIES: dict[str, Family] = {family.name: family for family in (_Weibull(), _Lognormal(), _Gamma())}
