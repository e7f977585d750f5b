"""Maps of routes: GeoJSON, and the Open Fibre Data Standard. Points are nodes, and lines are links."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from des_model.errors import InputError, some, unknown
from scenarios.tables.table import key
from scenarios.topologies.draft import Draft, DraftNode, as_name, check_count
from scenarios.topologies.end_columns import end_pairs
from scenarios.topologies.sites import Position, Sites, line_km

_LABELS = ("name", "label", "sitename", "nodename", "site", "node", "title", "city")
_IDS = ("id", "nodeid", "siteid", "code", "sitecode")


@dataclass
class Feature:
    """A point, or a line in one or more `parts`. One with neither is a link that only names its ends."""

    place: str
    properties: dict[str, Any]
    point: Position | None
    parts: list[list[Position]]
    is_node: bool = False


def as_features(data: Any, source: str) -> list[Feature] | None:
    """None if some JSON is in neither format."""
    items = data if isinstance(data, list) else [data]
    kinds = {as_name(item.get("type")) if isinstance(item, dict) else "" for item in items}
    if kinds and kinds <= {"Feature", "FeatureCollection"}:
        listed = [one for item in items for one in _listed(item.get("features", [item]))]
        check_count(len(listed) // 2, source)
        return [_feature(f"feature {n}", one, source) for n, one in enumerate(listed, 1)]
    networks = _listed(data.get("networks", [data])) if isinstance(data, dict) else []
    if not any("spans" in network for network in networks):
        return None
    found = []
    for part, geometry in (("nodes", "location"), ("spans", "route")):
        for number, network in enumerate(networks, 1):
            for n, item in enumerate(_listed(network.get(part)), 1):
                ids = {name: f"{number}:{as_name(item[name])}" for name in ("id", "start", "end") if item.get(name)}
                feature = {"properties": item | (ids if len(networks) > 1 else {}), "geometry": item.get(geometry)}
                found.append(_feature(f"{part[:-1]} {n}", feature, source))
                found[-1].is_node = part == "nodes"
    return found


def read_features(features: list[Feature], source: str, told_ends: Sequence[str] | None) -> Draft:
    """A link's ends are those that it names, or else the points at which its line starts and stops."""
    draft = Draft(source)
    sites = Sites(draft)
    for feature in features:
        if feature.point or feature.is_node:
            _add_point(sites, feature.place, feature.properties, feature.point)
    lines = [feature for feature in features if not (feature.point or feature.is_node)]
    ends = _end_properties(lines, told_ends, sites)
    unused = []
    for feature in lines:
        named = [feature.properties.get(name) for name in ends]
        if named and all(map(as_name, named)):
            tips = (feature.parts[0][0], feature.parts[-1][-1]) if feature.parts else (None, None)
            pair = [_named_site(sites, feature.place, end, tip) for end, tip in zip(named, tips, strict=True)]
            _add_line(draft, feature, pair, sum(map(line_km, feature.parts)) if feature.parts else None)
        elif feature.parts:
            runs = _runs([piece for part in feature.parts for piece in sites.opened(part)], join=len(feature.parts) > 1)
            for first, last, km in runs:
                pair = [sites.at(tip, feature.place, km) for tip in (first, last)]
                _add_line(draft, feature, pair, km, may_state=len(runs) == 1)
        else:
            unused.append(feature.place)
    if unused:
        draft.note(f"Features that are neither a point nor a line were left out: {some(unused)}.")
    sites.note([part for feature in lines for part in feature.parts])
    return draft


def _listed(value: Any) -> list[dict[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _feature(place: str, item: dict[str, Any], source: str) -> Feature:
    properties = item["properties"] if isinstance(item.get("properties"), dict) else {}
    geometry = item["geometry"] if isinstance(item.get("geometry"), dict) else {}
    kind = as_name(geometry.get("type"))
    coordinates: Any = geometry.get("coordinates")
    try:
        point = _position(coordinates) if kind == "Point" else None
        lines = {"LineString": [coordinates], "MultiLineString": coordinates}.get(kind, [])
        parts = [list(map(_position, line)) for line in lines if len(line) > 1]
    except (TypeError, ValueError, IndexError, KeyError, OverflowError):
        problem = "its coordinates are not longitude and latitude in degrees; export the map in WGS 84 (EPSG:4326)"
        raise InputError(f"{source}: {place}: {problem}") from None
    return Feature(place, ({"id": item["id"]} if "id" in item else {}) | properties, point, parts)


def _position(pair: Any) -> Position:
    lon = float(pair[0])
    lat = float(pair[1])
    if not (abs(lat) <= 90 and abs(lon) <= 360):
        raise ValueError
    return lat, lon


def _add_point(sites: Sites, place: str, properties: dict[str, Any], point: Position | None) -> str:
    given = {key(name): as_name(value) for name, value in properties.items() if not isinstance(value, dict | list)}
    labels, ids = ([given[name] for name in names if given.get(name)] for names in (_LABELS, _IDS))
    lat, lon = point or (None, None)
    return sites.add(DraftNode(place, next(iter(ids + labels), ""), next(iter(labels), ""), lat, lon), ids + labels)


def _end_properties(lines: list[Feature], told: Sequence[str] | None, sites: Sites) -> Sequence[str]:
    """Of several likely pairs, the one that names the most points. One that names none of them is of something else."""
    names = list(dict.fromkeys(name for feature in lines for name in feature.properties))
    for name in (name for name in told or () if name not in names):
        raise sites.draft.error("the columns of the ends", unknown("property", name, names))
    pairs = [(names[pair.a], names[pair.b]) for pair in end_pairs(names) if not pair.is_of_ports]

    def known(pair: Sequence[str]) -> int:
        ends = (feature.properties.get(name) for feature in lines for name in pair)
        return sum(isinstance(end, dict) or as_name(end) in sites.by_name for end in ends)

    best = max(pairs, key=known, default=())
    return told or (best if known(best) or not sites.by_name else ())


def _named_site(sites: Sites, place: str, end: Any, tip: Position | None) -> str:
    """An end may be a whole node, as in the Open Fibre Data Standard."""
    name = as_name(end.get("id") or end.get("name")) if isinstance(end, dict) else as_name(end)
    if name in sites.by_name:
        return sites.by_name[name]
    if isinstance(end, dict):
        point = _feature(place, {"geometry": end.get("location")}, sites.draft.source).point
        return _add_point(sites, place, end, point or tip)
    if sites.has_points:
        raise sites.draft.error(place, unknown("node", name, sites.by_name))
    return sites.add(DraftNode(place, name), [name], drawn=False)


def _runs(parts: list[list[Position]], join: bool = True) -> list[tuple[Position, Position, float]]:
    """The ends and the length of each line. Parts that lie end to end are one."""
    tips = Counter(tip for part in parts for tip in (part[0], part[-1]))
    loose = [tip for tip, count in tips.items() if count == 1]
    total = sum(map(line_km, parts))
    if join and len(loose) == 2 and max(tips.values()) <= 2:
        return [(loose[0], loose[1], total)]
    if join and parts and sum(_gaps(parts)) < 0.01 * total:
        return [(parts[0][0], parts[-1][-1], total)]
    return [(part[0], part[-1], line_km(part)) for part in parts]


def _gaps(parts: list[list[Position]]) -> Iterator[float]:
    return (line_km([before[-1], after[0]]) for before, after in pairwise(parts))


def _add_line(draft: Draft, feature: Feature, ends: list[str], km: float | None, may_state: bool = True) -> None:
    """A stated length counts only if it has a unit, since maps hold lengths in degrees and in projected metres."""
    stated = {name: value for name, value in feature.properties.items() if may_state and name != "weight"}
    draft.add_link(feature.place, (ends[0], ends[1]), stated, directed=False)
    link = draft.links[-1]
    if km is not None and (link.length is None or link.unit_km is None):
        if link.length is not None:
            draft.note("Stated lengths with no unit were not used; each link is as long as its line.")
        link.length = km
        link.unit_km = 1.0
