"""A log's times as whole microseconds. The log as a whole settles their kind, date order and time zone."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress
from zoneinfo import ZoneInfo

import numpy as np

from des_model.errors import InputError
from scenarios.logs.columns import Columns, Moment
from scenarios.logs.durations import to_microseconds
from scenarios.logs.gaps import has_no_time
from scenarios.logs.ledger import Ledger
from scenarios.logs.options import DAY_US, HOUR_US, LogOptions, flag
from scenarios.logs.stamps import ORDERS, Dates, Stamp, parse_stamp
from scenarios.logs.vocabulary import ASSET, STARTS, headed_zone
from scenarios.logs.zones import NEIGHBOURS, OFFSETS_H
from scenarios.tables.measures import split_heading, split_value
from scenarios.tables.numbers import mark_for, to_number
from scenarios.tables.table import Cell, Row, Table
from scenarios.text.units import HOURS_IN

_EPOCH = dt.datetime(1970, 1, 1)
_ISO = re.compile(r"((19[1-9]|20\d)\d-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?)?", re.ASCII)
_UNIX_FROM_US = 20 * 365 * DAY_US  # nobody counts so long in seconds from a start of their own
_MICROSECOND = dt.timedelta(microseconds=1)


class NumberClock:
    """Times that are plain numbers, counted from any origin."""

    def __init__(self, table: Table, rows: list[Row], moments: Sequence[Moment], options: LogOptions) -> None:
        options.refuse(("date_order", "timezone"), "the times are plain numbers")
        self._table = table
        self._rows = rows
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
        self._start = moments[0]
        self._unit = min((name for name, size in HOURS_IN.items() if size == unit_h), key=len, default="h")

    def times(self, moment: Moment) -> list[int | None]:
        """For each row."""
        found = []
        for row in self._rows:
            cell = row.cells[moment[0]]
            try:
                found.append(None if has_no_time(cell) else self._parse(cell, self._mark))
            except ValueError as problem:
                raise self._table.error(row, moment[0], str(problem)) from None
        return found

    def read_option(self, name: str, value: object) -> int:
        """A time that is given as an option. Beside Unix times it may be a date, which is then in UTC."""
        if "-" in str(value)[1:] and self._is_unix():
            with suppress(ValueError):
                moment = dt.datetime.fromisoformat(str(value))
                return (moment.replace(tzinfo=None) - (moment.utcoffset() or dt.timedelta()) - _EPOCH) // _MICROSECOND
        try:
            return self._parse(str(value), None if "," in str(value) else ".")
        except ValueError as problem:
            raise InputError(f'{flag(name)}: the log\'s times are numbers, and "{value}" {problem}') from None

    def _is_unix(self) -> bool:
        return self._unit in ("s", "ms") and any((time or 0) > _UNIX_FROM_US for time in self.times(self._start))

    def _parse(self, cell: Cell, mark: str | None) -> int:
        number, unit_h = split_value(cell, HOURS_IN)
        return to_microseconds(to_number(number, mark) * (unit_h or self._unit_h))

    def spell(self, time: int) -> str:
        """In the log's own unit."""
        return f"{time / HOUR_US / HOURS_IN[self._unit]:.13g} {self._unit}"


class DateClock:
    """Dates and times of day. With offsets or a zone they are counted in UTC; otherwise as they stand."""

    def __init__(self, table: Table, rows: list[Row], moments: Sequence[Moment], options: LogOptions, ledger: Ledger):
        options.refuse(("time_unit",), "the times are dates (for durations there is --duration-unit)")
        options.check_choice("date_order", "order", ORDERS)
        self._table = table
        self._rows = rows
        self._zone = _zone(options.timezone)
        self._stamps = {moment: [self._stamp(row, moment) for row in rows] for moment in moments}
        self._orders = {options.date_order} if options.date_order else set(ORDERS)
        self._days: dict[Dates, int] = {}
        self._settle_order(ledger)
        self._settle_zones(ledger)

    def times(self, moment: Moment) -> list[int | None]:
        """For each row."""
        found = []
        for row, stamp in zip(self._rows, self._stamps[moment], strict=True):
            try:
                found.append(stamp and self._time(stamp))
            except ValueError as problem:
                raise self._table.error(row, moment[0], str(problem)) from None
        return found

    def day_later(self, moment: Moment, row: int) -> int | None:
        """A row's time, by its number, at the same hour of the next day."""
        stamp = self._stamps[moment][row]
        return stamp and self._time(stamp._replace(clock=(stamp.clock or 0) + DAY_US))

    def read_option(self, name: str, value: object) -> int:
        """A time that is given as an option."""
        try:
            if not (stamp := parse_stamp(str(value))) or not self._dates(stamp.dates):
                raise ValueError("is not a date; write it as 2024-03-31 or 2024-03-31T14:05")
            if stamp.offset is not None and not (self._has_offsets or self._zone):
                raise ValueError("gives an offset from UTC but the log does not; drop it, or give --timezone")
            return self._time(stamp)
        except ValueError as problem:
            raise InputError(f'{flag(name)}: "{value}" {problem}') from None

    def spell(self, time: int) -> str:
        """As a date and a time of day."""
        moment = _EPOCH + min(time * _MICROSECOND, dt.timedelta(days=2_000_000))
        return f"{moment:%Y-%m-%d %H:%M:%S}" + (" UTC" if self._has_offsets or self._zone else "")

    def _stamp(self, row: Row, moment: Moment) -> Stamp | None:
        stamp = _read(row, moment)
        if not (stamp and stamp.dates) and not any(has_no_time(row.cells[column]) for column in moment):
            text = " ".join(str(row.cells[column]) for column in moment)
            problem = "is not a date and time; write it as 2024-03-31 14:05, or leave the row out with --where"
            heading = self._table.header[moment[0]]
            raise InputError(f'{self._table.source}: {row.place}: {heading}: "{text[:60]}" {problem}')
        return stamp

    def _settle_order(self, ledger: Ledger) -> None:
        seen: set[Dates] = set()
        for row, *stamps in zip(self._rows, *self._stamps.values(), strict=True):
            for moment, stamp in zip(self._stamps, stamps, strict=True):
                if stamp and stamp.dates not in seen:
                    seen.add(stamp.dates)
                    if not self._orders & _orders_of(stamp.dates):
                        order = " or ".join(sorted(self._orders))
                        problem = f"is not a date in the order {order}, which --date-order or the rows above it set"
                        raise self._table.error(row, moment[0], f"{problem}; correct it")
                    self._orders &= _orders_of(stamp.dates)
        if any(len(self._dates(dates)) > 1 for dates in seen):  # rows that were left out still show the file's order
            self._narrow_orders(list(self._stamps))
        if any(len(self._dates(dates)) > 1 for dates in seen):  # and so do the outages' own, for a fleet's dates
            others = Columns(self._table).moments(STARTS)
            self._narrow_orders([one.moment for one in others if one.rank.tier == ASSET and not one.rank.loose])
        if len(self._orders) == 1:
            ledger.assumptions.append(f"Dates that do not start with the year are read as {min(self._orders)}.")
            settled = {dates[0] for dates in seen if all(dates) and dates[0] and dates[0].day != dates[0].month}
            starts = (str(row.cells[next(iter(self._stamps))[0]]) for row in self._rows)
            if len(settled) >= 3 and len({bool(re.match(r"\d{4}", text)) for text in starts if text}) > 1:
                ledger.notes.append("The dates are spelled in two ways; a spreadsheet may have swapped day and month.")

    def _narrow_orders(self, moments: Sequence[Moment]) -> None:
        stamps = (_read(row, moment) for row in self._table.rows for moment in moments)
        proven = self._orders.intersection(*map(_orders_of, {its.dates for its in stamps if its and its.dates}))
        self._orders = proven or self._orders

    def _settle_zones(self, ledger: Ledger) -> None:
        source = self._table.source
        timed = (stamp for stamps in self._stamps.values() for stamp in stamps if stamp and stamp.clock is not None)
        kinds = {(stamp.offset, stamp.zone) for stamp in timed}
        offsets = {offset is not None for offset, _ in kinds}
        self._has_offsets = True in offsets
        if self._zone is None and len(offsets) > 1:
            problem = "some times give their offset from UTC and some do not; name the zone of the rest with --timezone"
            raise InputError(f"{source}: {problem}")
        headed = {headed_zone(self._table.header[moment[-1]]) for moment in self._stamps}
        if len(headed - {None}) > 1:
            fix = "put them in one, or choose others with --start and --end"
            raise InputError(f"{source}: the time columns are in different zones; {fix}")
        names = {zone for _, zone in kinds if zone}
        for name in sorted(names & NEIGHBOURS.keys()) if self._zone is None else ():
            if len(kinds) > 1 and not names & NEIGHBOURS[name]:
                raise InputError(f"{source}: {name.upper()} is the name of several zones; say which with --timezone")
            ledger.assumptions.append(f"{name.upper()} is taken as UTC{OFFSETS_H[name]:+g}; if not, give --timezone.")
        if self._zone is None and not self._has_offsets:
            ledger.assumptions.append(
                "Times are taken as they stand; if the clocks change for summer, give --timezone."
            )

    def _dates(self, dates: Dates) -> list[dt.date]:
        return sorted({date for order, date in zip(ORDERS, dates, strict=False) if date and order in self._orders})

    def _day_of(self, dates: Dates) -> int:
        first, *others = self._dates(dates)
        if others:
            choices = " or ".join(f"--date-order {order}" for order in sorted(self._orders & _orders_of(dates)))
            raise ValueError(f"could be {first:%d %B %Y} or {others[0]:%d %B %Y}; say which with {choices}")
        if not 1901 <= first.year <= 2200:
            raise ValueError("is not a believable date; correct it, or empty the cell if there is no time yet")
        return (first - _EPOCH.date()).days * DAY_US

    def _time(self, stamp: Stamp) -> int:
        if (day := self._days.get(stamp.dates)) is None:
            day = self._days[stamp.dates] = self._day_of(stamp.dates)
        local = day + (stamp.clock or 0)
        if self._zone and (stamp.offset is None or stamp.zone in NEIGHBOURS):
            moment = _EPOCH + local * _MICROSECOND
            if stamp.offset is None or (self._zone.tzname(moment) or "").lower() == stamp.zone:
                return local - (self._zone.utcoffset(moment) or dt.timedelta()) // _MICROSECOND
        return local - (stamp.offset or 0)


class IsoClock(DateClock):
    """For the usual large export, whose times are all like 2024-03-31 14:05:00. NumPy reads them at one go.

    Raises ValueError for any other.
    """

    def __init__(self, table: Table, rows: list[Row], moments: Sequence[Moment], options: LogOptions, ledger: Ledger):
        self._times = {}
        for moment in moments:
            texts = [str(row.cells[moment[0]]) for row in rows]
            if len(moment) > 1 or options.timezone or not all(map(_ISO.fullmatch, texts)):
                raise ValueError
            self._times[moment] = np.array(texts, "datetime64[us]")
        super().__init__(table, [], moments, options, ledger)

    def times(self, moment: Moment) -> list[int | None]:
        """For each row."""
        times = self._times[moment]
        return np.where(np.isnat(times), np.array(None), times.view(np.int64)).tolist()


Clock = NumberClock | DateClock


def clock_for(
    columns: Columns, rows: list[Row], moments: Sequence[Moment], options: LogOptions, ledger: Ledger
) -> Clock:
    """One that reads these moments of these rows."""
    if len(moments[0]) == 1 and columns.kinds[moments[0][0]] == "number":
        return NumberClock(columns.table, rows, moments, options)
    with suppress(ValueError):
        return IsoClock(columns.table, rows, moments, options, ledger)
    return DateClock(columns.table, rows, moments, options, ledger)


def _read(row: Row, moment: Moment) -> Stamp | None:
    """From one cell, or from a date and a time of day. The date may have a midnight of its own."""
    cell = row.cells[moment[0]]
    stamp = None if has_no_time(cell) else parse_stamp(str(cell))
    if len(moment) == 1:
        return stamp
    time = parse_stamp(" ".join(_as_clock(row.cells[column]) for column in moment[1:]))
    if stamp and time and not time.dates and not stamp.clock:
        return time._replace(dates=stamp.dates)
    texts = [row.cells[column] for column in moment]
    return None if any(map(has_no_time, texts)) else parse_stamp(" ".join(map(str, texts)))


def _as_clock(cell: Cell) -> str:
    """`930` is 09:30, and a spreadsheet's `0.5` is noon."""
    text = str(cell)
    if text.isascii() and text.isdigit() and len(text) <= 4:
        return f"{int(text) // 100}:{int(text) % 100:02}"
    if re.fullmatch(r"0[.,][0-9]+", text):
        minutes, seconds = divmod(round(float(text.replace(",", ".")) * 86_400), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return text


def _orders_of(dates: Dates) -> set[str]:
    return {order for order, date in zip(ORDERS, dates, strict=True) if date}


def _zone(name: str | None) -> dt.tzinfo | None:
    try:
        return None if name is None else dt.UTC if name.upper() == "UTC" else ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f'--timezone: no zone "{name}"; give a name such as Europe/Berlin or UTC') from None
