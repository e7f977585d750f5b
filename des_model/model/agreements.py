"""Service level agreements: which down time counts, over what period, and what a miss costs."""

from dataclasses import dataclass
from typing import Literal

from des_model.errors import ModelError
from des_model.model.calendars import WeeklyHours, weekly_hours
from des_model.model.ranges import not_negative, positive, share
from des_model.model.times import MONTH, YEAR

PERIODS = {"month": MONTH, "quarter": 3 * MONTH, "year": YEAR}


@dataclass(frozen=True)
class Credit:
    """A service credit: `pay` so much for a period whose availability is `below` this share, from 0 to 1."""

    below: float
    pay: float

    def __post_init__(self) -> None:
        share(self.below, "below")
        if not self.below:
            raise ModelError('no period can be below 0; give an availability, such as "99.9 %"', ("below",))
        not_negative(self.pay, "pay")


@dataclass(frozen=True)
class SLA:
    """A service level agreement, judged for each `period` ("month", "quarter" or "year") from the window's start.

    Only time within the `hours` counts; each is a start and an end, in hours from Monday 00:00. An outage shorter than
    `min_outage` hours does not count, nor does planned down time if `exclude` is "planned". `restore_within` is the
    longest outage that is restored in time, in hours. Each period pays the largest of the `credits` that apply.
    """

    period: Literal["month", "quarter", "year"] = "year"
    hours: WeeklyHours | None = None
    min_outage: float = 0.0
    exclude: Literal["planned"] | None = None
    restore_within: float | None = None
    credits: tuple[Credit, ...] = ()

    def __post_init__(self) -> None:
        if self.period not in PERIODS:
            raise ModelError('must be "month", "quarter" or "year"', ("period",))
        object.__setattr__(self, "hours", weekly_hours(self.hours, "hours"))
        if self.hours == ():
            raise ModelError('holds no time; give some, such as "Mon-Fri 08:00-18:00"', ("hours",))
        not_negative(self.min_outage, "min_outage")
        if self.exclude not in (None, "planned"):
            raise ModelError('must be "planned", or be left out', ("exclude",))
        if self.restore_within is not None:
            positive(self.restore_within, "restore_within")
        object.__setattr__(self, "credits", tuple(self.credits))
        for place, credit in enumerate(self.credits):
            if not isinstance(credit, Credit):
                raise ModelError("must be a Credit(below, pay)", ("credits", place))

    @property
    def period_h(self) -> float:
        """The length of a period."""
        return PERIODS[self.period]

    @property
    def counts_all(self) -> bool:
        """Whether all down time counts, so that the availability is the service's own."""
        return self.hours is None and not self.min_outage and self.exclude is None
