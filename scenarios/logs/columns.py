"""Which columns hold a log's times: as told, else by their headings and what stands under them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from des_model.errors import InputError, some
from scenarios.logs import vocabulary
from scenarios.logs.ledger import Ledger
from scenarios.logs.options import NO_COLUMN, LogOptions, flag
from scenarios.logs.stamps import parse_stamp
from scenarios.tables.numbers import is_number
from scenarios.tables.table import Cell, Row, Table, is_blank, key

# The one column that holds a time, or a column of dates and one of times of day.
Moment = tuple[int, ...]

_SAMPLE = 200


@dataclass(frozen=True)
class Spans:
    """A row for each outage. With neither `end` nor `duration`, the log gives only the times of failures."""

    start: Moment
    end: Moment | None = None
    duration: int | None = None


@dataclass(frozen=True)
class Events:
    """A row for each change of state."""

    time: Moment
    state: int


def kind_of(table: Table, column: int) -> str:
    """What most of a column's cells are: "stamp", "date", "clock", "number" or "text"; or else "empty"."""
    cells = islice((row.cells[column] for row in table.rows if not is_blank(row.cells[column])), _SAMPLE)
    kinds = Counter(map(_kind, cells))
    if kinds["stamp"]:  # a spreadsheet leaves midnight out
        kinds["stamp"] += kinds.pop("date", 0)
    return max(kinds, key=lambda kind: (kind != "text" or len(kinds) == 1, kinds[kind]), default="empty")


def _kind(cell: Cell) -> str:
    if isinstance(cell, str) and (stamp := parse_stamp(cell)):
        return "clock" if not stamp.dates else "date" if stamp.clock is None else "stamp"
    return "number" if is_number(cell) else "text"


def told_columns(table: Table, option: str, names: str) -> tuple[int, ...]:
    parts = [names] if names in table.header else names.split("+")
    return tuple(table.column(part, flag(option)) for part in parts)


def find_layout(table: Table, rows: list[Row], options: LogOptions, ledger: Ledger) -> Spans | Events:
    finder = _Finder(table, options, ledger)
    state = table.column(options.state, "--state") if options.state else finder.state_column(rows)
    as_events = options.time or options.state or options.down or options.up
    if not as_events:
        start = finder.moment("start", vocabulary.STARTS)
        told_spans = options.end or options.duration
        if start or told_spans or state is None:
            if state is not None:
                ledger.notes.append(
                    f'Every row was taken for an outage, yet "{table.header[state]}" seems to mark some as up or in '
                    "order; if so, keep only the faults with --where."
                )
            return finder.spans(start or finder.moment("start", ("",)))
    options.refuse(("start", "end", "duration", "duration_unit"), "the log is read as down and up events")
    time = finder.moment("time", ("",))
    if time is None:
        raise finder.missing("the time of each event", "--time")
    if state is None:
        raise finder.missing("the state after each event", "--state")
    ledger.assumptions.append(
        f'Each row is an event, at {finder.spell(time)}, with its state in "{table.header[state]}".'
    )
    return Events(time, state)


class _Finder:
    def __init__(self, table: Table, options: LogOptions, ledger: Ledger) -> None:
        self.table = table
        self.options = options
        self.ledger = ledger
        self.stems = [vocabulary.time_stem(heading) if heading else "?" for heading in table.header]
        self.kinds = [kind_of(table, column) for column in range(len(table.header))]

    def missing(self, what: str, options: str) -> InputError:
        problem = f"found no column for {what}; name it with {options}"
        return InputError(f"{self.table.source}: {problem}. The columns are: {self.table.listed_columns}")

    def spell(self, columns: Sequence[int]) -> str:
        return " with ".join(f'"{self.table.header[column]}"' for column in columns)

    def spans(self, start: Moment | None) -> Spans:
        if start is None:
            raise self.missing("the start of each outage", "--start (for counts of failures, give --period)")
        if self.options.end:
            self.options.refuse(("duration", "duration_unit"), "--end is given")
        if self.options.end == NO_COLUMN:
            self.ledger.assumptions.append(f"Each row is a failure at {self.spell(start)}, with no down time.")
            return Spans(start)
        if not self.options.duration and (end := self.moment("end", vocabulary.ENDS, start)):
            self.options.refuse(("duration_unit",), f"outages end at {self.spell(end)} (name a --duration to use one)")
            self.ledger.assumptions.append(f"Each row is an outage from {self.spell(start)} to {self.spell(end)}.")
            return Spans(start, end)
        if self.options.duration:
            duration = self.table.column(self.options.duration, "--duration")
        elif found := [n for n in self._with_stems(vocabulary.DURATIONS) if n not in start]:
            duration = self._first(found, "duration")
        else:
            others = "--end or --duration; for down and up events, name the --state; for failures alone, --end none"
            raise self.missing("the end of each outage", others)
        self.ledger.assumptions.append(f"Each row is an outage from {self.spell(start)}, for {self.spell([duration])}.")
        return Spans(start, duration=duration)

    def moment(self, option: str, stems: Sequence[str], start: Moment = ()) -> Moment | None:
        if told := getattr(self.options, option):
            columns = told_columns(self.table, option, told)
            return columns if len(columns) > 1 else self._completed(columns[0], start)
        found = [column for column in self._with_stems(stems) if column not in start and self._holds_times(column)]
        if not found:
            return None
        moment = self._completed(found[0], start)
        self._first([found[0], *(column for column in found if column not in moment)], option)
        return moment

    def _with_stems(self, stems: Sequence[str]) -> list[int]:
        found = [column for column, stem in enumerate(self.stems) if stem in stems]
        return sorted(found, key=lambda n: (self.kinds[n] == "empty", stems.index(self.stems[n])))

    def _holds_times(self, column: int) -> bool:
        """A `down time` or `repair hours` of plain numbers is a length of time, and a bare `ticket` is a name."""
        heading = key(self.table.header[column])
        stem = self.stems[column]
        kind = self.kinds[column]
        if stem in ("down", "up", "repair", "resolution", "recovery", "restore", "restoration"):
            dated = any(other == stem and self.kinds[n] == "date" for n, other in enumerate(self.stems))
            if (kind == "number" and heading not in (stem, f"{stem}at")) or (kind == "clock" and not dated):
                return False
        if not stem and kind in ("number", "empty"):
            return kind == "number" and (heading in ("ts", "day") or "time" in heading or "date" in heading)
        return kind != "text" or (stem in vocabulary.ENDS and "open" in map(str.lower, self.table.texts(column)))

    def _first(self, found: Sequence[int], option: str) -> int:
        if len(found) > 1:
            others = some(f'"{self.table.header[column]}"' for column in found[1:])
            self.ledger.notes.append(
                f"{self.spell(found[:1])} was taken for the {option}, not {others}; choose with {flag(option)}."
            )
        return found[0]

    def _completed(self, column: int, start: Moment) -> Moment:
        """Join a date to its time of day. A time with no date of its own takes the row's date, or the start's."""

        def partner(kind: str, stem: str) -> list[int]:
            found = [n for n, other in enumerate(self.stems) if other == stem and self.kinds[n] == kind]
            return sorted(found, key=lambda n: abs(n - column))[:1]

        if self.kinds[column] == "date":
            beside = [n for n in partner("clock", "") if n == column + 1]
            return (column, *(partner("clock", self.stems[column]) or beside))
        if self.kinds[column] == "clock":
            if not (date := partner("date", self.stems[column]) or start[:-1] or partner("date", "")):
                heading = self.table.header[column]
                problem = f'"{heading}" holds times of day; name the date beside it, as in "Date+{heading}"'
                raise InputError(f"{self.table.source}: {problem}")
            return (date[0], column)
        return (column,)

    def state_column(self, rows: list[Row]) -> int | None:
        """A column of few values that nearly all say down or up, or that are the ones named by --down."""
        for column, kind in enumerate(self.kinds):
            values = Counter(str(row.cells[column]) for row in rows)
            if self.options.down and self.options.down in values and len(values) <= 5:
                return column
            if kind == "text" and len(values) <= 50:
                said = Counter[bool | None]()
                for value, count in values.items():
                    said[vocabulary.says_down(value)] += count
                if said[True] and said[False] and said[None] <= 0.2 * len(rows):
                    return column
        return None
