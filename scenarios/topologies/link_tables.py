"""Tables of links, of nodes and of demands."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from des_model.errors import InputError, some
from scenarios.tables.measures import column_measures, split_heading, unit_column
from scenarios.tables.read import IsKnown, read_tables
from scenarios.tables.table import Row, Table, is_out_of_service, is_remark, key, leaf
from scenarios.text.units import HOURS_IN, KM_IN
from scenarios.topologies import node_tables
from scenarios.topologies.draft import (
    FIBRE_LENGTH,
    LATITUDES,
    LONGITUDES,
    MEAN_TIMES,
    Draft,
    DraftLink,
    DraftNode,
    as_name,
    check_count,
    is_length,
)
from scenarios.topologies.end_columns import choose_ends, end_pairs, marks_an_end, without_ports
from scenarios.topologies.options import TopologyOptions, spelled
from scenarios.topologies.sites import line_km

_SETTINGS = MEAN_TIMES | dict.fromkeys(("type", "linktype", "medium"), "type")
_OF_EVERY_STRAND = re.compile(r"fib(er|re)(miles|km)")  # beside route miles, as carriers report them
_LINE = re.compile(r"LINESTRING ?\((-?\d+\.?\d* -?\d+\.?\d*(?:, ?-?\d+\.?\d* -?\d+\.?\d*)+)\)", re.IGNORECASE)


def heading_test(options: TopologyOptions) -> IsKnown:
    """A test of whether a heading is likely to be one of such a table."""
    told = [key(name) for name in (*(options.end_columns or ()), options.length_column) if name]
    named = {*node_tables.NAMES, *node_tables.IDS, *LATITUDES, *LONGITUDES, *told}
    return lambda heading: key(heading) in named or is_length(heading) or marks_an_end(heading)


def read_node_tables(path: Path, options: TopologyOptions) -> tuple[list[Table], list[str]]:
    """With notes on how the file was read."""
    return read_tables(path, heading_test(options), options.encoding)


def read_link_tables(tables: list[Table], of_nodes: list[Table], source: str, options: TopologyOptions) -> Draft:
    """The links, with any nodes and demands from the other sheets or from the tables `of_nodes`."""
    told = options.end_columns
    if told is not None and len(told) != 2:
        raise InputError(f'{spelled("end_columns")}: name two columns, as in "Site A,Site B"')
    demands = [t for t in tables if end_pairs(t.header) and key(t.sheet).startswith(("demand", "traffic", "service"))]
    paired = [table for table in tables if table not in demands and _has_ends(table, told)]
    links = _link_table(paired or (tables[:1] if told else []), tables)
    check_count(len(links.rows), links.source)
    draft = Draft(links.source)
    _add_links(draft, links, options)
    others = [table for table in tables if table not in (*paired, *demands)]
    nodes = next((table for table in of_nodes or others if node_tables.holds_nodes(table)), None)
    if nodes := nodes or next(iter(of_nodes), None):
        node_tables.add_nodes(draft, nodes)
    else:
        places = {end: link.place for link in draft.links for end in link.ends}
        draft.nodes = [DraftNode(place, name) for name, place in places.items()]
    for table in demands:
        draft.demands += [ends for _, ends in _pairs(table, end_pairs(table.header)[0][:2])]
    used = [links, nodes, *demands]
    if unused := [table.sheet for table in (*tables, *of_nodes) if table not in used]:
        draft.note(f"These parts of {source} were not read: {some(unused)}.")
    for table in filter(None, used):
        if table.skipped:
            draft.note(f"Not data, in {table.source}: {some(f'{place} ({why})' for place, why in table.skipped)}.")
    return draft


def _has_ends(table: Table, told: tuple[str, ...] | None) -> bool:
    return set(map(key, told)) <= set(map(key, table.header)) if told else bool(end_pairs(table.header))


def _link_table(candidates: list[Table], tables: list[Table]) -> Table:
    if not candidates:
        raise InputError(
            f'{tables[0].source}: found no columns for the two ends of a link; head them "from" and "to", or name them '
            f"with {spelled('end_columns')}. The columns are: {tables[0].listed_columns}. GraphML, GML, GeoJSON, GNPy, "
            "node-link JSON and SNDlib are also read"
        )
    named = [table for table in candidates if key(table.sheet) in ("links", "edges", "spans", "cables")]
    if len(named or candidates) > 1:
        sheets = some(table.sheet for table in candidates)
        raise InputError(f'{candidates[0].source}: several sheets could hold the links ({sheets}); call one "Links"')
    return (named or candidates)[0]


def _pairs(table: Table, columns: tuple[int, ...]) -> Iterator[tuple[Row, tuple[str, str]]]:
    for row in table.rows:
        a, b = (as_name(row.cells[column]) for column in columns)
        if a and b:
            yield row, (a, b)
        elif not (a or b) or is_remark(row):
            table.skipped.append((row.place, "names no link"))
        else:
            raise table.error(row, columns[bool(a)], "is empty; give both ends")


def _add_links(draft: Draft, table: Table, options: TopologyOptions) -> None:
    pair = None if options.end_columns else choose_ends(table, draft)
    ends = pair[:2] if pair else tuple(table.column(name, spelled("end_columns")) for name in options.end_columns or ())
    pairs = list(_pairs(table, ends))
    table.rows = [row for row, _ in pairs]
    written = [names for _, names in pairs]
    if (names := without_ports(written)) != written:
        draft.note(f'The ports were taken off the ends, so that "{written[0][0]}" is the node "{names[0][0]}".')
    draft.links = [DraftLink(row.place, its) for row, its in zip(table.rows, names, strict=True)]
    if {table.header[column] for column in ends} & {end for link in draft.links for end in link.ends}:
        raise InputError(f'{table.source}: its first row looks like a link; put the header "from,to" above it')
    lengths = _add_lengths(draft, table, options)
    quoted = (f'"{table.header[column]}"' for column in lengths)
    said = f'The ends of each link are in "{table.header[ends[0]]}" and "{table.header[ends[1]]}"'
    draft.note(said + (f", and its length in {some(quoted)}." if lengths else "."))
    read = (*ends, *lengths, *_add_settings(draft, table), *table.index_columns)
    unread = [n for n in range(len(table.header)) if n not in read and any(table.texts(n))]
    if unread:
        headings = some((table.header[n] or "(no name)" for n in unread), 30)
        draft.note(f"These columns of the link table were not read: {headings}.")
    for link, row in zip(draft.links, table.rows, strict=True):
        link.idle_by = next((table.header[n] for n in unread if is_out_of_service(row.cells[n])), None)
    _mark_directions(draft, options.both_ways, by_sides=bool(pair and pair.marks[0] == "local"))


def _add_lengths(draft: Draft, table: Table, options: TopologyOptions) -> list[int]:
    """Returns the columns taken. Where no length is stated, a route in well-known text (WKT) gives it."""
    lengths = [column for column, heading in enumerate(table.header) if is_length(heading)]
    if any(key(table.header[column]) in ("routemiles", "routekm") for column in lengths):
        lengths.sort(key=lambda column: _OF_EVERY_STRAND.fullmatch(key(table.header[column])) is not None)
    if options.length_column:
        lengths = [table.column(options.length_column, spelled("length_column"))]
    for column in lengths:
        usual = 1.0 if leaf(table.header[column]) == FIBRE_LENGTH and not options.length_unit else None
        for link, (length, unit_km) in zip(draft.links, column_measures(table, column, KM_IN), strict=True):
            if link.length is None:
                link.length = length
                link.unit_km = unit_km or usual
            elif (
                length is not None
                and abs(length * (unit_km or 1) - (km := link.length * (link.unit_km or 1))) > km / 100
            ):
                first = table.header[lengths[0]]
                draft.note(f'Where a link has several lengths, "{first}" was used; see --length-column.')
    taken = [*lengths, *(n for column in lengths if (n := unit_column(table, column, KM_IN)) is not None)]
    for link, row in zip(draft.links, table.rows, strict=True):
        for column, cell in enumerate(row.cells if link.length is None else ()):
            if line := _LINE.fullmatch(str(cell)):
                points = [tuple(map(float, point.split())) for point in line[1].split(",")]
                if all(abs(lat) <= 90 and abs(lon) <= 360 for lon, lat in points):
                    link.length = line_km([(lat, lon) for lon, lat in points])
                    link.unit_km = 1.0
                    taken.append(column)
    return list(dict.fromkeys(taken))


def _mark_directions(draft: Draft, both_ways: bool | None, by_sides: bool) -> None:
    """A table may list a link once from each end, as neighbour tables do. That does not mean that it is doubled.

    It is taken so where it holds for every link, or for most and with the same length both ways.
    """
    counts = Counter(link.ends for link in draft.links)
    measured = {(link.ends, link.length) for link in draft.links}
    turned = {ends for ends, length in measured if (ends[::-1], length) in measured}
    is_all = all(counts[b, a] == count for (a, b), count in counts.items())
    is_most = len(turned) >= len(set(map(frozenset, counts)))
    if both_ways is None and not is_all and any((b, a) in counts for a, b in counts if a != b):
        taken = "one link" if by_sides or is_most else "two parallel links"
        draft.note(f"A link that is listed once each way was taken as {taken}; choose with {spelled('both_ways')}.")
    for link in draft.links:
        link.directed = (is_all or is_most or by_sides) if both_ways is None else both_ways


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
        draft.note(f'A run does not read {columns} from the link table; "repairnet new --from" copies that in.')
    return list(taken.values())


def _mean_times(table: Table, column: int) -> list[str]:
    measures = column_measures(table, column, HOURS_IN)
    if any(value is not None and (hours is None or value <= 0) for value, hours in measures):
        raise InputError("a mean time needs a unit, and must be above zero")
    return [f"{value * hours:.10g} h" if value and hours else "" for value, hours in measures]
