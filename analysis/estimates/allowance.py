"""What the model itself says about the events that a run may have missed."""

import math
from collections.abc import Mapping
from functools import cached_property, lru_cache

from des_model.model.chains import Chain, Curve
from des_model.model.distributions import Distribution, Fixed, Never
from des_model.model.model import Model
from des_model.model.network import distances_km, usable_links
from des_model.model.resources import Pool
from des_model.model.services import AtLeast, Connect, Logic
from des_model.model.times import WEEK
from des_model.model.units import Unit
from des_model.plan.roster import rostered_by, shift_edges
from des_model.plan.ticks import HOUR_TICKS, ticks


def is_certain(model: Model) -> bool:
    """Whether nothing is random, so that every replication is the same."""
    laws: list[Distribution] = [pool.travel for pool in model.crews] + [store.lead_time for store in model.spares]
    laws += [shock.occurs for shock in model.shocks] + [group.switch.delay for group in model.groups]
    laws += [law for member in model.members for law in (member.failure, member.repair)]
    laws += [member.maintenance.duration for member in model.members if member.maintenance]
    chances = [shock.probability for shock in model.shocks] + [g.switch.failure_probability for g in model.groups]
    chains = any(isinstance(service.logic, Chain) for service in model.services)
    return not chains and all(isinstance(law, Fixed | Never) for law in laws) and set(chances) <= {0, 1}


def rostered_hours(pool: Pool, start: float, end: float) -> float:
    edges = shift_edges(pool.hours)
    return (rostered_by(edges, ticks(end)) - rostered_by(edges, ticks(start))) / HOUR_TICKS


class Lengths:
    """The length, in hours, of the slowest kind of outage or job.

    `waits` holds each pool's observed mean wait, and `shortages` how often a store may run out in a whole run.
    """

    def __init__(self, model: Model, waits: Mapping[str, float], shortages: Mapping[str, float]) -> None:
        self.model = model
        self.waits = waits
        self.groups = {group.name: group for group in model.groups}
        self.equipment = {node.name: node.equipment for node in model.nodes}
        self.pools = {pool.name: pool for pool in model.crews}
        self.lead_times = {
            store.name: store.lead_time.length_biased_mean * min(1, shortages.get(store.name, 1))
            for store in model.spares
        }
        self.strikes = [model.hit_by(shock) for shock in model.shocks if shock.probability and shock.occurs != Never()]
        self.burst = max([1, *map(len, self.strikes)])  # the most units that can fail at once
        self.known: dict[object, float] = {}

    def outage(self, service: str) -> float:
        return min(self.model.horizon, self._down(service))

    @cached_property
    def longest(self) -> float:
        return min(self.model.horizon, max(map(self.member, self.model.members), default=0.0))

    def work(self, pool: Pool) -> float:
        """The longest job that the pool may get, or all that one shock brings it."""
        key = ("work", pool.name)
        if key not in self.known:
            journey = pool.travel.length_biased_mean + 2 * self._drives[pool.name]
            jobs = {m.name: journey + job for m in self._users(pool) if math.isfinite(job := self._hands_on(m))}
            backlogs = (sum(jobs.get(member.name, 0) for member in hit) for hit in self.strikes)
            self.known[key] = max([0.0, *jobs.values(), *backlogs])
        return self.known[key]

    def job(self, pool: Pool) -> float:
        return min(self.work(pool), self.model.horizon * (pool.size or self.burst))

    def member(self, unit: Unit) -> float:
        if not self._hands_on(unit) and not self._can_fail(unit):
            return 0.0
        work = self._hands_on(unit)
        pools = [self.pools[name] for name in unit.crew]
        if staffed := [pool for pool in pools if is_staffed(pool)]:
            work = min(map(self._wait, staffed)) + max(self._busy(pool, work) for pool in staffed)
        elif pools:
            return math.inf
        return (unit.inspection or 0.0) + self.lead_times.get(unit.spare or "", 0.0) + work

    def _down(self, logic: Logic | Chain) -> float:
        if isinstance(logic, AtLeast):
            return _slowest_cut([self._down(part) for part in logic.of], logic.need)
        if isinstance(logic, Chain):
            return _chain_down(logic)
        key = ("via", logic.via) if isinstance(logic, Connect) else logic
        if key not in self.known:
            self.known[key] = self._connection(logic) if isinstance(logic, Connect) else self._named(logic)
        return self.known[key]

    def _connection(self, logic: Connect) -> float:
        links = usable_links(self.model.links, logic.via)
        return max(self._down(name) for link in links for name in (link.name, *link.ends))

    def _named(self, name: str) -> float:
        if name in self.equipment:
            return max(map(self._down, self.equipment[name]), default=0.0)
        if name not in self.groups:
            return self._down(self.model.service(name).logic)
        group = self.groups[name]
        lengths = [self.member(member) for member in group.members]
        switching = group.switch.delay.length_biased_mean if any(lengths) else 0.0
        return max(_slowest_cut(lengths, group.need), switching)

    def _can_fail(self, unit: Unit) -> bool:
        return unit.failure != Never() or unit.name in self._otherwise_failed

    def _hands_on(self, unit: Unit) -> float:
        visit = unit.maintenance.duration.length_biased_mean if unit.maintenance else 0.0
        return max(visit, unit.repair.length_biased_mean if self._can_fail(unit) else 0.0)

    def _users(self, pool: Pool) -> list[Unit]:
        return [member for member in self.model.members if pool.name in member.crew]

    def _wait(self, pool: Pool) -> float:
        """The longest break between shifts, and then the work that may be ahead in the queue."""
        key = ("wait", pool.name)
        if key not in self.known:
            edges = shift_edges(pool.hours)
            ends = edges[1::2]
            next_starts = (*edges[2::2], edges[0] + ticks(WEEK))
            longest_break = max(start - end for end, start in zip(ends, next_starts, strict=True)) / HOUR_TICKS
            ahead = self.work(pool) if pool.size is not None and pool.size < len(self._users(pool)) else 0.0
            self.known[key] = max(longest_break + ahead * _stretch(pool), self.waits.get(pool.name, 0.0))
        return self.known[key]

    def _busy(self, pool: Pool, work: float) -> float:
        return (pool.travel.length_biased_mean + self._drives[pool.name] + work) * _stretch(pool)

    @cached_property
    def _otherwise_failed(self) -> set[str]:
        """By a shock, or on demand."""
        called = [group.members for group in self.model.groups if group.switch.failure_probability]
        return {member.name for members in (*self.strikes, *called) for member in members}

    @cached_property
    def _drives(self) -> dict[str, float]:
        model = self.model
        return {
            pool.name: max(distances_km(pool.base, model.nodes, model.links).values()) / pool.speed_kmh
            if pool.base and pool.speed_kmh
            else 0.0
            for pool in model.crews
        }


@lru_cache(maxsize=256)
def is_staffed(pool: Pool) -> bool:
    return pool.size != 0 and rostered_hours(pool, 0, WEEK) > 0


@lru_cache(maxsize=256)
def _stretch(pool: Pool) -> float:
    """How much longer work lasts for resting between shifts."""
    return 1.0 if pool.overtime else WEEK / rostered_hours(pool, 0, WEEK)


def _slowest_cut(lengths: list[float], need: int) -> float:
    """The longest outage has the slowest parts down, and ends when the quickest of those is back."""
    return sorted(lengths)[need - 1]


def _chain_down(chain: Chain) -> float:
    steady = [(move.source, move.rate) for move in chain.transitions if not isinstance(move.rate, Curve)]
    rates = [sum(rate for source, rate in steady if source == state) for state in chain.down]
    return sum(2 / rate if rate else math.inf for rate in rates)
