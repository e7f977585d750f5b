"""The model as the solver sees it: items that fail, and what couples them into parts."""

import copy
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from scipy.cluster.hierarchy import DisjointSet

from analysis.exact.budget import Budget
from analysis.exact.structure.features import alike, memoryless, obstacles, repaired
from analysis.exact.structure.layers import Layers
from analysis.exact.structure.logic import Structure
from des_model.model.chains import Chain
from des_model.model.distributions import Never
from des_model.model.model import Model
from des_model.model.resources import Shock
from des_model.model.services import AtLeast, Logic
from des_model.model.units import Group, Switch, Unit

Items = tuple[int, ...]


class System:
    """An item is a unit or group that can go down, without the settings that can have no effect on it."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self.model = model
        self.budget = budget
        self.freeze = model.freeze_while_down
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
        members = []
        for member in group.members:
            if not repaired(member) and member.maintenance is None:
                member = replace(member, crew=(), spare=None, inspection=None, hidden=None)
            if member.spare is not None and self.stores[member.spare].lead_time.mean == 0:
                member = replace(member, spare=None)
            for place, name in enumerate(member.crew[:-1], start=1):
                if name not in self.queueing and self.pools[name].hours is None:
                    member = replace(member, crew=member.crew[:place])
                    break
            members.append(member)
        return replace(group, members=tuple(members), switch=group.switch if group.need < len(members) else Switch())

    def _splits(self, group: Group) -> bool:
        """Hot members that switch perfectly are just units in a vote, unless counting them in a chain is cheaper."""
        size = len(group.members)
        first = group.members[0]
        if size == 1 or group.holdup or group.switch.delay.mean > 0 or group.switch.failure_probability:
            return False
        if any(m.maintenance or m.inspection or (m.standby < 1 and group.need < size) for m in group.members):
            return False
        counted = alike(group, self.shocks_on) and memoryless(first.failure)
        return not counted or any(obstacles(group, self.pools, self.stores))

    def shocks(self, items: Iterable[int]) -> list[Shock]:
        hits = (self.shocks_on.get(member.name, ()) for item in items for member in self.items[item].members)
        return list({shock.name: shock for shocks in hits for shock in shocks}.values())

    def obstacle(self, items: Items) -> str | None:
        """The first thing that keeps some items out of a Markov chain."""
        found = (obstacles(self.items[item], self.pools, self.stores, self.shocks([item])) for item in items)
        return next((reason for reasons in found for reason in reasons), None)

    def without_repair(self, items: Iterable[int], freeze: str | None) -> "System":
        other = copy.copy(self)
        other.items = list(self.items)
        other.freeze = freeze
        for item in items:
            members = tuple(replace(member, repair=Never()) for member in self.items[item].members)
            other.items[item] = self._plain(replace(self.items[item], members=members))
        other.__dict__.pop("_sharing", None)
        return other

    def served_by(self, pool: str) -> list[int]:
        return [n for n, item in enumerate(self.items) if any(pool in member.crew for member in item.members)]

    def services_reading(self, items: Iterable[int]) -> list[str]:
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
