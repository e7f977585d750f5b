"""From rows to tickets: each a stretch of down time of one asset, before any merging."""

import re
from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from analysis.text.numbers import counted
from des_model.errors import InputError, some
from scenarios.logs.assets import Owner
from scenarios.logs.clock import Clock, DateClock, has_no_time, to_microseconds
from scenarios.logs.columns import Events, Spans
from scenarios.logs.filters import matcher
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.options import LogOptions
from scenarios.logs.vocabulary import says_down
from scenarios.tables.measures import split_heading, split_value
from scenarios.tables.numbers import mark_for, to_number
from scenarios.tables.table import Cell, Row, Table
from scenarios.text.quantities import HOURS_IN

_CLOCK_FACE = re.compile(r"(?:(\d{1,6}) ?(?:d|days?),? )?(\d{1,7}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?")
_IN_PARTS = re.compile(
    r"(?:P(?=\d+D|T))?(?:(\d{1,6}) ?d)?[ T]?(?:(\d{1,7}) ?h)? ?(?:(\d{1,9}) ?m(?:in)?)? ?(?:(\d{1,9}) ?s)?",
    re.IGNORECASE,
)


@dataclass
class Ticket:
    """Times are microseconds. `end` is None while the ticket is open. One not `timed` has no known length."""

    owner: Owner
    start: int
    end: int | None
    places: list[str]
    timed: bool = True


class _Event(NamedTuple):
    time: int
    down: bool
    place: str
    detail: tuple[Cell, ...]


def span_tickets(
    table: Table, rows: list[tuple[Row, Owner]], layout: Spans, clock: Clock, options: LogOptions, ledger: Ledger
) -> list[Ticket]:
    duration = None if layout.duration is None else _duration_reader(table, layout.duration, options, ledger)
    tickets = []
    backwards = []
    for row, owner in rows:
        if (start := clock.read(row, layout.start)) is None:
            ledger.record([row.place], Fate.NO_TIME)
            continue
        end: int | None = start
        if duration:
            end = None if (length := duration(row)) is None else start + length
        elif layout.end:
            end = clock.read(row, layout.end)
            if isinstance(clock, DateClock) and layout.end[0] == layout.start[0] and end is not None and end < start:
                end = clock.read(row, layout.end, next_day=True)
        if end is not None and end < start:
            backwards.append(row.place)
        else:
            tickets.append(Ticket(owner, start, end, [row.place]))
    if len(backwards) > sum(ticket.end not in (None, ticket.start) for ticket in tickets):
        problem = f"most outages end before they start ({some(backwards, 3)}); check --start, --end and --date-order"
        raise InputError(f"{table.source}: {problem}")
    if layout.end and layout.end[0] == layout.start[0]:
        ledger.assumptions.append("An end has no date of its own, so no outage is taken to last a day or more.")
    ledger.record(backwards, Fate.BACKWARDS)
    return tickets


def _duration_reader(table: Table, column: int, options: LogOptions, ledger: Ledger) -> Callable[[Row], int | None]:
    unit_h = options.unit_h("duration_unit") or split_heading(table.header[column], HOURS_IN)[1]
    mark = mark_for(table, [split_value(row.cells[column], HOURS_IN)[0] for row in table.rows])
    if any(re.fullmatch(r"\d+:\d\d", text) for text in table.texts(column)):
        if unit_h not in (None, 1.0):
            raise InputError(f'{table.source}: "{table.header[column]}" has values such as 1:30; write them as h:mm:ss')
        ledger.assumptions.append("A duration such as 1:30 is hours and minutes.")

    def hours(cell: Cell) -> float:
        if parts := _CLOCK_FACE.fullmatch(str(cell)) or _IN_PARTS.fullmatch(str(cell)):
            days, whole, minutes, seconds = (float(part.replace(",", ".")) for part in parts.groups("0"))
            if any(parts.groups()):
                return 24 * days + whole + minutes / 60 + seconds / 3600
        number, own_unit_h = split_value(cell, HOURS_IN)
        amount = to_number(number, mark)
        size = own_unit_h or unit_h
        if size is None and amount:
            raise ValueError("has no unit; give it, as in --duration-unit min")
        return amount * (size or 0.0)

    def read(row: Row) -> int | None:
        try:
            return None if has_no_time(row.cells[column]) else to_microseconds(hours(row.cells[column]))
        except ValueError as problem:
            raise table.error(row, column, str(problem)) from None

    return read


def event_tickets(
    table: Table, rows: list[tuple[Row, Owner]], layout: Events, clock: Clock, options: LogOptions, ledger: Ledger
) -> list[Ticket]:
    is_down = _state_reader(table, [row for row, _ in rows], layout.state, options, ledger)
    events: dict[Owner, list[_Event]] = defaultdict(list)
    seen = set()
    for row, owner in rows:
        time = clock.read(row, layout.time)
        down = is_down[str(row.cells[layout.state])]
        if down is None or time is None:
            ledger.record([row.place], Fate.OTHER_STATE if down is None else Fate.NO_TIME)
        elif tuple(row.cells) in seen:
            ledger.record([row.place], Fate.DUPLICATE)
        else:
            seen.add(tuple(row.cells))
            detail = tuple(cell for n, cell in enumerate(row.cells) if n not in (*layout.time, layout.state))
            events[owner].append(_Event(time, down, row.place, detail))
    repeats: list[str] = []
    tickets = [
        ticket
        for owner, own in events.items()
        for stream in _streams(own)
        for ticket in _paired(owner, stream, repeats, ledger)
    ]
    if repeats:
        ledger.notes.append(
            f"{counted(len(repeats), 'down event')} came while the asset was already down, with no up event to match "
            f"({some(repeats)}); if up events were lost, down times are too long."
        )
    return tickets


def _streams(events: list[_Event]) -> list[list[_Event]]:
    """Where the rest of the row, such as an alarm's code, pairs all of an asset's events, each fault stands apart."""
    streams = defaultdict(list)
    for event in sorted(events, key=lambda event: (event.time, not event.down)):
        streams[event.detail].append(event)
    in_pairs = all([event.down for event in own] == [True, False] * (len(own) // 2) for own in streams.values())
    return list(streams.values()) if in_pairs else [events]


def _paired(owner: Owner, events: list[_Event], repeats: list[str], ledger: Ledger) -> list[Ticket]:
    """Down, down, up is one fault told twice. Down, down, up, up is two faults that overlap."""
    tickets: list[Ticket] = []
    waiting: deque[Ticket] = deque()  # the down events of the latest outage that have no up event of their own yet
    is_down = False
    for time, instant in groupby(sorted(events, key=lambda event: event.time), key=lambda event: event.time):
        # Within one instant the file's order means little: what changes the state goes first.
        for _, down, place, _ in sorted(instant, key=lambda event: event.down == is_down):
            if down:
                if not is_down:
                    repeats += [ticket.places[0] for ticket in waiting]
                    waiting.clear()
                tickets.append(Ticket(owner, time, None, [place]))
                waiting.append(tickets[-1])
            elif waiting:
                for ticket in waiting if is_down else [waiting[0]]:
                    ticket.end = time
                waiting.popleft().places.append(place)
            else:
                ledger.record([place], Fate.STRAY_UP)
            is_down = down
    repeats += [ticket.places[0] for ticket in list(waiting)[is_down:]]
    return tickets


def _state_reader(
    table: Table, rows: list[Row], column: int, options: LogOptions, ledger: Ledger
) -> dict[str, bool | None]:
    values = sorted({str(row.cells[column]) for row in rows})
    states = {value: says_down(value) for value in values}
    for told, meaning in ((options.down, True), (options.up, False)):
        if told:
            states = {value: None if state is meaning else state for value, state in states.items()}
    for told, meaning in ((options.down, True), (options.up, False)):
        if told:
            states |= dict.fromkeys(filter(matcher(told), values), meaning)
    downs, ups = ([value for value in values if states[value] is meaning] for meaning in (True, False))
    if not downs or not ups:
        raise InputError(
            f'{table.source}: "{table.header[column]}" must have values for both down and up; say which with --down '
            f"and --up. Its values are: {some(values, 12)}"
        )
    ledger.assumptions.append(f"Down is {some(downs)}; up is {some(ups)}.")
    return states
