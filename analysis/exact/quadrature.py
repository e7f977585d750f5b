"""Adaptive integration of functions that are cheap only when asked for many times at once."""

from collections.abc import Callable, Iterable

import numpy as np

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined

NODES, WEIGHTS = np.polynomial.legendre.leggauss(10)
TOLERANCE = 1e-10
ROUNDS = 60
PANELS = 5_000
MOST_MARKS = 30_000


def integrate(
    function: Callable[[Array], Array], start: float, end: float, marks: Iterable[float] = (), decades: float = 10
) -> Array:
    """Integrate each row of a non-negative `function(times)`, each to its own relative accuracy.

    Panels shrink towards time 0 over `decades` powers of ten, since a process changes fastest at its start.
    `marks` are times at which the function jumps, bends or peaks.
    """
    inner = np.concatenate([end / 4.0 ** np.arange(1, 1.7 * decades), np.fromiter(marks, float)])
    edges = np.unique(np.concatenate([[start, end], inner[(inner > start) & (inner < end)]]))
    left = edges[:-1]
    right = edges[1:]
    most_panels = max(PANELS, 8 * len(left))
    if len(left) <= MOST_MARKS:
        whole = _gauss(function, left, right)
        total = np.zeros(len(whole))
        for _ in range(ROUNDS):
            middle = (left + right) / 2
            left = np.concatenate([left, middle])
            right = np.concatenate([middle, right])
            halves = _gauss(function, left, right)
            finer = halves[:, : len(middle)] + halves[:, len(middle) :]
            allowed = TOLERANCE * (total + finer.sum(axis=1)) + 1e-300
            good = (np.abs(finer - whole) <= allowed[:, None]).all(axis=0)
            total += finer[:, good].sum(axis=1)
            if good.all():
                return total
            again = np.tile(~good, 2)
            left = left[again]
            right = right[again]
            whole = halves[:, again]
            if len(left) > most_panels:
                break
    raise Declined(f"the integral over time did not converge; {SIMULATE}")


def _gauss(function: Callable[[Array], Array], left: Array, right: Array) -> Array:
    half = (right - left) / 2
    times = (left + half)[:, None] + half[:, None] * NODES
    return function(times.ravel()).reshape(-1, *times.shape) @ WEIGHTS * half


def integrate_to_infinity(survival: Callable[[Array], Array], marks: Iterable[float] = ()) -> float:
    """The mean of a time, from its chance of lasting. Infinite if that falls too slowly for the integral to end."""
    least = 0.0  # t * survival(t) never exceeds the mean
    for power in range(-9, 100, 3):
        times = 10.0 ** np.arange(power, power + 3)
        bounds = times * survival(times)
        least = max(least, bounds.max())
        if bounds[-1] <= 1e-14 * least:
            return float(integrate(survival, 0, times[-1], marks, np.log10(times[-1] / (least or 1)) + 6)[0])
    return np.inf
