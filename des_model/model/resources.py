"""What units share: crew pools, stores of spares, and shocks."""

from dataclasses import dataclass
from typing import Literal

from des_model import limits
from des_model.errors import ModelError
from des_model.model.calendars import Seasons, WeeklyHours, seasons_of, weekly_hours
from des_model.model.distributions import NO_DELAY, Distribution, check_life, set_distribution
from des_model.model.own_code import DispatchRule
from des_model.model.ranges import names_of, not_negative, positive, share, whole


@dataclass(frozen=True)
class Pool:
    """A pool of like repair crews called `name`. A `size` of None is unlimited.

    `travel` is the distribution of the hours from taking a job to starting it. `base` names the node from which crews
    also drive along the links, at `speed_kmh`. `dispatch` is "fifo", "impact" or a function; with `preempt`, an urgent
    job takes the crew from a less urgent one.

    `hours` holds shifts as (start, end) in hours from Monday 00:00; None is round the clock. A shift may run past the
    end of the week. Without `overtime`, a job rests between shifts; with "handover", it goes back to the queue. `cost`
    is per crew and rostered hour, `overtime_cost` per busy hour off the roster, and `callout_cost` per job taken.

    With `next_job` "direct", a crew goes from one job straight to the next. With `only_for` "outages", it takes only
    the repairs of units that cause an outage.
    """

    name: str
    size: int | None
    travel: Distribution = NO_DELAY
    base: str | None = None
    speed_kmh: float | None = None
    dispatch: Literal["fifo", "impact"] | DispatchRule = "fifo"
    preempt: bool = False
    hours: WeeklyHours | None = None
    overtime: bool | Literal["handover"] = True
    cost: float = 0.0
    overtime_cost: float | None = None
    next_job: Literal["direct"] | None = None
    only_for: Literal["outages"] | None = None
    callout_cost: float = 0.0

    def __post_init__(self) -> None:
        here = ("crews", self.name)
        if self.size is not None:
            whole(self.size, 0, limits.CREW_SIZE, *here, "size")
        set_distribution(self, "travel", *here)
        if (self.base is None) != (self.speed_kmh is None):
            given = "speed" if self.base is None else "base"
            raise ModelError('"base" and "speed" go together, as in {base: A, speed: 50 km/h}', (*here, given))
        if self.speed_kmh is not None:
            positive(self.speed_kmh, *here, "speed")
        if self.dispatch not in ("fifo", "impact") and not callable(self.dispatch):
            raise ModelError('must be "fifo", "impact" or a function', (*here, "dispatch"))
        if self.preempt and self.dispatch != "fifo":
            raise ModelError(
                'cannot go with "dispatch: impact" or a rule of your own; keep one of the two', (*here, "preempt")
            )
        object.__setattr__(self, "hours", weekly_hours(self.hours, *here, "hours"))
        if self.overtime not in (True, False, "handover"):
            raise ModelError('must be true, false or "handover"', (*here, "overtime"))
        for key, word in (("next_job", "direct"), ("only_for", "outages")):
            if getattr(self, key) not in (None, word):
                raise ModelError(f'must be "{word}", or be left out', (*here, key))
        not_negative(self.callout_cost, *here, "callout_cost")
        not_negative(self.cost, *here, "cost")
        not_negative(self.overtime_cost or 0.0, *here, "overtime_cost")

    @property
    def hands_over(self) -> bool:
        """Whether a job goes back to the queue when the shift ends."""
        return self.overtime == "handover"

    @property
    def overtime_price(self) -> float:
        """Per busy hour off the roster: `overtime_cost`, or `cost` where that is not given."""
        return self.cost if self.overtime_cost is None else self.overtime_cost


@dataclass(frozen=True)
class Store:
    """A store of spare parts called `name`, with `stock` on the shelf at time 0.

    Each part that is asked for is ordered anew. `lead_time` is the distribution of the hours until it comes.
    """

    name: str
    stock: int
    lead_time: Distribution

    def __post_init__(self) -> None:
        whole(self.stock, 0, limits.STOCK, "spares", self.name, "stock")
        set_distribution(self, "lead_time", "spares", self.name)


@dataclass(frozen=True)
class Shock:
    """A common-cause failure (CCF) called `name`. `occurs` is the distribution of the hours between its strikes.

    `hits` names units, members, groups (all their members) or nodes (all their equipment). Each member that is hit
    fails with `probability`, from 0 to 1. `seasons` holds a factor for each month from January, by which the time
    between strikes passes faster.
    """

    name: str
    occurs: Distribution
    hits: tuple[str, ...]
    probability: float = 1.0
    seasons: Seasons | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "hits", names_of(self.hits))
        object.__setattr__(self, "seasons", seasons_of(self.seasons, "shocks", self.name, "seasons"))
        set_distribution(self, "occurs", "shocks", self.name)
        check_life(self.occurs, "shocks", self.name, "occurs")
        share(self.probability, "shocks", self.name, "probability")
        if not self.hits:
            raise ModelError("must name at least one unit", ("shocks", self.name, "hits"))
