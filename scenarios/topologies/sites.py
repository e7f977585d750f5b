"""The nodes of a map, found by name or by place."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product

from des_model.errors import some
from scenarios.topologies.draft import Draft, DraftNode
from scenarios.topologies.topology import EARTH_RADIUS_KM, arc_km

Position = tuple[float, float]  # latitude and longitude

_TOUCHING_KM = 0.05
_NEAR_KM = 1.0
_NEAR_SHARE = 0.05  # of the line's length


def line_km(line: Sequence[Position]) -> float:
    """Along its great circles."""
    return sum(arc_km(*a, *b) for a, b in pairwise(line))


class Sites:
    """It adds the nodes to a draft. `by_name` gives a node's id by any of its names."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.by_name: dict[str, str] = {}
        self.has_points = False
        self._ids: set[str] = set()
        self._cells: dict[tuple[int, ...], list[tuple[Position, str]]] = defaultdict(list)
        self._made: dict[str, None] = {}

    def add(self, node: DraftNode, names: list[str], drawn: bool = True) -> str:
        """Returns its id. A node that is not `drawn` is only named by a link."""
        if not node.id or node.id in self._ids:
            node.id = f"P{len(self._ids) + 1}"
        self._ids.add(node.id)
        self.draft.nodes.append(node)
        self.has_points |= drawn
        for name in names:
            self.by_name.setdefault(name, node.id)
        if node.lat is not None and node.lon is not None:
            self._cells[_cell((node.lat, node.lon))].append(((node.lat, node.lon), node.id))
        return node.id

    def at(self, tip: Position, place: str, line_km: float) -> str:
        """The node at which a line ends. One is made if none is near."""
        distance, nearest = self._nearest(tip)
        touching = min(_TOUCHING_KM, line_km / 4)
        if distance <= (touching if nearest in self._made else max(touching, min(_NEAR_KM, _NEAR_SHARE * line_km))):
            return nearest
        made = self.add(DraftNode(place, "", "", *tip), [], drawn=False)
        self._made[made] = None
        return made

    def opened(self, line: list[Position]) -> list[list[Position]]:
        """A ring that is drawn as one closed line is cut at each point on it."""
        if line[0] != line[-1]:
            return [line]
        stops = [n for n, position in enumerate(line[:-1]) if self._nearest(position)[0] <= _TOUCHING_KM]
        twice = line[:-1] * 2
        return [twice[a : b + 1] for a, b in pairwise([*stops, stops[0] + len(line) - 1])] if stops else [line]

    def note(self, lines: list[list[Position]]) -> None:
        """On the nodes that were made, and on those that a line passes by."""
        if self._made:
            made = f"{len(self._made):,} ({some(self._made)})"
            self.draft.note(f"Nodes made where lines end with no point near: {made}.")
        labels = {node.id: node.label or node.id for node in self.draft.nodes}
        passed = set()
        for line in (line for line in lines if line[0] != line[-1]):
            near = [name for distance, name in map(self._nearest, line) if distance <= _TOUCHING_KM]
            passed |= set(near) - {self._nearest(line[0])[1], self._nearest(line[-1])[1]}
        if passed:
            names = some(sorted(labels[name] for name in passed))
            self.draft.note(f"Lines pass through {names} without ending there; to join them there, split the lines.")

    def _nearest(self, position: Position) -> tuple[float, str]:
        around = product(*((index - 1, index, index + 1) for index in _cell(position)))
        near = (site for cell in around for site in self._cells.get(cell, ()))
        return min(((arc_km(*position, *other), name) for other, name in near), default=(math.inf, ""))


def _cell(position: Position) -> tuple[int, ...]:
    """Its cube, in a grid through the earth that has no trouble at the poles or the date line."""
    lat, lon = map(math.radians, position)
    point = (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
    return tuple(math.floor(axis * EARTH_RADIUS_KM / _NEAR_KM) for axis in point)
