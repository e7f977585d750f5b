"""GNPy networks: a link runs from one ROADM to the next, through its fibres and amplifiers."""

from collections import Counter, defaultdict
from typing import Any

from des_model.errors import unknown
from scenarios.text.units import KM_IN
from scenarios.topologies.draft import Draft, as_name

_IN_LINE = ("fiber", "ramanfiber", "edfa", "fused", "multiband_amplifier")


def is_gnpy(data: Any) -> bool:
    """Whether some JSON is one."""
    return isinstance(data, dict) and all(isinstance(data.get(part), list) for part in ("elements", "connections"))


def read_gnpy(data: dict[str, Any], source: str) -> Draft:
    """A transceiver is a node only where it ends a line with no ROADM."""
    draft = Draft(source)
    elements = {as_name(_part(item, "uid")): item for item in data["elements"]}
    kinds = {uid: as_name(_part(item, "type")).lower() for uid, item in elements.items()}
    onward = defaultdict(list)
    for number, connection in enumerate(data["connections"], 1):
        ends = [as_name(_part(connection, end)) for end in ("from_node", "to_node")]
        for end in (end for end in ends if end not in elements):
            raise draft.error(f"connection {number}", unknown("element", end, elements))
        if {kinds[end] for end in ends} != {"roadm", "transceiver"}:
            onward[ends[0]].append(ends[1])
    joined = {*onward, *(uid for uids in onward.values() for uid in uids)}
    nodes = [uid for uid, kind in kinds.items() if kind == "roadm" or (kind not in _IN_LINE and uid in joined)]
    places = {uid: _part(_part(elements[uid], "metadata"), "location") for uid in nodes}
    cities = Counter(as_name(_part(place, "city")) for place in places.values())
    for uid, place in places.items():
        city = as_name(_part(place, "city"))
        position = {axis: _part(place, axis) for axis in ("latitude", "longitude")}
        draft.add_node(f'element "{uid}"', uid, {"label": city if city and cities[city] == 1 else uid} | position)
    for uid in nodes:
        for first in onward[uid]:
            _add_line(draft, uid, first, elements, kinds, onward)
    draft.note("Each run of fibres and amplifiers between two ROADMs is one link, as long as its fibres together.")
    return draft


def _add_line(
    draft: Draft, start: str, uid: str, elements: dict[str, Any], kinds: dict[str, str], onward: dict[str, list[str]]
) -> None:
    place = f'element "{uid}"'
    lengths: dict[str, float | None] = {}
    while kinds[uid] in _IN_LINE:
        if len(onward[uid]) != 1 or uid in lengths:
            raise draft.error(
                f'element "{uid}"', "must lead to one next element, and so on to a ROADM; correct its connections"
            )
        lengths[uid] = _fibre_km(draft, uid, _part(elements[uid], "params")) if "fiber" in kinds[uid] else None
        (uid,) = onward[uid]
    fibres = [length for length in lengths.values() if length is not None]
    draft.add_link(place, (start, uid), {"length_km": sum(fibres)} if fibres else {}, directed=True)


def _fibre_km(draft: Draft, uid: str, params: Any) -> float:
    length = _part(params, "length")
    unit = as_name(_part(params, "length_units")).lower() or "km"
    try:
        return float(length) * KM_IN[unit]
    except (TypeError, ValueError, KeyError, OverflowError):
        raise draft.error(f'element "{uid}"', 'needs "params" with a "length", and "length_units" of km or m') from None


def _part(holder: Any, name: str) -> Any:
    return holder.get(name) if isinstance(holder, dict) else None
