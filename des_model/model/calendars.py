"""Hours of the week, and seasons of the year. Time 0 is Monday 1 January, 00:00."""

from collections.abc import Iterable

from des_model import limits
from des_model.errors import ModelError
from des_model.model.ranges import not_negative
from des_model.model.times import MONTH, MONTH_NAMES, WEEK, YEAR

WeeklyHours = tuple[tuple[float, float], ...]  # each is a start and an end, in hours from Monday 00:00
Seasons = tuple[float, ...]  # a factor for each month, from January


def weekly_hours(hours: Iterable[Iterable[float]] | None, *where: str) -> WeeklyHours | None:
    """Checked, and as tuples. A spell may run past the end of the week."""
    if hours is None:
        return None
    spells = tuple((start, end) for start, end in hours)
    for start, end in spells:
        if not (0 <= start < WEEK and start < end <= start + WEEK):
            raise ModelError("a shift starts within the week and lasts up to a week", where)
    return spells


def seasons_of(factors: Iterable[float] | None, *where: str) -> Seasons | None:
    """Checked, and as a tuple. None stands for a factor of 1 all year."""
    if factors is None:
        return None
    seasons = tuple(factors)
    if len(seasons) != len(MONTH_NAMES):
        raise ModelError("needs a factor for each of the twelve months, from January", where)
    for factor in seasons:
        not_negative(factor, *where)
        if factor > limits.SEASON_FACTOR:
            raise ModelError(
                f"{factor:g} is past the limit of {limits.SEASON_FACTOR:,}; shorten the life instead", where
            )
    return None if set(seasons) == {1} else seasons


def mean_factor(seasons: Seasons | None, hours: float = YEAR) -> float:
    """Over the first so many hours."""
    if seasons is None:
        return 1.0
    years, rest = divmod(hours, YEAR)
    spent = (years * MONTH + min(MONTH, max(0.0, rest - month * MONTH)) for month in range(len(seasons)))
    return sum(factor * length for factor, length in zip(seasons, spent, strict=True)) / hours
