"""What the model itself says about the events that a run may have missed."""

import math
from functools import cached_property

from analysis.estimates.moments import weighted_mean
from des_model.model.chains import Chain, Curve
from des_model.model.laws import Fixed, Law, Never
from des_model.model.model import Model
from des_model.model.network import distances_km, usable_links
from des_model.model.resources import Pool
from des_model.model.services import AtLeast, Connect, Logic
from des_model.model.times import WEEK
from des_model.model.units import Unit
from des_model.plan.roster import rostered_by, shift_edges
from des_model.plan.ticks import HOUR, ticks


def is_certain(model: Model) -> bool:
    """Whether nothing is random, so that every replication is the same."""
    laws: list[Law] = [pool.travel for pool in model.crews] + [store.lead_time for store in model.spares]
    laws += [shock.occurs for shock in model.shocks] + [group.switch.delay for group in model.groups]
    laws += [law for member in model.members for law in (member.failure, member.repair)]
    laws += [member.maintenance.duration for member in model.members if member.maintenance]
    chances = [shock.probability for shock in model.shocks] + [g.switch.failure_probability for g in model.groups]
    chains = any(isinstance(service.logic, Chain) for service in model.services)
    return not chains and all(isinstance(law, Fixed | Never) for law in laws) and set(chances) <= {0, 1}


def rostered_hours(pool: Pool, start: float, end: float) -> float:
    edges = shift_edges(pool.hours)
    return (rostered_by(edges, ticks(end)) - rostered_by(edges, ticks(start))) / HOUR


class Lengths:
    """The length, in hours, of the slowest kind of outage or job. `waits` holds each pool's observed mean wait."""

    def __init__(self, model: Model, waits: dict[str, float]) -> None:
        self.model, self.waits = model, waits
        self.groups = {group.name: group for group in model.groups}
        self.equipment = {node.name: node.equipment for node in model.nodes}
        self.pools = {pool.name: pool for pool in model.crews}
        self.lead_times = {store.name: weighted_mean(store.lead_time) for store in model.spares}
        self.known: dict[object, float] = {}

    def outage(self, service: str) -> float:
        return min(self.model.horizon, self._down(service))

    def job(self, pool: Pool) -> float:
        work = [weighted_mean(m.repair) for m in self.model.members if pool.name in m.crew and m.repair != Never()]
        return min(self.model.horizon, max(work) + pool.travel.mean + 2 * self._drives[pool.name]) if work else 0.0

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
        on_demand = group.switch.failure_probability > 0 and len(group.members) > group.need
        lengths = [self.member(member, on_demand) for member in group.members]
        switching = weighted_mean(group.switch.delay) if any(lengths) else 0.0
        return max(_slowest_cut(lengths, group.need), switching)

    def member(self, unit: Unit, fails_on_demand: bool) -> float:
        visit = weighted_mean(unit.maintenance.duration) if unit.maintenance else 0.0
        if unit.failure == Never() and not fails_on_demand and unit.name not in self._shocked:
            return visit
        work = max(visit, weighted_mean(unit.repair))
        with_crew = min((self._with_crew(self.pools[name], work) for name in unit.crew), default=work)
        return (unit.inspection or 0.0) + self.lead_times.get(unit.spare or "", 0.0) + with_crew

    def _with_crew(self, pool: Pool, work: float) -> float:
        on_duty = rostered_hours(pool, 0, WEEK) / WEEK
        if pool.size == 0 or not on_duty:
            return math.inf
        edges = shift_edges(pool.hours)
        ends, next_starts = edges[1::2], (*edges[2::2], edges[0] + ticks(WEEK))
        longest_break = max(start - end for end, start in zip(ends, next_starts, strict=True)) / HOUR
        busy = weighted_mean(pool.travel) + self._drives[pool.name] + work
        return max(longest_break, self.waits[pool.name]) + (busy if pool.overtime else busy / on_duty)

    @cached_property
    def _shocked(self) -> set[str]:
        return {member.name for shock in self.model.shocks for member in self.model.hit_by(shock)}

    @cached_property
    def _drives(self) -> dict[str, float]:
        model = self.model
        return {
            pool.name: max(distances_km(pool.base, model.nodes, model.links).values()) / pool.speed_kmh
            if pool.base and pool.speed_kmh
            else 0.0
            for pool in model.crews
        }


def _slowest_cut(lengths: list[float], need: int) -> float:
    """The longest outage has the slowest parts down, and ends when the quickest of those is back."""
    return sorted(lengths)[need - 1]


def _chain_down(chain: Chain) -> float:
    steady = [(move.source, move.rate) for move in chain.transitions if not isinstance(move.rate, Curve)]
    rates = [sum(rate for source, rate in steady if source == state) for state in chain.down]
    return sum(2 / rate if rate else math.inf for rate in rates)
