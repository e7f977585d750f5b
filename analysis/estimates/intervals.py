"""95% intervals that stay honest when events are rare or absent.

A total of a few outages is skewed, so a t interval misses on the high side far too often. These are gamma intervals
(after Fay and Feuer, 1997): the bounds are quantiles of a gamma distribution with the estimate's mean and variance,
and the upper one allows for one more event than was seen. With many events they are t intervals; with none, a Poisson
bound.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betaincinv, gammaincinv, ndtri, stdtrit

TAIL = 0.025


@dataclass(frozen=True)
class Estimate:
    """None stands for what the run cannot tell: a mean with nothing to average, or a bound that does not exist."""

    mean: float | None
    se: float | None = None
    low: float | None = None
    high: float | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():  # NumPy's floats would leak into tables and comparisons
            object.__setattr__(self, name, None if value is None else float(value))

    @classmethod
    def solved(cls, figure: Any) -> "Estimate":
        """One of the solver's figures, with its bounds."""
        return cls(figure.value, None, figure.low, figure.high)

    @classmethod
    def exactly(cls, value: float) -> "Estimate":
        """A value that has no error."""
        return cls(value, 0.0, value, value)

    def times(self, factor: float, plus: float = 0.0) -> "Estimate":
        """The estimate of `plus + factor * x`."""
        mean, low, high = (None if x is None else plus + factor * x for x in (self.mean, self.low, self.high))
        se = None if self.se is None else abs(factor) * self.se
        return Estimate(mean, se, low, high) if factor >= 0 else Estimate(mean, se, high, low)

    def __add__(self, other: "Estimate") -> "Estimate":
        """Of two whose errors are independent, so that their reaches add in quadrature."""
        mean = (self.mean or 0.0) + (other.mean or 0.0)
        below = [(one.mean or 0.0) - one.low for one in (self, other) if one.low is not None]
        above = [one.high - (one.mean or 0.0) for one in (self, other) if one.high is not None]
        low = mean - math.hypot(*below) if len(below) == 2 else None
        high = mean + math.hypot(*above) if len(above) == 2 else None
        return Estimate(mean, math.hypot(self.se or 0.0, other.se or 0.0), low, high)

    def at_most(self, ceiling: float) -> "Estimate":
        """The estimate with its mean and limits cut off at `ceiling`."""
        mean, low, high = (None if x is None else min(x, ceiling) for x in (self.mean, self.low, self.high))
        return Estimate(mean, self.se, low, high)

    @property
    def precision(self) -> float:
        """Half the interval's width, as a share of the mean."""
        if self.low is None or self.high is None:
            return math.inf
        if self.low == self.high:
            return 0.0
        return (self.high - self.low) / 2 / abs(self.mean) if self.mean else math.inf

    def to_json(self) -> dict[str, float | None]:
        """The mean, standard error and limits, by name."""
        return dict(vars(self))


@dataclass(frozen=True)
class Estimator:
    """Makes estimates from one value for each replication.

    `certain` says that nothing in the model is random. `tail` is the chance allowed beyond each bound.
    In each method, `unseen` is the size of one event that the run might have missed.
    """

    certain: bool = False
    tail: float = TAIL

    def mean(self, values: np.ndarray, unseen: float, ceiling: float = math.inf) -> Estimate:
        """The mean of values that lie between 0 and `ceiling`."""
        if self.certain:
            return Estimate.exactly(float(values[0]))
        if len(values) < 2:
            return Estimate(float(values[0]))
        if values.mean() > ceiling / 2:  # then it is what falls short of the ceiling that is skewed
            return self._skewed_mean(np.maximum(0, ceiling - values), unseen, ceiling).times(-1, ceiling)
        return self._skewed_mean(values, unseen, ceiling)

    def _skewed_mean(self, values: np.ndarray, unseen: float, ceiling: float) -> Estimate:
        count = len(values)
        mean = float(values.mean())
        top = float(values.max())
        se = _standard_error(values)
        low, high = self._bounds(mean, se, min(_one_more(values, unseen), ceiling) / count, count)
        if np.count_nonzero(values == top) > count / 2:  # here it is falling short that is rare
            low = min(low, top - self._bounds(max(0.0, top - mean), se, min(unseen, top) / count, count)[1])
        return Estimate(mean, se, max(0.0, low), min(high, ceiling))

    def share(self, hits: int, count: int) -> Estimate:
        """A proportion, with the Clopper-Pearson interval."""
        share = hits / count
        if self.certain:
            return Estimate.exactly(share)
        low, high = self.share_bounds(np.array(hits), count)
        return Estimate(share, math.sqrt(share * (1 - share) / max(1, count - 1)), float(low), float(high))

    def share_bounds(self, hits: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Clopper-Pearson limits on the shares `hits / count`."""
        if self.certain:
            return hits / count, hits / count
        low = np.where(hits > 0, betaincinv(np.maximum(hits, 1), count - hits + 1, self.tail), 0.0)
        return low, np.where(hits < count, betaincinv(hits + 1, np.maximum(count - hits, 1), 1 - self.tail), 1.0)

    def time_between(self, time: np.ndarray, events: np.ndarray, unseen: float = 1.0) -> Estimate:
        """Pooled time per event, where the time is well known and the events may be few: the inverse of their rate."""
        total = float(time.sum())
        count = len(time)
        if not events.any():
            return Estimate(None, 0.0, total / count if self.certain else total / -math.log(self.tail) / unseen, None)
        if self.certain or total == 0:
            return Estimate.exactly(total / float(events.sum()))
        rate, se = _ratio(events, time)
        if count < 2:
            return Estimate(1 / rate)
        low, high = self._bounds(rate, se, _one_more(events, unseen) / total, count)
        return Estimate(1 / rate, se / rate**2, 1 / high, 1 / low if low > 0 else None)

    def time_each(self, time: np.ndarray, events: np.ndarray, unseen: float) -> Estimate:
        """The pooled mean length of events that may be few, or mostly of no length."""
        if not (total := float(events.sum())):
            return Estimate(None)
        mean, se = _ratio(time, events)
        if self.certain or len(time) < 2:
            return Estimate.exactly(mean) if self.certain else Estimate(mean)
        low, high = self._bounds(mean, se, max(_one_more(time[events > 0], unseen) - mean, 0.0) / total, len(time))
        if mean > 0:
            # A few lengths say little of their own spread, so it is pooled with that of two exponential ones.
            seen = int(np.count_nonzero(events))
            shape = (seen + 1) / seen / ((se / mean) ** 2 + 2 / (seen * total))
            shape /= (self._widening(seen + 8)) ** 2
            low = min(low, mean * shape / gammaincinv(shape, 1 - self.tail))
            high = max(high, mean * shape / max(gammaincinv(shape, self.tail), 1e-300))
        return Estimate(mean, se, float(low), float(high))

    def weighted_ratio(
        self, above: np.ndarray, below: np.ndarray, unseen_above: float, unseen_below: float
    ) -> Estimate:
        """A ratio of totals that count no events. Its logarithm is taken as normal, with room for one more of each."""
        if not (above.any() and below.any()):
            return Estimate(None)
        ratio, se = _ratio(above, below)
        if self.certain or len(above) < 2:
            return Estimate.exactly(ratio) if self.certain else Estimate(ratio)
        room = np.log1p([unseen_below / below.sum(), unseen_above / above.sum()])
        reach = room - float(ndtri(self.tail)) * np.hypot(se / ratio * self._widening(len(above)), room)
        return Estimate(ratio, se, ratio * math.exp(-reach[0]), ratio * math.exp(reach[1]))

    def difference(self, values: np.ndarray, unseen: float) -> Estimate:
        """The mean of paired differences. They may be rare in either direction, so both sides get the upper reach."""
        count = len(values)
        mean = float(values.mean())
        sizes = np.abs(values)
        if self.certain or count < 2:
            return Estimate.exactly(mean) if self.certain else Estimate(mean)
        se = _standard_error(values)
        size = float(sizes.mean())
        reach = self._bounds(size, se, _one_more(sizes, unseen) / count, count)[1] - size
        return Estimate(mean, se, mean - reach, mean + reach)

    def _bounds(self, mean: float, se: float, one_more: float, count: int) -> tuple[float, float]:
        spread = se * self._widening(count)
        high = _gamma_quantile(mean + one_more, math.hypot(spread, one_more), 1 - self.tail)
        return min(mean, _gamma_quantile(mean, spread, self.tail)), max(high, mean - spread * float(ndtri(self.tail)))

    def _widening(self, count: int) -> float:
        """Student's allowance for a spread that is itself estimated."""
        return float(stdtrit(count - 1, self.tail) / ndtri(self.tail))


def _standard_error(values: np.ndarray) -> float:
    return float(values.std(ddof=1)) / math.sqrt(len(values)) if values.min() < values.max() else 0.0


def _ratio(above: np.ndarray, below: np.ndarray) -> tuple[float, float]:
    """A ratio of totals, and its standard error by the delta method."""
    ratio = float(above.sum() / below.sum())
    return ratio, _standard_error(above - ratio * below) / float(below.mean())


def _one_more(values: np.ndarray, unseen: float) -> float:
    """The largest value seen stands for one more event, the more so the more replications saw none."""
    return max(unseen, float(values.max()) * (1 - np.count_nonzero(values) / len(values)))


def _gamma_quantile(mean: float, spread: float, level: float) -> float:
    if mean <= 0 or spread <= 1e-12 * mean:
        return mean
    shape = (mean / spread) ** 2
    return float(gammaincinv(shape, level)) * mean / shape
