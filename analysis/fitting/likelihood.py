"""Maximum likelihood over positive parameters, with 95% intervals."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

from analysis.fitting.observed import Floats
from des_model.model.distributions import Distribution

FEWEST_FOR_A_SHAPE = 10
TITLES = {
    "exponential": "exponential",
    "weibull": "Weibull",
    "lognormal": "lognormal",
    "gamma": "gamma",
    "power-law": "power-law",
    "musa-okumoto": "Musa-Okumoto",
}
_STEP = 1e-4


@dataclass(frozen=True)
class Interval:
    """A fitted value with its 95% limits."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Candidate:
    """One fitted distribution. `renews` is false for a process, in which a repair leaves the age as it was."""

    name: str
    law: Distribution
    parameters: dict[str, Interval]
    log_likelihood: float
    free_parameters: int = 2
    renews: bool = True

    @property
    def aic(self) -> float:
        """Akaike's information criterion. Lower is better."""
        return 2 * self.free_parameters - 2 * self.log_likelihood


@dataclass(frozen=True)
class Peak:
    """The top of a likelihood. `covariance` is that of the parameters' logarithms."""

    at: Floats
    height: float
    covariance: Floats
    events: int

    def interval(self, figure: Callable[..., float]) -> Interval:
        """The delta method on the figure's logarithm. Student's t widens it where events are few."""
        steps = np.exp(_STEP * np.eye(len(self.at)))
        slope = np.array([math.log(figure(*self.at * s) / figure(*self.at / s)) for s in steps]) / (2 * _STEP)
        error = math.sqrt(max(0.0, slope @ self.covariance @ slope))
        factor = math.exp(min(200.0, stats.t.ppf(0.975, self.events - len(self.at)) * error))
        value = float(figure(*self.at))
        return Interval(value, value / factor, value * factor)


def maximise(
    log_likelihood: Callable[..., float], start: Sequence[float], ranges: Sequence[tuple[float, float]], events: int
) -> Peak | None:
    """None where the likelihood has no peak inside the ranges, so that the data do not pin the parameters down."""

    def depth(logs: Floats) -> float:
        with np.errstate(all="ignore"):
            value = -log_likelihood(*np.exp(logs))
        return value if math.isfinite(value) else 1e300

    bounds = np.log(ranges)
    first = np.log(start)
    simplex = np.vstack([first, first + 0.3 * np.eye(len(first))])
    settings = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-9 * events, "maxfev": 3000}
    found = optimize.minimize(depth, first, method="Nelder-Mead", bounds=bounds, options=settings)
    if not found.success or found.fun >= 1e300 or np.abs(bounds - found.x[:, None]).min() < 0.01:
        return None
    curvature = _curvature(depth, found.x)
    # Below this, an interval would span dozens of powers of ten.
    if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature).min() < 1e-3:
        return None
    return Peak(np.exp(found.x), -float(found.fun), np.linalg.inv(curvature).astype(float), events)


def _curvature(function: Callable[[Floats], float], at: Floats) -> Floats:
    steps = 5 * _STEP * np.eye(len(at))
    differences = [
        [function(at + a + b) - function(at + a - b) - function(at - a + b) + function(at - a - b) for a in steps]
        for b in steps
    ]
    with np.errstate(over="ignore"):
        return np.array(differences) / (10 * _STEP) ** 2


def mean_between(events: int, exposure: float, stopped_by_time: bool = True) -> Interval:
    """The chi-square interval for an exponential mean. With no events it has only a lower end."""
    low = 2 * exposure / stats.chi2.ppf(0.975, 2 * events + 2 * stopped_by_time)
    if events == 0:
        return Interval(math.inf, float(low), math.inf)
    return Interval(exposure / events, float(low), float(2 * exposure / stats.chi2.ppf(0.025, 2 * events)))
