"""Range checks that the model's parts share. Each is written so that NaN fails it."""

import math
from collections.abc import Iterable
from numbers import Integral, Real

from des_model.errors import ModelError


def _is_number(value: object, where: tuple[str, ...]) -> None:
    if not isinstance(value, float | Real):
        raise ModelError(f"must be a number, with times in hours and shares from 0 to 1, not {value!r}", where)


def positive(value: float, *where: str) -> None:
    """Refuse all but a finite number above zero. `where` is the setting's path."""
    _is_number(value, where)
    if not 0 < value < math.inf:
        raise ModelError(f"must be above zero and finite, not {value:g}", where)


def not_negative(value: float, *where: str) -> None:
    """Refuse all but a finite number of zero or more."""
    _is_number(value, where)
    if not 0 <= value < math.inf:
        raise ModelError(f"must be zero or more, and finite, not {value:g}", where)


def share(value: float, *where: str) -> None:
    """Refuse all but a number from 0 to 1."""
    _is_number(value, where)
    if not 0 <= value <= 1:
        raise ModelError(f"must lie between 0 and 1, not {value:g}", where)


def whole(value: int, low: int, high: int, *where: str) -> None:
    """Refuse all but a whole number from `low` to `high`."""
    if not isinstance(value, Integral) or not low <= int(value) <= high:
        raise ModelError(f"must be a whole number from {low} to {high:,}, not {value}", where)


def names_of(given: str | Iterable[str]) -> tuple[str, ...]:
    """One name, or several."""
    return (given,) if isinstance(given, str) else tuple(given)
