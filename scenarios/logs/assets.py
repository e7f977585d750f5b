"""Which asset and group each row belongs to, and how many assets each group has."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from des_model.errors import InputError, some, unknown
from scenarios.logs import vocabulary
from scenarios.logs.columns import told_columns
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.options import MOST_ASSETS, NO_COLUMN, LogOptions
from scenarios.tables.table import Row, Table

POOLED = "asset"
_UNCLASSIFIED = "unclassified"


class Owner(NamedTuple):
    group: str
    asset: str


def asset_columns(table: Table, options: LogOptions, taken: set[int], ledger: Ledger) -> tuple[int, ...]:
    """Empty for a log of one asset. That is never assumed while some column might name several."""
    if options.asset:
        return () if options.asset == NO_COLUMN else told_columns(table, "asset", options.asset)
    others = [column for column in range(len(table.header)) if column not in taken]
    stems = {column: vocabulary.thing_stem(table.header[column]) for column in others}
    found = [column for stem in vocabulary.ASSETS for column in others if stems[column] == stem]
    if others and not found:
        raise InputError(
            f"{table.source}: found no column for the asset; name it with --asset, or give --asset none if all rows "
            f"are of one asset. The columns are: {table.listed_columns}"
        )
    for column in found[1:]:
        first = table.texts(found[0])
        other = table.texts(column)
        if len(set(zip(first, other, strict=True))) > len(set(first)):
            names = table.header[found[0]], table.header[column]
            ledger.notes.append(
                f'Assets were told apart by "{names[0]}" alone, yet one appears with several values of "{names[1]}"; '
                f'if those are different assets, give --asset "{"+".join(names)}".'
            )
    return tuple(found[:1])


def find_owners(
    table: Table, rows: list[Row], columns: tuple[int, ...], options: LogOptions, ledger: Ledger
) -> list[tuple[Row, Owner]]:
    if options.by and options.cause:
        raise InputError("--by and --cause cannot be given together; pick one class with --where, and give --cause")
    if options.by == "asset" and "asset" not in map(str.casefold, table.header):
        grouping = columns
    elif named := options.by or options.cause:
        grouping = told_columns(table, "by" if options.by else "cause", named)
    else:
        grouping = ()
        _mention_classes(table, rows, ledger)
    if columns:
        headings = "+".join(table.header[column] for column in columns)
        ledger.assumptions.append(f'Assets are told apart by "{headings}".')
    ledger.record((row.place for row in rows if columns and not any(row.cells[n] for n in columns)), Fate.NO_ASSET)
    rows = [row for row in rows if not columns or any(row.cells[n] for n in columns)]
    assets = _names(rows, columns, POOLED, ledger)
    groups = (
        assets
        if grouping == columns and grouping
        else _names(rows, grouping, _UNCLASSIFIED if grouping else POOLED, ledger)
    )
    return [(row, Owner(group, asset)) for row, group, asset in zip(rows, groups, assets, strict=True)]


def _names(rows: list[Row], columns: tuple[int, ...], blank: str, ledger: Ledger) -> list[str]:
    """Names that differ only in case are one name, under its commonest spelling."""
    typed = [" ".join(str(row.cells[column]) for column in columns).strip() or blank for row in rows]
    usual: dict[str, str] = {}
    for name, _ in Counter(typed).most_common():
        usual.setdefault(name.casefold(), name)
    if respelled := sorted(set(typed) - set(usual.values())):
        ledger.notes.append(f"Names that differ only in case were taken to be the same: {some(respelled)}.")
    return [usual[name.casefold()] for name in typed]


def _mention_classes(table: Table, rows: list[Row], ledger: Ledger) -> None:
    for column, heading in enumerate(table.header):
        if vocabulary.thing_stem(heading.rpartition(".")[2]) in vocabulary.CLASSES:
            kinds = {str(row.cells[column]) for row in rows}
            if len(kinds) > 1 and None in map(vocabulary.says_down, kinds):
                ledger.notes.append(
                    f'All rows were pooled, though "{heading}" has {len(kinds):,} values. To fit each, name it with '
                    "--by if they are kinds of asset, or with --cause if they are kinds of fault."
                )


def populations(owners: set[Owner], options: LogOptions, source: str, ledger: Ledger) -> dict[str, int]:
    """Under --cause every asset is open to every cause; under --by each group has assets of its own."""
    seen = dict(sorted(Counter(owner.group for owner in owners).items()))
    groups_of = defaultdict(list)
    for owner in sorted(owners):
        groups_of[owner.asset].append(owner.group)
    if options.cause:
        seen = dict.fromkeys(seen, len(groups_of))
    elif shared := [asset for asset, groups in groups_of.items() if len(groups) > 1]:
        ledger.notes.append(
            f"Some assets appear in several groups ({some(shared, 3)}) and count as a separate asset in each; if the "
            "groups are kinds of fault, give --cause in place of --by."
        )
    given = _given(seen, options, ledger)
    for group, size in given.items():
        if not isinstance(size, int) or not max(1, seen.get(group, 0)) <= size <= MOST_ASSETS:
            raise InputError(
                f'{source}: --population: {size} cannot be right for "{group}"; count all its assets, from the '
                f"{seen.get(group, 0):,} in the file up to {MOST_ASSETS:,}"
            )
    if missing := [group for group in seen if group not in given and groups_of.get(group) != [group]]:
        which = f"{seen[missing[0]]:,} in the file" if len(seen) == 1 else f"in the file ({some(missing)})"
        ledger.notes.append(
            f"No population was given, so the assets are only those {which}. If others never failed, the failure "
            "rate is too high; give --population."
        )
    return seen | given


def _given(seen: dict[str, int], options: LogOptions, ledger: Ledger) -> dict[str, int]:
    if options.population is None:
        return {}
    if not isinstance(options.population, Mapping):
        if len(seen) > 1 and not options.cause:
            raise InputError(f'--population: give one for each group, as in --population "{next(iter(seen))}=40"')
        return dict.fromkeys(seen, options.population)
    spelled = {group.casefold(): group for group in seen}
    given = {spelled.get(str(name).casefold(), str(name)): size for name, size in options.population.items()}
    for group in given:
        if group not in seen:
            if not options.by:
                raise InputError(f"--population: {unknown('group', group, seen)}; without --by, give one number")
            ledger.notes.append(f'--population: no row is of "{group}", so it counts as a group that never failed.')
    return given
