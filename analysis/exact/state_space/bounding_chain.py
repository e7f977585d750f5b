"""Stochastic bounding: a small chain that is sure to take at least as long as the real one to get back to all-healthy.

Its rung is a bound on the stages of work outstanding. It climbs at the peak rate of every cause of failure, by the most
work that the cause can make. It descends at the slowest rate of any stage, times the fewest stages that must be under
way. Both can be driven by the same events so that the real work never exceeds the rung, which makes the bounds proven.
"""

from collections import Counter
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined
from analysis.exact.markov.stationary import rate_matrix
from analysis.exact.markov.transient import Propagator, Transient
from analysis.exact.quadrature import integrate
from analysis.exact.state_space.clocks import LIFE
from analysis.exact.state_space.rules import Rules, State
from analysis.exact.state_space.standby import SWITCHING
from analysis.exact.structure.durations import memoryless

RUNGS = 30_000


class BoundingChain:
    """Rung 0 is all-healthy. Where there may be no way back, there is one rung above it, which is never left."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        crews = rules.dispatcher
        groups = rules.groups
        members = [kind.member for kind in rules.kinds]
        times = [
            [member.repair for member in members],
            [pool.travel for pool in crews.pools.values()],
            [rules.system.stores[name].lead_time for name in rules.lead],
            [group.group.switch.delay for group in groups.values()],
            [member.detection for member in members],
        ]
        delays = [time for kind in times for time in kind if time.mean]
        lives = [clock.duration for clock in rules.clocks if clock.role == LIFE]
        # Pre-emption makes new travel, which the rungs do not count; and the way back must end where the chain began.
        travels_again = bool(crews.preempting) and any(time.mean for time in times[1])
        forgets = all(group.one_healthy_state and not group.group.holdup for group in groups.values())
        if travels_again or not forgets or not all(map(memoryless, delays)) or any(life.stages != 1 for life in lives):
            raise Declined(f"its chain is too large, and no bound on the rest of it is known; {SIMULATE}")
        self.stages = sum(any(time.mean for time in kind) for kind in times)
        slowest = min(1 / time.mean for time in delays)
        fewest = min((sum(crews.size[name] for name in m.crew) for m in members if m.crew), default=np.inf)
        climbs = self._climbs()
        self.failure_rate = sum(climbs.values())
        self.longest_climb = max(climbs, default=1)
        tasks = sum(len(g.members) + (g.group.need if g.has_delay else 0) for g in groups.values())
        self.top = self.stages * (tasks + sum(rules.system.stores[name].stock for name in rules.lead))
        self.returns = slowest * fewest > 0 and self.top <= RUNGS
        if not self.returns:
            self.top = 1
            slowest = 0.0
        rungs = np.arange(self.top + 1)
        descents = slowest * np.minimum(np.ceil(rungs[1:] / self.stages), fewest)
        self.rates = rate_matrix(rungs[1:], rungs[:-1], descents, self.top + 1)
        for climb, rate in climbs.items():
            self.rates += rate_matrix(rungs, np.minimum(rungs + climb, self.top), [rate] * len(rungs), len(rungs))

    def _climbs(self) -> dict[int, float]:
        climbs: dict[int, float] = {}
        for cause in self.rules.causes:
            failures = 0
            for item, kinds in cause.hits or [(cause.item, frozenset())]:
                standby = self.rules.groups[item]
                members = Counter(standby.members)
                failures += sum(members[kind] for kind in kinds) or 1
                if standby.group.switch.failure_probability:
                    failures += len(standby.members) - standby.group.need
            climbs[failures * self.stages] = climbs.get(failures * self.stages, 0.0) + cause.peak_rate
        return climbs

    def rung_after(self, state: State) -> int:
        """A rung that covers wherever one move can lead from a state."""
        rules = self.rules
        changes, queue, supplies = state
        tasks = len(queue) + len(rules.supplies[supplies].orders)
        if self.stages > 1:
            tasks += sum(rules.groups[item].count(own, SWITCHING) for item, own in rules.changes[changes])
        return min(self.stages * tasks + self.longest_climb, self.top)

    @cached_property
    def descent_h(self) -> Array:
        """Mean hours from each rung to the ground; infinite where rounding leaves that in doubt."""
        hours = np.full(self.top + 1, np.inf)
        if self.returns and self._usual[0] > 1e-6:
            generator = sparse.diags_array(self.rates.sum(axis=1)) - self.rates
            hours[1:] = spsolve(generator.tocsc()[1:, 1:], np.ones(self.top))
        hours[0] = 0
        return hours

    @cached_property
    def _usual(self) -> Array:
        """The long-run distribution of the rung, from the balance of flows across each gap between rungs."""
        shares = np.eye(1, self.top + 1)[0]
        descents = self.rates.diagonal(-1)
        climbs = self._climbs()
        for rung in range(1, self.top + 1):
            rising = sum(rate * shares[max(0, rung - climb) : rung].sum() for climb, rate in climbs.items())
            shares[rung] = rising / descents[rung - 1]
            if shares[rung] > 1e100:
                shares /= shares[rung]
        return shares / shares.sum()

    def unsettled(self, start: float, end: float, usual: float, most: float = 1.0) -> tuple[float, float]:
        """How far below and above its long-run value the mean of something over [start, end) can lie.

        It is between 0 and `most` in every state, and its long-run value is at most `usual`. A run from all-healthy and
        a run from the long-run distribution are alike once the bounding chain has touched ground. Before that, the
        first can exceed the second by no more than the odds against all-healthy, where the second may start.
        """
        if not self.returns or self._usual[0] < 1e-3 or not np.isfinite(usual):
            return most, most
        ceilings = np.array([[usual], [usual * self._usual[1:].sum() / self._usual[0]]])
        if (at_start := most * self._aloft(np.array([start]))[0, 0]) <= 1e-15 * usual:
            return at_start, at_start
        slack = 1e-15 * usual  # spares the integrator a tail that cannot matter
        below, above = integrate(lambda times: np.minimum(most * self._aloft(times), ceilings) + slack, start, end)
        return below / (end - start), above / (end - start)

    @cached_property
    def _aloft(self) -> Callable[[Array], Array]:
        """The chance that this chain, from its long-run distribution, has not yet touched ground."""
        to_ground = self.rates[1:][:, [0]].toarray().ravel()
        course = Transient(Propagator(self.rates[1:, 1:], self.rules.system.budget, to_ground), self._usual[1:])
        return course.expected(np.ones((1, self.top)))
