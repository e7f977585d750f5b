"""Working hours, such as `Mon-Fri 08:00-17:00`."""

import re

from des_model.errors import ModelError
from scenarios.reading.places import names

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_TIME = r"(\d{1,2})(?:[:.](\d\d))?"
_SHIFT = re.compile(rf"([a-z,-]*) ?{_TIME}-{_TIME}")


def read_shifts(value: object) -> tuple[tuple[float, float], ...]:
    """Each shift of the week as (start, end), in hours from Monday 00:00."""
    return tuple(shift for line in names(value) for shift in _read_line(line))


def _read_line(line: str) -> list[tuple[float, float]]:
    plain = re.sub(r" ?([,-]) ?", r"\1", " ".join(re.sub("[–—]", "-", line).lower().split()))
    problem = ModelError(f'"{line}" is not a shift; write it as "Mon-Fri 08:00-17:00"', value=line)
    if not (match := _SHIFT.fullmatch(plain)):
        raise problem
    start, end = (int(match[n]) + int(match[n + 1] or 0) / 60 for n in (2, 4))
    if start >= 24 or end > 24 or any(int(match[n] or 0) > 59 for n in (3, 5)):
        raise problem
    if end <= start:
        if not (match[3] and match[5]):  # "9-5" is a working day to its writer, not a night
            raise problem
        end += 24
    days: list[int] = []
    for span in ("mon-sun" if match[1] in ("", "daily") else match[1]).split(","):
        ends = [n for word in span.split("-") for n, day in enumerate(_DAYS) if len(word) > 1 and day.startswith(word)]
        if len(ends) != len(span.split("-")) or len(ends) > 2:
            raise problem
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return [(24 * day + start, 24 * day + end) for day in days]
