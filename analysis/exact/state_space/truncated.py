"""Bounds from a chain that keeps only the likeliest states.

A move that was not followed starts an excursion of unknown course, which ends at all-healthy. It may take no time, or
as long as the ladder does; and the service may be up or down throughout. The extremes bound every figure.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from analysis.exact.figure import Array, Span
from analysis.exact.markov.stationary import long_run, rate_matrix
from analysis.exact.markov.transient import Transient
from analysis.exact.quadrature import integrate
from analysis.exact.state_space.bounding_chain import BoundingChain
from analysis.exact.state_space.explore import Space

METHOD = "truncated chain"


class Truncated:
    """`padded` is the kept states followed by the ladder's rungs, where every excursion lasts as long as it may."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.ladder = BoundingChain(space.rules)
        self.budget = space.rules.system.budget
        self.kept = len(space.states)
        self.proven = self.ladder.proven
        self.rung = np.array([self.ladder.rung_after(state) for state in space.states])
        inside = space.rates.tocoo()
        rungs = self.ladder.rates.tocoo()
        aloft = rungs.row > 0
        place = np.append(0, self.kept + np.arange(self.ladder.top))
        self.padded = rate_matrix(
            np.concatenate([inside.row, np.arange(self.kept), place[rungs.row[aloft]]]),
            np.concatenate([inside.col, place[self.rung], place[rungs.col[aloft]]]),
            np.concatenate([inside.data, space.missed, rungs.data[aloft]]),
            self.kept + self.ladder.top,
        )

    def pad(self, values: Array, on_ladder: float = 0.0) -> Array:
        return np.append(values, np.full(self.ladder.top, on_ladder))

    @cached_property
    def limit(self) -> Array:
        return long_run(self.padded, self.pad(self.space.start))

    def share(self, values: Array) -> tuple[float, float]:
        """Bounds on the long-run mean of something that lies between 0 and 1 in every state."""
        return float(self.limit @ self.pad(values)), float(self.limit @ self.pad(values, 1.0))

    def long_run(self, up: Array) -> Span:
        kept = self.limit[: self.kept]
        away = self.limit[self.kept :].sum()
        outages = kept @ (up * (self.space.rates @ ~up))
        unseen = kept @ (up * self.space.missed) + self.ladder.failure_rate * away
        most = (outages + unseen) / kept.sum() if kept.sum() else np.inf
        low, high = np.array([self.share(up), self.share(~up), (outages, most)]).T
        return Span(low, high, METHOD, self.proven)

    def window(self, up: Array, start: float, end: float) -> Span:
        """Totals from time 0 are bounded, since padding only delays the kept states; the window is a difference."""
        space = self.space
        ladder = self.ladder
        outages = up * (space.rates @ ~up)
        rewards = np.array([self.pad(up), self.pad(~up), self.pad(outages), self.pad(0 * outages, 1.0)])
        slow = Transient(self.padded, self.pad(space.start), self.budget).expected(rewards)
        before = integrate(slow, 0, start) if start else np.zeros(4)
        within = integrate(slow, start, end)
        low = np.maximum(within[:3] - before[3], 0)
        high = np.minimum(within[:3] + before[3] + within[3], end - start)
        low[2], high[2] = (0.0, np.inf) if start else (within[2], np.inf)
        if np.isfinite(hours := ladder.descent_h[self.rung]).all():
            restarts = rate_matrix(np.arange(self.kept), np.zeros(self.kept), space.missed, self.kept)
            most = outages + space.missed * (up + ladder.failure_rate * hours)
            fast = Transient(space.rates + restarts, space.start, self.budget).expected(most[None, :])
            most_before = integrate(fast, 0, start)[0] if start else 0.0
            low[2] = max(0.0, before[2] + within[2] - most_before)
            high[2] = most_before + integrate(fast, start, end)[0] - before[2]
        return Span(low / (end - start), high / (end - start), METHOD, self.proven)

    def until_outage(self, up: Array) -> list[tuple[sparse.csr_array, Array]]:
        """Rates and leaks of two chains over the up states: every excursion is an outage, or none holds one."""
        space = self.space
        states = np.flatnonzero(up)
        padded_states = np.flatnonzero(self.pad(up, 1.0))
        leak = (space.rates @ ~up + space.stopped)[states]
        return [
            (space.rates[states][:, states], leak + space.missed[states]),
            (self.padded[padded_states][:, padded_states], self.pad(leak)),
        ]
