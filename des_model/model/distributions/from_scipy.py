"""A frozen `scipy.stats` distribution, in hours, as one of ours."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from des_model.errors import ModelError
from des_model.model.distributions.base import Array, Distribution
from des_model.model.distributions.discrete import Weighted
from des_model.model.distributions.exponential import Exponential
from des_model.model.distributions.gamma import Gamma
from des_model.model.distributions.lognormal import Lognormal
from des_model.model.distributions.tabulated import NO_VARIANCE, Tabulated
from des_model.model.distributions.weibull import Weibull

_MOST_BELOW_ZERO = 0.05
_FARTHEST_SCORE = 8.0
_FIRST_NODES = 129
_MOST_NODES = 20_000
_TOLERANCE = 1e-5  # of a quantile
_HALVINGS = 24
_MOST_VALUES = 50_000  # of a discrete distribution
_LEAST_CHANCE = 1e-18

# These are solved exactly and may have an age, so they are kept as themselves. Each takes the shapes and the mean.
_OUR_OWN: dict[str, Callable[..., Distribution]] = {
    "expon": Exponential,
    "weibull_min": Weibull.with_mean,
    "gamma": Gamma,
    "erlang": Gamma,
    "lognorm": lambda sigma, mean: Lognormal.with_sigma(mean, sigma),
}


def set_distribution(owner: object, name: str, *where: str) -> None:
    """Check a field of a frozen dataclass, and take it from SciPy if it is from there."""
    if not isinstance(time := getattr(owner, name), Distribution):
        try:
            object.__setattr__(owner, name, as_distribution(time))
        except ModelError as error:
            raise ModelError(error.problem, (*where, name)) from None


def is_distribution(time: object) -> bool:
    """Whether it is one of ours, or one of SciPy's."""
    return isinstance(time, Distribution) or (hasattr(time, "cdf") and hasattr(time, "support"))


def as_distribution(time: Any) -> Distribution:
    """Refuses a bare number, or anything else that is not a distribution."""
    if not is_distribution(time):
        raise ModelError(f"must be a distribution such as Exponential(12.0), or one from scipy.stats, not {time!r}")
    if isinstance(time, Distribution):
        return time
    if hasattr(time, "freeze") and (time.numargs or time.name in dir(_stats())):
        raise ModelError(f"scipy.stats.{time.name} needs its parameters; call it, as in stats.gamma(2, scale=6)")
    return _converted(time)


def _stats() -> Any:
    from scipy import stats  # slow to import

    return stats


@lru_cache(maxsize=64)
def _converted(frozen: Any) -> Distribution:
    with np.errstate(all="ignore"):
        mean = frozen.mean()
    if np.ndim(mean) or not 0 < mean < math.inf:
        raise ModelError(f"its mean must be a finite number above zero, not {mean}; check its parameters")
    family = getattr(frozen, "dist", frozen)
    name = getattr(family, "name", None) or type(frozen).__name__
    is_scipys_own = type(family) is type(getattr(_stats(), name, None))
    if is_scipys_own and name in _OUR_OWN and frozen.support()[0] == 0:
        shapes = [frozen.kwds[family.shapes]] if family.shapes in frozen.kwds else frozen.args  # each has one at most
        return _OUR_OWN[name](*map(float, shapes[: family.numargs]), float(mean))
    if hasattr(frozen, "pmf") and not isinstance(family, _stats().rv_continuous) and frozen.pmf(frozen.median()) > 0:
        return _discrete(frozen, f"SciPy's {name}")
    return tabulated(frozen, f"SciPy's {name}")


def tabulated(frozen: Any, words: str) -> Tabulated:
    """Cut off at zero. The table is refined until a straight line gives each quantile to five digits."""
    curve = _Curve(frozen)
    if curve.cut > _MOST_BELOW_ZERO:
        raise ModelError(f"gives a time below zero with a chance of {curve.cut:.0%}; choose one such as the lognormal")
    with np.errstate(all="ignore"):
        scores, logs = _refined(curve.log_quantiles)
        variance = float(frozen.var() if hasattr(frozen, "var") else frozen.variance())
        mean = float(frozen.mean())
        words += "" if math.isfinite(variance) else NO_VARIANCE
        if curve.cut or not math.isfinite(variance):  # by the trapezoid rule in the score, which is very accurate
            grid = np.linspace(scores[0], scores[-1], 2049)
            times = np.exp(curve.log_quantiles(grid))
            weights = np.exp(-(grid**2) / 2) / np.exp(-(grid**2) / 2).sum()
            mean = float(weights @ times) if curve.cut else mean
            variance = float(weights @ (times - mean) ** 2)
    return Tabulated(words, mean, math.sqrt(variance), tuple(scores.tolist()), tuple(logs.tolist()), curve.cut, curve)


class _Curve:
    """A distribution given that it is above zero. SciPy has two sets of names for its methods."""

    def __init__(self, frozen: Any) -> None:
        names = ("sf", "ppf", "isf") if hasattr(frozen, "ppf") else ("ccdf", "icdf", "iccdf")
        self.survival, self.quantile, self.upper_quantile = (getattr(frozen, name) for name in names)
        self.frozen = frozen
        self.cut = float(frozen.cdf(0.0))

    def __call__(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            rows = [self.survival(times), self.frozen.cdf(times) - self.cut, self.frozen.pdf(times)]
        return np.nan_to_num(np.array(rows, float), posinf=0.0).clip(0) / (1 - self.cut)

    def log_quantiles(self, scores: Array) -> Array:
        from scipy import special

        tails = special.ndtr(-np.abs(scores)) * (1 - self.cut)
        times = np.empty(len(scores))
        times[scores < 0] = self.quantile(self.cut + tails[scores < 0])
        times[scores >= 0] = self.upper_quantile(tails[scores >= 0])
        return np.log(np.maximum(times, 1e-12))


def _refined(log_quantiles: Callable[[Array], Array]) -> tuple[Array, Array]:
    scores = np.linspace(-_FARTHEST_SCORE, _FARTHEST_SCORE, _FIRST_NODES)
    logs = log_quantiles(scores)
    known = np.isfinite(logs)
    if not known[np.abs(scores) <= 5].all():
        raise ModelError("SciPy gives no quantiles for it; check its parameters")
    scores = scores[known]
    logs = logs[known]
    rough = np.ones(len(scores) - 1, bool)
    for _ in range(_HALVINGS):
        middles = ((scores[:-1] + scores[1:]) / 2)[rough]
        found = log_quantiles(middles)
        allowed = _TOLERANCE * np.exp(np.maximum(0, middles**2 - 25) / 2)  # rounding spoils the farthest tails
        off = np.isfinite(found) & (np.abs(found - np.interp(middles, scores, logs)) > allowed)
        if not off.any() or len(scores) > _MOST_NODES:
            break
        order = np.argsort(np.append(scores, middles[off]))
        is_new = order >= len(scores)
        scores = np.append(scores, middles[off])[order]
        logs = np.append(logs, found[off])[order]
        rough = is_new[:-1] | is_new[1:]
    return scores, np.maximum.accumulate(logs)


def _discrete(frozen: Any, words: str) -> Weighted:
    """Every value that has any chance to speak of."""
    family = getattr(frozen, "dist", frozen)
    if hasattr(family, "xk"):  # made from a list of values
        values = family.xk + (frozen.support()[0] - family.xk[0])
        chances = family.pk
    else:
        quantile = frozen.ppf if hasattr(frozen, "ppf") else frozen.icdf
        values = quantile(_LEAST_CHANCE) + np.arange(_MOST_VALUES)
        chances = frozen.pmf(values)
        if chances[-1] > _LEAST_CHANCE or chances.sum() < 1 - 1e-9:
            raise ModelError(f"takes over {_MOST_VALUES:,} different values; use a continuous distribution like it")
    kept = chances > _LEAST_CHANCE
    if values[kept][0] < 0:
        raise ModelError("can be below zero; choose a distribution that cannot")
    return Weighted(words, tuple(map(float, values[kept])), tuple((chances[kept] / chances[kept].sum()).tolist()))
