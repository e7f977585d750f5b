"""Any continuous distribution, as a table of its quantiles that compiled code can read and a file can hold."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from des_model.model.distributions.base import LANDMARK_TAILS, Array, Distribution
from des_model.model.times import spell
from des_model.random_streams import standard_normal, uniform

NO_VARIANCE = " with no finite variance"  # ends its `words`; its `sd` is then that of the table


@dataclass(frozen=True)
class Tabulated(Distribution):
    """Called `words`. At each of the rising normal `scores`, the logarithm of its quantile is in `logs`.

    The engines draw from the table. The solver reads `exact_tails`, which a saved file does not keep.
    `cut` is the chance of a time below zero, which was left out.
    """

    words: str
    mean: float
    sd: float
    scores: tuple[float, ...] = field(repr=False)
    logs: tuple[float, ...] = field(repr=False)
    cut: float = 0.0
    exact_tails: Callable[[Array], Array] | None = field(default=None, repr=False, compare=False)

    def __hash__(self) -> int:
        return hash((self.words, self.mean, self.sd))

    @property
    def variance(self) -> float:
        return self.sd**2

    @property
    def has_variance(self) -> bool:
        """Whether the distribution itself has a finite one."""
        return not self.words.endswith(NO_VARIANCE)

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.scores + self.logs

    def scaled(self, factor: float) -> "Tabulated":
        logs = tuple(log + math.log(factor) for log in self.logs)
        tails = _Stretched(self.tails, factor)
        return replace(self, mean=self.mean * factor, sd=self.sd * factor, logs=logs, exact_tails=tails)

    def tails(self, times: Array, age: float = 0.0) -> Array:
        from scipy import special

        if self.exact_tails:
            return self.exact_tails(times)
        times = np.maximum(times, 1e-300)
        scores = np.interp(np.log(times), self.logs, self.scores, -np.inf, np.inf)
        slopes = np.diff(self.scores) / np.maximum(np.diff(self.logs), 1e-300)
        slope = slopes[np.searchsorted(self.logs[1:-1], np.log(times), side="right")]
        density = np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi) * slope / times
        return np.array([special.ndtr(-scores), special.ndtr(scores), density])

    def landmarks(self, age: float = 0.0) -> tuple[float, ...]:
        from scipy import special

        return tuple(np.unique(np.exp(np.interp(special.ndtri(LANDMARK_TAILS), self.scores, self.logs))).tolist())

    def __str__(self) -> str:
        spread = f", sd {spell(self.sd)}" if self.has_variance else ""
        return f"{self.words}, mean {spell(self.mean)}{spread}"


@dataclass(frozen=True)
class _Stretched:
    tails: Callable[[Array], Array]
    factor: float

    def __call__(self, times: Array) -> Array:
        lasting, ended, density = self.tails(times / self.factor)
        return np.array([lasting, ended, density / self.factor])


def draw(table: Sequence[float], bits: int) -> float:
    """By inversion: a binary search of the scores, and a straight line between two logarithms."""
    count = len(table) // 2
    score = min(max(standard_normal(uniform(bits)), table[0]), table[count - 1])
    low = 0
    high = count - 1
    while high - low > 1:
        middle = (low + high) // 2
        if table[middle] <= score:
            low = middle
        else:
            high = middle
    share = (score - table[low]) / (table[high] - table[low])
    return math.exp(table[count + low] + share * (table[count + high] - table[count + low]))
