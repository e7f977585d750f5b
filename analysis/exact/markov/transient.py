"""A chain's course in time, by uniformisation, which adds only non-negative terms and so keeps small chances exact."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import gammainc, gammaln, xlogy

from analysis.exact.budget import SIMULATE, Budget
from analysis.exact.figure import Array, TooLarge

SQUARING_STATES = 250
SQUARING_AT_NEED = 1_200
SERIES_TERMS = 24
STEP_OVERHEAD = 5_000
SETTLED = 2e-14


class Propagator:
    """Carries distributions through time under constant rates. Whatever leaves by the rates `leak` is gone."""

    def __init__(self, rates: sparse.csr_array, budget: Budget, leak: Array | None = None) -> None:
        self.budget = budget
        self.size = rates.shape[0]
        self.leak = np.zeros(self.size) if leak is None else leak
        out = rates.sum(axis=1) + self.leak
        self.pace = 1.05 * float(out.max()) or 1.0
        self.step = (rates / self.pace + sparse.diags_array(1 - out / self.pace)).tocsr()
        self._doublings: list[Array] = []

    @cached_property
    def forward(self) -> sparse.csr_array:
        """One jump of the uniformised chain, to multiply a column by."""
        return self.step.T.tocsr()

    def squares(self, time: float) -> bool:
        """Whether dense squaring is the better way to go this far."""
        return self.size <= SQUARING_STATES or (self.size <= SQUARING_AT_NEED and self.pace * time > 100_000)

    def matrix(self, time: float) -> Array:
        """The matrix exponential."""
        return self.by_squaring(np.eye(self.size), np.full(self.size, time))

    def by_squaring(self, rows: Array, times: Array) -> Array:
        """Each row after its time, composed from steps of 1, 2, 4 and more jumps: stiffness costs only its log."""
        size = self.size
        jumps = self.pace * times
        products = SERIES_TERMS + math.log2(2 + jumps.max())
        self.budget.spend_on_arrays(len(times) * size * products * (2 + size / 40) + 100_000, "a step in time")
        if not self._doublings:
            # The leak is a state of its own here, so that rows sum to one and rounding can be corrected.
            self._closed = np.block([[self.step.toarray(), self.leak[:, None] / self.pace], [np.zeros(size), 1.0]])
            self._doublings.append(self._series(np.eye(size + 1), np.ones(size + 1)))
        whole = np.floor(jumps)
        shares = self._series(np.pad(rows, ((0, 0), (0, 1))), jumps - whole)
        level = 0
        while whole.any():
            if level == len(self._doublings):
                last = self._doublings[-1]
                self.budget.spend(size**3 / 4_000)
                doubled = last @ last
                doubled[doubled < 1e-290] = 0
                doubled /= doubled.sum(axis=1, keepdims=True)
                self._doublings.append(last if np.allclose(doubled, last, rtol=1e-15, atol=0) else doubled)
            odd = whole % 2 == 1
            shares[odd] = shares[odd] @ self._doublings[level]
            whole = np.floor(whole / 2)
            level += 1
        return shares[:, :size]

    def _series(self, rows: Array, means: Array) -> Array:
        total = np.zeros((len(means), rows.shape[1]))
        weights = np.exp(-means)
        for count in range(1, SERIES_TERMS + 1):
            total += weights[:, None] * rows
            weights = weights * means / count
            rows = rows @ self._closed
        return total


class Transient:
    """A chain's course from the distribution `start`."""

    def __init__(self, propagator: Propagator, start: Array) -> None:
        self.propagator = propagator
        self.start = start
        self.pace = propagator.pace

    def expected(self, rewards: "Array | sparse.csr_array") -> Callable[[Array], Array]:
        """A function from times to the expected value of each row of `rewards`."""
        steps = self._steps()
        seen: list[Array] = []
        decay: float | None = None

        def at(times: Array) -> Array:
            nonlocal decay
            if self.propagator.squares(times.max()):
                return rewards @ self.propagator.by_squaring(self.start[None, :], times).T
            wanted = _last_term(self.pace * times.max())
            while decay is None and len(seen) <= wanted:
                shares, decay = next(steps, (None, None))
                if shares is None or len(seen) * rewards.shape[0] > 20_000_000:
                    raise self._too_stiff()
                seen.append(rewards @ shares)
            history = np.array(seen)
            self.propagator.budget.spend(len(times) * (150 + min(len(seen), 50 * math.sqrt(wanted)) / 8))
            return np.array([self._mix(history, decay, self.pace * time) for time in times]).T

        return at

    def distribution(self, time: float) -> Array:
        """At one time."""
        if self.propagator.squares(time):
            return self.propagator.by_squaring(self.start[None, :], np.array([time]))[0]
        mean = self.pace * time
        total = np.zeros(len(self.start))
        for count, (shares, decay) in enumerate(self._steps()):
            total += _poisson(count, mean) * shares
            if decay is not None:
                return total + _tail(count, decay, mean) * shares
            if count >= _last_term(mean):
                return total
        raise self._too_stiff()

    def _too_stiff(self) -> TooLarge:
        size = len(self.start)
        return TooLarge(f"following its {size:,} states through time is past the limit on work; {SIMULATE}")

    def _steps(self) -> Iterator[tuple[Array, float | None]]:
        """The distribution after each jump; and, once its shape has stopped changing, the share lost per jump."""
        forward = self.propagator.forward
        budget = self.propagator.budget
        shares = self.start
        cost = forward.nnz + len(shares) + STEP_OVERHEAD
        for count in range(int(budget.array_work) // cost):
            budget.spend_on_arrays(cost / 3, "a step in time")
            following = forward @ shares
            if count % 16 == 15:
                mass = shares.sum()
                decay = float(self.propagator.leak @ shares / mass / self.pace) if mass > 1e-250 else 0.5
                if (np.abs(following - (1 - decay) * shares) <= SETTLED * shares + 1e-250).all():
                    yield shares, decay
                    return
            yield shares, None
            shares = following

    def _mix(self, history: Array, decay: float | None, mean: float) -> Array:
        last = len(history) - 1
        first = int(min(max(0, mean - 40 * math.sqrt(mean)), last + 1))
        counts = np.arange(first, min(last, _last_term(mean)) + 1)
        mixed = _poisson(counts, mean) @ history[counts]
        return mixed if decay is None else mixed + _tail(last, decay, mean) * history[last]


def _last_term(mean: float) -> int:
    return int(mean + 10 * math.sqrt(mean) + 40)


def _poisson(count: "int | Array", mean: "float | Array") -> Array:
    return np.exp(xlogy(count, mean) - mean - gammaln(count + 1))


def _tail(last: int, decay: float, mean: float) -> float:
    """The sum over k > last of Poisson(k; mean) * (1 - decay)^(k - last)."""
    beyond = gammainc(last + 1, mean * (1 - decay))
    return math.exp(math.log(beyond) - mean * decay - last * math.log1p(-decay)) if beyond else 0.0
