"""How busy a pool's crews are, and how long its jobs wait."""

from contextlib import suppress

import numpy as np

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined, Figure, TooLarge
from analysis.exact.figures.decomposition import method_of
from analysis.exact.parts.markov_chain import crew_rewards
from analysis.exact.parts.method_selection import Methods
from analysis.exact.quadrature import integrate
from analysis.exact.state_space import truncated
from analysis.exact.state_space.bounding_chain import BoundingChain


class Crew:
    def __init__(self, methods: Methods, name: str) -> None:
        self.methods = methods
        self.name = name
        self.system = methods.system
        self.pool = self.system.pools[name]
        self.served = self.system.served_by(name)
        self.parts = self.system.parts(self.served)
        self.items = tuple(item for part in self.parts for item in part)

    def _size(self) -> int:
        if self.pool.hours is not None:
            raise Declined(f'crew "{self.name}" keeps working hours, which no Markov chain can hold; {SIMULATE}')
        if not self.pool.size:
            raise Declined(f"{'an unlimited' if self.pool.size is None else 'an empty'} pool has no utilisation")
        return self.pool.size

    def _load(self) -> tuple[Array, str]:
        parts = [self.methods.steady(items) for items in self.parts]
        return sum((np.array(part.load(self.name)) for part in parts), np.zeros(3)), method_of(p.method for p in parts)

    def utilisation(self) -> Figure:
        size = self._size()
        with suppress(TooLarge):
            load, method = self._load()
            return Figure.of(load[0] / size, method)
        space = self.methods.space(self.items)
        bounds = self.methods.truncated(space)
        return Figure.between(*bounds.share(crew_rewards(space, self.name)[0] / size), truncated.METHOD, bounds.proven)

    def window_utilisation(self, start: float, end: float) -> Figure:
        size = self._size()
        with suppress(TooLarge):
            parts = [self.methods.timed(items) for items in self.parts]
            busy = [part.busy_at(self.name) for part in parts]
            hours = integrate(lambda times: sum((own(times) for own in busy), 0 * times), start, end)[0]
            return Figure.of(hours / (end - start) / size, method_of(part.method for part in parts))
        steady = self.utilisation()
        ladder = BoundingChain(self.methods.rules(self.items))
        if steady.low is None or steady.high is None:
            return steady
        less, more = ladder.unsettled(start, end, steady.high)
        method = f"{steady.method}, with a bound on the start's effect"
        return Figure.between(steady.low - less, min(steady.high + more, 1), method, steady.proven and ladder.proven)

    def wait(self) -> Figure:
        """By Little's law: the jobs not yet taken, over the jobs done per hour."""
        lists = {m.crew for item in self.served for m in self.system.items[item].members if self.name in m.crew}
        if self.name in self.system.queueing:
            for pools in lists - {(self.name,)}:
                if pools[-1] in self.system.queueing or any(self.system.pools[name].preempt for name in pools):
                    raise Declined(f"its jobs also wait for other pools, so the waits are not its own; {SIMULATE}")
        (_, waiting, jobs_per_h), method = self._load()
        if not jobs_per_h:
            raise Declined("it takes no jobs in the long run")
        return Figure.of(waiting / jobs_per_h if self.name in self.system.queueing else 0.0, method)
