"""A chain's course in time, by uniformisation, which adds only non-negative terms and so keeps small chances exact."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse
from scipy.special import gammainc, gammaln, xlogy

from analysis.exact.budget import ARRAY_WORK, SIMULATE, Budget
from analysis.exact.figure import Array, TooLarge

SQUARING_STATES = 250
SQUARING_AT_NEED = 1_200
SERIES_TERMS = 24
STEP_OVERHEAD = 5_000
SETTLED = 2e-14


class Transient:
    """A chain from the distribution `start`. Whatever leaves by the rates `leak` is gone."""

    def __init__(self, rates: sparse.csr_array, start: Array, budget: Budget, leak: Array | None = None) -> None:
        self.start = start
        self.budget = budget
        self.leak = np.zeros(len(start)) if leak is None else leak
        out = rates.sum(axis=1) + self.leak
        self.pace = 1.05 * float(out.max()) or 1.0
        self.step = (rates / self.pace + sparse.diags_array(1 - out / self.pace)).tocsr()
        self._doublings: list[Array] = []

    def expected(self, rewards: "Array | sparse.csr_array") -> Callable[[Array], Array]:
        """A function from times to the expected value of each row of `rewards`."""
        steps = self._steps()
        seen: list[Array] = []
        decay: float | None = None

        def at(times: Array) -> Array:
            nonlocal decay
            if self._squares(times.max()):
                return rewards @ self._by_squaring(times).T
            while decay is None and len(seen) <= _last_term(self.pace * times.max()):
                shares, decay = next(steps, (None, None))
                if shares is None or len(seen) * rewards.shape[0] > 20_000_000:
                    raise self._too_stiff()
                seen.append(rewards @ shares)
            history = np.array(seen)
            return np.array([self._mix(history, decay, self.pace * time) for time in times]).T

        return at

    def distribution(self, time: float) -> Array:
        if self._squares(time):
            return self._by_squaring(np.array([time]))[0]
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

    def _squares(self, time: float) -> bool:
        size = len(self.start)
        return size <= SQUARING_STATES or (size <= SQUARING_AT_NEED and self.pace * time > 100_000)

    def _steps(self) -> Iterator[tuple[Array, float | None]]:
        """The distribution after each jump; and, once its shape has stopped changing, the share lost per jump."""
        forward = self.step.T.tocsr()
        shares = self.start
        cost = forward.nnz + len(shares) + STEP_OVERHEAD
        for count in range(ARRAY_WORK // cost):
            self.budget.spend_on_arrays(cost / 4, "a step in time")
            following = forward @ shares
            if count % 16 == 15:
                mass = shares.sum()
                decay = float(self.leak @ shares / mass / self.pace) if mass > 1e-250 else 0.5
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

    def _by_squaring(self, times: Array) -> Array:
        """Compose each time from steps of 1, 2, 4... jumps, so that stiffness costs only its logarithm."""
        jumps = self.pace * times
        size = len(self.start)
        self.budget.spend_on_arrays(len(times) * size * 50 + 100_000, "a step in time")
        if not self._doublings:
            # The leak is a state of its own here, so that rows sum to one and rounding can be corrected.
            self._closed = np.block([[self.step.toarray(), self.leak[:, None] / self.pace], [np.zeros(size), 1.0]])
            self._doublings.append(self._series(np.eye(size + 1), np.ones(size + 1)))
        whole = np.floor(jumps)
        shares = self._series(np.append(self.start, 0)[None, :], jumps - whole)
        level = 0
        while whole.any():
            if level == len(self._doublings):
                last = self._doublings[-1]
                doubled = last @ last
                doubled[doubled < 1e-290] = 0
                doubled /= doubled.sum(axis=1, keepdims=True)
                self._doublings.append(last if np.allclose(doubled, last, rtol=1e-15, atol=0) else doubled)
            odd = whole % 2 == 1
            shares[odd] = shares[odd] @ self._doublings[level]
            whole = np.floor(whole / 2)
            level = level + 1
        return shares[:, :size]

    def _series(self, rows: Array, means: Array) -> Array:
        total = np.zeros((len(means), rows.shape[1]))
        for count in range(SERIES_TERMS):
            total += _poisson(count, means)[:, None] * rows
            rows = rows @ self._closed
        return total


def _last_term(mean: float) -> int:
    return int(mean + 10 * math.sqrt(mean) + 40)


def _poisson(count: "int | Array", mean: "float | Array") -> Array:
    return np.exp(xlogy(count, mean) - mean - gammaln(count + 1))


def _tail(last: int, decay: float, mean: float) -> float:
    """The sum over k > last of Poisson(k; mean) * (1 - decay)^(k - last)."""
    beyond = gammainc(last + 1, mean * (1 - decay))
    return math.exp(math.log(beyond) - mean * decay - last * math.log1p(-decay)) if beyond else 0.0
