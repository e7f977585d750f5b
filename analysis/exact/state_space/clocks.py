"""The clocks that run in a chain's states. Each has a label, and clocks with one label are interchangeable."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Declined
from analysis.exact.structure.durations import Duration, memoryless
from des_model.model.calendars import Seasons
from des_model.model.distributions import Distribution, HazardDistribution
from des_model.model.resources import Shock
from des_model.model.units import Unit

LIFE, SHOCK, JOB, SWITCH, LEAD_TIME, BATTERY = "life", "shock", "job", "switch-over", "lead time", "battery"
NO_CLOCK = -1


@dataclass(frozen=True)
class Clock:
    """`rate` is that of the exponential clock which stands for it until it is given phases.

    `item` is the unit or group that it belongs to. A life also has its `member`.
    """

    role: str
    words: str
    duration: Duration
    rate: float
    item: int = -1
    member: Unit | None = None
    seasons: Seasons | None = None

    @property
    def peak_rate(self) -> float:
        """In the worst season."""
        return self.rate * max(self.seasons or [1.0])


class Clocks(list[Clock]):
    """A clock's label is its place in this list. `span` is the hours over which the model is followed."""

    def __init__(self, span: float) -> None:
        super().__init__()
        self._span = span
        self._labels: dict[object, int] = {}

    def timer(self, key: object, role: str, words: str, duration: Duration, item: int = -1) -> int:
        """The label of a delay or of some work, or NO_CLOCK if it takes no time."""
        if not duration.mean:
            return NO_CLOCK
        return self._label(key, Clock(role, words, duration, 1 / duration.mean, item))

    def life(self, key: object, words: str, member: Unit, item: int) -> int:
        """The label of a member's life."""
        _refuse_ageing_by_season(words, member.failure, member.seasons)
        rate = self._typical_rate(member.failure, member.age)
        return self._label(key, Clock(LIFE, words, Duration.of(member.failure), rate, item, member, member.seasons))

    def shock(self, shock: Shock) -> int:
        """The label of the time between a shock's strikes."""
        _refuse_ageing_by_season(shock.name, shock.occurs, shock.seasons)
        rate = self._typical_rate(shock.occurs, 0.0)
        clock = Clock(SHOCK, shock.name, Duration.of(shock.occurs), rate, seasons=shock.seasons)
        return self._label((SHOCK, shock.name), clock)

    def _label(self, key: object, clock: Clock) -> int:
        if key not in self._labels:
            self._labels[key] = len(self)
            self.append(clock)
        return self._labels[key]

    def _typical_rate(self, life: Distribution, age: float) -> float:
        """One over the mean; or, if that is higher, the rate of first failures within the span."""
        if Duration.of(life).stages is not None or not isinstance(life, HazardDistribution):
            return 1 / life.mean
        with np.errstate(all="ignore"):
            first_failures = -math.expm1(-float(life.cumulative_hazard(np.array(self._span), age)))
        return max(1 / life.mean, first_failures / self._span)


def _refuse_ageing_by_season(name: str, life: Distribution, seasons: Seasons | None) -> None:
    if seasons and not memoryless(life):
        raise Declined(f'"{name}" has seasons, and a life that is not exponential; {SIMULATE}')
