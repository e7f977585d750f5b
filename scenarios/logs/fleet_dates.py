"""When each asset entered and left service: from columns of the log, or from a list of the assets."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from des_model.errors import InputError, some
from scenarios.logs import vocabulary
from scenarios.logs.assets import Owner, asset_columns, find_owners
from scenarios.logs.clock import clock_for
from scenarios.logs.columns import DATED, Columns, Moment
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.options import DAY_US, NO_COLUMN, LogOptions
from scenarios.logs.tickets import Ticket
from scenarios.tables.table import Row, Table, is_out_of_service, is_remark

_ROLES = {"installed": vocabulary.INSTALLED, "retired": vocabulary.RETIRED}


class Tenure(NamedTuple):
    """In microseconds. None stands for before the log began, or for after it ended."""

    installed: int | None = None
    retired: int | None = None


@dataclass
class FleetDates:
    """The columns of one table that give those dates."""

    installed: Moment | None
    retired: Moment | None

    @classmethod
    def of(cls, columns: Columns, options: LogOptions, ledger: Ledger) -> "FleetDates":
        """As told, or else by their headings, among the columns that have no other use."""
        found: list[Moment | None] = []
        for role, tiers in _ROLES.items():
            if told := getattr(options, role):
                found.append(None if told == NO_COLUMN else columns.told_moment(role, told))
            else:
                moments = (one.moment for one in columns.moments(tiers) if one.moment[0] not in ledger.roles)
                kinds = ("number",) if options.time_unit else DATED
                found.append(next((moment for moment in moments if columns.kinds[moment[0]] in kinds), None))
            ledger.use(found[-1] or (), f"when the asset was {role}")
        return cls(*found)

    def tenures(
        self, columns: Columns, rows: list[tuple[Row, Owner]], options: LogOptions, ledger: Ledger
    ) -> dict[Owner, Tenure]:
        """For each asset of these rows that has a date: the earliest that it was installed, and the last retired."""
        moments = [moment for moment in (self.installed, self.retired) if moment]
        if not moments:
            return {}
        clock = clock_for(columns, [row for row, _ in rows], moments, options, Ledger(columns.table, ledger.notes))
        times = [clock.times(moment) if moment else [None] * len(rows) for moment in (self.installed, self.retired)]
        found: dict[Owner, Tenure] = {}
        for (_, owner), *dates in zip(rows, *times, strict=True):
            known = found.get(owner, Tenure())
            installed, retired = (
                [time for time in pair if time is not None] for pair in zip(known, dates, strict=True)
            )
            if installed or retired:
                found[owner] = Tenure(min(installed, default=None), max(retired, default=None))
        return found


def is_asset_list(table: Table) -> bool:
    """Whether a sheet gives installed dates, and no outages."""
    columns = Columns(table)
    return bool(columns.moments(vocabulary.INSTALLED)) and not (
        columns.moments(vocabulary.STARTS) or columns.bare_moments()
    )


def listed_tenures(table: Table, logged: set[Owner], options: LogOptions, ledger: Ledger) -> dict[Owner, Tenure]:
    """Of every asset in a list, under the names and groups that the log gives them."""
    columns = Columns(table)
    own = Ledger(table, ledger.notes)
    rows = [row for row in table.rows if not is_remark(row)]
    dates = FleetDates.of(columns, options, own)
    named = {name: value for name in ("asset", "by") if (value := getattr(options, name)) and _has(columns, value)}
    listing = replace(options, asset=named.get("asset"), by=named.get("by"), cause=None)
    owned = find_owners(columns, rows, asset_columns(columns, listing, own), listing, own)
    tenures = dict.fromkeys((owner for _, owner in owned), Tenure()) | dates.tenures(columns, owned, options, own)
    ledger.assumptions.append(
        f"{table.source} lists {len(tenures):,} assets"
        + "".join(f", {role} at {columns.spell(at)}" for role in _ROLES if (at := getattr(dates, role)))
        + "."
    )
    if not dates.installed:
        ledger.notes.append(
            f"{table.source} gives no installed dates; if it has them, name the column with --installed."
        )
    unretired = [(row, owner) for row, owner in owned if tenures[owner].retired is None]
    for column, heading in enumerate(table.header):
        if idle := [owner.asset for row, owner in unretired if is_out_of_service(row.cells[column])]:
            ledger.notes.append(
                f'In {table.source}, "{heading}" marks some assets as not in service ({some(idle)}), yet they were '
                "counted; give them a retired date, or take them out."
            )
    return dict(_as_logged(tenures, logged, "by" in named or not options.by, table, options, ledger))


def _has(columns: Columns, names: str) -> bool:
    try:
        return bool(columns.told("asset", names))
    except InputError:
        return False


def _as_logged(
    tenures: dict[Owner, Tenure], logged: set[Owner], grouped: bool, table: Table, options: LogOptions, ledger: Ledger
) -> Iterator[tuple[Owner, Tenure]]:
    """Under --cause, every asset is in every group."""
    assets = {owner.asset.casefold(): owner for owner in sorted(logged)}
    groups = {owner.group.casefold(): owner.group for owner in sorted(logged)}
    unlisted = assets.keys() - {owner.asset.casefold() for owner in tenures}
    if len(unlisted) == len(assets):
        example = f'the log has "{min(logged).asset}", and the list "{min(tenures, default=Owner("", "")).asset}"'
        raise InputError(f"{table.source}: names none of the log's assets ({example}); give both the same names")
    if unlisted:
        names = some(sorted(assets[name].asset for name in unlisted))
        ledger.notes.append(f"{table.source} lacks {names}, so they count as in service throughout.")
    for owner, tenure in tenures.items():
        known = assets.get(owner.asset.casefold())
        asset = known.asset if known else owner.asset
        if options.cause:
            yield from ((Owner(group, asset), tenure) for group in groups.values())
        elif known or grouped or options.by == "asset":
            group = asset if options.by == "asset" else groups.get(owner.group.casefold(), owner.group)
            yield known or Owner(group, asset), tenure
        else:
            raise InputError(f'{table.source}: does not say which group "{asset}" is in; add a column "{options.by}"')


def reconciled(tenures: dict[Owner, Tenure], tickets: list[Ticket], ledger: Ledger) -> dict[Owner, Tenure]:
    """A date that an outage contradicts is dropped. It may be that of a replacement."""
    found = dict(tenures)
    for ticket in tickets:
        installed, retired = found.get(ticket.owner, Tenure())
        if installed is not None and ticket.start < installed:
            found[ticket.owner] = found[ticket.owner]._replace(installed=None)
        if retired is not None and ticket.start > retired + DAY_US:
            found[ticket.owner] = found[ticket.owner]._replace(retired=None)
    if changed := [owner.asset for owner in tenures if found[owner] != tenures[owner]]:
        ledger.notes.append(
            f"Some assets fail before they were installed or after they were retired ({some(changed)}), "
            "so those dates were not used."
        )
    return found


def note_listed(rows: list[tuple[Row, Owner]], tenures: dict[Owner, Tenure], ledger: Ledger) -> None:
    """A row with an installed date and no outage lists an asset that never failed."""
    timeless = set(ledger.places(Fate.NO_TIME))
    ledger.record((row.place for row, owner in rows if row.place in timeless and owner in tenures), Fate.LISTED)
