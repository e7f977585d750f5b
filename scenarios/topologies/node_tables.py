"""A table of nodes, to go with a table of links."""

import re

from scenarios.tables.table import Row, Table, is_remark, key, leaf
from scenarios.topologies.draft import LATITUDES, LONGITUDES, Draft, DraftNode, as_name, to_degrees

NAMES = ("name", "nodename", "sitename", "label", "node", "site", "station", "city", "pop", "location")
IDS = ("id", "nodeid", "siteid", "code", "sitecode")
_POINT = re.compile(r"(?:POINT ?\()?(-?[\d.]+)[ ;,] ?(-?[\d.]+)\)?", re.IGNORECASE)


def holds_nodes(table: Table) -> bool:
    """By its name, or its coordinates."""
    return key(table.sheet) in ("nodes", "sites", "stations") or any(key(name) in LATITUDES for name in table.header)


def add_nodes(draft: Draft, table: Table) -> None:
    """With their names and places. A place may be one cell, as `POINT (lon lat)`."""
    keys = [key(leaf(heading)) or key(heading) for heading in table.header]
    names = [keys.index(name) for name in NAMES if name in keys]
    ends = {end for link in draft.links for end in link.ends}
    # The links may refer to nodes by any column: take the one that knows most of their ends.
    identity = max([*names, *range(len(keys))], key=lambda column: len(ends.intersection(table.texts(column))))
    label = names[0] if names and identity not in names else identity
    position = [next((keys.index(name) for name in axis if name in keys), None) for axis in (LATITUDES, LONGITUDES)]
    cells = [n for n, name in enumerate(keys) if name in ("location", "coordinates", "wkt", "geometry")]
    points = [n for n in cells if None in position and any(map(_POINT.fullmatch, table.texts(n)))]
    if None in position and not points:
        draft.note(f'{table.source} gives no coordinates; for those it needs columns "lat" and "lon", in degrees.')
    for row in table.rows:
        if not row.cells[identity] or (is_remark(row) and row.cells[identity] not in ends):
            table.skipped.append((row.place, "names no node"))
            continue
        lat, lon = (None if column is None else _degrees(table, row, column) for column in position)
        if points and (point := _POINT.fullmatch(str(row.cells[points[0]]))):
            if not point[0].upper().startswith("POINT"):
                raise table.error(
                    row, points[0], 'may give the latitude first or last; use two columns, "lat" and "lon"'
                )
            lon, lat = (draft.degrees(row.place, part) for part in point.groups())
        place = f"{row.place} of {table.source}"
        draft.nodes.append(DraftNode(place, as_name(row.cells[identity]), as_name(row.cells[label]), lat, lon))


def _degrees(table: Table, row: Row, column: int) -> float | None:
    try:
        return to_degrees(row.cells[column])
    except ValueError:
        raise table.error(row, column, "is not in decimal degrees; write one such as -3.7038") from None
