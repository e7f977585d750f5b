"""The things that fail: units, and groups of units that stand by for each other."""

from dataclasses import dataclass, replace
from typing import Literal

from des_model import limits
from des_model.errors import ModelError
from des_model.model.laws import NO_DELAY, Exponential, Law, MusaOkumoto, Weibull, check_law, check_life
from des_model.model.ranges import not_negative, positive, share, whole

LOWEST_PRIORITY = 1_000_000


@dataclass(frozen=True)
class Maintenance:
    every: float
    duration: Law
    first: float | None = None

    def __post_init__(self) -> None:
        positive(self.every, "every")
        check_law(self.duration, "duration")
        not_negative(self.first_due, "first")

    @property
    def first_due(self) -> float:
        return self.every if self.first is None else self.first


@dataclass(frozen=True)
class Switch:
    delay: Law = NO_DELAY
    failure_probability: float = 0.0
    revert: bool = False

    def __post_init__(self) -> None:
        check_law(self.delay, "delay")
        share(self.failure_probability, "failure_probability")


@dataclass(frozen=True)
class Unit:
    """One thing that fails and is repaired: a lone unit, a link, or a member of a group."""

    name: str
    failure: Law
    repair: Law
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

    def __post_init__(self) -> None:
        object.__setattr__(self, "crew", (self.crew,) if isinstance(self.crew, str) else tuple(self.crew))
        here = ("units", self.name)
        check_life(self.failure, *here, "failure")
        check_law(self.repair, *here, "repair")
        for key in ("age", "holdup", "down_cost", "repair_cost"):
            not_negative(getattr(self, key), *here, key)
        share(self.standby, *here, "standby")
        share(self.age_removed, *here, "restoration")
        if self.priority is not None:
            whole(self.priority, 1, LOWEST_PRIORITY, *here, "priority")
        if len(set(self.crew)) < len(self.crew):
            raise ModelError("lists a pool twice; list each once", (*here, "crew"))
        if (self.age or self.age_removed < 1) and not isinstance(self.failure, Exponential | Weibull | MusaOkumoto):
            key = "age" if self.age else "restoration"
            raise ModelError("needs an exponential, Weibull or Musa-Okumoto life; change the law", (*here, key))
        if self.inspection is not None:
            positive(self.inspection, *here, "inspection")
        elif self.hidden:
            raise ModelError('needs an interval beside it, such as "inspection: 30 d"', (*here, "hidden"))
        if self.hidden not in (None, "always", "standby"):
            raise ModelError('must be "always" or "standby"', (*here, "hidden"))

    @property
    def age_removed(self) -> float:
        """The share of its whole age that a repair removes: `restoration`, or the default for its law."""
        if self.restoration is not None:
            return self.restoration
        return 0.0 if isinstance(self.failure, MusaOkumoto) else 1.0


@dataclass(frozen=True)
class Group:
    """Members in order of preference, up while `need` of them are in service."""

    name: str
    members: tuple[Unit, ...]
    need: int = 1
    switch: Switch = Switch()
    holdup: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "members", tuple(self.members))
        here = ("units", self.name)
        if not 0 < len(self.members) <= limits.GROUP_SIZE:
            raise ModelError(f"a group needs from 1 to {limits.GROUP_SIZE:,} members", (*here, "members"))
        whole(self.need, 1, len(self.members), *here, "need")
        not_negative(self.holdup, *here, "holdup")
        for member in self.members:
            if member.holdup:
                raise ModelError("belongs to the group; move it there", ("units", member.name, "holdup"))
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
        members = tuple(replace(unit, name=f"{unit.name}/{n}", holdup=0.0) for n in range(1, count + 1))
        return cls(unit.name, members, need, switch or Switch(), unit.holdup)


def as_group(unit: Unit | Group) -> Group:
    """A lone unit behaves as a group whose one member bears its name."""
    if isinstance(unit, Group):
        return unit
    return Group(unit.name, (replace(unit, holdup=0.0) if unit.holdup else unit,), holdup=unit.holdup)
