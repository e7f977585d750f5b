"""Where things are: nodes, and the links between them."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from des_model.errors import ModelError
from des_model.model.ranges import names_of, not_negative


@dataclass(frozen=True)
class Node:
    """A site called `name`, up while all its `equipment` is. That names units or groups of the model.

    A piece that another piece requires counts only through that one. `lat` and `lon` are in degrees.
    """

    name: str
    equipment: tuple[str, ...] = ()
    lat: float | None = None
    lon: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "equipment", names_of(self.equipment))


@dataclass(frozen=True)
class Link:
    """The two `ends`, as names of nodes, of the unit or group that bears the same `name`; and its `length_km`."""

    name: str
    ends: tuple[str, str]
    length_km: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "ends", tuple(self.ends))
        if len(self.ends) != 2 or self.ends[0] == self.ends[1]:
            raise ModelError("must be two different nodes, such as [A, B]", ("units", self.name, "ends"))
        not_negative(self.length_km or 0.0, "units", self.name, "length")


def usable_links(links: Iterable[Link], via: tuple[str, ...] | None) -> list[Link]:
    """The links that `via` names, or all of them if it is None."""
    allowed = set(via or ())
    return [link for link in links if via is None or link.name in allowed]


def islands_of(nodes: Iterable[Node], links: Iterable[Link]) -> dict[str, str]:
    """For each node, one node that stands for all those joined to it."""
    neighbours = defaultdict(list)
    for link in links:
        neighbours[link.ends[0]].append(link.ends[1])
        neighbours[link.ends[1]].append(link.ends[0])
    island: dict[str, str] = {}
    for start in nodes:
        frontier = [start.name]
        while frontier:
            if (node := frontier.pop()) not in island:
                island[node] = start.name
                frontier += neighbours[node]
    return island


def distances_km(base: str, nodes: Iterable[Node], links: Iterable[Link]) -> dict[str, float]:
    """How far each piece of equipment and each link's midpoint lies from a node, along links of known length."""
    roads = defaultdict(list)
    for link in links:
        if link.length_km is not None:
            for here, there in (link.ends, link.ends[::-1]):
                roads[here].append((link.name, link.length_km, there))
    equipment = {node.name: node.equipment for node in nodes}
    found: dict[str, float] = {}
    frontier = [(0.0, base)]
    while frontier:
        distance, node = heapq.heappop(frontier)
        if node not in found:
            found.update(dict.fromkeys((node, *equipment[node]), distance))
            for name, length, there in roads[node]:
                found.setdefault(name, distance + length / 2)
                heapq.heappush(frontier, (distance + length, there))
    return found
