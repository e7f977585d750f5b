"""The distribution of a time of any law. Both tails are computed directly, so neither loses its digits."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.exact.figure import Array
from des_model.model import laws

TIE_H = 1e-10  # under half a microsecond, within which the engines count two times as one
TAILS = np.array([1e-12, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-4, 1 - 1e-12])


@dataclass(frozen=True)
class Lifetime:
    """`at(times)` has three rows: the chance of lasting that long, of ending sooner, and the density.

    `marks` are times that tell an integrator where the action is. A law of single `values` has no density.
    """

    at: Callable[[Array], Array]
    marks: tuple[float, ...] = ()
    values: tuple[float, ...] = ()

    def delayed(self, delay: float) -> "Lifetime":
        if not delay:
            return self

        def at(times: Array) -> Array:
            rows = self.at(np.maximum(times - delay, 0))
            rows[2, times < delay] = 0
            return rows

        marks = (delay, *(mark + delay for mark in self.marks))
        return Lifetime(at, marks, tuple(value + delay for value in self.values))


def lifetime(law: laws.Law, age: float = 0.0) -> Lifetime:
    """What is left of a life at some age."""
    match law:
        case laws.Never():
            return one_of((math.inf,))
        case laws.Fixed():
            return one_of((law.value,))
        case laws.Empirical():
            return one_of(law.values)
        case laws.Exponential():
            return _from_hazard(lambda t: (t / law.mean, np.full_like(t, 1 / law.mean)))
        case laws.Weibull():
            return _weibull(law, age)
        case laws.MusaOkumoto():
            rate = law.initial_rate / (1 + law.initial_rate * law.theta * age)
            return _from_hazard(
                lambda t: (np.log1p(rate * law.theta * t) / law.theta, rate / (1 + rate * law.theta * t))
            )
        case laws.Gamma():
            return _gamma(law.shape, law.mean / law.shape)
        case laws.Lognormal():
            return _lognormal(law.mu, law.sigma)
        case laws.Uniform():
            return _polygon([law.low, law.high], [1.0, 1.0])
        case laws.Triangular():
            return _polygon([law.low, law.mode, law.high], [0.0, 1.0, 0.0])


def one_of(values: tuple[float, ...]) -> Lifetime:
    ordered = np.sort(values)

    def at(times: Array) -> Array:
        ended = np.searchsorted(ordered, times - TIE_H)
        return np.array([len(ordered) - ended, ended, 0 * ended]) / len(ordered)

    return Lifetime(at, tuple(value for value in set(values) if value < math.inf), values)


def _from_hazard(hazards: Callable[[Array], tuple[Array, Array]], marks: tuple[float, ...] = ()) -> Lifetime:
    def at(times: Array) -> Array:
        with np.errstate(all="ignore"):
            total, rate = hazards(times)
            lasting = np.exp(-total)
            return np.array([lasting, -np.expm1(-total), np.where(lasting > 0, rate * lasting, 0)])

    return Lifetime(at, marks)


def _weibull(law: laws.Weibull, age: float) -> Lifetime:
    shape, scale = law.shape, law.scale
    with np.errstate(all="ignore"):
        worn = np.float64(age / scale) ** shape
        marks = scale * (worn - np.log(TAILS)) ** (1 / shape) - age

    def hazards(times: Array) -> tuple[Array, Array]:
        older = (age + times) / scale
        total = worn * np.expm1(shape * np.log1p(times / age)) if worn else older**shape
        return np.where(times > 0, total, 0), shape / scale * older ** (shape - 1)

    return _from_hazard(hazards, _narrow(marks, shape))


def _gamma(shape: float, scale: float) -> Lifetime:
    def at(times: Array) -> Array:
        x = times / scale
        density = np.exp(special.xlogy(shape - 1, x) - x - special.gammaln(shape)) / scale
        return np.array([special.gammaincc(shape, x), special.gammainc(shape, x), density])

    return Lifetime(at, _narrow(special.gammaincinv(shape, TAILS) * scale, math.sqrt(shape)))


def _lognormal(mu: float, sigma: float) -> Lifetime:
    def at(times: Array) -> Array:
        times = np.maximum(times, 1e-300)
        z = (np.log(times) - mu) / sigma
        density = np.exp(-z * z / 2) / (times * sigma * math.sqrt(2 * math.pi))
        return np.array([special.ndtr(-z), special.ndtr(z), density])

    return Lifetime(at, _narrow(np.exp(mu + sigma * special.ndtri(TAILS)), 1 / sigma))


def _narrow(quantiles: Array, sharpness: float) -> tuple[float, ...]:
    """Only a sharp peak needs pointing out."""
    return tuple(quantiles[np.isfinite(quantiles) & (quantiles > 0)]) if sharpness > 4 else ()


def _polygon(corners: list[float], heights: list[float]) -> Lifetime:
    """A density of straight pieces."""
    area = float(np.trapezoid(heights, corners))

    def at(times: Array) -> Array:
        rows = np.zeros((3, len(times)))
        for left, right, rise, fall in zip(corners, corners[1:], heights, heights[1:], strict=False):
            if right > left:
                x = np.clip(times, left, right)
                height = (rise * (right - x) + fall * (x - left)) / (right - left)
                inside = (left <= times) & (times < right)
                rows += [(right - x) * (height + fall) / 2, (x - left) * (rise + height) / 2, height * inside]
        return rows / area

    return Lifetime(at, tuple(corners))
