"""The time that one clock of a chain runs: a fixed part and a random part, one after the other."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.exact.budget import PHASES
from analysis.exact.figure import Array
from des_model.model.distributions import Distribution, Exponential, Gamma, Tabulated, Weibull

_MOST_SPREAD = 25.0


@dataclass(frozen=True)
class Duration:
    """`fixed` hours, and then a draw from `random` if there is one. What never ends is fixed and infinite."""

    fixed: float = 0.0
    random: Distribution | None = None

    @classmethod
    def of(cls, time: Distribution, plus: float = 0.0) -> "Duration":
        """A distribution, lengthened by `plus` hours."""
        if len(set(time.atoms)) == 1:
            return cls(plus + time.mean)
        return cls(plus, time)

    def then(self, other: "Duration") -> "Duration | None":
        """The sum of the two, unless both are random."""
        if self.random and other.random:
            return None
        if math.isinf(self.fixed + other.fixed):
            return Duration(math.inf)
        return Duration(self.fixed + other.fixed, self.random or other.random)

    @property
    def mean(self) -> float:
        """In hours."""
        return self.fixed + (self.random.mean if self.random else 0.0)

    @property
    def spread(self) -> float:
        """The squared coefficient of variation: 0 if it is fixed, and 1 if it is exponential."""
        return self.random.variance / self.mean**2 if self.random else 0.0

    @property
    def has_long_tail(self) -> bool:
        """Whether a few very long draws hold so much of its variance that phases fitted to it miss the rest."""
        is_unbounded = isinstance(self.random, Tabulated) and not self.random.has_variance
        return is_unbounded or not (math.isfinite(self.mean) and self.spread <= _MOST_SPREAD)

    @property
    def stages(self) -> int | None:
        """The number of like exponential stages that it is made of exactly, if it is. No time at all has none."""
        random = self.random
        if random is None:
            return {0.0: 0, math.inf: 1}.get(self.fixed)
        if self.fixed:
            return None
        if isinstance(random, Exponential) or (isinstance(random, Weibull) and random.shape == 1):
            return 1
        if isinstance(random, Gamma) and random.shape == int(random.shape) <= PHASES:
            return int(random.shape)
        return None

    def survival(self, times: Array) -> Array:
        """The chance of lasting each time."""
        if self.random is None:
            return (times <= self.fixed).astype(float)
        return np.where(times > self.fixed, self.random.tails(np.maximum(times - self.fixed, 1e-300))[0], 1.0)


def stages(time: Distribution) -> int | None:
    """As `Duration.stages`."""
    return Duration.of(time).stages


def memoryless(time: Distribution) -> bool:
    """Whether it is exponential, or never ends."""
    return stages(time) == 1
