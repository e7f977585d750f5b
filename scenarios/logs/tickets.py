"""From rows to tickets: each a stretch of down time of one asset, before any merging."""

import math
from collections import Counter
from dataclasses import dataclass, replace

from des_model.errors import InputError, some
from scenarios.logs.assets import Owner
from scenarios.logs.clock import Clock, DateClock
from scenarios.logs.durations import Durations
from scenarios.logs.gaps import is_unknown
from scenarios.logs.layouts import Spans
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.options import DAY_US, MINUTE_US, LogOptions
from scenarios.logs.vocabulary import says_down
from scenarios.tables.measures import unit_column
from scenarios.tables.table import Row, Table
from scenarios.text.units import HOURS_IN


@dataclass(slots=True)
class Ticket:
    """Times are microseconds. `end` is None while the ticket is open. One not `timed` has no known length."""

    owner: Owner
    start: int
    end: int | None
    places: list[str]
    timed: bool = True


def span_tickets(
    table: Table, rows: list[tuple[Row, Owner]], layout: Spans, clock: Clock, options: LogOptions, ledger: Ledger
) -> list[Ticket]:
    """A ticket for each row that is an outage."""
    table = replace(table, rows=[row for row, _ in rows])
    starts = clock.times(layout.start)
    ends = _ends(table, starts, layout, clock, options, ledger)
    ending = layout.end or ([] if layout.duration is None else [layout.duration])
    tickets = []
    backwards = []
    for (row, owner), start, end in zip(rows, starts, ends, strict=True):
        is_down = None if layout.status is None else says_down(str(row.cells[layout.status]))
        if start is None:
            ledger.record([row.place], Fate.NO_TIME)
        elif layout.periods and not is_down:
            ledger.record([row.place], Fate.OTHER_STATE if is_down is None else Fate.IN_SERVICE)
        elif end is None and (is_down is False or any(is_unknown(row.cells[column]) for column in ending)):
            tickets.append(Ticket(owner, start, start, [row.place], timed=False))
        elif end is not None and end < start:
            backwards.append(row.place)
        else:
            tickets.append(Ticket(owner, start, None if is_down and not layout.periods else end, [row.place]))
    if len(backwards) > sum(ticket.end not in (None, ticket.start) for ticket in tickets):
        problem = f"most outages end before they start ({some(backwards, 3)}); check --start, --end and --date-order"
        raise InputError(f"{table.source}: {problem}")
    ledger.record(backwards, Fate.BACKWARDS)
    return tickets


def _ends(
    table: Table, starts: list[int | None], layout: Spans, clock: Clock, options: LogOptions, ledger: Ledger
) -> list[int | None]:
    if layout.duration is not None:
        durations = Durations(table, layout.duration, options.unit_h("duration_unit"))
        ledger.notes += durations.notes
        if (units := unit_column(table, layout.duration, HOURS_IN)) is not None and not options.duration_unit:
            ledger.use([units], "the unit of the down time")
        return [None if a is None or b is None else a + b for a, b in zip(starts, durations, strict=True)]
    if not layout.end:
        return starts
    ends = clock.times(layout.end)
    shares_date = layout.end[0] == layout.start[0]
    if shares_date:
        ledger.assumptions.append("An end has no date of its own, so no outage is taken to last a day or more.")
    for number, (row, start, end) in enumerate(zip(table.rows, starts, ends, strict=True)):
        is_backwards = isinstance(clock, DateClock) and start is not None and end is not None and end < start
        if is_backwards and (shares_date or "midnight" in str(row.cells[layout.end[-1]]).lower()):
            assert isinstance(clock, DateClock)
            ends[number] = clock.day_later(layout.end, number)
    return ends


def clock_step(tickets: list[Ticket]) -> int:
    """The step of the log's clock: the longest that divides all its times, up to a day."""
    lengths = (ticket.end - ticket.start for ticket in tickets if ticket.end is not None)
    return math.gcd(DAY_US, *lengths, *(ticket.start - tickets[0].start for ticket in tickets))


def spread_over_their_days(tickets: list[Ticket], table: Table, layout: Spans, ledger: Ledger) -> None:
    """Where only the day is logged, an asset's faults of one day would all start at midnight, and merge into one.

    Rows that differ are therefore set one after another. Those that run from one date to a later one do overlap.
    """
    index = table.index_columns
    cells = {row.place: tuple(cell for n, cell in enumerate(row.cells) if n not in index) for row in table.rows}
    distinct = {cells[ticket.places[0]]: ticket for ticket in reversed(tickets)}
    brief = [t for t in distinct.values() if t.end is not None and (layout.end is None or t.end == t.start)]
    in_day = Counter((ticket.owner, ticket.start) for ticket in brief)
    free: dict[tuple[Owner, int], int] = {}
    for ticket in reversed(brief):
        day = (ticket.owner, ticket.start)
        shift = free.get(day, 0)
        length = (ticket.end or 0) - ticket.start
        free[day] = shift + max(DAY_US // in_day[day], length + MINUTE_US)
        ticket.start += shift
        ticket.end = ticket.start + length
    repeats = [ticket for ticket in tickets if distinct[cells[ticket.places[0]]] is not ticket]
    ledger.record((ticket.places[0] for ticket in repeats), Fate.DUPLICATE)
    tickets[:] = [ticket for ticket in tickets if distinct[cells[ticket.places[0]]] is ticket]
    if len(in_day) < len(brief):
        ledger.assumptions.append("Different rows of one asset on one day are different failures.")
    if repeats:
        ledger.notes.append(
            f"Rows that repeat another in every cell were counted once ({some(t.places[0] for t in repeats)}); "
            "if they are separate failures, give each a number of its own."
        )
