"""Which asset and group each row belongs to, and how many assets each group has."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import cache
from itertools import compress
from typing import NamedTuple

from des_model.errors import InputError, some, unknown
from scenarios.logs import vocabulary
from scenarios.logs.columns import Columns
from scenarios.logs.gaps import is_unknown
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.options import MOST_ASSETS, NO_COLUMN, LogOptions
from scenarios.tables.table import Row, Table, is_blank, leaf

POOLED = "asset"
_UNCLASSIFIED = "unclassified"
# As ServiceNow and spreadsheets show an empty cell.
_EMPTY = re.compile(r"[(<\[](empty|blank|none|null|unknown|not set)[)>\]]", re.IGNORECASE)
_LIST_MARK = re.compile(r"[,;|&+]| and ")
_MOVED = 1.2  # up to this many sites for each asset, it may just have been moved


class Owner(NamedTuple):
    """The asset that a row belongs to, and its group."""

    group: str
    asset: str


def likely_assets(columns: Columns, taken: Collection[int]) -> list[int]:
    """Those whose headings name a thing, the most telling first."""
    free = [n for n, kind in enumerate(columns.kinds) if n not in taken and kind not in ("index", "stamp", "date")]
    stems = {
        n: vocabulary.thing_stem(columns.header[n]) for n in free if any(row.cells[n] for row in columns.table.rows)
    }
    return [n for stem in (*vocabulary.ASSETS, *vocabulary.POSITIONS) for n in stems if stems[n] == stem]


def asset_columns(columns: Columns, options: LogOptions, ledger: Ledger, needed: bool = True) -> tuple[int, ...]:
    """Empty for a log of one asset. Where one is `needed`, that is never assumed while a column might name several.

    A name may be unique only within its site or its rack, so such columns are joined where they tell more assets apart.
    """
    if options.asset:
        return () if options.asset == NO_COLUMN else columns.told("asset", options.asset)
    found = likely_assets(columns, ledger.roles)
    if needed and not found and any(n not in ledger.roles and kind != "index" for n, kind in enumerate(columns.kinds)):
        raise InputError(
            f"{columns.table.source}: found no column for the asset; name it with --asset, or give --asset none if all "
            f"rows are of one asset. The columns are: {columns.table.listed_columns}"
        )
    chosen = found[:1]
    for column in found[1:]:
        before, after = (_count(columns.table, these) for these in (chosen, [*chosen, column]))
        if after == before:
            ledger.use([column], "not needed, as it tells no more assets apart")
            continue
        first, other = (vocabulary.thing_stem(columns.header[n]) for n in (chosen[0], column))
        joined = columns.as_option("asset", sorted([*chosen, column]))
        alone = columns.as_option("asset", chosen)
        is_within = other in vocabulary.PLACES and (first not in vocabulary.NAMED_ASSETS or after > _MOVED * before)
        if is_within or first in (*vocabulary.PLACES, *vocabulary.POSITIONS):
            ledger.notes.append(
                f"Assets were told apart as by {joined}, which gives {after:,}; {alone} gives {before:,}."
            )
            chosen = [*chosen, column]
        else:
            ledger.use([column], "not used; see the warning")
            ledger.notes.append(
                f"Assets were told apart as by {alone}, which gives {before:,}; {joined} gives {after:,}."
            )
    return tuple(sorted(chosen))


def _count(table: Table, columns: list[int]) -> int:
    return len(set(zip(*map(table.texts, columns), strict=True)))


def find_owners(
    columns: Columns, rows: list[Row], naming: tuple[int, ...], options: LogOptions, ledger: Ledger
) -> list[tuple[Row, Owner]]:
    """Each row that names an asset in the `naming` columns, with that asset and its group."""
    table = columns.table
    if options.by and options.cause:
        raise InputError("--by and --cause cannot be given together; pick one class with --where, and give --cause")
    ledger.use(naming, "the asset")
    if options.by == "asset" and "asset" not in map(str.casefold, table.header):
        grouping = naming
    elif named := options.by or options.cause:
        grouping = columns.told("by" if options.by else "cause", named)
        ledger.use(grouping, "the class of the asset" if options.by else "the kind of fault")
    else:
        grouping = ()
        _mention_classes(table, rows, ledger)
    if naming:
        ledger.assumptions.append(f'Assets are told apart by "{"+".join(table.header[n] for n in naming)}".')
        typed = _typed(rows, naming)
        names = set(typed)
        if empty := set(filter(_EMPTY.fullmatch, names)):
            typed = ["" if name in empty else name for name in typed]
        names -= {"", *empty}
        _mention_placeholders(names, ledger)
        _mention_lists(names, ledger)
        ledger.record((row.place for row, name in zip(rows, typed, strict=True) if not name), Fate.NO_ASSET)
        rows = list(compress(rows, typed))
    assets = _names(rows, naming, POOLED, ledger)
    groups = assets if grouping == naming else _names(rows, grouping, _UNCLASSIFIED if grouping else POOLED, ledger)
    return list(zip(rows, map(cache(Owner), groups, assets), strict=True))


def _typed(rows: list[Row], columns: tuple[int, ...]) -> list[str]:
    texts = [[str(row.cells[column]) for row in rows] for column in columns] or [[""] * len(rows)]
    return texts[0] if len(texts) == 1 else [" ".join(parts).strip() for parts in zip(*texts, strict=True)]


def _mention_placeholders(names: set[str], ledger: Ledger) -> None:
    """They are kept, since `NA` may be a region and `nat` a host."""
    if found := sorted(f'"{name}"' for name in names if is_blank(name) or is_unknown(name)):
        ledger.notes.append(
            f"{some(found)} may stand for no name, yet counted as an asset; if so, leave those rows out with --where."
        )


def _mention_lists(names: set[str], ledger: Ledger) -> None:
    parts = {name: {part.strip() for part in _LIST_MARK.split(name)} for name in names if _LIST_MARK.search(name)}
    if lists := sorted(f'"{name}"' for name in parts if len(parts[name] & names) > 1):
        ledger.notes.append(
            f"Some rows seem to name several assets ({some(lists, 3)}), and each such list was taken for one more "
            "asset; give each asset a row of its own."
        )


def _names(rows: list[Row], columns: tuple[int, ...], blank: str, ledger: Ledger) -> list[str]:
    """Names that differ only in case are one name, under its commonest spelling."""
    typed = _typed(rows, columns)
    usual: dict[str, str] = {}
    spelled = {name: usual.setdefault(name.casefold(), name or blank) for name, _ in Counter(typed).most_common()}
    if respelled := sorted(name for name in spelled if name and spelled[name] != name):
        ledger.notes.append(f"Names that differ only in case were taken to be the same: {some(respelled)}.")
    return [spelled[name] for name in typed]


def _mention_classes(table: Table, rows: list[Row], ledger: Ledger) -> None:
    for column, heading in enumerate(table.header):
        if vocabulary.thing_stem(leaf(heading)) in vocabulary.CLASSES and column not in ledger.roles:
            kinds = {str(row.cells[column]) for row in rows}
            if len(kinds) > 1 and None in map(vocabulary.says_down, kinds):
                ledger.use([column], "not used; see the warning")
                ledger.notes.append(
                    f'All rows were pooled, though "{heading}" has {len(kinds):,} values. To fit each, name it with '
                    "--by if they are kinds of asset, or with --cause if they are kinds of fault."
                )


def populations(
    owners: set[Owner], options: LogOptions, source: str, ledger: Ledger, listed: bool = False
) -> dict[str, int]:
    """Under --cause every asset is open to every cause; under --by each group has assets of its own.

    Where all the assets are `listed`, failed or not, no population is missed.
    """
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
    missing = [group for group in seen if group not in given and groups_of.get(group) != [group]]
    if missing and not listed:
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
            near = get_close_matches(group, seen.keys() - given.keys(), n=1, cutoff=0.8)
            ledger.notes.append(
                f'--population: no row is of "{group}", so it counts as a group that never failed.'
                + "".join(f' Did you mean "{name}"?' for name in near)
            )
    return given
