"""What each column of a log could be: by its heading, and by what stands under it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from des_model.errors import InputError
from scenarios.logs import vocabulary
from scenarios.logs.durations import is_length_of_time
from scenarios.logs.gaps import has_no_time
from scenarios.logs.options import flag
from scenarios.logs.stamps import parse_stamp
from scenarios.logs.vocabulary import Rank, Tiers
from scenarios.tables.measures import split_heading
from scenarios.tables.numbers import is_number
from scenarios.tables.table import Cell, Row, Table, key, words
from scenarios.text.units import HOURS_IN

# The one column that holds a time, or a column of dates and one of times of day.
Moment = tuple[int, ...]
DATED = ("stamp", "date")

_SAMPLE = 200
_MOST_STATES = 50
_MAY_BE_LENGTHS = ("down", "up", "repair", "resolution", "recovery", "restore", "restoration", "out", "in")
_CLOCK_NUMBER = re.compile(r"0[.,]\d+|0|([01]?\d|2[0-4])[0-5]\d")


class Found(NamedTuple):
    """A moment that could fill a role, and how well its heading fits."""

    rank: Rank
    moment: Moment


class Columns:
    """`kinds` says what most of each column's cells are: stamp, date, clock, length, number, text, empty or index."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.header = table.header
        self.stems = [vocabulary.time_stem(heading) if heading else "?" for heading in table.header]
        index = table.index_columns
        self.kinds = ["index" if n in index else _kind_of(self._sample(n)) for n in range(len(table.header))]

    def told(self, option: str, names: str) -> tuple[int, ...]:
        """Those that the user named with an option, joined by `+`."""
        parts = [names] if names in self.header else names.split("+")
        return tuple(self.table.column(part, flag(option)) for part in parts)

    def told_moment(self, option: str, names: str, start: Moment = ()) -> Moment:
        """As `told`. A lone date is joined to its time of day."""
        columns = self.told(option, names)
        return columns if len(columns) > 1 else self._completed(columns[0], start)

    def spell(self, columns: Sequence[int]) -> str:
        """Their headings, in quotes."""
        return " with ".join(f'"{self.header[column]}"' for column in columns)

    def as_option(self, option: str, columns: Sequence[int]) -> str:
        """What the user would type to choose them."""
        return f'{flag(option)} "{"+".join(self.header[column] for column in columns)}"'

    def missing(self, what: str, options: str) -> InputError:
        """The error for a role that no column fills."""
        problem = f"found no column for {what}; name it with {options}"
        return InputError(f"{self.table.source}: {problem}. The columns are: {self.table.listed_columns}")

    def moments(self, tiers: Tiers, start: Moment = ()) -> list[Found]:
        """Those whose headings suggest a role and whose cells are times, the likeliest first."""
        ranks = {n: rank for n, heading in enumerate(self.header) if (rank := vocabulary.rank(heading, tiers))}
        timed = [n for n in ranks if self._holds_times(n) and not (ranks[n].loose and self.kinds[n] not in DATED)]
        timed += [
            n for n in ranks if ranks[n].loose and self.kinds[n] == "number" == self._kind(start) and n not in timed
        ]
        return self._joined({n: ranks[n] for n in timed if n not in start}, start)

    def bare_moments(self) -> list[Found]:
        """Those headed only `Time`, `Date` or the like. `Failure date` is as good as a start."""
        ranks = {
            n: Rank(vocabulary.ASSET if vocabulary.names_a_fault(self.header[n]) else vocabulary.TICKET + 1, True, 0)
            for n, stem in enumerate(self.stems)
            if not stem and self._holds_times(n)
        }
        return self._joined(ranks, ())

    def durations(self, start: Moment) -> list[Found]:
        """Those whose headings suggest how long an outage lasted, and whose cells could be that."""
        found = []
        for n, heading in enumerate(self.header):
            rank = vocabulary.rank(heading, vocabulary.DURATIONS)
            has_unit = split_heading(heading, HOURS_IN)[1] is not None
            if not self.stems[n] and self._kind(start) in DATED and vocabulary.names_a_fault(heading):
                rank = Rank(vocabulary.ASSET, True, 0) if self.kinds[n] != "number" or has_unit else None
            if self.stems[n] == "length" and not (has_unit or vocabulary.names_a_fault(heading)):
                rank = None
            if rank and n not in start and self.kinds[n] in ("number", "length", "clock", "empty"):
                found.append(Found(rank, (n,)))
        return sorted(found, key=lambda one: (self._kind(one.moment) == "empty", one.rank))

    def states(self, rows: list[Row], down: str | None) -> int | None:
        """A column of few values that mostly say down or up, or that holds the one that the user calls `down`."""
        for column, kind in sorted(enumerate(self.kinds), key=lambda pair: not self.is_status(pair[0])):
            if kind not in ("text", "number") or len(set(self._sample(column))) > _MOST_STATES:
                continue
            values = Counter(str(row.cells[column]) for row in rows)
            if down and down in values and len(values) <= 5:
                return column
            if kind == "text" and len(values) <= _MOST_STATES:
                said = Counter[bool | None]()
                for value, count in values.items():
                    said[vocabulary.says_down(value)] += count
                most_unclear = 0.5 if self.is_status(column) else 0.2
                if said[True] and said[False] and said[None] <= most_unclear * len(rows):
                    return column
        return None

    def is_status(self, column: int) -> bool:
        """Whether the heading says that it holds a state."""
        return words(self.header[column])[-1:] in (("state",), ("status",))

    def _kind(self, moment: Moment) -> str:
        return self.kinds[moment[0]] if moment else ""

    def _sample(self, column: int) -> list[Cell]:
        """From all through the table, since an export may be sorted by anything."""
        rows = self.table.rows
        for step in (max(1, len(rows) // _SAMPLE), 1):
            cells = (row.cells[column] for row in rows[::step])
            if found := list(islice((cell for cell in cells if not has_no_time(cell)), 2 * _SAMPLE)):
                break
        return found

    def _joined(self, ranks: dict[int, Rank], start: Moment) -> list[Found]:
        found: list[Found] = []
        for n in sorted(ranks, key=lambda n: (self.kinds[n] == "empty", ranks[n], self.kinds[n] == "number")):
            is_lone_clock = self.kinds[n] == "clock" and found and not self._date_for(n, start)
            if not is_lone_clock and not any(n in one.moment for one in found):
                found.append(Found(ranks[n], self._completed(n, start)))
        return found

    def _holds_times(self, column: int) -> bool:
        """A `down time` or `repair hours` of plain numbers is a length of time, and a bare `ticket` is a name."""
        heading = key(self.header[column])
        stem = self.stems[column]
        kind = self.kinds[column]
        if stem in _MAY_BE_LENGTHS:
            dated = any(other == stem and self.kinds[n] == "date" for n, other in enumerate(self.stems))
            if (kind == "number" and heading not in (stem, f"{stem}at")) or (kind == "clock" and not dated):
                return False
        if not stem and kind in ("number", "empty"):
            return kind == "number" and (heading in ("ts", "day") or "time" in heading or "date" in heading)
        if kind == "number" and set(self._sample(column)) <= {"0", "1"} and len(self.table.rows) > 2:
            return False
        return kind not in ("text", "index") and (kind != "length" or not set(self.kinds) & set(DATED))

    def _partner(self, column: int, kind: str, stem: str) -> list[int]:
        found = [n for n, other in enumerate(self.stems) if other == stem and self.kinds[n] == kind]
        return sorted(found, key=lambda n: abs(n - column))[:1]

    def _date_for(self, clock: int, start: Moment) -> Sequence[int]:
        """A time with no date of its own takes the start's, or the row's."""
        return self._partner(clock, "date", self.stems[clock]) or start[:-1] or self._partner(clock, "date", "")

    def _completed(self, column: int, start: Moment) -> Moment:
        if self.kinds[column] == "date":
            stem = self.stems[column]
            beside = [n for n in self._partner(column, "clock", "") if n == column + 1]
            numbers = [n for n in self._partner(column, "number", stem) if self._is_clock_in_numbers(n)]
            return (column, *(self._partner(column, "clock", stem) or beside or numbers))
        if self.kinds[column] == "clock":
            if not (date := self._date_for(column, start)):
                heading = self.header[column]
                problem = f'"{heading}" holds times of day; name the date beside it, as in "Date+{heading}"'
                raise InputError(f"{self.table.source}: {problem}")
            return (date[0], column)
        return (column,)

    def _is_clock_in_numbers(self, column: int) -> bool:
        heading = self.header[column]
        is_of_day = "time" in key(heading) and split_heading(heading, HOURS_IN)[1] is None
        is_clock = all(_CLOCK_NUMBER.fullmatch(str(cell)) for cell in self._sample(column))
        return is_of_day and is_clock and self.stems[column] not in _MAY_BE_LENGTHS


def _kind_of(cells: list[Cell]) -> str:
    kinds = Counter(map(_kind, cells))
    midnights = kinds.pop("midnight", 0)
    if kinds["stamp"]:  # a spreadsheet leaves midnight out
        kinds["stamp"] += kinds.pop("date", 0) + midnights
    else:
        kinds["date"] += midnights
    if kinds["length"]:
        kinds["length"] += kinds.pop("clock", 0)
    kinds = +kinds
    return max(kinds, key=lambda kind: (kind != "text" or kinds[kind] > 0.8 * len(cells), kinds[kind]), default="empty")


def _kind(cell: Cell) -> str:
    if isinstance(cell, str) and (stamp := parse_stamp(cell)):
        if not stamp.dates:
            return "clock"
        if not cell.startswith(("1900-", "1904-")):
            return "date" if stamp.clock is None else "stamp" if stamp.clock else "midnight"
    return "number" if is_number(cell) else "length" if is_length_of_time(cell) else "text"
