"""The way in: from a log's file to its fitted laws."""

from pathlib import Path
from typing import Any

from analysis.fitting.groups import FAILURE_LAWS, REPAIR_LAWS, GroupFit, fit_fleet
from analysis.fitting.result import LogFit
from des_model.errors import InputError, some, unknown
from scenarios.logs import vocabulary
from scenarios.logs.assets import asset_columns, find_owners, populations
from scenarios.logs.clock import clock_for
from scenarios.logs.columns import Events, find_layout
from scenarios.logs.counts import fit_count_table, holds_counts
from scenarios.logs.filters import conditions, kept_rows
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.options import NO_COLUMN, LogOptions
from scenarios.logs.outages import build_fleets, find_window
from scenarios.logs.tickets import event_tickets, span_tickets
from scenarios.tables.read import read_tables
from scenarios.tables.table import Row, Table, key

MOST_GROUPS = 2_000


def fit_log(path: str | Path, **options: Any) -> LogFit:
    """Fit laws to an outage log, or a rate to counts of failures.

    The keywords are the options of `repairnet fit`, as in `fit_log("tickets.csv", by="class", time_unit="d")`.
    """
    if strange := options.keys() - LogOptions.__dataclass_fields__.keys():
        raise InputError(unknown("option", min(strange), LogOptions.__dataclass_fields__))
    chosen = LogOptions(**options)
    chosen.check_choice("failure_law", "law", FAILURE_LAWS)
    chosen.check_choice("repair_law", "law", REPAIR_LAWS)
    table, notes = _read_table(Path(path), chosen)
    ledger = Ledger(table, notes)
    rows = kept_rows(table, chosen, ledger)
    if holds_counts(table, chosen):
        groups = fit_count_table(table, rows, chosen, ledger)
        window_h = None
    else:
        groups, window_h = _fit_outages(table, rows, chosen, ledger)
    return LogFit(str(path), tuple(groups), ledger.fates(), tuple(ledger.assumptions), ledger.warnings(), window_h)


def _read_table(path: Path, options: LogOptions) -> tuple[Table, list[str]]:
    named = [getattr(options, name) for name in ("asset", "start", "end", "duration", "time", "state", "count", "by")]
    named += [options.cause, *(column for column, _, _ in conditions(options))]
    told = {key(part) for name in named if name for part in name.split("+")}

    def is_known(heading: str) -> bool:
        return key(heading) in told or vocabulary.is_known(heading)

    tables, notes = read_tables(path, is_known)
    sheets = [table.sheet for table in tables]
    if options.sheet:
        found = [table for table in tables if table.sheet.casefold() == options.sheet.casefold()]
        if not found:
            raise InputError(f"{path}: --sheet: {unknown('sheet', options.sheet, filter(None, sheets))}")
        return found[0], notes
    found = [table for table in tables if sum(map(is_known, table.header)) >= 2 and table.rows] or tables
    if len(found) > 1:
        raise InputError(f"{path}: holds several tables ({some(sheets, 12)}); choose one with --sheet")
    if len(tables) > 1:
        notes.append(f'Of the tables in the file ({some(sheets)}), only "{found[0].sheet}" was read; see --sheet.')
    return found[0], notes


def _fit_outages(table: Table, rows: list[Row], options: LogOptions, ledger: Ledger) -> tuple[list[GroupFit], float]:
    if options.new and options.since is None:
        raise InputError("--new needs the time at which the assets were new; give it with --since")
    if options.end == NO_COLUMN:
        options.refuse(("min_duration", "repair_law"), "the log has no down times")
    layout = find_layout(table, rows, options, ledger)
    if isinstance(layout, Events):
        moments = [layout.time]
        other = layout.state
    else:
        moments = [layout.start, *filter(None, [layout.end])]
        other = layout.start[0] if layout.duration is None else layout.duration
    taken = {other, *(column for moment in moments for column in moment)}
    owned = find_owners(table, rows, asset_columns(table, options, taken, ledger), options, ledger)
    clock = clock_for(table, [row for row, _ in owned], moments, options, ledger)
    if isinstance(layout, Events):
        tickets = event_tickets(table, owned, layout, clock, options, ledger)
    else:
        tickets = span_tickets(table, owned, layout, clock, options, ledger)
    if not tickets:
        raise InputError(f"{table.source}: holds no outage ({ledger.tally()}); check --start and --asset")
    window = find_window(tickets, clock, options, table.source, ledger)
    timeless = set(ledger.places(Fate.NO_TIME))  # a footer in the asset's column is no asset
    sizes = populations({owner for row, owner in owned if row.place not in timeless}, options, table.source, ledger)
    if len(sizes) > MOST_GROUPS:
        raise InputError(f"{table.source}: {len(sizes):,} groups is past the limit of {MOST_GROUPS:,}; group by class")
    fleets = build_fleets(tickets, sizes, window, options, ledger)
    has_down_times = options.end != NO_COLUMN
    _state_method(options, has_down_times, ledger)
    groups = [fit_fleet(fleet, options.failure_law, options.repair_law, has_down_times) for fleet in fleets]
    return groups, window.hours(window.until)


def _state_method(options: LogOptions, has_down_times: bool, ledger: Ledger) -> None:
    if options.new:
        ledger.assumptions.append("Every asset was new at the start of the window.")
    else:
        ledger.assumptions.append(
            "Ages at the start are unknown, and are taken to be those of a fleet long in service; if all were new, "
            "give --new."
        )
    if options.since is None:
        ledger.assumptions.append("The failure that opens the window counts for its down time, but not for the rate.")
    ledger.assumptions.append(
        "A law takes each repair to make the asset as new. A process (power-law, Musa-Okumoto) takes it to leave the "
        "age as it was, and counts age from the start of the window."
    )
    if has_down_times:
        ledger.notes.append(
            "Logged down time includes the wait for a crew, travel and parts. As a repair law in a scenario with "
            "crews it counts that wait twice: use hands-on time there, or give these units no crew."
        )
