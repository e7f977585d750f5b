"""Tables of links, of nodes and of demands."""

from collections import Counter
from collections.abc import Iterator
from itertools import product

from des_model.errors import InputError, some
from scenarios.tables.measures import column_measures, split_heading
from scenarios.tables.table import Row, Table, is_remark, key, words
from scenarios.text.quantities import HOURS_IN, KM_IN
from scenarios.topologies.draft import (
    LATITUDES,
    LONGITUDES,
    Draft,
    DraftLink,
    DraftNode,
    as_name,
    is_length,
    to_degrees,
)

_END_PAIRS = [
    *product(("source", "src", "origin"), ("target", "destination", "dest", "dst")),
    *[("from", "to"), ("a", "z"), ("a", "b"), ("1", "2"), ("u", "v"), ("start", "end"), ("near", "far")],
    *[("local", "remote"), ("von", "nach"), ("von", "bis"), ("de", "à"), ("de", "vers"), ("origen", "destino")],
]
_OF_AN_END = {"node", "site", "station", "city", "bus", "end", "endpoint", "side", "id", "name", "location", "pop"}
_NODE_NAMES = ("name", "nodename", "sitename", "label", "node", "site", "station", "city", "pop", "location")
_SETTINGS = {"mtbf": "failure", "mttf": "failure", "mttr": "repair"} | dict.fromkeys(
    ("type", "linktype", "medium"), "type"
)
_NODE_IDS = ("id", "nodeid", "siteid", "code", "sitecode")


def is_known(heading: str) -> bool:
    named = key(heading) in (*_NODE_NAMES, *_NODE_IDS, *LATITUDES, *LONGITUDES)
    return named or is_length(heading) or (len(heading) > 1 and any(_end(heading) in pair for pair in _END_PAIRS))


def _end(heading: str) -> str:
    """`Node A`, `a_end` and `A site` all give "a"."""
    parts = [part for word in words(heading) for part in ((word[:-1], word[-1]) if word[:-1] in _OF_AN_END else [word])]
    return "".join(part for part in parts if part not in _OF_AN_END) or ("end" if "end" in parts else "?")


def _end_columns(table: Table) -> tuple[int, int] | None:
    ends = [_end(heading) for heading in table.header]
    return next(((ends.index(a), ends.index(b)) for a, b in _END_PAIRS if a in ends and b in ends), None)


def read_link_tables(tables: list[Table], node_tables: list[Table], source: str) -> Draft:
    paired = [table for table in tables if _end_columns(table)]
    demands = [table for table in paired if key(table.sheet).startswith(("demand", "traffic", "service"))]
    links = _link_table([table for table in paired if table not in demands], tables)
    draft = Draft(links.source)
    _add_links(draft, links)
    others = [table for table in tables if table not in paired]
    nodes = next((table for table in node_tables or others if _holds_nodes(table)), None)
    if nodes := nodes or next(iter(node_tables), None):
        _add_nodes(draft, nodes)
    else:
        places = {end: link.place for link in draft.links for end in link.ends}
        draft.nodes = [DraftNode(place, name) for name, place in places.items()]
    for table in demands:
        draft.demands += [ends for _, ends in _pairs(draft, table)]
    used = [links, nodes, *demands]
    if unused := [table.sheet for table in (*tables, *node_tables) if table not in used]:
        draft.note(f"These parts of {source} were not read: {some(unused)}.")
    for table in filter(None, used):
        if table.skipped:
            draft.note(f"Not data, in {table.source}: {some(f'{place} ({why})' for place, why in table.skipped)}.")
    return draft


def _link_table(candidates: list[Table], tables: list[Table]) -> Table:
    if not candidates:
        raise InputError(
            f'{tables[0].source}: found no columns for the two ends of a link; head them "from" and "to" '
            f"(the columns are: {tables[0].listed_columns}). GraphML, GML, node-link JSON and SNDlib are also read"
        )
    named = [table for table in candidates if key(table.sheet) in ("links", "edges")]
    if len(named or candidates) > 1:
        sheets = some(table.sheet for table in candidates)
        raise InputError(f'{candidates[0].source}: several sheets could hold the links ({sheets}); call one "Links"')
    return (named or candidates)[0]


def _pairs(draft: Draft, table: Table) -> Iterator[tuple[Row, tuple[str, str]]]:
    columns = _end_columns(table) or (0, 1)
    for row in table.rows:
        a, b = (as_name(row.cells[column]) for column in columns)
        if a and b:
            yield row, (a, b)
        elif not (a or b) or is_remark(row):
            table.skipped.append((row.place, "names no link"))
        else:
            raise table.error(row, columns[bool(a)], "is empty; give both ends")


def _add_links(draft: Draft, table: Table) -> None:
    pairs = list(_pairs(draft, table))
    table.rows = [row for row, _ in pairs]
    draft.links = [DraftLink(row.place, ends) for row, ends in pairs]
    ends = _end_columns(table) or (0, 1)
    if {table.header[column] for column in ends} & {end for link in draft.links for end in link.ends}:
        raise InputError(f'{table.source}: its first row looks like a link; put the header "from,to" above it')
    lengths = [column for column, heading in enumerate(table.header) if is_length(heading)]
    for column in lengths:
        for link, (length, unit_km) in zip(draft.links, column_measures(table, column, KM_IN), strict=True):
            if link.length is None:
                link.length = length
                link.unit_km = unit_km
            elif length not in (None, link.length):
                draft.note(f'Where a link has several lengths, the first ("{table.header[lengths[0]]}") was used.')
    settings = _add_settings(draft, table)
    read = (*ends, *lengths, *settings)
    unread = [name for n, name in enumerate(table.header) if n not in read and any(table.texts(n))]
    if unread:
        draft.note(f"These columns of the link table were not read: {some(name or '(no name)' for name in unread)}.")
    # A table that gives every link once each way lists directions; it does not mean that every link is doubled.
    counts = Counter(link.ends for link in draft.links)
    if all(counts[b, a] == count for (a, b), count in counts.items()):
        for link in draft.links:
            link.directed = True


def _add_settings(draft: Draft, table: Table) -> list[int]:
    """Returns the columns taken. One that cannot be read stays unread, since the topology does not need it."""
    taken: dict[str, int] = {}
    for column, heading in enumerate(table.header):
        setting = _SETTINGS.get("".join(split_heading(heading, HOURS_IN)[0]))
        if setting is None or setting in taken:
            continue
        try:
            values = table.texts(column) if setting == "type" else _mean_times(table, column)
        except InputError:
            continue
        taken[setting] = column
        for link, value in zip(draft.links, values, strict=True):
            link.settings |= {setting: value} if value else {}
    if taken:
        columns = some(table.header[column] for column in taken.values())
        draft.note(f'The link table\'s {columns} count only as "repairnet new --from" copies them into a scenario.')
    return list(taken.values())


def _mean_times(table: Table, column: int) -> list[str]:
    measures = column_measures(table, column, HOURS_IN)
    if any(value is not None and (hours is None or value <= 0) for value, hours in measures):
        raise InputError("a mean time needs a unit, and must be above zero")
    return [f"{value * hours:.10g} h" if value and hours else "" for value, hours in measures]


def _holds_nodes(table: Table) -> bool:
    return key(table.sheet) in ("nodes", "sites", "stations") or any(key(name) in LATITUDES for name in table.header)


def _add_nodes(draft: Draft, table: Table) -> None:
    keys = [key(heading) for heading in table.header]
    names = [keys.index(name) for name in _NODE_NAMES if name in keys]
    ends = {end for link in draft.links for end in link.ends}
    # The links may refer to nodes by any column: take the one that knows most of their ends.
    identity = max([*names, *range(len(keys))], key=lambda column: len(ends.intersection(table.texts(column))))
    label = names[0] if names and identity not in names else identity
    position = [next((keys.index(name) for name in axis if name in keys), None) for axis in (LATITUDES, LONGITUDES)]
    if None in position:
        draft.note(f'{table.source} gives no coordinates; for those it needs columns "lat" and "lon", in degrees.')
    for row in table.rows:
        if not row.cells[identity] or (is_remark(row) and row.cells[identity] not in ends):
            table.skipped.append((row.place, "names no node"))
            continue
        lat, lon = (None if column is None else _degrees(table, row, column) for column in position)
        place = f"{row.place} of {table.source}"
        draft.nodes.append(DraftNode(place, as_name(row.cells[identity]), as_name(row.cells[label]), lat, lon))


def _degrees(table: Table, row: Row, column: int) -> float | None:
    try:
        return to_degrees(row.cells[column])
    except ValueError:
        raise table.error(row, column, "is not in decimal degrees; write one such as -3.7038") from None
