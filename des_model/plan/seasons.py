"""Ageing by the season, with a factor for each month. Numba compiles these functions as they are."""

import math
from collections.abc import Sequence

from des_model.plan.ticks import MONTH_TICKS, NEVER, YEAR_TICKS

_MONTHS = 12


def factor_at(factors: Sequence[float], time: int) -> float:
    """The factor of the month that holds this time."""
    return factors[time % YEAR_TICKS // MONTH_TICKS]


def aged_in_year(factors: Sequence[float], time: int) -> int:
    """From the start of a year until so many ticks into it."""
    total = 0
    for month in range(_MONTHS):
        total += int(min(MONTH_TICKS, max(0, time - month * MONTH_TICKS)) * factors[month] + 0.5)
    return total


def aged_between(factors: Sequence[float], start: int, end: int) -> int:
    """The ageing between two times, in ticks at a factor of 1."""
    yearly = aged_in_year(factors, YEAR_TICKS)
    years = end // YEAR_TICKS - start // YEAR_TICKS
    if yearly and years > NEVER // yearly + 1:
        return NEVER
    return years * yearly + aged_in_year(factors, end % YEAR_TICKS) - aged_in_year(factors, start % YEAR_TICKS)


def time_when_aged(factors: Sequence[float], start: int, amount: int) -> int:
    """The first time by which so much ageing has passed since the `start`."""
    yearly = aged_in_year(factors, YEAR_TICKS)
    if amount <= 0:
        return start
    if not yearly or amount >= NEVER:
        return NEVER
    years, rest = divmod(aged_in_year(factors, start % YEAR_TICKS) + amount - 1, yearly)
    if years < NEVER // YEAR_TICKS:
        for month in range(_MONTHS):
            whole = int(MONTH_TICKS * factors[month] + 0.5)
            if rest < whole:
                into = month * MONTH_TICKS + min(MONTH_TICKS, math.ceil((rest + 1) / factors[month]))
                return max(start + 1, (start // YEAR_TICKS + years) * YEAR_TICKS + into)
            rest -= whole
    return NEVER
