"""The things that fail: units, and groups of units that stand by for each other."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from des_model import limits
from des_model.errors import ModelError
from des_model.model.calendars import Seasons, WeeklyHours, seasons_of, weekly_hours
from des_model.model.distributions import NO_DELAY, Distribution, HazardDistribution, check_life, set_distribution
from des_model.model.ranges import not_negative, positive, share, whole
from des_model.model.services import AtLeast, Connect, Logic

LOWEST_PRIORITY = 1_000_000
_NO_SUPPLY: dict[str, Any] = {"holdup": 0.0, "requires": None, "recharge": 0.0}


@dataclass(frozen=True)
class Maintenance:
    """Preventive maintenance by the calendar.

    It falls due at `first` hours (at `every`, if that is None) and then `every` so many hours. `duration` is the
    distribution of the time for which the unit is out of service.

    Work begins only within the `hours`, each a start and an end in hours from Monday 00:00. `safe` work waits while
    any service would be down that it alone would leave up. `cost` is per visit.
    """

    every: float
    duration: Distribution
    first: float | None = None
    hours: WeeklyHours | None = None
    safe: bool = False
    cost: float = 0.0

    def __post_init__(self) -> None:
        positive(self.every, "every")
        set_distribution(self, "duration")
        not_negative(self.first_due, "first")
        not_negative(self.cost, "cost")
        object.__setattr__(self, "hours", weekly_hours(self.hours, "hours"))

    @property
    def may_wait(self) -> bool:
        """Whether `safe` or `hours` can hold a visit back."""
        return self.safe or self.hours is not None

    @property
    def first_due(self) -> float:
        """The hour at which the first visit falls due."""
        return self.every if self.first is None else self.first


@dataclass(frozen=True)
class Switch:
    """How a group calls a standby.

    `delay` is the distribution of the switch-over time. `failure_probability` is the chance, from 0 to 1, that the
    standby fails on demand. With `revert`, a preferred member takes over again once it is repaired.
    """

    delay: Distribution = NO_DELAY
    failure_probability: float = 0.0
    revert: bool = False

    def __post_init__(self) -> None:
        set_distribution(self, "delay")
        share(self.failure_probability, "failure_probability")


@dataclass(frozen=True)
class Unit:
    """One thing that fails and is repaired: a lone unit, a link, or a member of a group. Times are in hours.

    `name` identifies it. `failure` and `repair` are the distributions of its operating age at failure and of its
    hands-on repair time. `crew` names its pools in order of preference; with none, repair starts at once. `priority` 1
    is the most urgent. `spare` names the store from which a repair takes a part.

    `age` is its age at time 0, and `restoration` the share of its age that a repair removes. `standby` is how fast it
    ages on standby, from 0 (cold) to 1 (hot). `holdup` is how long a battery keeps it up.

    A failure hides until the next multiple of `inspection`; in a group, `hidden` says which failures do. `maintenance`
    is its preventive maintenance. `down_cost` is per hour failed, and `repair_cost` per repair.

    `first_inspection` moves the inspections, so that the first is at that time. `detection` is the distribution of the
    delay from a failure, or from its being found, until repair is asked for. `seasons` holds a factor on its ageing for
    each month from January.

    It counts as up only while the logic that it `requires` holds too. Its battery stands behind both, and takes
    `recharge` hours to fill from flat.
    """

    name: str
    failure: Distribution
    repair: Distribution
    crew: tuple[str, ...] = ()
    priority: int | None = None
    age: float = 0.0
    restoration: float | None = None
    standby: float = 1.0
    holdup: float = 0.0
    spare: str | None = None
    inspection: float | None = None
    hidden: Literal["always", "standby"] | None = None
    maintenance: Maintenance | None = None
    down_cost: float = 0.0
    repair_cost: float = 0.0
    first_inspection: float | None = None
    detection: Distribution = NO_DELAY
    seasons: Seasons | None = None
    requires: Logic | None = None
    recharge: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "crew", (self.crew,) if isinstance(self.crew, str) else tuple(self.crew))
        here = ("units", self.name)
        set_distribution(self, "failure", *here)
        check_life(self.failure, *here, "failure")
        set_distribution(self, "repair", *here)
        set_distribution(self, "detection", *here)
        object.__setattr__(self, "seasons", seasons_of(self.seasons, *here, "seasons"))
        _check_supply(self)
        for key in ("age", "down_cost", "repair_cost"):
            not_negative(getattr(self, key), *here, key)
        share(self.standby, *here, "standby")
        share(self.age_removed, *here, "restoration")
        if self.priority is not None:
            whole(self.priority, 1, LOWEST_PRIORITY, *here, "priority")
        if len(set(self.crew)) < len(self.crew):
            raise ModelError("lists a pool twice; list each once", (*here, "crew"))
        if (self.age or self.age_removed < 1) and not isinstance(self.failure, HazardDistribution):
            key = "age" if self.age else "restoration"
            raise ModelError(
                "needs an exponential, Weibull or Musa-Okumoto life with no location; change it", (*here, key)
            )
        if self.inspection is not None:
            positive(self.inspection, *here, "inspection")
            not_negative(self.first_inspection or 0.0, *here, "inspection", "first")
        elif self.hidden or self.first_inspection is not None:
            key = "hidden" if self.hidden else "first_inspection"
            raise ModelError('needs an interval beside it, such as "inspection: 30 d"', (*here, key))
        if self.hidden not in (None, "always", "standby"):
            raise ModelError('must be "always" or "standby"', (*here, "hidden"))

    @property
    def age_removed(self) -> float:
        """The share of its whole age that a repair removes: `restoration`, or the default for its life."""
        return self.failure.default_restoration if self.restoration is None else self.restoration


@dataclass(frozen=True)
class Group:
    """A k-of-n standby group called `name`: its `members` in order of preference, up while `need` of them are in
    service.

    `switch` says how a standby is called. `holdup` is the hours for which a battery keeps the group up, and `recharge`
    those that it takes to fill from flat. The group counts as up only while the logic that it `requires` holds too; the
    battery stands behind both.
    """

    name: str
    members: tuple[Unit, ...]
    need: int = 1
    switch: Switch = Switch()
    holdup: float = 0.0
    requires: Logic | None = None
    recharge: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "members", tuple(self.members))
        here = ("units", self.name)
        if not 0 < len(self.members) <= limits.GROUP_SIZE:
            raise ModelError(f"a group needs from 1 to {limits.GROUP_SIZE:,} members", (*here, "members"))
        whole(self.need, 1, len(self.members), *here, "need")
        _check_supply(self)
        for member in self.members:
            for key in ("holdup", "requires"):
                if getattr(member, key):
                    raise ModelError("belongs to the group; move it there", ("units", member.name, key))
            if member.inspection and not member.hidden and len(self.members) > 1:
                problem = 'in a group, also say which failures hide: "hidden: always" or "hidden: standby"'
                raise ModelError(problem, ("units", member.name, "inspection"))
            if member.hidden == "standby" and len(self.members) == self.need:
                problem = 'nothing here stands by, so no failure would hide; write "hidden: always"'
                raise ModelError(problem, ("units", member.name, "hidden"))

    @classmethod
    def of(cls, unit: Unit, count: int, need: int = 1, switch: Switch | None = None) -> "Group":
        """A group of `count` like members, named NAME/1, NAME/2 and so on."""
        whole(count, 1, limits.GROUP_SIZE, "units", unit.name, "count")
        members = tuple(replace(unit, name=f"{unit.name}/{n}", **_NO_SUPPLY) for n in range(1, count + 1))
        return cls(unit.name, members, need, switch or Switch(), **supply_of(unit))


def as_group(unit: Unit | Group) -> Group:
    """A lone unit behaves as a group whose one member bears its name."""
    if isinstance(unit, Group):
        return unit
    member = replace(unit, **_NO_SUPPLY) if unit.holdup or unit.requires else unit
    return Group(unit.name, (member,), **supply_of(unit))


def supply_of(owner: Unit | Group) -> dict[str, Any]:
    """The settings of a unit that pass to its group: its battery, and what it requires."""
    return {key: getattr(owner, key) for key in _NO_SUPPLY}


def _check_supply(owner: Unit | Group) -> None:
    here = ("units", owner.name)
    not_negative(owner.holdup, *here, "holdup")
    not_negative(owner.recharge, *here, "recharge")
    if owner.recharge and not owner.holdup:
        raise ModelError('needs a battery beside it, such as "holdup: 4 h"', (*here, "recharge"))
    if owner.requires == "" or not isinstance(owner.requires, str | AtLeast | Connect | None):
        raise ModelError("must be a name, or logic such as parallel(...)", (*here, "requires"))
