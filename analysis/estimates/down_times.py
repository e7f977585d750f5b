"""How long the model lets a unit stay down, and a crew stay busy.

Times are length-biased means, since it is the long ones that a short run misses.
"""

import math
from collections.abc import Mapping
from functools import cached_property, lru_cache

from des_model.model.distributions import Never
from des_model.model.model import Model
from des_model.model.network import distances_km
from des_model.model.resources import Pool
from des_model.model.times import WEEK
from des_model.model.units import Unit
from des_model.plan.roster import rostered_by, shift_edges
from des_model.plan.ticks import HOUR_TICKS, WEEK_TICKS, ticks


class DownTimes:
    """All in hours. `burst` is the most units that can fail at once.

    `waits` holds each pool's observed mean wait, and `shortages` how often a store may run out in a whole run.
    """

    def __init__(self, model: Model, waits: Mapping[str, float], shortages: Mapping[str, float]) -> None:
        self.model = model
        self.waits = waits
        self.pools = {pool.name: pool for pool in model.crews}
        self.lead_times = {
            store.name: store.lead_time.length_biased_mean * min(1, shortages.get(store.name, 1))
            for store in model.spares
        }
        self.strikes = [model.hit_by(shock) for shock in model.shocks if shock.probability and shock.occurs != Never()]
        self.burst = max([1, *map(len, self.strikes)])
        self._work: dict[str, float] = {}
        self._waits: dict[str, float] = {}

    def member(self, unit: Unit) -> float:
        """A long spell of one unit, with its waits for an inspection, detection, a part and a crew."""
        work = self._hands_on(unit)
        if not work and not self._can_fail(unit):
            return 0.0
        if staffed := self._staffed(unit):
            work = min(map(self._longest_wait, staffed)) + max(self._busy(pool, work) for pool in staffed)
        elif unit.crew:
            return math.inf
        hidden = max(unit.inspection or 0.0, unit.first_inspection or 0.0) + unit.detection.length_biased_mean
        return hidden + self.lead_times.get(unit.spare or "", 0.0) + work

    def usual(self, unit: Unit) -> float:
        """The mean spell of one unit, with the waits that the run saw. A part that may be short is taken to be."""
        work = unit.repair.mean
        if staffed := self._staffed(unit):
            work = max(self.waits.get(pool.name, 0.0) + self._busy(pool, work) for pool in staffed)
        elif unit.crew:
            return math.inf
        return (unit.inspection or 0.0) / 2 + unit.detection.mean + self.lead_times.get(unit.spare or "", 0.0) + work

    @cached_property
    def longest(self) -> float:
        """The longest spell of any unit inside the window."""
        return min(self.model.horizon, max(map(self.member, self.model.members), default=0.0))

    def work(self, pool: Pool) -> float:
        """The longest job that the pool may get, or all that one shock brings it."""
        if pool.name not in self._work:
            journey = pool.travel.length_biased_mean + 2 * self._drives[pool.name]
            jobs = {m.name: journey + job for m in self._users(pool) if math.isfinite(job := self._hands_on(m))}
            backlogs = (sum(jobs.get(member.name, 0) for member in hit) for hit in self.strikes)
            self._work[pool.name] = max([0.0, *jobs.values(), *backlogs])
        return self._work[pool.name]

    def job(self, pool: Pool) -> float:
        """As much of that work as fits in the window."""
        return min(self.work(pool), self.model.horizon * (pool.size or self.burst))

    def _can_fail(self, unit: Unit) -> bool:
        return unit.failure != Never() or unit.name in self._otherwise_failed or bool(self.model.processes)

    def _hands_on(self, unit: Unit) -> float:
        visit = unit.maintenance.duration.length_biased_mean if unit.maintenance else 0.0
        return max(visit, unit.repair.length_biased_mean if self._can_fail(unit) else 0.0)

    def _staffed(self, unit: Unit) -> list[Pool]:
        """A pool that is only for outages counts only where there is no other."""
        staffed = [self.pools[name] for name in unit.crew if is_staffed(self.pools[name])]
        return [pool for pool in staffed if not pool.only_for] or staffed

    def _users(self, pool: Pool) -> list[Unit]:
        return [member for member in self.model.members if pool.name in member.crew]

    def _longest_wait(self, pool: Pool) -> float:
        """The longest break between shifts, and then the work that may be ahead in the queue."""
        if pool.name not in self._waits:
            edges = shift_edges(pool.hours)
            next_starts = (*edges[2::2], edges[0] + WEEK_TICKS)
            longest_break = max(start - end for end, start in zip(edges[1::2], next_starts, strict=True)) / HOUR_TICKS
            queues = pool.size is not None and pool.size < len(self._users(pool))
            ahead = self.work(pool) * _stretch(pool) if queues else 0.0
            self._waits[pool.name] = max(longest_break + ahead, self.waits.get(pool.name, 0.0))
        return self._waits[pool.name]

    def _busy(self, pool: Pool, work: float) -> float:
        return (pool.travel.length_biased_mean + self._drives[pool.name] + work) * _stretch(pool)

    @cached_property
    def _otherwise_failed(self) -> set[str]:
        """By a shock, or on demand."""
        called = [group.members for group in self.model.groups if group.switch.failure_probability]
        return {member.name for members in (*self.strikes, *called) for member in members}

    @cached_property
    def _drives(self) -> dict[str, float]:
        """Each pool's longest."""
        model = self.model
        drives = dict.fromkeys(self.pools, 0.0)
        for pool in model.crews:
            if pool.base and pool.speed_kmh:
                drives[pool.name] = max(distances_km(pool.base, model.nodes, model.links).values()) / pool.speed_kmh
        return drives


def rostered_hours(pool: Pool, start: float, end: float) -> float:
    """One crew's hours on duty between two times."""
    edges = shift_edges(pool.hours)
    return (rostered_by(edges, ticks(end)) - rostered_by(edges, ticks(start))) / HOUR_TICKS


@lru_cache(maxsize=256)
def is_staffed(pool: Pool) -> bool:
    """Whether anybody in the pool is ever on duty."""
    return pool.size != 0 and rostered_hours(pool, 0, WEEK) > 0


@lru_cache(maxsize=256)
def _stretch(pool: Pool) -> float:
    """How much longer work lasts for resting between shifts, or for being handed over."""
    return 1.0 if pool.overtime is True else WEEK / rostered_hours(pool, 0, WEEK)
