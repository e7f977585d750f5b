"""From tickets to fleets: merged into outages, and cut to the window."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from analysis.fitting.observed import Fleet, Outage, Watch
from des_model.errors import InputError, some
from des_model.model.times import YEAR, spell
from scenarios.logs.assets import Owner
from scenarios.logs.clock import Clock
from scenarios.logs.fleet_dates import Tenure
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.options import HOUR_US, LONGEST_SERVICE_H, MINUTE_US, NO_COLUMN, LogOptions
from scenarios.logs.tickets import Ticket

_FAR_LONGER = 5
_ADJOINING = 0.75  # of the rows, for them to be periods of every state


@dataclass(frozen=True)
class Window:
    """Microseconds, on the log's clock, which moves by this `step`."""

    since: int
    until: int
    step: int

    def hours(self, time: int) -> float:
        """The hours from the window's start to a time in microseconds."""
        return (time - self.since) / HOUR_US

    def watched(self, tenure: Tenure) -> Watch:
        """The part of the window in which an asset was in service."""
        installed = self.since if tenure.installed is None else min(max(tenure.installed, self.since), self.until)
        retired = self.until if tenure.retired is None else min(max(tenure.retired, installed), self.until)
        return Watch(self.hours(installed), self.hours(retired), installed == tenure.installed)


def find_window(
    tickets: list[Ticket], step: int, clock: Clock, options: LogOptions, source: str, ledger: Ledger
) -> Window:
    """As told, or else from the first time in the log to the last."""
    times = np.unique([ticket.start for ticket in tickets] + [t.end for t in tickets if t.end is not None])
    since = int(times[0]) if options.since is None else clock.read_option("since", options.since)
    until = int(times[-1]) if options.until is None else clock.read_option("until", options.until)
    span = f"{clock.spell(since)} to {clock.spell(until)}"
    if until <= since:
        raise InputError(f"{source}: the window, {span}, has no length; say when the log ran with --since and --until")
    window = Window(since, until, step)
    ledger.assumptions.append(f"The log runs from {span} ({spell(window.hours(until))}).")
    if window.hours(until) > LONGEST_SERVICE_H:
        ledger.notes.append(
            f"The log runs for {window.hours(until) / YEAR:,.0f} years ({span}), which is longer than assets last; "
            "look for a mistyped date, or a wrong unit."
        )
    if options.since is None or options.until is None:
        ledger.notes.append(
            f"The window was taken from the rows used: {span}. If the log ran for longer, the failure rate is too "
            "high; give --since and --until."
        )
    inside = np.array([since, *times[(since < times) & (times < until)].tolist(), until])
    widest = int(np.diff(inside).argmax())
    before, after = inside[widest : widest + 2].tolist()
    if len(inside) > 20 and after - before > (until - since) / 2:
        ledger.notes.append(
            f"Nothing is logged from {clock.spell(before)} to {clock.spell(after)}, which is over half the window; "
            "look for a mistyped date, or a time when no log was kept."
        )
    return window


def refuse_periods(tickets: list[Ticket], window: Window, source: str) -> None:
    """A machine's record of states has a row for its time running too. Read as outages, it would hardly ever be up."""
    closed = [(ticket.owner, ticket.start, ticket.end) for ticket in tickets if ticket.end is not None]
    assets = len({owner for owner, _, _ in closed})
    down = sum(max(0, min(end, window.until) - max(start, window.since)) for _, start, end in closed)
    if down <= assets * (window.until - window.since) / 2:
        return
    pairs = [(one, after) for one, after in pairwise(sorted(closed)) if one[0] == after[0]]
    adjoining = sum(0 <= start - end <= min(window.step, MINUTE_US) for (_, _, end), (_, start, _) in pairs)
    if adjoining > 2 and adjoining >= _ADJOINING * len(pairs):
        raise InputError(
            f"{source}: each asset's rows follow one another with no gap, so they seem to be periods in service as "
            'well as outages; keep only the outages with --where, as in --where "state=Breakdown", and give the '
            "whole time watched with --since and --until; if all are outages, give --read-as outages"
        )


def build_fleets(
    tickets: list[Ticket],
    sizes: dict[str, int],
    tenures: dict[Owner, Tenure],
    window: Window,
    options: LogOptions,
    ledger: Ledger,
) -> list[Fleet]:
    """One for each group. An asset with no tenure is in service throughout."""
    by_owner: dict[Owner, list[Ticket]] = {owner: [] for owner in tenures}
    for ticket in tickets:
        by_owner.setdefault(ticket.owner, []).append(ticket)
    sound = {owner: _sound(own, ledger) for owner, own in sorted(by_owner.items())}
    _close_forgotten([ticket for own in sound.values() for ticket in own], window, ledger)
    gap, shortest = (round(options.hours(name) * HOUR_US) for name in ("merge_gap", "min_duration"))
    window_h = window.hours(window.until)
    histories = defaultdict(list)
    spans = defaultdict(list)
    long = []
    for owner, own in sound.items():
        history = []
        for ticket, merged in _merged(own, gap):
            if outage := _outage(ticket, merged, window, shortest, options, ledger):
                history.append(outage)
                if (window_h if outage.end is None else outage.end) - max(0, outage.start) > window_h / 4:
                    long.append(ticket.places[0])
        if history or owner in tenures:
            histories[owner.group].append(tuple(history))
            spans[owner.group].append(window.watched(tenures.get(owner, Tenure())))
    if long:  # one ticket that was closed months late can outweigh all the others
        ledger.notes.append(
            f"Some outages last over a quarter of the window ({some(long)}); if they were only closed late, or never, "
            "down times are too long."
        )
    if not any(map(any, histories.values())):
        raise InputError(f"no outage is left to fit ({ledger.tally()}); check --since, --until and --min-duration")
    tick_h = window.step / HOUR_US
    if ledger.places(Fate.BRIEF):
        ledger.assumptions.append(f"An outage of no logged length is a failure that lasted under {spell(tick_h / 2)}.")
    opens = options.since is None
    return [
        Fleet(group, tuple(histories[group]), size, window_h, tick_h, options.new, opens, tuple(spans[group]))
        for group, size in sizes.items()
    ]


def _sound(tickets: list[Ticket], ledger: Ledger) -> list[Ticket]:
    """One asset's tickets in order, less duplicates. One left open by mistake must not swallow those after it."""
    closed_starts = {ticket.start for ticket in tickets if ticket.end is not None and ticket.timed}
    last_closed = max((ticket.start for ticket in tickets if ticket.end is not None), default=-math.inf)
    kept: dict[tuple[int, int | None], Ticket] = {}
    for ticket in tickets:
        is_endless = ticket.end is None or not ticket.timed
        if (ticket.start, ticket.end) in kept or (is_endless and ticket.start in closed_starts):
            ledger.record(ticket.places, Fate.DUPLICATE)
        else:
            is_stale = ticket.end is None and ticket.start < last_closed
            kept[ticket.start, ticket.end] = replace(ticket, end=ticket.start, timed=False) if is_stale else ticket
    return sorted(kept.values(), key=lambda ticket: (ticket.start, -(math.inf if ticket.end is None else ticket.end)))


def _close_forgotten(tickets: list[Ticket], window: Window, ledger: Ledger) -> None:
    """Open tickets that are far longer than any closed one, and outweigh them all, were most likely never closed."""
    closed = defaultdict(list)
    for ticket in tickets:
        if ticket.end is not None and ticket.timed:
            closed[ticket.owner.group].append(ticket.end - ticket.start)
    longest = {group: max(*lengths, window.step) for group, lengths in closed.items() if len(lengths) > 1}
    stale = defaultdict(list)
    for ticket in tickets:
        if ticket.end is None and window.until - ticket.start > _FAR_LONGER * longest.get(ticket.owner.group, math.inf):
            stale[ticket.owner.group].append(ticket)
    for group, own in stale.items():
        places = some(ticket.places[0] for ticket in own)
        if sum(window.until - ticket.start for ticket in own) <= sum(closed[group]):
            ledger.notes.append(
                f"Open outages ({places}) are far longer than any that ended; check that they are real."
            )
            continue
        for ticket in own:
            ticket.end = ticket.start
            ticket.timed = False
        ledger.notes.append(
            f"Outages with no end ({places}) would outweigh all the others, so their down time was taken as unknown. "
            "If one really is still open, give it an end after --until."
        )


def _merged(tickets: list[Ticket], gap: int) -> list[tuple[Ticket, list[str]]]:
    """Each outage, as its first ticket stretched over the others, and the rows of those others."""
    outages: list[tuple[Ticket, list[str]]] = []
    for ticket in tickets:
        if outages and ((last := outages[-1][0]).end is None or ticket.start <= last.end + gap):
            last.end = None if last.end is None or ticket.end is None else max(last.end, ticket.end)
            outages[-1][1].extend(ticket.places)
        else:
            outages.append((ticket, []))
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
    if merged:
        ledger.record(merged, Fate.MERGED)
    return Outage(window.hours(start), None if end is None else window.hours(end), ticket.timed)
