"""The way in: from a log's file to its fitted distributions."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from analysis.fitting.groups import FAILURE_LAWS, REPAIR_LAWS, GroupFit, fit_fleet
from analysis.fitting.result import LogFit
from des_model.errors import InputError, some, unknown
from des_model.garbage import collector_paused
from scenarios.logs import vocabulary
from scenarios.logs.assets import asset_columns, find_owners, populations
from scenarios.logs.clock import clock_for
from scenarios.logs.columns import Columns, Moment
from scenarios.logs.counts import fit_count_table, holds_counts
from scenarios.logs.events import event_tickets
from scenarios.logs.filters import conditions, kept_rows
from scenarios.logs.fleet_dates import FleetDates, is_asset_list, listed_tenures, note_listed, reconciled
from scenarios.logs.layouts import Events, LayoutFinder, Spans
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.lives import find_lives, fit_life_data, with_header
from scenarios.logs.options import NO_COLUMN, READINGS, LogOptions
from scenarios.logs.outages import build_fleets, find_window, refuse_periods
from scenarios.logs.tickets import clock_step, span_tickets, spread_over_their_days
from scenarios.logs.unused import column_roles
from scenarios.tables.read import read_tables
from scenarios.tables.table import Row, Table, key

MOST_GROUPS = 2_000
_NAMING_COLUMNS = ("asset", "start", "end", "duration", "time", "state", "count", "by", "cause", "life", "installed")


def fit_log(
    path: str | Path,
    *,
    sheet: str | None = None,
    asset: str | None = None,
    start: str | None = None,
    end: str | None = None,
    duration: str | None = None,
    time: str | None = None,
    state: str | None = None,
    down: str | None = None,
    up: str | None = None,
    count: str | None = None,
    period: str | None = None,
    where: str | Sequence[str] = (),
    by: str | None = None,
    cause: str | None = None,
    population: int | Mapping[str, int] | None = None,
    since: str | None = None,
    until: str | None = None,
    new: bool = False,
    time_unit: str | None = None,
    duration_unit: str | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
    merge_gap: str | None = None,
    min_duration: str | None = None,
    failure_law: str | None = None,
    repair_law: str | None = None,
    read_as: str | None = None,
    life: str | None = None,
    failed: str | None = None,
    installed: str | None = None,
    retired: str | None = None,
    assets: str | Path | None = None,
    exposure: str | None = None,
    encoding: str | None = None,
) -> LogFit:
    """Fit distributions to an outage log or to life data, or a rate to counts of failures.

    The keywords are the options of `repairnet fit`, as in `fit_log("tickets.csv", by="class", time_unit="d")`.
    """
    chosen = LogOptions(**{name: value for name, value in locals().items() if name != "path"})
    chosen.check_choice("failure_law", "distribution", FAILURE_LAWS)
    chosen.check_choice("repair_law", "distribution", REPAIR_LAWS)
    chosen.check_choice("read_as", "kind of row", READINGS)
    with collector_paused():
        return _fit(Path(path), chosen)


def _fit(path: Path, options: LogOptions) -> LogFit:
    table, asset_list, notes = _read_tables(path, options)
    columns = Columns(table)
    ledger = Ledger(table, notes)
    rows = kept_rows(table, options, ledger)
    window_h = None
    if holds_counts(columns, options):
        groups = fit_count_table(columns, rows, options, ledger)
    elif lives := find_lives(columns, rows, options):
        groups = fit_life_data(columns, rows, lives, options, ledger)
    else:
        groups, window_h = _fit_outages(columns, rows, asset_list, options, ledger)
    roles = column_roles(columns, ledger, numbers_matter=window_h is None)
    return LogFit(
        str(path), tuple(groups), ledger.fates(), tuple(ledger.assumptions), ledger.warnings(), window_h, roles
    )


def _read_tables(path: Path, options: LogOptions) -> tuple[Table, Table | None, list[str]]:
    """The log, and any list of assets: the file of --assets, or another sheet."""
    named = [*(getattr(options, name) for name in _NAMING_COLUMNS), *(column for column, _, _ in conditions(options))]
    told = {key(part) for name in named if name for part in name.split("+")}

    def is_known(heading: str) -> bool:
        return key(heading) in told or vocabulary.is_known(heading)

    tables, notes = read_tables(path, is_known, options.encoding)
    lists = [table for table in tables if is_asset_list(table)] if len(tables) > 1 else []
    lists = lists if len(lists) < len(tables) and options.installed != NO_COLUMN else []
    if options.assets:
        listed, more = read_tables(Path(options.assets), is_known, options.encoding)
        lists = [table for table in listed if is_asset_list(table)] or listed
        notes += more
    sheets = [table.sheet for table in tables]
    if options.sheet:
        found = [table for table in tables if table.sheet.casefold() == options.sheet.casefold()]
        if not found:
            raise InputError(f"{path}: --sheet: {unknown('sheet', options.sheet, filter(None, sheets))}")
    else:
        logs = [table for table in tables if table not in lists] or tables
        found = [table for table in logs if sum(map(is_known, table.header)) >= 2 and table.rows] or logs
        if len(found) > 1:
            raise InputError(f"{path}: holds several tables ({some(sheets, 12)}); choose one with --sheet")
        if len(logs) > 1:
            notes.append(f'Of the tables in the file ({some(sheets)}), only "{found[0].sheet}" was read; see --sheet.')
    return with_header(found[0]), next((table for table in lists if table is not found[0]), None), notes


def _fit_outages(
    columns: Columns, rows: list[Row], asset_list: Table | None, options: LogOptions, ledger: Ledger
) -> tuple[list[GroupFit], float]:
    table = columns.table
    options.refuse(("exposure", "life", "failed", "count", "period"), "the rows are read as outages or events")
    if options.new and options.since is None:
        raise InputError("--new needs the time at which the assets were new; give it with --since")
    if options.end == NO_COLUMN:
        options.refuse(("min_duration", "repair_law"), "the log has no down times")
    layout = LayoutFinder(columns, rows, options, ledger).find()
    dates = None if asset_list else FleetDates.of(columns, options, ledger)
    owned = find_owners(columns, rows, asset_columns(columns, options, ledger), options, ledger)
    clock = clock_for(columns, [row for row, _ in owned], layout.moments, options, ledger)
    if isinstance(layout, Events):
        tickets = event_tickets(table, owned, layout, clock, options, ledger)
    else:
        tickets = span_tickets(table, owned, layout, clock, options, ledger)
    if not tickets:
        raise InputError(f"{table.source}: holds no outage ({ledger.tally()}); check --start and --asset")
    step = clock_step(tickets)
    by_days = [moment for moment in layout.moments if len(moment) == 1 and columns.kinds[moment[0]] == "date"]
    _note_days(columns, by_days, ledger)
    if isinstance(layout, Spans) and layout.start in by_days:
        spread_over_their_days(tickets, table, layout, ledger)
    window = find_window(tickets, step, clock, options, table.source, ledger)
    if isinstance(layout, Spans) and not (layout.periods or options.any_of("read_as", "state")):
        refuse_periods(tickets, window, table.source)
    tenures = dates.tenures(columns, owned, options, ledger) if dates else {}
    note_listed(owned, tenures, ledger)
    timeless = set(ledger.places(Fate.NO_TIME))  # a footer in the asset's column is no asset
    owners = {owner for row, owner in owned if row.place not in timeless}
    if asset_list:
        tenures = listed_tenures(asset_list, owners, options, ledger)
    elif options.cause:  # an asset is open to every cause from the same date
        groups = {ticket.owner.group for ticket in tickets}
        tenures = {owner._replace(group=group): its for owner, its in tenures.items() for group in groups}
        owners = {owner for owner in owners if owner.group in groups or not tenures}
    is_listed = bool(asset_list or ledger.places(Fate.LISTED))
    sizes = populations(owners | tenures.keys(), options, table.source, ledger, is_listed)
    if len(sizes) > MOST_GROUPS:
        raise InputError(f"{table.source}: {len(sizes):,} groups is past the limit of {MOST_GROUPS:,}; group by class")
    fleets = build_fleets(tickets, sizes, reconciled(tenures, tickets, ledger), window, options, ledger)
    has_down_times = options.end != NO_COLUMN
    _state_method(options, has_down_times, any(its != (None, None) for its in tenures.values()), ledger)
    fits = [fit_fleet(fleet, options.failure_law, options.repair_law, has_down_times) for fleet in fleets]
    return fits, window.hours(window.until)


def _note_days(columns: Columns, moments: Sequence[Moment], ledger: Ledger) -> None:
    for moment in moments:
        ledger.notes.append(
            f"{columns.spell(moment)} gives only days, so its times count as midnight. If the time of day is in "
            'another column, name both, as in --start "Date+Time".'
        )


def _state_method(options: LogOptions, has_down_times: bool, has_dates: bool, ledger: Ledger) -> None:
    if has_dates:
        ledger.assumptions.append(
            "An asset counts from its installed date, when it was new, until it was retired. One with no date counts "
            "throughout."
        )
    else:
        ledger.assumptions.append(
            "Every asset was in service throughout; if the fleet grew, give --installed or --assets."
        )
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
        "A distribution takes each repair to make the asset as new. A process (power-law, Musa-Okumoto) takes it to "
        "leave the age as it was, and counts age from the start of the window."
    )
    if has_down_times:
        ledger.notes.append(
            "Logged down time often includes the wait for a crew, travel and parts, which a scenario with crews would "
            "count twice. If it does, fit again with --start at the time of arrival, or give these units no crew."
        )
