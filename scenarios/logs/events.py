"""From down and up events to tickets."""

from collections import defaultdict, deque
from itertools import groupby
from typing import NamedTuple

from analysis.text.numbers import counted
from des_model.errors import InputError, some
from scenarios.logs.assets import Owner
from scenarios.logs.clock import Clock
from scenarios.logs.filters import matcher
from scenarios.logs.layouts import Events
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.options import LogOptions
from scenarios.logs.tickets import Ticket
from scenarios.logs.vocabulary import says_down
from scenarios.tables.table import Cell, Row, Table


class _Event(NamedTuple):
    time: int
    down: bool
    place: str
    detail: tuple[Cell, ...]


def event_tickets(
    table: Table, rows: list[tuple[Row, Owner]], layout: Events, clock: Clock, options: LogOptions, ledger: Ledger
) -> list[Ticket]:
    """A ticket for each down event, which its up event ends."""
    is_down = _state_reader(table, [row for row, _ in rows], layout.state, options, ledger)
    events: dict[Owner, list[_Event]] = defaultdict(list)
    passed_over = (*layout.time, layout.state, *table.index_columns)
    details = [column for column in range(len(table.header)) if column not in passed_over]
    seen = set()
    for (row, owner), time in zip(rows, clock.times(layout.time), strict=True):
        state = str(row.cells[layout.state])
        down = is_down[state]
        detail = tuple([row.cells[column] for column in details])
        if down is None or time is None:
            ledger.record([row.place], Fate.OTHER_STATE if down is None else Fate.NO_TIME)
        elif (time, state, detail) in seen:
            ledger.record([row.place], Fate.DUPLICATE)
        else:
            seen.add((time, state, detail))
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
