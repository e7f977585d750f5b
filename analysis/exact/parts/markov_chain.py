"""A part solved exactly through its whole generated chain, with its calendar if it has one."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property

import numpy as np
from scipy import sparse

from analysis.exact.figure import Array
from analysis.exact.markov.multi_phase import MultiPhase, periodic_limit
from analysis.exact.markov.stationary import long_run
from analysis.exact.markov.transient import Propagator, Transient
from analysis.exact.parts.lumps import Lumps
from analysis.exact.parts.part import NO_DATES, Fold, Load
from analysis.exact.state_space.phases import Expanded
from analysis.exact.structure.features import repaired
from analysis.exact.structure.layers import Layer

METHOD = "generated chain"


class MarkovChain:
    """A chain with constant rates."""

    method = METHOD
    periodic = False
    jumps = False

    def __init__(self, chain: Expanded) -> None:
        self.chain = chain
        self.rules = rules = chain.space.rules
        self.budget = rules.system.budget
        self.marks: Sequence[float] = ()
        self.drops = NO_DATES
        recovers = any(repaired(kind.member) or kind.member.maintenance for kind in rules.kinds)
        self.only_decays = not recovers and not any(group.has_delay for group in rules.groups.values())

    @cached_property
    def limit(self) -> Array:
        """The long-run distribution."""
        self.budget.spend(10 * self.chain.rates.nnz + 2_000)
        return long_run(self.chain.rates, self.chain.start)

    @cached_property
    def propagator(self) -> Propagator:
        """Of its rates."""
        return Propagator(self.chain.rates, self.budget)

    @cached_property
    def course(self) -> Transient | MultiPhase:
        """From the all-healthy start."""
        return Transient(self.propagator, self.chain.start)

    def fold(self, layers: Sequence[Layer]) -> Fold:
        """In the long run."""
        lumps = Lumps(self.chain, layers)
        return lumps.fold((lumps.rewards @ self.limit)[:, None])

    def fold_at(self, layers: Sequence[Layer]) -> Callable[[Array], Fold]:
        """At some times."""
        lumps = Lumps(self.chain, layers)
        expected = self.course.expected(lumps.rewards)
        return lambda times: lumps.fold(expected(times))

    def load(self, pool: str) -> Load:
        """In the long run."""
        return Load(*self.chain.crew_load(pool) @ self.limit)

    def load_at(self, pool: str) -> Callable[[Array], Array]:
        """The rows of a `Load`, at some times."""
        return self.course.expected(self.chain.crew_load(pool))


class CalendarChain(MarkovChain):
    """A multi-phase chain, from time 0 until `end`; or, with a `begin`, through one period of its long run."""

    method = "multi-phase chain"

    def __init__(self, chain: Expanded, end: float, begin: float | None = None) -> None:
        super().__init__(chain)
        self.begin = begin
        self.end = end
        self.only_decays = False
        self._times, self._jumps = self.rules.calendar.dates(end)
        dates = self._times[self._times >= (begin or 0.0)]
        self.drops = dates if self.rules.calendar.has_maintenance else NO_DATES
        # A date that starts work may start a spell too short for the integrator to notice.
        quickest = 1 / self.propagator.pace
        offsets = quickest * 8.0 ** np.arange(1, 12)
        self.marks = [*dates, *np.add.outer(self.drops, offsets[offsets < 1]).ravel()]

    @cached_property
    def course(self) -> Transient | MultiPhase:
        """Through the window, or through the period."""
        if self.begin is None:
            return MultiPhase(self.propagator, self.chain.start, *self._dates(0.0, self.end))
        edges, jumps = self._dates(0.0, self.begin)
        lead_in = MultiPhase(self.propagator, self.chain.start, edges, jumps)
        start = lead_in.advanced(lead_in.openings[lead_in.stands_for[-1]], self.begin - edges[-1])
        edges, jumps = self._dates(self.begin, self.end)
        start = periodic_limit(self.propagator, start, np.append(edges, self.end), jumps)
        return MultiPhase(self.propagator, start, edges, jumps)

    def _dates(self, start: float, end: float) -> tuple[Array, list[sparse.csr_array]]:
        first, last = np.searchsorted(self._times, [start, end])
        matrix = cache(self.chain.jump_matrix)
        return np.append(start, self._times[first:last]), [matrix(jump) for jump in self._jumps[first:last]]
