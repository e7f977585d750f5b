"""The model as the solver sees it: items that fail, and what couples them into parts."""

import copy
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain

from scipy.cluster.hierarchy import DisjointSet

from analysis.exact.budget import Budget
from analysis.exact.structure.durations import Duration, memoryless
from analysis.exact.structure.features import (
    calendar_obstacles,
    instant_obstacles,
    repaired,
    roles_matter,
    same_but_for_name,
    timing_obstacles,
)
from analysis.exact.structure.layers import Layers
from analysis.exact.structure.logic import Structure
from des_model.model.chains import Chain
from des_model.model.distributions import NO_DELAY, Exponential, Never
from des_model.model.model import Model
from des_model.model.network import distances_km
from des_model.model.resources import Shock
from des_model.model.services import AtLeast, Logic
from des_model.model.units import Group, Switch, Unit

Items = tuple[int, ...]

# After the wait for an inspection, this does as well as no time at all, and a chain can hold it.
_AT_ONCE = Exponential(1e-8)


class System:
    """An item is a unit or group that can go down, without the settings that can have no effect on it."""

    def __init__(self, model: Model, budget: Budget, exponential_batteries: bool = False) -> None:
        self.model = model
        self.budget = budget
        self.freeze = model.freeze_while_down
        self.exponential_batteries = exponential_batteries
        self._distances: dict[str, dict[str, float]] = {}
        self._uniform: dict[str, bool] = {}
        self.pools = {pool.name: pool for pool in model.crews}
        self.stores = {store.name: store for store in model.spares}
        self.shocks_on: dict[str, list[Shock]] = {}
        for shock in model.shocks:
            if shock.probability > 0 and not isinstance(shock.occurs, Never):
                for member in model.hit_by(shock):
                    self.shocks_on.setdefault(member.name, []).append(shock)
        users = Counter(name for member in model.members if self._stops(member) for name in member.crew)
        # A crew on its way back to base is busy without a job, so even one crew to a unit may be too few.
        self.queueing = {
            name
            for name, pool in self.pools.items()
            if pool.size is not None and (pool.size < users[name] or pool.base is not None)
        }
        self.group_of = {member.name: group.name for group in model.groups for member in group.members}
        self.items: list[Group] = []
        split: dict[str, Logic] = {}
        for group in map(self._plain, model.groups):
            pieces = [group]
            self._uniform[group.name] = self._all_alike(group)
            if self._splits(group):
                split[group.name] = AtLeast(group.need, tuple(member.name for member in group.members))
                pieces = [Group(member.name, (member,)) for member in group.members]
            self.items += [piece for piece in pieces if any(map(self._stops, piece.members))]
        self.structure = Structure(model, {item.name: n for n, item in enumerate(self.items)}, split, budget)

    def _stops(self, member: Unit) -> bool:
        """Whether a member may ever be out of service. A standby that cannot wear out may still fail on demand."""
        lasts = isinstance(member.failure, Never) and member.maintenance is None
        return not lasts or member.name in self.shocks_on or member.name in self._on_demand

    @cached_property
    def _on_demand(self) -> set[str]:
        return {m.name for g in self.model.groups if g.switch.failure_probability for m in g.members[g.need :]}

    def _plain(self, group: Group) -> Group:
        """The group without the settings that can have no effect on it."""
        members = []
        for member in group.members:
            if not repaired(member) and member.maintenance is None:
                member = replace(member, crew=(), spare=None, inspection=None, hidden=None, first_inspection=None)
                member = replace(member, detection=NO_DELAY)
            waits = member.inspection and member.hidden != "standby"
            if member.repair == NO_DELAY and (waits or member.detection.mean):
                member = replace(member, repair=_AT_ONCE)
            if member.spare is not None and self.stores[member.spare].lead_time.mean == 0:
                member = replace(member, spare=None)
            for place, name in enumerate(member.crew[:-1], start=1):
                if name not in self.queueing and self.pools[name].hours is None:
                    member = replace(member, crew=member.crew[:place])
                    break
            members.append(member)
        return replace(group, members=tuple(members), switch=group.switch if group.need < len(members) else Switch())

    def _all_alike(self, group: Group) -> bool:
        first, *others = group.members
        shocks = self.shocks_on.get(first.name)
        return all(same_but_for_name(first, other) and self.shocks_on.get(other.name) == shocks for other in others)

    def _splits(self, group: Group) -> bool:
        """Hot members that switch perfectly are just units in a vote, unless counting them in a chain is cheaper."""
        if len(group.members) == 1 or group.holdup or roles_matter(group):
            return False
        if any(member.maintenance or member.inspection for member in group.members):
            return False
        counted = self._uniform[group.name] and memoryless(group.members[0].failure)
        return not counted or any(timing_obstacles(group, self.pools, self.stores))

    def is_uniform(self, group: str) -> bool:
        """Whether the members of one of the model's groups have the same settings and shocks."""
        return self._uniform[group]

    def drive(self, item: int, pool: str) -> float:
        """The hours from a pool's base to an item."""
        base = self.pools[pool].base
        speed = self.pools[pool].speed_kmh
        if base is None or speed is None:
            return 0.0
        if base not in self._distances:
            self.budget.spend(5 * len(self.model.links))
            self._distances[base] = distances_km(base, self.model.nodes, self.model.links)
        return self._distances[base].get(self.group_of[self.items[item].members[0].name], 0.0) / speed

    def holdup(self, item: int) -> Duration:
        """How long an item's battery lasts."""
        hours = self.items[item].holdup
        return Duration.of(Exponential(hours)) if hours and self.exponential_batteries else Duration(hours)

    def is_watched(self, items: Items) -> bool:
        """Whether the services' states act back on some items, through a freeze or through dispatch by impact."""
        pools = {name for item in items for member in self.items[item].members for name in member.crew}
        return self.freeze is not None or any(self.pools[name].dispatch == "impact" for name in pools & self.queueing)

    def shocks(self, items: Iterable[int]) -> list[Shock]:
        """The shocks that hit any of some items."""
        hits = (self.shocks_on.get(member.name, ()) for item in items for member in self.items[item].members)
        return list({shock.name: shock for shocks in hits for shock in shocks}.values())

    def obstacle(self, items: Items) -> str | None:
        """The first thing that keeps some items out of an exact chain with constant rates."""
        return self.calendar_obstacle(items) or self.timing_obstacle(items) or self.instant_obstacle(items)

    def calendar_obstacle(self, items: Items) -> str | None:
        """The first thing that ties some items to the calendar."""
        own = (found for item in items for found in calendar_obstacles(self.items[item], self.pools))
        return next(chain(own, (f'shock "{s.name}" has seasons' for s in self.shocks(items) if s.seasons)), None)

    def timing_obstacle(self, items: Items, no_battery: Collection[int] = ()) -> str | None:
        """The first of some items' times that no exponential stages match exactly."""
        for item in items:
            group = self.items[item]
            if item not in no_battery and self.holdup(item).fixed:
                return f'"{group.name}" has a holdup'
            if found := next(timing_obstacles(group, self.pools, self.stores, self.shocks([item])), None):
                return found
        return None

    def instant_obstacle(self, items: Items) -> str | None:
        """The first thing that keeps some items out of any chain."""
        return next((found for item in items for found in instant_obstacles(self.items[item], self.pools)), None)

    def without_repair(self, items: Iterable[int], freeze: str | None) -> "System":
        """The same system, with some items never repaired and another freezing service."""
        other = copy.copy(self)
        other.items = list(self.items)
        other.freeze = freeze
        for item in items:
            members = tuple(replace(member, repair=Never()) for member in self.items[item].members)
            other.items[item] = self._plain(replace(self.items[item], members=members))
        other.__dict__.pop("_sharing", None)
        return other

    def served_by(self, pool: str) -> list[int]:
        """The items that may call on a pool."""
        return [n for n, item in enumerate(self.items) if any(pool in member.crew for member in item.members)]

    def services_reading(self, items: Iterable[int]) -> list[str]:
        """The services whose logic reads any of some items."""
        wanted = set(items)
        names = [s.name for s in self.model.services if not isinstance(s.logic, Chain)]
        return [name for name in names if not wanted.isdisjoint(self.structure.reads(name))]

    def _ties(self) -> Iterator[Iterable[int]]:
        users = defaultdict(list)
        for number, item in enumerate(self.items):
            for member in item.members:
                for name in self.queueing.intersection(member.crew):
                    users["crew", name].append(number)
                if member.spare is not None:
                    users["spare", member.spare].append(number)
        for (kind, name), items in users.items():
            yield items
            if kind == "crew" and self.pools[name].dispatch == "impact":
                yield from ([items[0], *self.structure.reads(service)] for service in self.services_reading(items))

    @cached_property
    def _sharing(self) -> DisjointSet:
        sets = DisjointSet(range(len(self.items)))
        for first, *others in self._ties():
            for other in others:
                sets.merge(first, other)
        return sets

    def parts(self, wanted: Iterable[int]) -> list[Items]:
        """The wanted items, and all that bear on them, in independent sets. Each keeps the order given."""
        needed = dict.fromkeys(wanted)
        if needed and self.freeze is not None:
            needed |= dict.fromkeys(self.structure.reads(self.freeze))
        shared = self._sharing
        for root in dict.fromkeys(shared[item] for item in list(needed)):
            needed |= dict.fromkeys(sorted(shared.subset(root)))
        self.budget.spend(5 * len(needed))
        if self.freeze is not None:
            return [tuple(needed)] if needed else []
        # A shock acts on its victims but they do not act on it, so it joins only those that are needed anyway.
        joined = DisjointSet(shared[item] for item in needed)
        first_hit: dict[str, int] = {}
        for item in needed:
            for shock in self.shocks([item]):
                joined.merge(first_hit.setdefault(shock.name, shared[item]), shared[item])
        parts = defaultdict(list)
        for item in needed:
            parts[joined[shared[item]]].append(item)
        return [tuple(part) for part in parts.values()]

    def logic(self, name: str) -> Layers:
        """The diagram of a service, node or group, for asking about one state at a time."""
        return self.structure.layers(name, self.structure.reads(name))
