"""How busy a pool's crews are, and how long its jobs wait."""

from functools import cached_property

import numpy as np

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined, Figure, Span
from analysis.exact.figures.approximation import approximate_crew
from analysis.exact.figures.availability import EXACT_SHARE, best_of
from analysis.exact.figures.decomposition import method_of
from analysis.exact.parts.method_selection import Memo, Methods
from analysis.exact.parts.part import TimedPart
from analysis.exact.quadrature import integrate
from analysis.exact.state_space import truncated
from analysis.exact.structure.calendar import Calendar, repetition
from analysis.exact.structure.symmetry import Scope, scope_for
from des_model.model.times import WEEK

# A crew's span holds its jobs not yet taken, its crews busy on duty, and its jobs done per hour, in that order.
_WAITING, _BUSY, _DONE = range(3)


class Crew:
    """One pool's figures."""

    def __init__(self, methods: Methods, name: str) -> None:
        self.methods = methods
        self.name = name
        self.system = methods.system
        self.pool = self.system.pools[name]
        self.served = self.system.served_by(name)
        self.scopes = [self._scope(items) for items in self.system.parts(self.served)]
        self._memo = Memo()

    def utilisation(self) -> Figure:
        """The busy share of rostered crew-hours, in the long run."""
        crews = self._mean_on_duty(0.0, WEEK)
        return self._long_run().figure(_BUSY, 1 / crews, chance=False)

    def window_utilisation(self, start: float, end: float) -> Figure:
        """The same, between two times."""
        crews = self._mean_on_duty(start, end)

        def exact() -> Span:
            parts = [self.methods.timed(scope) for scope in self.scopes]
            with self.methods.budget.within(EXACT_SHARE):
                rows = sum((self._mean_load(part, start, end) for part in parts), np.zeros(3))
            return Span(rows, rows, method_of(part.method for part in parts))

        def settled() -> Span:
            bounding = self.methods.bounding_chain(self._joint_scope)
            steady = self._long_run()
            less, more = bounding.unsettled(start, end, steady.high[_BUSY], crews)
            method = f"{steady.method}, with a bound on the start's effect"
            return _only_busy(steady.low[_BUSY] - less, min(steady.high[_BUSY] + more, crews), method, steady.proven)

        span = best_of(exact, settled, lambda: approximate_crew(self.methods, self.scopes, self.name, (start, end)))
        return span.figure(_BUSY, 1 / crews, chance=False)

    def wait(self) -> Figure:
        """By Little's law: the jobs not yet taken, over the jobs done per hour."""
        members = [m for item in self.served for m in self.system.items[item].members if self.name in m.crew]
        waits = self.name in self.system.queueing or self.pool.hours is not None
        for pools in {member.crew for member in members} - {(self.name,)} if waits else ():
            last = self.system.pools[pools[-1]]
            if (
                last.name in self.system.queueing
                or last.hours is not None
                or any(self.system.pools[n].preempt for n in pools)
            ):
                raise Declined(f"its jobs also wait for other pools, so the waits are not its own; {SIMULATE}")
        if waits and any(member.maintenance for member in members):
            raise Declined(f"its visits may be called off, which Little's law does not count; {SIMULATE}")
        span = self._long_run()
        if np.isnan(span.low[_DONE]):
            raise Declined(f"a truncated chain does not bound the wait; {SIMULATE}")
        if not span.high[_DONE]:
            raise Declined("it takes no jobs in the long run")
        return span.ratio(_WAITING, _DONE) if waits else Figure.of(0.0, span.method)

    def _scope(self, items: tuple[int, ...]) -> Scope:
        return scope_for(self.system, items, None) if self.methods.shortcuts else Scope.whole(items)

    @cached_property
    def _joint_scope(self) -> Scope:
        return self._scope(tuple(item for scope in self.scopes for item in scope.items))

    def _mean_on_duty(self, start: float, end: float) -> float:
        if self.pool.size is None:
            raise Declined("an unlimited pool has no utilisation")
        crews = self.pool.size * Calendar([], [self.pool]).duty_hours(self.name, start, end) / (end - start)
        if not crews:
            raise Declined("an empty pool has no utilisation")
        return crews

    def _long_run(self) -> Span:
        def exact() -> Span:
            with self.methods.budget.within(EXACT_SHARE if any(map(self.methods.has_calendar, self.scopes)) else 1):
                loads = [self._steady_load(scope) for scope in self.scopes]
            rows = sum((rows for rows, _ in loads), np.zeros(3))
            return Span(rows, rows, method_of(method for _, method in loads))

        def bounded() -> Span:
            if not self.pool.size:
                raise Declined("an unlimited pool's load has no ceiling to bound it by")
            bounds = self.methods.truncated(self._joint_scope)
            low, high = bounds.share(bounds.space.crew_load(self.name)[_BUSY] / self.pool.size)
            return _only_busy(low * self.pool.size, high * self.pool.size, truncated.METHOD, True)

        def approximate() -> Span:
            return approximate_crew(self.methods, self.scopes, self.name, None)

        return self._memo("long run", lambda: best_of(exact, bounded, approximate))

    def _steady_load(self, scope: Scope) -> tuple[Array, str]:
        if not self.methods.has_calendar(scope):
            steady = self.methods.steady(scope)
            return np.array(steady.load(self.name)), steady.method
        begin, period = repetition([self.methods.rules(scope).calendar])
        part = self.methods.repeating(scope, begin, period)
        return self._mean_load(part, begin, begin + period), part.method

    def _mean_load(self, part: TimedPart, start: float, end: float) -> Array:
        return integrate(part.load_at(self.name), start, end, part.marks) / (end - start)


def _only_busy(low: float, high: float, method: str, proven: bool) -> Span:
    return Span(np.array([np.nan, low, np.nan]), np.array([np.nan, high, np.nan]), method, proven)
