"""Coxian distributions fitted to others, by separable least squares (Golub and Pereyra, 1973).

Once the phases' rates are chosen, moments and tails are linear in the chance of ending after each phase, so those
chances come from non-negative least squares. Only the rates are searched for: a geometric ladder, and a last one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import linalg, optimize

from analysis.exact.figure import Array
from analysis.exact.phase_type.ageing import cumulative_hazard
from analysis.exact.phase_type.coxian import Coxian
from analysis.exact.structure.durations import Duration
from des_model.model.distributions import Distribution

STEPS_PER_FIT = 250_000  # of the budget
_LEAST_CHANCE = 1e-11  # below this, rounding spoils a chance of having ended
_PER_DOUBLING = 4  # times on the grid
_MOMENT_WEIGHTS = np.array([300.0, 30.0, 4.0, 0.5])


@dataclass(frozen=True)
class _Target:
    """On a geometric grid of `times`: each chance of lasting or of having ended, with the weight of its error."""

    times: Array
    chances: Array
    lasting: bool
    weights: Array
    moments: Array
    moment_weights: Array


def fit_duration(duration: Duration, order: int, beyond: float = 0.0) -> Coxian:
    """Phases for a delay or some work, with its exact mean. A battery makes its tail `beyond` some hours matter."""
    if duration.stages is not None and duration.stages <= order:
        return Coxian.erlang(duration.stages, duration.mean)
    if not needs_search(duration, order):
        return Coxian.erlang(order, duration.mean)
    mean = duration.mean
    assert duration.random is not None
    shape = Duration(duration.fixed / mean, duration.random.scaled(1 / mean))
    return _fit_shape(shape, order, beyond / mean).with_mean(mean)


def needs_search(duration: Duration, order: int) -> bool:
    """Erlang stages are the best fit for whatever spreads less than they do."""
    return order > 1 and order * duration.spread > 1 and not (duration.stages and duration.stages <= order)


@lru_cache(maxsize=4096)
def _fit_shape(duration: Duration, order: int, beyond: float) -> Coxian:
    assert duration.random is not None
    # No phases end as abruptly as set values do, and trying to would spoil the rest of the fit.
    floor = 0.2 if duration.random.atoms else 1e-3
    if beyond:
        floor = float(np.clip(duration.survival(np.array([beyond]))[0] / 3, 1e-9, floor))
    times = _grid(1 / 64, max(8.0, _time_when(duration.survival, min(floor, 1e-3) / 100)))
    lasting = duration.survival(times)
    if duration.random.atoms:
        lasting = duration.survival(np.outer(times, 2 ** np.linspace(-0.125, 0.125, 21))).mean(axis=1)
    weights = 0.5 / (lasting + floor) if beyond else 1 / np.sqrt(lasting + floor)
    if beyond:
        weights *= 0.3 + 3 * np.exp(-4 * np.log(times / beyond / 1.2) ** 2)
    return _fit(_Target(times, lasting, True, weights, _moments(duration), _MOMENT_WEIGHTS), order, 1.0)


@lru_cache(maxsize=4096)
def fit_life(life: Distribution, order: int, reach: float, age: float = 0.0, soon: float = 0.0) -> Coxian:
    """Phases for what is left of a life at some `age`, which fit the next `reach` hours.

    The moments of a new life count too, if those hours cover it. So does the chance of ending about as `soon` as
    some hours, which decides whether a cold standby outlasts a repair.
    """
    duration = Duration.of(life)
    if duration.stages is not None and duration.stages <= order and not age:
        return Coxian.erlang(duration.stages, life.mean)

    def hazard(hours: Array) -> Array:
        with np.errstate(all="ignore"):
            return cumulative_hazard(life, hours, age)

    oldest = min(reach, life.mean * _time_when(lambda times: np.exp(-hazard(times * life.mean)), 1e-3))
    oldest = oldest if math.isfinite(oldest) else reach
    times = _grid(2.0 ** min(-10, math.floor(math.log2(soon / oldest / 8))) if soon else 1 / 1024, 1.0)
    ended = -np.expm1(-hazard(times * oldest))
    weights = (ended / ended[-1] + 1e-3) ** -0.6 / ended[-1] if ended[-1] > 1e-12 else np.ones(len(times))
    if soon:
        near = np.exp(-(np.log(times * oldest / soon) ** 2))
        weights = np.maximum(weights, 3 * near / np.maximum(ended, _LEAST_CHANCE))
    moments = np.ones(4)
    moment_weights = np.zeros(4)
    if ended[-1] > 0.95 and not age and math.isfinite(life.variance):
        moments[:2] = life.mean / oldest, (life.variance + life.mean**2) / oldest**2
        moment_weights[:2] = 100.0, 5.0
    typical = min(1e6, life.mean / oldest)
    fitted = _fit(_Target(times, ended, False, weights, moments, moment_weights), order, typical)
    if soon and 1 - linalg.expm(fitted.generator())[0].sum() < ended[-1] / 2:
        return fit_life(life, order, reach, age)  # too few phases match so small an early chance only by never ending
    return fitted.with_mean(fitted.stays.sum() * oldest)


def _fit(target: _Target, order: int, mean: float) -> Coxian:
    def rates(logs: Array) -> Array:
        first, second_last, last = np.exp(np.clip(logs, -8 - math.log(mean), 6)) * order
        return np.sort(np.append(np.geomspace(first, second_last, order - 1), last))[::-1]

    def misfit(logs: Array) -> float:
        return _best_shares(target, rates(logs))[1]

    level = -math.log(mean)
    tries = [(fast, middle, slow) for fast in (0.2, 1.2, 2.5) for middle in (-2, -0.7, 0.2) for slow in (-3, -1.3, 0.1)]
    guesses = [np.array(logs) + level for logs in tries]
    guesses += [np.array([fast, middle, level - math.log(order)]) for fast in (0, 2) for middle in (-1.5, 0)]
    first = min(guesses, key=misfit)
    settings = {"initial_simplex": np.vstack([first, first + 0.4 * np.eye(3)]), "maxfev": 110, "xatol": 2e-3}
    best = rates(optimize.minimize(misfit, first, method="Nelder-Mead", options=settings).x)
    return Coxian.mixing(best, _best_shares(target, best)[0])


def _best_shares(target: _Target, rates: Array) -> tuple[Array, float]:
    """The chance of ending after each phase, and the misfit that is left."""
    where = _phase_chances(rates, target.times)
    chances = np.cumsum(where, axis=1)[:, :-1] if target.lasting else np.cumsum(where[:, ::-1], axis=1)[:, -2::-1]
    scale = target.moment_weights / target.moments
    whole = 1e3 * max(1.0, float((target.weights * (target.chances > 1e-3)).max()) / 100)
    matrix = np.vstack(
        [chances * target.weights[:, None], _partial_moments(rates) * scale[:, None], np.full(len(rates), whole)]
    )
    wanted = np.concatenate([target.chances * target.weights, target.moment_weights, [whole]])
    norms = np.linalg.norm(matrix, axis=0)
    try:
        shares, misfit = optimize.nnls(matrix / norms, wanted, maxiter=50 * len(rates))
    except RuntimeError:
        return np.eye(len(rates))[-1], math.inf
    return shares / norms, misfit


def _phase_chances(rates: Array, times: Array) -> Array:
    """By time, the chance of being in each phase or past the last, if none ends early. Squaring doubles the time."""
    generator = np.diag(rates, 1) - np.diag(np.append(rates, 0))
    matrices = linalg.expm(generator * times[:_PER_DOUBLING, None, None])
    rows = []
    for _ in range(len(times) // _PER_DOUBLING):
        rows.append(matrices[:, 0])
        matrices = matrices @ matrices
    return np.concatenate(rows)


def _partial_moments(rates: Array) -> Array:
    """The first four moments of the time until the end of each phase, from its cumulants."""
    k1, k2, k3, k4 = (math.factorial(n - 1) * np.cumsum(rates**-n) for n in (1, 2, 3, 4))
    fourth = k4 + 4 * k3 * k1 + 3 * k2**2 + 6 * k2 * k1**2 + k1**4
    return np.array([k1, k2 + k1**2, k3 + 3 * k2 * k1 + k1**3, fourth])


def _moments(duration: Duration) -> Array:
    """The first four, of a duration whose mean is 1."""
    powers = np.arange(1, 5)[:, None]
    assert duration.random is not None
    if duration.random.atoms:
        return np.average((duration.fixed + np.array(duration.random.atoms)) ** powers, 1, duration.random.chances)
    times = np.geomspace(1e-5, 1e7, 12_000)
    moments = np.array(np.trapezoid(powers * times**powers * duration.survival(times), np.log(times)))
    moments[:2] = 1, 1 + duration.spread
    return moments


def _grid(first: float, last: float) -> Array:
    doublings = math.ceil(math.log2(last / first))
    return first * 2.0 ** (np.arange(1, _PER_DOUBLING * doublings + 1) / _PER_DOUBLING)


def _time_when(survival: Callable[[Array], Array], chance: float) -> float:
    """About when the chance of lasting falls to this, for a time whose mean is 1."""
    times = np.geomspace(1, 1e5, 100)
    with np.errstate(all="ignore"):
        return float(times[min(int((survival(times) > chance).sum()), len(times) - 1)])
