"""Coordinates and lengths, each held against the other before either is believed."""

import math
from statistics import median

from des_model.errors import some
from scenarios.topologies.draft import Draft, DraftLink, DraftNode
from scenarios.topologies.options import spelled
from scenarios.topologies.topology import arc_km

_LONGEST_KM = 50_000
_USUAL_DETOURS = (0.95, 50.0)  # length over great circle: miles fall below this range, and metres far above


def settle_coordinates(draft: Draft) -> None:
    """Leave each node with true degrees or with none."""
    points = {node.id: (node.lat, node.lon) for node in draft.nodes if node.lat is not None and node.lon is not None}
    said = all(node.says_degrees for node in draft.nodes if node.id in points)
    outside = [
        name for name, (lat, lon) in points.items() if abs(lat) > 90 or not -180 <= lon <= (360 if said else 180)
    ]
    values = [value for point in points.values() for value in point]
    drawn = not said and (all(abs(value) <= 1 for value in values) or all(value.is_integer() for value in values))
    if outside or drawn:
        reason = f"out of range at {some(outside, 3)}" if outside else "they look like places on a drawing"
        draft.note(f"The coordinates are not degrees of latitude and longitude ({reason}), so they were not used.")
        _drop_lengths_made_from_coordinates(draft)
        points = {}
    elif not said:
        draft.note("Each node's pair of coordinates was read as longitude, then latitude, in degrees.")
    if said and (0, 0) in points.values():
        draft.note("Latitude 0 with longitude 0 was taken to mean that the place is not known.")
        points = {name: point for name, point in points.items() if point != (0, 0)}
    for node in draft.nodes:
        node.lat, node.lon = points.get(node.id, (None, None))
        if node.lon is not None and node.lon > 180:
            node.lon -= 360


def _drop_lengths_made_from_coordinates(draft: Draft) -> None:
    """Some collections give great circles between pixels, which mean nothing."""
    given = [(link.length, arc) for link, arc in _arcs(draft) if link.length is not None and arc is not None]
    if given and all(math.isclose(length, arc, rel_tol=0.002, abs_tol=0.01) for length, arc in given):
        draft.note("The file's lengths are great circles between those same coordinates, so they were not used either.")
        for link in draft.links:
            link.length = None


def _arcs(draft: Draft) -> list[tuple[DraftLink, float | None]]:
    nodes = {node.id: node for node in draft.nodes}
    return [(link, _arc(nodes[link.ends[0]], nodes[link.ends[1]])) for link in draft.links]


def _arc(a: DraftNode, b: DraftNode) -> float | None:
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        return None
    return arc_km(a.lat, a.lon, b.lat, b.lon)


def lengths_km(draft: Draft, names: list[str]) -> list[float | None]:
    """Each link's own length, else its great circle, else None. `names` are the links' names, for the notes."""
    arcs = _arcs(draft)
    _check_unstated_unit(draft, arcs)
    lengths = []
    straight = []
    too_short = []
    for name, (link, arc) in zip(names, arcs, strict=True):
        length = arc if link.length is None else link.length * (link.unit_km or 1.0)
        if length is not None and not 0 <= length <= _LONGEST_KM:
            problem = f"{name} would be {length:,.6g} km long; correct it, or name its unit, as in length_m"
            raise draft.error(link.place, problem)
        if link.length is None and arc is not None:
            straight.append(name)
        if length is not None and arc is not None and length < 0.9 * arc - 1:
            too_short.append(name)
        lengths.append(length)
    if any(link.length is not None and link.unit_km not in (None, 1.0) for link in draft.links):
        draft.note("Lengths in other units were converted to km.")
    for found, text in (
        (straight, "Links given the great circle as their length, though real routes are longer"),
        (too_short, "Links shorter than the great circle between their ends, kept as given"),
        ([name for name, km in zip(names, lengths, strict=True) if km == 0], "Links of zero length"),
        ([name for name, km in zip(names, lengths, strict=True) if km is None], "Links of unknown length"),
    ):
        if found:
            draft.note(f"{text}: {len(found):,} ({some(found, 3)}).")
    return lengths


def _check_unstated_unit(draft: Draft, arcs: list[tuple[DraftLink, float | None]]) -> None:
    bare = [(link, link.length, arc) for link, arc in arcs if link.length and link.unit_km is None]
    if not bare:
        return
    detours = [length / arc for _, length, arc in bare if arc is not None and arc > 0.1]
    typical = median(length for _, length, _ in bare)
    if detours and not _USUAL_DETOURS[0] <= median(detours) <= _USUAL_DETOURS[1]:
        doubt = f"they are typically {median(detours):,.4g} times the great circle in km"
    elif not detours and typical > 5000:
        doubt = f"a typical one is {typical:,.0f}"
    else:
        draft.note("The lengths have no unit and were taken as km; if they are not, give --length-unit.")
        return
    fix = f"name the unit with {spelled('length_unit')}, or call them length_km, length_mi or length_m"
    raise draft.error(bare[0][0].place, f"the lengths have no unit and do not look like km ({doubt}); {fix}")
