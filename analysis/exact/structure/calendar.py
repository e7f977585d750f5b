"""What happens by the calendar: shifts start and end, seasons turn, inspections are made, and maintenance
falls due.

Dates are counted in whole microseconds, so that those which coincide do so exactly.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analysis.exact.budget import CALENDAR_DATES, SIMULATE
from analysis.exact.figure import Array, TooLarge
from des_model.model.calendars import Seasons
from des_model.model.resources import Pool, Shock
from des_model.model.times import MONTH, WEEK
from des_model.model.units import Maintenance, Unit

_US_PER_H = 3_600_000_000
_WEEK_US = round(WEEK) * _US_PER_H
_MONTH_US = round(MONTH) * _US_PER_H
_MONTHS = 12
_YEAR_US = _MONTHS * _MONTH_US
_SEASON = "\0month "  # no pool's name starts so


class Jump(NamedTuple):
    """All that happens on one date: the pools on duty `before` and `after`, and members by their number.

    Where there are seasons, a duty also names the season, by a word that `season_factor` reads.
    """

    before: frozenset[str]
    after: frozenset[str]
    inspected: frozenset[int] = frozenset()
    due: frozenset[int] = frozenset()


class Shift(NamedTuple):
    """A spell of duty, and the hours off that follow it."""

    hours: float
    break_after: float


class Calendar:
    """The dates that bear on some members and pools. It is false if there are none."""

    def __init__(self, members: Sequence[Unit], pools: Iterable[Pool], shocks: Iterable[Shock] = ()) -> None:
        self.rostered = [pool for pool in pools if pool.hours is not None]
        self._inspected: dict[tuple[int, int], set[int]] = defaultdict(set)  # by first date and interval
        self._due: dict[tuple[int, int], set[int]] = defaultdict(set)
        for number, member in enumerate(members):
            if member.inspection:
                every = max(1, _us(member.inspection))
                first = every if member.first_inspection is None else _us(member.first_inspection)
                self._inspected[first, every].add(number)
            if visits := member.maintenance:
                self._due[_us(visits.first_due), max(1, _us(visits.every))].add(number)
        edges = {_us(time) % _WEEK_US for pool in self.rostered for shift in pool.hours or () for time in shift}
        self._shift_changes = [edge for edge in sorted(edges) if self._on_duty(edge - 1) != self._on_duty(edge)]
        seasons = {part.seasons for part in (*members, *shocks) if part.seasons}  # type: ignore[attr-defined]
        factors = list(zip(*seasons, strict=True))
        self._seasons = [frozenset([_SEASON + str(factors.index(its))]) for its in factors] or [frozenset()] * _MONTHS
        self._season_changes = [n * _MONTH_US for n in range(_MONTHS) if self._seasons[n - 1] != self._seasons[n]]
        self.first_duty = self._duty_at(0)
        self._dates: dict[float, tuple[Array, list[Jump]]] = {}

    def __bool__(self) -> bool:
        return bool(self._shift_changes or self._season_changes or self._inspected or self._due)

    @property
    def weekly(self) -> bool:
        """Whether any shift starts or ends."""
        return bool(self._shift_changes)

    @property
    def has_maintenance(self) -> bool:
        """Only then can something go down on a date."""
        return bool(self._due)

    def dates(self, end: float) -> tuple[Array, list[Jump]]:
        """The times in hours before `end` at which something happens, and what does."""
        if end not in self._dates:
            self._dates[end] = self._list_dates(_us(end))
        return self._dates[end]

    def duty_hours(self, pool: str, start: float, end: float) -> float:
        """One crew's hours on duty between two times."""
        if all(pool != rostered.name for rostered in self.rostered):
            return end - start
        edges = [0, *self._shift_changes, _WEEK_US]
        duty = [pool in self._on_duty(edge) for edge in edges[:-1]]
        so_far = np.append(0, np.cumsum(np.diff(edges) * duty)) / _US_PER_H
        weeks, rest = np.divmod([start, end], WEEK)
        return float(np.diff(weeks * so_far[-1] + np.interp(rest * _US_PER_H, edges, so_far))[0])

    def breaks(self, pools: Iterable[str]) -> list[float]:
        """The length in hours of each spell of the week in which none of these pools is on duty."""
        names = set(pools)
        if not names or not names <= {pool.name for pool in self.rostered}:
            return []
        edges = self._shift_changes
        starts = [edge for edge in edges if names & self._on_duty(edge)]
        if not starts:
            return [] if names & self.first_duty else [math.inf]
        ends = [edge for edge in edges if names & self._on_duty(edge - 1) and not names & self._on_duty(edge)]
        return [min((start - end) % _WEEK_US for start in starts) / _US_PER_H for end in ends]

    def shifts(self, pool: str) -> list[Shift]:
        """A pool's spells of duty in a week. There are none if it never comes or never goes."""
        edges = [e for e in self._shift_changes if (pool in self._on_duty(e - 1)) != (pool in self._on_duty(e))]
        spells = np.diff(edges, append=edges[:1]) % _WEEK_US / _US_PER_H
        if edges and pool not in self._on_duty(edges[0]):
            spells = np.roll(spells, -1)
        return [Shift(*pair) for pair in spells.reshape(-1, 2).tolist()]

    @cached_property
    def _intervals(self) -> list[int]:
        intervals = [every for _, every in (*self._inspected, *self._due)]
        if self.weekly:
            intervals.append(_WEEK_US)
        return [*intervals, _YEAR_US] if self._season_changes else intervals

    def _duty_at(self, time: int) -> frozenset[str]:
        return self._on_duty(time) | self._seasons[time // _MONTH_US % _MONTHS]

    @property
    def _first_dates(self) -> list[tuple[int, int]]:
        """Inspections that start within one interval repeat from time 0."""
        return [*self._due, *((first, every) for first, every in self._inspected if first > every)]

    def _on_duty(self, time: int) -> frozenset[str]:
        def holds(shift: tuple[float, float]) -> bool:
            return (time - _us(shift[0])) % _WEEK_US < _us(shift[1]) - _us(shift[0])

        return frozenset(pool.name for pool in self.rostered if any(map(holds, pool.hours or ())))

    def _list_dates(self, end: int) -> tuple[Array, list[Jump]]:
        count = sum(end / interval for interval in self._intervals) + end / _WEEK_US * len(self._shift_changes)
        if count > CALENDAR_DATES:
            raise TooLarge(f"its calendar has over {CALENDAR_DATES:,} dates to follow; {SIMULATE}")
        duties = {
            time: duty | self._seasons[time // _MONTH_US % _MONTHS]
            for edge in self._shift_changes
            for duty in [self._on_duty(edge)]
            for time in range(edge or _WEEK_US, end, _WEEK_US)
        }
        duties |= {t: self._duty_at(t) for edge in self._season_changes for t in range(edge or _YEAR_US, end, _YEAR_US)}
        inspected = _by_date(self._inspected, end)
        due = _by_date(self._due, end)
        times = sorted(duties.keys() | inspected.keys() | due.keys())
        duty = self.first_duty
        jumps = []
        for time in times:
            jumps.append(Jump(duty, duties.get(time, duty), inspected[time], due[time]))
            duty = jumps[-1].after
        return np.array([time / _US_PER_H for time in times]), jumps


def season_factor(seasons: Seasons | None, duty: frozenset[str]) -> float:
    """The factor in the season that a duty names."""
    if seasons is None:
        return 1.0
    return next(seasons[int(word.removeprefix(_SEASON))] for word in duty if word.startswith(_SEASON))


def repetition(calendars: Sequence[Calendar]) -> tuple[float, float]:
    """A time from which some calendars all repeat, and the period with which they do, in hours."""
    period = math.lcm(*(interval for calendar in calendars for interval in calendar._intervals))
    latest = max((first for calendar in calendars for first, _ in calendar._first_dates), default=0)
    if period > CALENDAR_DATES * min(interval for calendar in calendars for interval in calendar._intervals):
        raise TooLarge(f"its calendar takes too long to repeat; use the window's figures, or {SIMULATE}")
    return (latest // period + 1) * period / _US_PER_H, period / _US_PER_H


def share_a_date(first: Maintenance | None, second: Maintenance | None) -> bool:
    """Whether two plans of visits ever fall due together."""
    if not (first and second):
        return False
    return (_us(first.first_due) - _us(second.first_due)) % max(1, math.gcd(_us(first.every), _us(second.every))) == 0


def _by_date(plans: dict[tuple[int, int], set[int]], end: int) -> dict[int, frozenset[int]]:
    members: dict[int, frozenset[int]] = defaultdict(frozenset)
    for (first, every), numbers in plans.items():
        for time in range(first, end, every):
            members[time] |= numbers
    return members


def _us(hours: float) -> int:
    return int(hours * _US_PER_H + 0.5)
