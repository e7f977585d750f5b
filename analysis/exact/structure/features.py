"""Which settings keep a group out of an exact chain, or out of any chain, each named in words."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from analysis.exact.structure.durations import Duration, memoryless, stages
from des_model.model.distributions import Distribution, Never
from des_model.model.resources import Pool, Shock, Store
from des_model.model.units import Group, Unit

_SELDOM = 1e-3  # a chance whose effect is within the error that every approximate figure allows for


def repaired(member: Unit) -> bool:
    """Whether a failure of this member ever ends."""
    return not isinstance(member.repair, Never)


def roles_matter(group: Group) -> bool:
    """Whether it makes any difference which healthy members are in service."""
    if group.need == len(group.members):
        return False
    if group.switch.delay.mean > 0 or group.switch.failure_probability:
        return True
    return any(member.standby < 1 or member.hidden == "standby" for member in group.members)


def same_but_for_name(first: Unit, second: Unit) -> bool:
    """Whether two members have the same settings."""
    return replace(second, name=first.name) == first


def alike(group: Group, shocks_on: Mapping[str, list[Shock]], pools: Mapping[str, Pool]) -> bool:
    """Whether it makes no difference which member is which, so that counting them is enough."""
    first, *others = group.members
    shocks = shocks_on.get(first.name)
    if not others:
        return True
    if not all(same_but_for_name(first, other) and shocks_on.get(other.name) == shocks for other in others):
        return False
    if not countable(first, pools):
        return False
    if not roles_matter(group):
        return True
    switch = group.switch
    if first.maintenance or first.hidden == "standby" or (switch.revert and switch.delay.mean > 0):
        return False
    always_new = not (first.standby or switch.revert or shocks or first.age)  # a cold standby, until it is called
    return _switch_overs_count_alike(group, shocks or ()) and (memoryless(first.failure) or always_new)


def _switch_overs_count_alike(group: Group, shocks: Iterable[Shock]) -> bool:
    """Counted members share a clock, so one that replaces another in mid switch-over would not start afresh."""
    delay = group.switch.delay
    if (count := stages(delay)) is not None:
        return count <= 1
    member = group.members[0]
    rate = member.standby / member.failure.mean + sum(shock.probability / shock.occurs.mean for shock in shocks)
    return rate * delay.mean * (1 + Duration.of(delay).spread) < _SELDOM


def countable(member: Unit, pools: Mapping[str, Pool]) -> bool:
    """Whether like members can be counted, though maintenance and pre-emption single one of them out."""
    if member.maintenance and not memoryless(member.failure):
        return False
    if not any(pools[name].preempt for name in member.crew):
        return True
    times = [member.repair, *(pools[name].travel for name in member.crew)]
    drives = any(pools[name].base for name in member.crew)
    return not drives and all(stages(time) in (0, 1) for time in times)


def calendar_obstacles(group: Group, pools: Mapping[str, Pool]) -> Iterator[str]:
    """What ties a group to the calendar."""
    for member in group.members:
        if member.maintenance is not None:
            yield f'"{member.name}" has maintenance by the calendar'
        if member.inspection is not None:
            yield f'"{member.name}" has an inspection by the calendar'
        if member.seasons is not None:
            yield f'"{member.name}" has seasons'
        yield from (f'crew "{name}" keeps working hours' for name in member.crew if pools[name].hours is not None)


def timing_obstacles(
    group: Group, pools: Mapping[str, Pool], stores: Mapping[str, Store], shocks: Iterable[Shock] = ()
) -> Iterator[str]:
    """The times of a group that no exponential stages match exactly, its holdup apart."""
    times: list[tuple[str, Distribution]] = [(f'the switch delay of "{group.name}"', group.switch.delay)]
    for member in group.members:
        times += [(f'the life of "{member.name}"', member.failure), (f'the repair of "{member.name}"', member.repair)]
        times += [(f'the travel of crew "{name}"', pools[name].travel) for name in member.crew]
        times.append((f'the detection of "{member.name}"', member.detection))
        if member.spare is not None:
            times.append((f'the lead time of "{member.spare}"', stores[member.spare].lead_time))
        if member.maintenance is not None:
            times.append((f'the maintenance of "{member.name}"', member.maintenance.duration))
        yield from (f'crew "{name}" drives from a base' for name in member.crew if pools[name].base is not None)
    yield from (f"{what} is not exponential ({time})" for what, time in times if stages(time) is None)
    yield from (f'shock "{s.name}" is not exponential ({s.occurs})' for s in shocks if not memoryless(s.occurs))


def instant_obstacles(group: Group, pools: Mapping[str, Pool]) -> Iterator[str]:
    """Work that may take no time. A break of no length is no outage, which a chain cannot tell."""
    for member in group.members:
        journeys = [Duration.of(pools[name].travel) for name in member.crew]
        delayed = bool(journeys) and all(journey.fixed and not journey.random for journey in journeys)
        if 0 in member.repair.atoms and not (delayed and not any(pools[name].preempt for name in member.crew)):
            yield f'the repair of "{member.name}" may take no time'
        if member.detection.mean and 0 in member.detection.atoms:
            yield f'the detection of "{member.name}" may take no time'
        if member.maintenance and 0 in member.maintenance.duration.atoms:
            yield f'the maintenance of "{member.name}" may take no time'
    if group.switch.delay.mean and 0 in group.switch.delay.atoms:
        yield f'the switch-over of "{group.name}" may take no time'
