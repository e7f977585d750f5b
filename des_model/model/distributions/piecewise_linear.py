"""Densities of straight pieces: uniform and triangular."""

import math
import statistics
from dataclasses import dataclass

import numpy as np

from des_model.errors import ModelError
from des_model.model.distributions.base import Array, Distribution
from des_model.model.ranges import not_negative, positive
from des_model.model.times import spell


@dataclass(frozen=True)
class Uniform(Distribution):
    """Anywhere from `low` to `high` hours, evenly."""

    low: float
    high: float

    def __post_init__(self) -> None:
        _check_span(self.low, self.high)

    @property
    def mean(self) -> float:
        """In hours."""
        return (self.low + self.high) / 2

    @property
    def variance(self) -> float:
        return (self.high - self.low) ** 2 / 12

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.low, self.high

    def scaled(self, factor: float) -> "Uniform":
        return Uniform(self.low * factor, self.high * factor)

    def tails(self, times: Array, age: float = 0.0) -> Array:
        return _polygon_tails(self.parameters, (1.0, 1.0), times)

    def landmarks(self, age: float = 0.0) -> tuple[float, ...]:
        return self.parameters

    def __str__(self) -> str:
        return f"uniform, {spell(self.low)} to {spell(self.high)}"


@dataclass(frozen=True)
class Triangular(Distribution):
    """From `low` to `high` hours, and likeliest at `mode`."""

    low: float
    mode: float
    high: float

    def __post_init__(self) -> None:
        _check_span(self.low, self.high)
        if not self.low <= self.mode <= self.high:
            raise ModelError("must lie between low and high", ("mode",))

    @property
    def mean(self) -> float:
        """In hours."""
        return (self.low + self.mode + self.high) / 3

    @property
    def variance(self) -> float:
        return statistics.pvariance(self.parameters) / 4

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.low, self.mode, self.high

    def scaled(self, factor: float) -> "Triangular":
        return Triangular(self.low * factor, self.mode * factor, self.high * factor)

    def tails(self, times: Array, age: float = 0.0) -> Array:
        return _polygon_tails(self.parameters, (0.0, 1.0, 0.0), times)

    def landmarks(self, age: float = 0.0) -> tuple[float, ...]:
        return self.parameters

    def __str__(self) -> str:
        return f"triangular, {spell(self.low)} to {spell(self.high)}, mode {spell(self.mode)}"


def draw_uniform(low: float, high: float, longer: float) -> float:
    """By inversion of `longer`, the chance of a longer time."""
    return high - longer * (high - low)


def draw_triangular(low: float, mode: float, high: float, longer: float) -> float:
    """By inversion of `longer`, the chance of a longer time."""
    if longer * (high - low) < high - mode:
        return high - math.sqrt(longer * (high - low) * (high - mode))
    return low + math.sqrt((1 - longer) * (high - low) * (mode - low))


def _polygon_tails(corners: tuple[float, ...], heights: tuple[float, ...], times: Array) -> Array:
    rows = np.zeros((3, len(times)))
    for left, right, rise, fall in zip(corners, corners[1:], heights, heights[1:], strict=False):
        if right > left:
            x = np.clip(times, left, right)
            height = (rise * (right - x) + fall * (x - left)) / (right - left)
            inside = (left <= times) & (times < right)
            rows += [(right - x) * (height + fall) / 2, (x - left) * (rise + height) / 2, height * inside]
    return rows / float(np.trapezoid(heights, corners))


def _check_span(low: float, high: float) -> None:
    not_negative(low, "low")
    positive(high, "high")
    if low >= high:
        raise ModelError("must be above low; for one value, use {law: fixed, value: ...}", ("high",))
