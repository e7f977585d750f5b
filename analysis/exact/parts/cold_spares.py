"""Cold spares that are never repaired: the group's life is the sum of its members' lives."""

import math
from collections import Counter
from functools import reduce

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import expit

from analysis.exact.budget import SIMULATE, Budget
from analysis.exact.figure import Array, Declined, TooLarge
from analysis.exact.parts.lifetimes import Lifetime, lifetime
from des_model.model.distributions import Empirical, Exponential, Gamma, Never
from des_model.model.units import Unit

MOST_VALUES = 10_000
MOST_CORNERS = 40
MOST_PIECES = 2_000
ACCURACY = 1e-10
FLOOR = 1e-22  # chances below this are kept to absolute accuracy only
DEGREE = 20


def total_life(members: tuple[Unit, ...], budget: Budget) -> Lifetime:
    """Gamma lives of one scale add in closed form, and single values add by listing. The rest are convolved."""
    shapes: dict[float, float] = {}
    lives = []
    for member in members:
        law = member.failure
        if isinstance(law, Exponential | Gamma):
            shape = law.shape if isinstance(law, Gamma) else 1.0
            shapes[law.mean / shape] = shapes.get(law.mean / shape, 0.0) + shape
        else:
            lives.append(lifetime(law, member.age))
    lives += [lifetime(Gamma(shape, shape * scale)) for scale, shape in shapes.items()]
    values = np.zeros(1)
    for life in lives:
        if life.chances:
            raise Declined(f"its cold spares have lives from a discrete distribution; {SIMULATE}")
        if len(values) * len(life.values) > MOST_VALUES:
            raise TooLarge(f"the lives of its cold spares add up in over {MOST_VALUES:,} ways; {SIMULATE}")
        values = np.add.outer(values, life.values).ravel() if life.values else values
    smooth = [life for life in lives if not life.values]
    if not smooth or math.isinf(values[0]):
        return lifetime(Never() if math.isinf(values[0]) else Empirical(values.tolist()))
    total = reduce(lambda first, second: _tabulated(_convolved(first, second, budget)), smooth)
    delayed = [(count / len(values), total.delayed(value)) for value, count in Counter(values.tolist()).items()]
    marks = tuple(mark for _, life in delayed for mark in life.marks)
    return Lifetime(lambda times: np.sum([share * life.at(times) for share, life in delayed], axis=0), marks)


def _convolved(first: Lifetime, second: Lifetime, budget: Budget) -> Lifetime:
    """By the tanh-sinh rule, which copes with the endless density that a falling hazard has at age 0."""
    marks = tuple(sorted({a + b for a in (0, *first.marks) for b in (0, *second.marks)} - {0}))
    marks = marks[:: len(marks) // MOST_CORNERS + 1]

    def summed(times: Array, grid: Array) -> Array:
        budget.check()
        total = np.zeros((3, len(times)))
        share = expit(np.pi * np.sinh(grid))
        weight = np.pi * np.cosh(grid) * share * expit(-np.pi * np.sinh(grid))
        # Each half of the range is measured from its own end, so that ages near 0 keep their digits.
        for near, far in ((first, second), (second, first)):
            cuts = [0 * times, times / 2, *(mark + 0 * times for mark in near.marks), *(times - m for m in far.marks)]
            edges = np.sort(np.clip(cuts, 0, times / 2), axis=0)
            piece, time = np.nonzero(np.diff(edges, axis=0) > 0)
            length = (edges[piece + 1, time] - edges[piece, time])[:, None]
            budget.spend_on_arrays(200 * len(time) * len(grid), "adding the lives of its cold spares")
            ages = np.maximum(edges[piece, time][:, None] + length * share, 1e-300)
            one = near.at(ages.ravel())
            other = far.at((times[time, None] - ages).ravel())
            terms = one[2] * other if near is first else other[2] * one
            np.add.at(total.T, time, ((terms.reshape(3, *ages.shape) * length) @ weight).T)
        return total

    def at(times: Array) -> Array:
        step = 1 / 4
        unsure = np.arange(len(times))
        sure = first.at(times)[0]
        rows = step * summed(times, np.arange(-5.5, 3.5, step))
        while len(unsure):
            if step < 1 / 500:
                raise _unconverged()
            finer = rows[:, unsure] / 2 + step / 2 * summed(times[unsure], np.arange(-5.5 + step / 2, 3.5, step))
            # Rounding keeps the last digits moving near the end of a bounded distribution.
            floor = FLOOR if step > 1 / 50 else 1e-15
            scale = np.array([np.ones(len(unsure)), np.ones(len(unsure)), times[unsure]])
            moved = (np.abs(finer - rows[:, unsure]) * scale > ACCURACY * finer * scale + floor).any(axis=0)
            rows[:, unsure] = finer
            step = step / 2
            unsure = unsure[moved]
        rows[0] += sure
        return rows

    return Lifetime(at, marks)


def _tabulated(life: Lifetime) -> Lifetime:
    """Chebyshev pieces in the logarithm of time. Without them, each further spare would multiply the work."""
    first, last = _log_range(life)
    nodes = chebyshev.chebpts1(DEGREE)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, DEGREE - 1)).T
    edges = np.unique(np.clip([*np.arange(first, last + 2, 2.0), *np.log(life.marks)], first, last))
    left = edges[:-1]
    right = edges[1:]
    kept = []
    while len(left):
        if len(left) > MOST_PIECES:
            raise _unconverged()
        times = np.exp((left + right)[:, None] / 2 + (right - left)[:, None] / 2 * nodes)
        values = life.at(times.ravel()).reshape(3, *times.shape)
        values[2] *= times
        series = values @ to_series
        good = (np.abs(series[..., -2:]).max(axis=2) <= 10 * ACCURACY * values.min(axis=2) + 100 * FLOOR).all(axis=0)
        good |= right - left < 1e-6
        kept.append((left[good], right[good], series[:, good]))
        middle = (left + right)[~good] / 2
        left = np.append(left[~good], middle)
        right = np.append(middle, right[~good])
    order = np.argsort(np.concatenate([piece[0] for piece in kept]))
    left, right = (np.concatenate([piece[side] for piece in kept])[order] for side in (0, 1))
    terms = np.concatenate([piece[2] for piece in kept], axis=1)[:, order].transpose(2, 0, 1)

    def at(times: Array) -> Array:
        logs = np.log(np.maximum(times, 1e-300))
        rows = np.array([logs < first, logs > last, 0 * logs])
        inside = np.flatnonzero((first <= logs) & (logs <= last))
        for batch in np.array_split(inside, len(inside) // 20_000 + 1):
            piece = np.searchsorted(left, logs[batch], side="right") - 1
            place = (2 * logs[batch] - left[piece] - right[piece]) / (right - left)[piece]
            rows[:, batch] = np.maximum(chebyshev.chebval(place, terms[:, :, piece], tensor=False), 0)
            rows[2, batch] /= times[batch]
        return rows

    return Lifetime(at, life.marks)


def _log_range(life: Lifetime) -> tuple[float, float]:
    """Logarithms of a time by which the life has hardly ever ended, and of one by which it nearly always has."""
    ends = []
    for row, direction in ((1, -1), (0, 1)):
        logs = (direction * 2.0 * step for step in range(1, 100))
        ends.append(next((log for log in logs if life.at(np.exp([log]))[row, 0] < FLOOR), None))
    if ends[0] is None or ends[1] is None:
        raise _unconverged()
    return ends[0], ends[1]


def _unconverged() -> Declined:
    return Declined(f"the sum of its cold spares' lives did not converge; {SIMULATE}")
