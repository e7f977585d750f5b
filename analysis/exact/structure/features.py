"""Which laws and features are Markovian, and the name of the first that is not."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from analysis.exact.budget import PHASES
from des_model.model.distributions import Distribution, Exponential, Gamma, Never, Weibull
from des_model.model.resources import Pool, Shock, Store
from des_model.model.units import Group, Unit


class Phases(NamedTuple):
    """A time made of `stages` exponential stages at one `rate`. No delay has none, and `never` has a rate of 0."""

    stages: int
    rate: float


def as_phases(law: Distribution) -> Phases | None:
    if isinstance(law, Never):
        return Phases(1, 0.0)
    if law.mean == 0:
        return Phases(0, 0.0)
    if isinstance(law, Exponential) or (isinstance(law, Weibull) and law.shape == 1):
        return Phases(1, 1 / law.mean)
    if isinstance(law, Gamma) and law.shape == int(law.shape) <= PHASES:
        return Phases(int(law.shape), law.shape / law.mean)
    return None


def phases(law: Distribution) -> Phases:
    found = as_phases(law)
    assert found is not None, "obstacles() turns such a law away first"
    return found


def memoryless(law: Distribution) -> bool:
    found = as_phases(law)
    return found is not None and found.stages == 1


def repaired(member: Unit) -> bool:
    return not isinstance(member.repair, Never)


def alike(group: Group, shocks_on: Mapping[str, list[Shock]]) -> bool:
    """Whether it makes no difference which member is which, so that counting them is enough."""
    first = group.members[0]
    if len(group.members) == 1:
        return True
    if not memoryless(first.failure) or (group.switch.revert and group.switch.delay.mean > 0):
        return False
    shocks = shocks_on.get(first.name)
    return all(replace(m, name=first.name) == first and shocks_on.get(m.name) == shocks for m in group.members[1:])


def calendar_obstacles(group: Group, pools: Mapping[str, Pool]) -> Iterator[str]:
    """What ties a group to the calendar. No method here copes with these."""
    for member in group.members:
        if member.maintenance is not None:
            yield f'"{member.name}" has maintenance by the calendar'
        if member.inspection is not None:
            yield f'"{member.name}" has an inspection by the calendar'
        yield from (f'crew "{name}" keeps working hours' for name in member.crew if pools[name].hours is not None)


def obstacles(
    group: Group, pools: Mapping[str, Pool], stores: Mapping[str, Store], shocks: Iterable[Shock] = ()
) -> Iterator[str]:
    """What keeps a group out of a Markov chain."""
    yield from calendar_obstacles(group, pools)
    if group.holdup:
        yield f'"{group.name}" has a holdup'
    laws = [(f'the switch delay of "{group.name}"', group.switch.delay)]
    for member in group.members:
        laws += [(f'the life of "{member.name}"', member.failure), (f'the repair of "{member.name}"', member.repair)]
        laws += [(f'the travel of crew "{name}"', pools[name].travel) for name in member.crew]
        if member.spare is not None:
            laws.append((f'the lead time of "{member.spare}"', stores[member.spare].lead_time))
        if member.repair.mean == 0:
            yield f'the repair of "{member.name}" takes no time'
        yield from (f'crew "{name}" drives from a base' for name in member.crew if pools[name].base is not None)
    yield from (f"{what} is not exponential ({law})" for what, law in laws if as_phases(law) is None)
    yield from (f'shock "{s.name}" is not exponential ({s.occurs})' for s in shocks if not memoryless(s.occurs))
