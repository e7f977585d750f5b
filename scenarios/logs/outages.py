"""From tickets to fleets: merged into outages, and cut to the window."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

from analysis.fitting.observed import Fleet, Outage
from des_model.errors import InputError, some
from des_model.model.times import spell
from scenarios.logs.assets import Owner
from scenarios.logs.clock import Clock
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.options import HOUR_US, NO_COLUMN, LogOptions
from scenarios.logs.tickets import Ticket


@dataclass(frozen=True)
class Window:
    """Microseconds, on the log's clock."""

    since: int
    until: int

    def hours(self, time: int) -> float:
        return (time - self.since) / HOUR_US


def find_window(tickets: list[Ticket], clock: Clock, options: LogOptions, source: str, ledger: Ledger) -> Window:
    times = sorted({time for ticket in tickets for time in (ticket.start, ticket.end) if time is not None})
    since = times[0] if options.since is None else clock.read_option("since", options.since)
    until = times[-1] if options.until is None else clock.read_option("until", options.until)
    span = f"{clock.spell(since)} to {clock.spell(until)}"
    if until <= since:
        raise InputError(f"{source}: the window, {span}, has no length; say when the log ran with --since and --until")
    window = Window(since, until)
    ledger.assumptions.append(f"Every asset was in service from {span} ({spell(window.hours(until))}).")
    if options.since is None or options.until is None:
        ledger.notes.append(
            f"The window was taken from the rows used: {span}. If the log ran for longer, the failure rate is too "
            "high; give --since and --until."
        )
    inside = [since, *(time for time in times if since < time < until), until]
    before, after = max(pairwise(inside), key=lambda pair: pair[1] - pair[0])
    if len(inside) > 20 and after - before > (until - since) / 2:
        ledger.notes.append(
            f"Nothing is logged from {clock.spell(before)} to {clock.spell(after)}, which is over half the window; "
            "look for a mistyped date, or a time when no log was kept."
        )
    return window


def build_fleets(
    tickets: list[Ticket], sizes: dict[str, int], window: Window, options: LogOptions, ledger: Ledger
) -> list[Fleet]:
    by_owner: dict[Owner, list[Ticket]] = defaultdict(list)
    for ticket in tickets:
        by_owner[ticket.owner].append(ticket)
    gap, shortest = (round(options.hours(name) * HOUR_US) for name in ("merge_gap", "min_duration"))
    window_h = window.hours(window.until)
    histories = defaultdict(list)
    long = []
    for owner, own in sorted(by_owner.items()):
        history = []
        for ticket, merged in _merged(_sound(own, ledger), gap):
            if outage := _outage(ticket, merged, window, shortest, options, ledger):
                history.append(outage)
                if (window_h if outage.end is None else outage.end) - max(0, outage.start) > window_h / 4:
                    long.append(ticket.places[0])
        if history:
            histories[owner.group].append(tuple(history))
    if long:  # one ticket that was closed months late can outweigh all the others
        ledger.notes.append(
            f"Some outages last over a quarter of the window ({some(long)}); if they were only closed late, or never, "
            "down times are too long."
        )
    if not histories:
        raise InputError(f"no outage is left to fit ({ledger.tally()}); check --since, --until and --min-duration")
    tick_h = _tick(tickets) / HOUR_US
    if ledger.places(Fate.BRIEF):
        ledger.assumptions.append(f"An outage of no logged length is a failure that lasted under {spell(tick_h / 2)}.")
    return [
        Fleet(group, tuple(histories[group]), size, window_h, tick_h, options.new, opens_window=options.since is None)
        for group, size in sizes.items()
    ]


def _sound(tickets: list[Ticket], ledger: Ledger) -> list[Ticket]:
    """One asset's tickets in order, less duplicates. One left open by mistake must not swallow those after it."""
    last_closed = max((ticket.start for ticket in tickets if ticket.end is not None), default=-math.inf)
    closed_starts = {ticket.start for ticket in tickets if ticket.end is not None}
    kept: dict[tuple[int, int | None], Ticket] = {}
    for ticket in tickets:
        if (ticket.start, ticket.end) in kept or (ticket.end is None and ticket.start in closed_starts):
            ledger.record(ticket.places, Fate.DUPLICATE)
        else:
            is_stale = ticket.end is None and ticket.start < last_closed
            kept[ticket.start, ticket.end] = replace(ticket, end=ticket.start, timed=False) if is_stale else ticket
    return sorted(kept.values(), key=lambda ticket: (ticket.start, -(math.inf if ticket.end is None else ticket.end)))


def _merged(tickets: list[Ticket], gap: int) -> list[tuple[Ticket, list[str]]]:
    """Each outage, as its first ticket stretched over the others, and the rows of those others."""
    outages: list[tuple[Ticket, list[str]]] = []
    for ticket in tickets:
        if outages and ((last := outages[-1][0]).end is None or ticket.start <= last.end + gap):
            last.end = None if last.end is None or ticket.end is None else max(last.end, ticket.end)
            outages[-1][1].extend(ticket.places)
        else:
            outages.append((replace(ticket), []))
    return outages


def _outage(
    ticket: Ticket, merged: list[str], window: Window, shortest: int, options: LogOptions, ledger: Ledger
) -> Outage | None:
    start = ticket.start
    end = ticket.end
    is_early = start < window.since and end is not None and end <= window.since
    is_late = start >= window.until and options.until is not None
    if is_early or is_late or (ticket.timed and end is not None and end - start < shortest):
        ledger.record(ticket.places + merged, Fate.OUTSIDE if is_early or is_late else Fate.TOO_SHORT)
        return None
    if end is not None and end > window.until:
        end = None
    if start < window.since:
        fate = Fate.UNDER_WAY
    elif not ticket.timed:
        fate = Fate.UNTIMED
    else:
        fate = Fate.OPEN if end is None else Fate.BRIEF if end == start and options.end != NO_COLUMN else Fate.OUTAGE
    ledger.record(ticket.places, fate)
    ledger.record(merged, Fate.MERGED)
    return Outage(window.hours(start), None if end is None else window.hours(end), ticket.timed)


def _tick(tickets: list[Ticket]) -> int:
    """The step of the log's clock: the longest that divides all its times, up to a day."""
    lengths = (ticket.end - ticket.start for ticket in tickets if ticket.end is not None)
    return math.gcd(24 * HOUR_US, *lengths, *(ticket.start - tickets[0].start for ticket in tickets))
