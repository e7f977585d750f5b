"""The small forms in which a scenario writes seasons, lists of crews, inspections and overtime."""

import re
from typing import NamedTuple

from des_model.errors import ModelError
from des_model.model.calendars import Seasons
from des_model.model.times import MONTH_NAMES
from scenarios.reading.places import at, flag, keyed, names, need, text
from scenarios.text import quantities

_MONTHS = "january february march april may june july august september october november december"


class Nearest(NamedTuple):
    """Pools that are still to be put in order for each unit."""

    pools: tuple[str, ...]


class Inspection(NamedTuple):
    """In hours."""

    every: float
    first: float | None = None


def read_seasons(value: object) -> Seasons:
    """`{Dec-Feb: 3}` is a factor of 3 in those months, and of 1 in the others."""
    if not isinstance(value, dict):
        raise ModelError("must be a map of months to factors, such as {Dec-Feb: 3}")
    factors = [1.0] * len(MONTH_NAMES)
    named_by: dict[int, str] = {}
    for key, factor in value.items():
        with at(key):
            for month in _months(text(key)):
                if month in named_by:
                    raise ModelError(f'{MONTH_NAMES[month]} is also in "{named_by[month]}"; give each month one factor')
                named_by[month] = key
                factors[month] = quantities.number(factor)
                if factors[month] < 0:
                    raise ModelError(f"a factor must be zero or more, not {factor}")
    return tuple(factors)


def _months(written: str) -> list[int]:
    found = []
    for span in written.lower().split(","):
        words = [word.strip() for word in re.split("[-–—]", span)]
        ends = [
            n for word in words for n, name in enumerate(_MONTHS.split()) if len(word) > 2 and name.startswith(word)
        ]
        if len(ends) != len(words) or len(ends) > 2:
            raise ModelError(f'"{written}" is not a month or a range of months; write it as "Jan" or "Dec-Feb"')
        found += [(ends[0] + step) % 12 for step in range((ends[-1] - ends[0]) % 12 + 1)]
    return found


def read_crews(value: object) -> tuple[str | Nearest, ...]:
    """A pool, `{nearest: [...]}`, or a list of those."""
    found: list[str | Nearest] = []
    for place, item in enumerate(value if isinstance(value, list) else [value]):
        with at(*([place] if isinstance(value, list) else [])):
            found.append(_nearest(item) if isinstance(item, dict) else text(item))
    return tuple(found)


def _nearest(item: dict) -> Nearest:
    given = keyed(item, ["nearest"])
    need(given, "nearest")
    if len(pools := names(given["nearest"])) < 2:
        raise ModelError("needs two or more pools to choose from, as in {nearest: [west, east]}", ("nearest",))
    return Nearest(pools)


def read_inspection(value: object) -> Inspection:
    """A time, or `{every, first}`."""
    if not isinstance(value, dict):
        return Inspection(quantities.hours(value))
    given = keyed(value, Inspection._fields)
    need(given, "every")
    times = {}
    for key, time in given.items():
        with at(key):
            times[key] = None if time is None else quantities.hours(time)
    return Inspection(**times)  # type: ignore[arg-type]


def read_overtime(value: object) -> bool | str:
    """True, false or "handover"."""
    if text(value).strip().lower() == "handover":
        return "handover"
    try:
        return flag(value)
    except ModelError:
        raise ModelError(f'"{value}" must be true, false or handover') from None
