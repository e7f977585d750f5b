"""Times that take single values: fixed, never, or one of a list."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from des_model.errors import ModelError
from des_model.model.distributions.base import Array, Distribution
from des_model.model.ranges import not_negative
from des_model.model.times import spell
from des_model.random_streams import uniform

TIE_H = 1e-10  # under half a microsecond, within which the engines count two times as one


class Discrete(Distribution):
    """A distribution that is one of its `atoms`. By default, each is as likely as any other."""

    @property
    def mean(self) -> float:
        """In hours."""
        return math.fsum(self.atoms) / len(self.atoms)

    @property
    def variance(self) -> float:
        return statistics.pvariance(self.atoms) if len(self.atoms) > 1 else 0.0

    @property
    def parameters(self) -> tuple[float, ...]:
        return tuple(sorted(self.atoms, reverse=True))

    def tails(self, times: Array, age: float = 0.0) -> Array:
        count = len(self.atoms)
        ended = np.searchsorted(np.sort(self.atoms), times - TIE_H)
        return np.array([count - ended, ended, 0 * ended]) / count

    def landmarks(self, age: float = 0.0) -> tuple[float, ...]:
        return tuple(value for value in set(self.atoms) if value < math.inf)


@dataclass(frozen=True)
class Never(Discrete):
    """What does not happen: a unit that never fails, or is never repaired."""

    @property
    def atoms(self) -> tuple[float, ...]:
        return (math.inf,)

    def scaled(self, factor: float) -> "Never":
        return self

    def __str__(self) -> str:
        return "never"


@dataclass(frozen=True)
class Fixed(Discrete):
    """Always `value` hours."""

    value: float

    def __post_init__(self) -> None:
        not_negative(self.value, "value")

    @property
    def atoms(self) -> tuple[float, ...]:
        return (self.value,)

    def scaled(self, factor: float) -> "Fixed":
        return Fixed(self.value * factor)

    def __str__(self) -> str:
        return f"fixed, {spell(self.value)}"


@dataclass(frozen=True)
class Empirical(Discrete):
    """One of the `values`, in hours, each as likely as any other."""

    values: Sequence[float]

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", tuple(self.values))
        if not self.values:
            raise ModelError("needs at least one time, such as [3 h, 5 h]", ("values",))
        for value in self.values:
            not_negative(value, "values")

    @property
    def atoms(self) -> tuple[float, ...]:
        return tuple(self.values)

    def scaled(self, factor: float) -> "Empirical":
        return Empirical([value * factor for value in self.values])

    def __str__(self) -> str:
        return f"empirical, {len(self.values)} values, mean {spell(self.mean)}"


@dataclass(frozen=True)
class Weighted(Discrete):
    """Called `words`: one of the rising `values`, in hours, with the chances in `weights`."""

    words: str
    values: tuple[float, ...] = field(repr=False)
    weights: tuple[float, ...] = field(repr=False)

    def __hash__(self) -> int:
        return hash((self.words, self.mean))

    @property
    def atoms(self) -> tuple[float, ...]:
        return self.values

    @property
    def chances(self) -> tuple[float, ...]:
        return self.weights

    @cached_property
    def mean(self) -> float:
        """In hours."""
        return float(np.dot(self.values, self.weights))

    @cached_property
    def variance(self) -> float:
        """In hours squared."""
        return float((np.array(self.values) - self.mean) ** 2 @ self.weights)

    @cached_property
    def parameters(self) -> tuple[float, ...]:
        """The values from the longest down, and then their cumulative weights."""
        return (*self.values[::-1], *np.cumsum(self.weights[::-1]).tolist())

    def tails(self, times: Array, age: float = 0.0) -> Array:
        ended = np.searchsorted(self.values, times - TIE_H)
        lasting = np.append(np.cumsum(self.weights[::-1])[::-1], 0)
        return np.array([lasting[ended], np.append(0, np.cumsum(self.weights))[ended], 0 * ended])

    def scaled(self, factor: float) -> "Weighted":
        return replace(self, values=tuple(value * factor for value in self.values))

    def __str__(self) -> str:
        return f"{self.words}, mean {spell(self.mean)}"


NO_DELAY = Fixed(0.0)


def draw(longest_first: Sequence[float], bits: int) -> float:
    """One of the values."""
    return longest_first[int(uniform(bits) * len(longest_first))]


def draw_weighted(table: Sequence[float], bits: int) -> float:
    """By a binary search. The table has the values, the longest first, and then the chance of lasting each."""
    count = len(table) // 2
    longer = uniform(bits)
    low = -1
    high = count - 1
    while high - low > 1:
        middle = (low + high) // 2
        if table[count + middle] < longer:
            low = middle
        else:
            high = middle
    return table[high]
