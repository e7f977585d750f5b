"""Lumping by symmetry: like units that a service cannot tell apart are counted, not named (Kemeny and Snell)."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from analysis.exact.structure.features import countable
from analysis.exact.structure.layers import Layers
from analysis.exact.structure.system import Items, System
from des_model.limits import GROUP_SIZE

_WORTH_A_CHAIN = 0.75  # a service gets a chain of its own only if that leaves at most this share of the items


class Scope(NamedTuple):
    """The items of one chain, in rising order.

    Each set in `merged` is counted as one group; with j of them failed, its first j are taken to be down. The holdup of
    the items in `no_battery` is left out.
    """

    items: Items
    merged: tuple[Items, ...] = ()
    no_battery: frozenset[int] = frozenset()

    @classmethod
    def whole(cls, items: Items) -> "Scope":
        """With every item by name."""
        return cls(tuple(sorted(items)))


def scope_for(system: System, items: Items, logic: Layers | None) -> Scope:
    """The smallest chain over some items that still answers for a service's logic, or with none, for their crews.

    Members of one group are always interchangeable. So are like units that the logic does not read, and like units of
    which any one stops it.
    """
    items = tuple(sorted(items))
    deciding = logic.deciding if logic else ()
    fatal = logic.single_points if logic and len(items) > 1 else ()
    watched = system.is_watched(items)
    siblings: dict[object, list[int]] = defaultdict(list)
    peers: dict[object, list[int]] = defaultdict(list)
    for item in items:
        group = system.items[item]
        member = group.members[0]
        if len(group.members) > 1 or group.holdup or not countable(member, system.pools):
            continue
        origin = system.group_of[member.name]
        settings = replace(member, name="", down_cost=0.0, repair_cost=0.0)
        shocks = tuple(system.shocks_on.get(member.name, ()))
        key: object = (origin, settings, shocks) if system.is_uniform(origin) else item
        siblings[key].append(item)
        # File order breaks the ties of a shock or a date, and dispatch by impact or a freeze reads other logic.
        tied = shocks or member.inspection or member.maintenance or watched
        if not tied and (item in fatal or item not in deciding):
            key = (item in fatal, settings, tuple(system.drive(item, pool) for pool in member.crew))
        peers[key].append(item)
    left_by_siblings = len(items) - sum(len(found) - 1 for found in siblings.values())
    left_by_peers = len(items) - sum(len(found) - 1 for found in peers.values())
    classes = peers if left_by_peers <= _WORTH_A_CHAIN * left_by_siblings else siblings
    merged = tuple(tuple(found[:GROUP_SIZE]) for found in classes.values() if len(found) > 1)
    idle = frozenset() if watched else frozenset(n for n in items if system.items[n].holdup and n not in deciding)
    return Scope(items, merged, idle)
