"""Reliability and MTTF. With repair they do not follow from the parts' own, except across parts in series."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from analysis.exact.budget import Budget
from analysis.exact.figure import Array, Figure, TooLarge
from analysis.exact.figures.decomposition import Decomposition, method_of
from analysis.exact.markov.stationary import mean_time_to_leave
from analysis.exact.markov.transient import Propagator, Transient
from analysis.exact.parts import markov_chain
from analysis.exact.parts.method_selection import Methods
from analysis.exact.parts.single_unit import TwoState
from analysis.exact.quadrature import integrate_to_infinity
from analysis.exact.state_space import truncated
from analysis.exact.structure.features import repaired
from analysis.exact.structure.layers import Layers
from des_model.model.units import Group

NO_MEAN = "it may never fail, or lasts so long so often that its time to failure has no finite mean"


@dataclass(frozen=True)
class Course:
    """`at(times)` gives the chance of no down time from the window's start until each time, and the density."""

    at: Callable[[Array], Array]
    known_mean: Callable[[], float] | None = None
    marks: frozenset[float] = frozenset()

    def mean(self) -> float:
        """The mean time to the first outage."""
        return self.known_mean() if self.known_mean else integrate_to_infinity(lambda t: self.at(t)[0], self.marks)


@dataclass(frozen=True)
class Survival:
    """`low` is `high` where the course is exact."""

    low: Course
    high: Course
    method: str

    def reliability(self, end: float, at_least: float = 0.0) -> Figure:
        """The chance of no down time until `end`, which is known to be `at_least` so much."""
        low = self.low.at(np.array([end]))[0, 0]
        high = low if self.high is self.low else self.high.at(np.array([end]))[0, 0]
        return Figure.chance(max(low, min(at_least, high)), high, self.method)

    def mttf(self) -> Figure:
        """The mean time to the first outage, in hours."""
        low = self.low.mean()
        if math.isinf(low):
            return Figure.declined(NO_MEAN)
        return Figure.between(low, low if self.high is self.low else self.high.mean(), self.method)


def survival(service: Decomposition, name: str, start: float) -> Survival:
    """For a window that opens at `start`."""
    if not start and service.methods.shortcuts:
        service = _until_first_outage(service, name)
    factors = [_factor(factor, start) for factor in service.factors() if factor.blocks or not factor.logic.is_up(())]
    if len(factors) == 1:
        return factors[0]
    low = _in_series([factor.low for factor in factors])
    exact = all(factor.high is factor.low for factor in factors)
    high = low if exact else _in_series([factor.high for factor in factors])
    return Survival(low, high, method_of(f.method for f in factors))


def _until_first_outage(service: Decomposition, name: str) -> Decomposition:
    """Drop what cannot act before the first outage: the repair of a single point of failure, and its own freeze."""
    methods = service.methods
    system = service.methods.system
    fatal = frozenset(item for item in service.logic.single_points if _fails_outright(system.items[item]))
    freeze = None if system.freeze == name else system.freeze
    if not fatal and freeze == system.freeze:
        return service
    return Decomposition.of(
        methods.memo(("until", fatal, freeze), lambda: Methods(system.without_repair(fatal, freeze))), name
    )


def _fails_outright(item: Group) -> bool:
    """Whether the first failure of any member takes the item down for a while."""
    lasting = all(m.maintenance is None and 0 not in m.repair.atoms for m in item.members)
    return lasting and item.need == len(item.members) and not item.holdup and any(map(repaired, item.members))


def _in_series(courses: list[Course]) -> Course:
    def at(times: Array) -> Array:
        lasting = np.ones(len(times))
        density = np.zeros(len(times))
        for course in courses:
            own = course.at(times)
            lasting, density = lasting * own[0], density * own[0] + lasting * own[1]
        return np.array([lasting, density])

    return Course(at, marks=frozenset().union(*(course.marks for course in courses)))


def _factor(factor: Decomposition, start: float) -> Survival:
    methods = factor.methods
    items = factor.items
    members = [member for item in items for member in methods.system.items[item].members]
    if not items or (methods.shortcuts and not any(repaired(m) or m.maintenance for m in members)):
        try:
            if factor.only_decays:
                return _decaying(factor)
        except TooLarge:
            if methods.system.obstacle(items):
                raise
    if len(members) == 1 and isinstance(unit := methods.closed_form(items), TwoState):
        up = unit.at(np.array([start]))[0, 0]
        rate = unit.failure_rate
        course = Course(lambda times: up * np.exp(-rate * (times - start)) * np.array([[1], [rate]]))
        return Survival(course, course, unit.method)
    return _absorbed(factor, start)


def _decaying(factor: Decomposition) -> Survival:
    """What never comes back up has had no outage as long as it is up."""

    def at(times: Array) -> Array:
        rows = factor.at(times)
        return np.array([rows[0], rows[2] * (np.nan if factor.jumps else 1)])

    course = Course(at, marks=frozenset(factor.marks))
    return Survival(course, course, factor.timed_method)


def _absorbed(factor: Decomposition, start: float) -> Survival:
    """One chain over all the factor's parts, which ends at the first outage."""
    methods = factor.methods
    budget = factor.methods.budget
    scope = factor.joint_scope
    methods.require_exponential(scope)
    while_up = None if start else factor.logic
    try:
        chain = methods.expanded(scope, while_up)
    except TooLarge:
        return _bounded(factor, start, while_up)
    up = chain.space.up(factor.logic)[chain.origin]
    states = np.flatnonzero(up)
    opening = Transient(Propagator(chain.rates, budget), chain.start).distribution(start) if start else chain.start
    course = absorbing(chain.rates[states][:, states], (chain.rates @ ~up)[states], opening[states], start, budget)
    return Survival(course, course, markov_chain.METHOD)


def _bounded(factor: Decomposition, start: float, while_up: Layers | None) -> Survival:
    """From a truncated chain, in which every excursion is an outage, or none holds one."""
    budget = factor.methods.budget
    bounds = factor.methods.truncated(factor.joint_scope, while_up)
    up = bounds.space.up(factor.logic)
    opening = bounds.start
    if start:
        opening = Transient(Propagator(bounds.rates, budget, bounds.space.missed), opening).distribution(start)
    worst, best = bounds.until_outage(up)
    hopeful = bounds.pad(opening[up])
    hopeful[-1] = max(0.0, 1 - opening.sum())  # no state is safer than the bounding chain's top rung
    low = absorbing(*worst, opening[up], start, budget)
    return Survival(low, absorbing(*best, hopeful, start, budget), truncated.METHOD)


def absorbing(rates: sparse.csr_array, leak: Array, opening: Array, start: float, budget: Budget) -> Course:
    """The course of a chain of up states with the distribution `opening` at time `start`."""
    expected = Transient(Propagator(rates, budget, leak), opening).expected(np.array([np.ones(len(leak)), leak]))

    def mean() -> float:
        budget.spend(3 * rates.nnz)
        return mean_time_to_leave(rates, leak, int(opening.argmax()))

    return Course(lambda times: expected(times - start), mean)
