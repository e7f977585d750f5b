"""Bounds from a chain that keeps only the likeliest states.

A move that was not followed starts an excursion of unknown course, which ends at all-healthy. It may take no time, or
as long as the bounding chain does; and the service may be up or down throughout. The extremes bound every figure.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from analysis.exact.figure import Array, Span
from analysis.exact.markov.stationary import long_run, rate_matrix
from analysis.exact.markov.transient import Propagator, Transient
from analysis.exact.quadrature import integrate
from analysis.exact.state_space.bounding_chain import BoundingChain
from analysis.exact.state_space.space import Space

METHOD = "truncated chain"


class Truncated:
    """`padded` is the kept states followed by the bounding chain's rungs, where every excursion lasts as long as it
    may.
    """

    def __init__(self, space: Space, bounding: BoundingChain) -> None:
        self.space = space
        self.bounding = bounding
        self.budget = space.rules.system.budget
        self.kept = len(space.states)
        self.rung = np.array([self.bounding.rung_after(state) for state in space.states])
        self.rates = rate_matrix(*space.moves[:3], self.kept)
        self.start = np.eye(1, self.kept)[0]
        inside = self.rates.tocoo()
        rungs = self.bounding.rates.tocoo()
        aloft = rungs.row > 0
        place = np.append(0, self.kept + np.arange(self.bounding.top))
        self.padded = rate_matrix(
            np.concatenate([inside.row, np.arange(self.kept), place[rungs.row[aloft]]]),
            np.concatenate([inside.col, place[self.rung], place[rungs.col[aloft]]]),
            np.concatenate([inside.data, space.missed, rungs.data[aloft]]),
            self.kept + self.bounding.top,
        )

    def pad(self, values: Array, on_rungs: float = 0.0) -> Array:
        """Values for the kept states, with one for all the rungs."""
        return np.append(values, np.full(self.bounding.top, on_rungs))

    @cached_property
    def limit(self) -> Array:
        """The padded chain's long-run distribution."""
        self.budget.spend(10 * self.padded.nnz)
        return long_run(self.padded, self.pad(self.start))

    def share(self, values: Array) -> tuple[float, float]:
        """Bounds on the long-run mean of something that lies between 0 and 1 in every state."""
        return float(self.limit @ self.pad(values)), float(self.limit @ self.pad(values, 1.0))

    def long_run(self, up: Array) -> Span:
        """Bounds for a service that is up in some states."""
        kept = self.limit[: self.kept]
        away = self.limit[self.kept :].sum()
        outages = kept @ (up * (self.rates @ ~up))
        unseen = kept @ (up * self.space.missed) + self.bounding.failure_rate * away
        most = (outages + unseen) / kept.sum() if kept.sum() else np.inf
        low, high = np.array([self.share(up), self.share(~up), (outages, most)]).T
        return Span(low, high, METHOD)

    def window(self, up: Array, start: float, end: float) -> Span:
        """Totals from time 0 are bounded, since padding only delays the kept states; the window is a difference."""
        space = self.space
        bounding = self.bounding
        outages = up * (self.rates @ ~up)
        rewards = np.array([self.pad(up), self.pad(~up), self.pad(outages), self.pad(0 * outages, 1.0)])
        slow = Transient(Propagator(self.padded, self.budget), self.pad(self.start)).expected(rewards)
        before = integrate(slow, 0, start) if start else np.zeros(4)
        within = integrate(slow, start, end)
        low = np.maximum(within[:3] - before[3], 0)
        high = np.minimum(within[:3] + before[3] + within[3], end - start)
        low[2], high[2] = (0.0, np.inf) if start else (within[2], np.inf)
        if np.isfinite(hours := bounding.descent_h[self.rung]).all():
            restarts = rate_matrix(np.arange(self.kept), np.zeros(self.kept), space.missed, self.kept)
            most = outages + space.missed * (up + bounding.failure_rate * hours)
            fast = Transient(Propagator(self.rates + restarts, self.budget), self.start).expected(most[None, :])
            most_before = integrate(fast, 0, start)[0] if start else 0.0
            low[2] = max(0.0, before[2] + within[2] - most_before)
            high[2] = most_before + integrate(fast, start, end)[0] - before[2]
        return Span(low / (end - start), high / (end - start), METHOD)

    def until_outage(self, up: Array) -> list[tuple[sparse.csr_array, Array]]:
        """Rates and leaks of two chains over the up states: every excursion is an outage, or none holds one."""
        space = self.space
        states = np.flatnonzero(up)
        padded_states = np.flatnonzero(self.pad(up, 1.0))
        leak = (self.rates @ ~up)[states]
        return [
            (self.rates[states][:, states], leak + space.missed[states]),
            (self.padded[padded_states][:, padded_states], self.pad(leak)),
        ]
