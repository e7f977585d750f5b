"""A model and a seed, with names turned into numbers and hours into ticks."""

from dataclasses import dataclass
from functools import cached_property

from des_model.model.model import Model
from des_model.model.network import distances_km
from des_model.model.resources import Pool
from des_model.model.units import LOWEST_PRIORITY, Unit
from des_model.plan.circuit import Circuit
from des_model.plan.events import NOBODY
from des_model.plan.places import Places
from des_model.plan.roster import can_arrive_within, shift_edges
from des_model.plan.ticks import WEEK_TICKS, ticks
from des_model.random_streams import PURPOSES, SHOCK_PURPOSES, stream_key

NO_PRIORITY = LOWEST_PRIORITY + 1
MAINTENANCE_RANK = NO_PRIORITY + 1


@dataclass(frozen=True)
class MemberPlan:
    """`drives` holds each pool that may come, in order of preference, with its drive to the unit."""

    unit: Unit
    rank: int
    drives: dict[int, int]
    store: int
    keys: tuple[int, ...]
    work_hours: tuple[int, ...]  # the edges of the hours in which its maintenance may begin


class Plan:
    """`pools` ends with an unlimited pool of its own, which repairs the units that name no crew."""

    def __init__(self, model: Model, seed: int) -> None:
        self.model = model
        self.seed = seed
        self.start, self.end = window(model)
        half = (self.end - self.start) // 2
        # Queues are compared at these two times, so both should fall in the same hour of the week.
        self.midway = self.end - (half - half % WEEK_TICKS or half)
        self.circuit = Circuit(model)
        self.pools = (*model.crews, Pool("", size=None))
        self.rosters = [shift_edges(pool.hours) for pool in self.pools]
        self.members = self._members()
        self.group_of = [index for index, group in enumerate(model.groups) for _ in group.members]
        number = {member.name: index for index, member in enumerate(model.members)}
        self.hits = [[number[member.name] for member in model.hit_by(shock)] for shock in model.shocks]
        self.shock_keys = [[stream_key(seed, s.name, purpose) for purpose in SHOCK_PURPOSES] for s in model.shocks]
        services = [service.name for service in model.services]
        self.freezing_service = services.index(model.freeze_while_down) if model.freeze_while_down else NOBODY

    def _members(self) -> list[MemberPlan]:
        model = self.model
        pools = {pool.name: (index, self._drives(pool)) for index, pool in enumerate(model.crews)}
        stores = {store.name: index for index, store in enumerate(model.spares)}
        return [
            MemberPlan(
                unit,
                rank=unit.priority or NO_PRIORITY,
                drives={pools[name][0]: pools[name][1].get(group.name, 0) for name in unit.crew} or {len(pools): 0},
                store=NOBODY if unit.spare is None else stores[unit.spare],
                keys=tuple(stream_key(self.seed, unit.name, purpose) for purpose in PURPOSES),
                work_hours=shift_edges(unit.maintenance.hours if unit.maintenance else None),
            )
            for group in model.groups
            for unit in group.members
        ]

    @cached_property
    def places(self) -> Places:
        """For the pools whose crews drive from one job to the next."""
        return Places(self.model)

    def takes_visits(self, pool: int, member: MemberPlan) -> bool:
        """A pool takes no maintenance whose hours it cannot reach from any of its shifts."""
        if member.unit.maintenance is None or member.unit.maintenance.hours is None:
            return True
        journey = member.drives[pool] + ticks(self.pools[pool].travel.mean)
        return can_arrive_within(self.rosters[pool], journey, member.work_hours)

    def drive_between(self, pool: int, first: int, second: int) -> int:
        """From one member to another. One that is outside the network is at the base."""
        speed = self.pools[pool].speed_kmh
        here, there = (self.places.of_group[self.group_of[member]] if speed else NOBODY for member in (first, second))
        if speed and NOBODY not in (here, there):
            return ticks(self.places.km[here, there] / speed)
        return self.members[first].drives[pool] + self.members[second].drives[pool]

    def _drives(self, pool: Pool) -> dict[str, int]:
        if pool.base is None or pool.speed_kmh is None:
            return {}
        distances = distances_km(pool.base, self.model.nodes, self.model.links)
        return {name: ticks(km / pool.speed_kmh) for name, km in distances.items()}


def window(model: Model) -> tuple[int, int]:
    """The ticks at which the counted time starts and ends."""
    return ticks(model.warmup), ticks(model.warmup) + ticks(model.horizon)


def interval(hours: float) -> int:
    """A time that must pass before something can happen again."""
    return max(1, ticks(hours))
