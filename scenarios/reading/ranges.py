"""Lists and ranges of values, as `--over`, `--crew` and `choices` take them."""

import re
from typing import Any

import numpy as np

from des_model import limits
from des_model.errors import InputError, ModelError
from scenarios.reading.yaml_tree import parse
from scenarios.text import quantities
from scenarios.text.units import HOURS_IN

_RANGE = re.compile(r"([\d.][^:,]*?)\s*\.\.\s*([\d.][^:,]*?)\s*(?::\s*(\d{1,9}))?\s*(?::?\s*(log))?")
_POINTS = 5


def read_values(typed: str, label: str) -> list[Any]:
    """`1,2,unlimited`, `1..6`, `4h..24h:6`, `1y..100y:5:log`, or a YAML list for values that hold commas."""
    if typed.startswith("["):
        values = parse(typed, label)[0]
    else:
        values = [value for part in typed.split(",") for value in _expanded(part.strip(), label)]
    if not values or not isinstance(values, list) or "" in values:
        raise InputError(f'{label}: give values such as "1,2,3", "1..6" or "4h..24h:6"')
    return values


def _expanded(part: str, label: str) -> list[str | None]:
    if ".." not in part or not part[0].isdigit():
        return [None if part.lower() == "null" else part]
    if not (match := _RANGE.fullmatch(part)):
        raise InputError(f'{label}: "{part}" is not a range; write START..STOP, or START..STOP:COUNT')
    try:
        (start, start_unit), (stop, unit) = (quantities.split(match[n], "a number") for n in (1, 2))
    except ModelError as error:
        raise InputError(f"{label}: {error}") from None
    first = float(start)
    last = float(stop)
    if start_unit not in ("", unit):
        if not {start_unit, unit} <= HOURS_IN.keys():
            raise InputError(f'{label}: write both ends of "{part}" in one unit')
        last = last * HOURS_IN[unit] / HOURS_IN[start_unit]
        unit = start_unit
    counting = not unit and first.is_integer() and last.is_integer() and not match[4]
    count = int(match[3]) if match[3] else int(abs(last - first)) + 1 if counting else _POINTS
    if count > limits.OPTIONS:
        raise InputError(f'{label}: "{part}" has {count:,} values, past the limit of {limits.OPTIONS}; ask for fewer')
    if match[4] and min(first, last) <= 0:
        raise InputError(f"{label}: a log range must lie above zero")
    values = np.geomspace(first, last, count) if match[4] else np.linspace(first, last, count)
    if count < 2 and first != last:
        raise InputError(f'{label}: "{part}" needs two values or more, one for each end')
    ends = (0, count - 1)
    for digits in range(4 if match[4] else 8, 16):  # as few as keep the values apart
        texts = [f"{value:.{12 if place in ends else digits}g} {unit}".strip() for place, value in enumerate(values)]
        if len(set(texts)) == count:
            break
    return [*texts]
