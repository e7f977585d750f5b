"""The nodes and links that a topology file brings."""

import math
from collections import Counter
from dataclasses import dataclass, field

from des_model.model.network import Link, Node, islands_of

EARTH_RADIUS_KM = 6371.0


@dataclass(frozen=True)
class Topology:
    """`demands` are distinct unordered pairs of nodes. `notes` say what was done to make the file fit.

    `settings` holds, by link, a table's own types and mean times, for `repairnet new` to write into a scenario.
    """

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    demands: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()
    settings: dict[str, dict[str, str]] = field(default_factory=dict, compare=False)


def cut_off(nodes: tuple[Node, ...], links: tuple[Link, ...]) -> list[str]:
    """The nodes that no route joins to the largest part of the network."""
    island = islands_of(nodes, links)
    mainland = Counter(island.values()).most_common(1)[0][0]
    return [node.name for node in nodes if island[node.name] != mainland]


def great_circle_km(a: Node, b: Node) -> float | None:
    """The distance over the globe, or None if either node has no position."""
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        return None
    return arc_km(a.lat, a.lon, b.lat, b.lon)


def arc_km(*degrees: float) -> float:
    """The haversine formula, for the latitude and longitude of one point and then of the other."""
    lat_a, lon_a, lat_b, lon_b = map(math.radians, degrees)
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    haversine = math.sin((lat_b - lat_a) / 2) ** 2 + across
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(1.0, max(0.0, haversine))))
