"""A log's times as whole microseconds. The log as a whole settles their kind, date order and time zone."""

import datetime as dt
import re
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from des_model.errors import InputError
from scenarios.logs.columns import Moment, kind_of
from scenarios.logs.ledger import Ledger
from scenarios.logs.options import HOUR_US, LogOptions, flag
from scenarios.logs.stamps import ORDERS, Stamp, parse_stamp
from scenarios.tables.measures import split_heading, split_value
from scenarios.tables.numbers import mark_for, to_number
from scenarios.tables.table import Cell, Row, Table, is_blank, words
from scenarios.text.quantities import HOURS_IN

_EPOCH = dt.datetime(1970, 1, 1)
_MICROSECOND = dt.timedelta(microseconds=1)
_LONGEST_H = 1e8
# What ticket systems put where there is no time yet.
_NO_TIME = re.compile(
    r"open|ongoing|pending|active|tbd|(0000|0001|9999)-.*|.*\b9999\b(?<![.,]9999).*:.*", re.IGNORECASE
)


def has_no_time(cell: Cell) -> bool:
    return is_blank(cell) or _NO_TIME.fullmatch(str(cell)[:40]) is not None


def to_microseconds(hours: float) -> int:
    if abs(hours) > _LONGEST_H:
        raise ValueError("is out of range in this unit; check the value and its unit")
    return round(hours * HOUR_US)


class NumberClock:
    """Times that are plain numbers, counted from any origin."""

    def __init__(self, table: Table, moments: Sequence[Moment], options: LogOptions) -> None:
        options.refuse(("date_order", "timezone"), "the times are plain numbers")
        self._table = table
        columns = [moment[0] for moment in moments]
        self._mark = mark_for(table, [row.cells[column] for row in table.rows for column in columns])
        headed = {split_heading(table.header[column], HOURS_IN)[1] for column in columns} - {None}
        if len(headed) > 1:
            raise InputError(f"{table.source}: the time columns are in different units; put them in one")
        unit_h = options.unit_h("time_unit") or next(iter(headed), None)
        if unit_h is None:
            raise InputError(
                f'{table.source}: the times in "{table.header[columns[0]]}" are plain numbers; give their unit, as in '
                "--time-unit d (Unix times are in s or ms, and a spreadsheet's date numbers in d)"
            )
        self._unit_h = unit_h
        self._unit = min((name for name, size in HOURS_IN.items() if size == unit_h), key=len)

    def read(self, row: Row, moment: Moment) -> int | None:
        cell = row.cells[moment[0]]
        try:
            return None if has_no_time(cell) else self._parse(cell, self._mark)
        except ValueError as problem:
            raise self._table.error(row, moment[0], str(problem)) from None

    def read_option(self, name: str, value: object) -> int:
        try:
            return self._parse(str(value), None if "," in str(value) else ".")
        except ValueError as problem:
            raise InputError(f'{flag(name)}: the log\'s times are numbers, and "{value}" {problem}') from None

    def _parse(self, cell: Cell, mark: str | None) -> int:
        number, unit_h = split_value(cell, HOURS_IN)
        return to_microseconds(to_number(number, mark) * (unit_h or self._unit_h))

    def spell(self, time: int) -> str:
        return f"{time / HOUR_US / self._unit_h:.13g} {self._unit}"


class DateClock:
    """Dates and times of day. With offsets or a zone they are counted in UTC; otherwise as they stand."""

    def __init__(self, table: Table, rows: list[Row], moments: Sequence[Moment], options: LogOptions, ledger: Ledger):
        options.refuse(("time_unit",), "the times are dates (for durations there is --duration-unit)")
        options.check_choice("date_order", "order", ORDERS)
        self._table = table
        self._zone = _zone(options.timezone)
        self._orders = {options.date_order} if options.date_order else set(ORDERS)
        self._stamps = {(row.place, moment): self._stamp(row, moment) for row in rows for moment in moments}
        for row in rows:
            for moment in moments:
                self._narrow(row, moment, self._stamps[row.place, moment])
        self._ask_other_rows(moments)
        stamps = [stamp for stamp in self._stamps.values() if stamp]
        offsets = {stamp.offset is not None for stamp in stamps}
        self._has_offsets = True in offsets
        if self._zone is None and len(offsets) > 1:
            problem = "some times give their offset from UTC and some do not; name the zone of the rest with --timezone"
            raise InputError(f"{table.source}: {problem}")
        zones = {frozenset({"utc", "gmt", "local"}.intersection(words(table.header[m[-1]]))) for m in moments}
        if len(zones - {frozenset()}) > 1:
            raise InputError(f"{table.source}: the time columns are in different zones; choose with --start and --end")
        if self._zone is None and not self._has_offsets:
            ledger.assumptions.append(
                "Times are taken as they stand; if the clocks change for summer, give --timezone."
            )
        if len(self._orders) == 1:
            ledger.assumptions.append(f"Dates that do not start with the year are read as {min(self._orders)}.")
            settled = [stamp.dates["dmy"] for stamp in stamps if len(stamp.dates) == len(ORDERS)]
            if len({date for date in settled if date.day != date.month}) >= 3 and self._mixed(rows, moments[0]):
                ledger.notes.append("The dates are spelled in two ways; a spreadsheet may have swapped day and month.")

    def _mixed(self, rows: list[Row], moment: Moment) -> bool:
        return len({bool(re.match(r"\d{4}", str(row.cells[moment[0]]))) for row in rows if row.cells[moment[0]]}) > 1

    def _text(self, row: Row, moment: Moment) -> str | None:
        cells = [row.cells[column] for column in moment]
        return None if any(map(has_no_time, cells)) else " ".join(map(str, cells))

    def _stamp(self, row: Row, moment: Moment) -> Stamp | None:
        if (text := self._text(row, moment)) is None:
            return None
        if not (stamp := parse_stamp(text)) or not stamp.dates:
            problem = "is not a date and time; write it as 2024-03-31 14:05, or leave the row out with --where"
            raise InputError(
                f'{self._table.source}: {row.place}: {self._table.header[moment[0]]}: "{text[:60]}" {problem}'
            )
        return stamp

    def _narrow(self, row: Row, moment: Moment, stamp: Stamp | None) -> None:
        if stamp and not self._orders & stamp.dates.keys():
            order = " or ".join(sorted(self._orders))
            problem = f"is not a date in the order {order}, which --date-order or the rows above it set; correct it"
            raise self._table.error(row, moment[0], problem)
        self._orders &= stamp.dates.keys() if stamp else self._orders

    def _ask_other_rows(self, moments: Sequence[Moment]) -> None:
        """Rows that a filter left out still show how the file spells its dates."""
        if len(self._orders) > 1 and any(s and len(self._dates(s)) > 1 for s in self._stamps.values()):
            stamps = (parse_stamp(self._text(row, moment) or "") for row in self._table.rows for moment in moments)
            proven = self._orders.intersection(*(stamp.dates for stamp in stamps if stamp and stamp.dates))
            self._orders = proven or self._orders

    def _dates(self, stamp: Stamp) -> list[dt.date]:
        return sorted({date for order, date in stamp.dates.items() if order in self._orders})

    def read(self, row: Row, moment: Moment, next_day: bool = False) -> int | None:
        stamp = self._stamps[row.place, moment]
        try:
            return stamp and self._time(stamp, next_day)
        except ValueError as problem:
            raise self._table.error(row, moment[0], str(problem)) from None

    def read_option(self, name: str, value: object) -> int:
        try:
            if not (stamp := parse_stamp(str(value))) or not self._dates(stamp):
                raise ValueError("is not a date; write it as 2024-03-31 or 2024-03-31T14:05")
            if stamp.offset is not None and not (self._has_offsets or self._zone):
                raise ValueError("gives an offset from UTC but the log does not; drop it, or give --timezone")
            return self._time(stamp)
        except ValueError as problem:
            raise InputError(f'{flag(name)}: "{value}" {problem}') from None

    def _time(self, stamp: Stamp, next_day: bool = False) -> int:
        first, *others = self._dates(stamp)
        if others:
            choices = " or ".join(f"--date-order {order}" for order in sorted(self._orders & stamp.dates.keys()))
            raise ValueError(f"could be {first:%d %B %Y} or {others[0]:%d %B %Y}; say which with {choices}")
        if not 1901 <= first.year <= 2200:
            raise ValueError("is not a believable date; correct it, or empty the cell if there is no time yet")
        local = dt.datetime.combine(first, dt.time()) + (stamp.clock or dt.timedelta()) + dt.timedelta(days=next_day)
        offset = stamp.offset if stamp.offset is not None or self._zone is None else self._zone.utcoffset(local)
        return (local - (offset or dt.timedelta()) - _EPOCH) // _MICROSECOND

    def spell(self, time: int) -> str:
        moment = _EPOCH + min(time * _MICROSECOND, dt.timedelta(days=2_000_000))
        return f"{moment:%Y-%m-%d %H:%M:%S}" + (" UTC" if self._has_offsets or self._zone else "")


Clock = NumberClock | DateClock


def clock_for(table: Table, rows: list[Row], moments: Sequence[Moment], options: LogOptions, ledger: Ledger) -> Clock:
    if len(moments[0]) == 1 and kind_of(table, moments[0][0]) == "number":
        return NumberClock(table, moments, options)
    for column, *time_of_day in moments:
        if not time_of_day and kind_of(table, column) == "date":
            ledger.notes.append(
                f'"{table.header[column]}" gives only days, so its times count as midnight. If the time of day is in '
                'another column, name both, as in --start "Date+Time".'
            )
    return DateClock(table, rows, moments, options, ledger)


def _zone(name: str | None) -> dt.tzinfo | None:
    try:
        return None if name is None else dt.UTC if name.upper() == "UTC" else ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f'--timezone: no zone "{name}"; give a name such as Europe/Berlin or UTC') from None
