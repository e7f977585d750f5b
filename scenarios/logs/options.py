"""What a user can say about a log. Each option has the same name on the command line, with dashes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike

from des_model.errors import InputError, ModelError, unknown
from des_model.model.times import YEAR
from scenarios.text import quantities
from scenarios.text.units import HOURS_IN

NO_COLUMN = "none"
MINUTE_US = 60_000_000
HOUR_US = 60 * MINUTE_US
DAY_US = 24 * HOUR_US
LONGEST_SERVICE_H = 60 * YEAR
READINGS = ("outages", "events", "lives", "counts")
MOST_ASSETS = 10_000_000


@dataclass(frozen=True)
class LogOptions:
    """Columns are named by their headings. Join two with `+`, as in `Date+Start`. See docs/fitting.md."""

    sheet: str | None = None
    asset: str | None = None
    start: str | None = None
    end: str | None = None
    duration: str | None = None
    time: str | None = None
    state: str | None = None
    down: str | None = None
    up: str | None = None
    count: str | None = None
    period: str | None = None
    where: str | Sequence[str] = ()
    by: str | None = None
    cause: str | None = None
    population: int | Mapping[str, int] | None = None
    since: str | None = None
    until: str | None = None
    new: bool = False
    time_unit: str | None = None
    duration_unit: str | None = None
    date_order: str | None = None
    timezone: str | None = None
    merge_gap: str | None = None
    min_duration: str | None = None
    failure_law: str | None = None
    repair_law: str | None = None
    read_as: str | None = None
    life: str | None = None
    failed: str | None = None
    installed: str | None = None
    retired: str | None = None
    assets: str | PathLike[str] | None = None
    exposure: str | None = None
    encoding: str | None = None

    def any_of(self, *names: str) -> bool:
        """Whether one of these options is given."""
        return any(getattr(self, name) for name in names)

    def hours(self, name: str) -> float:
        """An option that is a length of time; zero if it is not given."""
        try:
            return quantities.hours(getattr(self, name) or 0)
        except ModelError as error:
            raise InputError(f"{flag(name)}: {error}") from None

    def unit_h(self, name: str) -> float | None:
        """The hours in the unit of time that option `name` gives, if it is set."""
        unit = getattr(self, name)
        if unit is not None and unit.lower() not in HOURS_IN:
            raise InputError(f'{flag(name)}: "{unit}" is not a unit of time; choose from ms, s, min, h, d, w or y')
        return None if unit is None else HOURS_IN[unit.lower()]

    def check_choice(self, name: str, kind: str, choices: Sequence[str]) -> None:
        """Refuse option `name` if it is set to none of the choices."""
        if (value := getattr(self, name)) is not None and value not in choices:
            raise InputError(f"{flag(name)}: {unknown(kind, value, choices)}")

    def refuse(self, names: Sequence[str], reason: str) -> None:
        """An option that cannot apply is an error, since its user believes that it did something."""
        if given := [flag(name) for name in names if getattr(self, name)]:
            raise InputError(f"{', '.join(given)}: does not apply, as {reason}; leave it out")


def flag(name: str) -> str:
    """An option's name as it is typed on the command line."""
    return "--" + name.replace("_", "-")
