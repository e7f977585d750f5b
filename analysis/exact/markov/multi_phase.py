"""A multi-phase chain: constant rates between dates, and a jump on each date. It is followed exactly."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from scipy import sparse

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, TooLarge
from analysis.exact.markov.stationary import long_run, rate_matrix
from analysis.exact.markov.transient import Propagator, Transient

_SETTLED = 1e-13
_MOST_PERIODS = 300
_STEPS_A_DATE = 150


class MultiPhase:
    """The course from the distribution `start` at the first of the `edges`. Each further edge has one of the `jumps`.

    A calendar repeats, so once a stretch opens as its like did before, the earlier one stands for it.
    """

    def __init__(self, propagator: Propagator, start: Array, edges: Array, jumps: Sequence[sparse.csr_array]) -> None:
        self.propagator = propagator
        self.edges = edges
        self._matrix = cache(propagator.matrix)
        self.openings = [start]
        stands_for = [0]
        earlier: dict[object, tuple[Array, int]] = {}
        lengths = np.diff(edges)
        self.dense = propagator.squares(float(lengths.sum()))
        repeats = np.unique(lengths.round(7), return_inverse=True, return_index=True)
        for jump, length in zip(jumps, lengths[repeats[1]][repeats[2]].tolist(), strict=True):
            propagator.budget.spend(_STEPS_A_DATE + len(start) / 20)
            before = self.openings[stands_for[-1]]
            like, number = earlier.get((id(jump), length), (None, 0))
            if like is None or not (like is before or _settled(like, before)):
                propagator.budget.check()
                number = len(self.openings)
                self.openings.append(jump.T @ self.advanced(before, length))
                earlier[id(jump), length] = before, number
            stands_for.append(number)
        self.stands_for = np.array(stands_for)

    def advanced(self, shares: Array, hours: float) -> Array:
        """A distribution some hours later, with no date between."""
        return shares @ self._matrix(hours) if self.dense else Transient(self.propagator, shares).distribution(hours)

    def expected(self, rewards: "Array | sparse.csr_array") -> Callable[[Array], Array]:
        """A function from times to the expected value of each row of `rewards`. On a date, the jump has been made."""
        openings = np.array(self.openings)
        stretch_at = cache(lambda number: Transient(self.propagator, self.openings[number]).expected(rewards))

        def at(times: Array) -> Array:
            stretch = np.maximum(np.searchsorted(self.edges, times, side="right") - 1, 0)
            offsets = np.maximum(times - self.edges[stretch], 0)
            numbers = self.stands_for[stretch]
            _, first, places = np.unique(numbers + 1j * offsets.round(10), return_index=True, return_inverse=True)
            if self.dense:
                return (rewards @ self.propagator.by_squaring(openings[numbers[first]], offsets[first]).T)[:, places]
            values = np.zeros((rewards.shape[0], len(first)))
            for these in np.split(np.arange(len(first)), np.flatnonzero(np.diff(numbers[first])) + 1):
                self.propagator.budget.check()
                values[:, these] = stretch_at(numbers[first[these[0]]])(offsets[first[these]])
            return values[:, places]

        return at


def periodic_limit(propagator: Propagator, start: Array, edges: Array, jumps: Sequence[sparse.csr_array]) -> Array:
    """The distribution that comes back after each period, in the long run from `start`.

    The period runs from the first of the `edges` to the last, and those between have the `jumps`. A small chain gives
    the stationary distribution of the whole period's matrix. A large one is followed until it repeats.
    """
    lengths = np.diff(edges)
    if propagator.squares(float(lengths.sum())):
        size = propagator.size
        propagator.budget.spend_on_arrays(len(lengths) * (size**3 / 30 + 10_000), "going through its calendar")
        matrix = cache(propagator.matrix)
        period = matrix(lengths[0])
        for jump, length in zip(jumps, lengths[1:].round(8).tolist(), strict=True):
            period = (jump.T @ period.T).T @ matrix(length)
        sources, targets = np.nonzero(period)
        return long_run(rate_matrix(sources, targets, period[sources, targets], size), start)
    for _ in range(_MOST_PERIODS):
        course = MultiPhase(propagator, start, edges[:-1], jumps)
        before = start
        start = course.advanced(course.openings[course.stands_for[-1]], lengths[-1])
        if _settled(before, start):
            return start
    raise TooLarge(f"its course through the calendar does not settle within the limit on work; {SIMULATE}")


def _settled(before: Array, after: Array) -> bool:
    return bool((np.abs(after - before) <= _SETTLED * after + 1e-200).all())
