"""The shortest pair of disjoint routes, by Suurballe's method.

Taking the shortest route and then the best of what is left fails on "trap" networks. Sending two units of flow at
least cost does not, since the second unit may undo part of the first.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from des_model.model.network import Link

Route = tuple[str, ...]


@dataclass(frozen=True)
class RoutePair:
    """Each route names its nodes and links in turn, ends included. The shorter route comes first."""

    routes: tuple[Route, ...]
    kind: Literal["node-disjoint", "link-disjoint", "single", "none"]


class Router:
    """Routes by length, or by hops if any link's length is unknown."""

    def __init__(self, links: Sequence[Link]) -> None:
        self._nodes = list(dict.fromkeys(end for link in links for end in link.ends))
        # Node n is entered at vertex 2n and left from 2n + 1, by arc 2n. Arc k ^ 1 undoes arc k.
        self._entry = {name: 2 * number for number, name in enumerate(self._nodes)}
        self._leaving: list[list[int]] = [[] for _ in range(2 * len(self._nodes))]
        self._heads: list[int] = []
        self._costs: list[int] = []
        self._names: list[str] = []
        for name, entry in self._entry.items():
            self._add_arc(entry, entry + 1, 0, name)
        by_length = all(link.length_km is not None for link in links)
        for link in links:
            # Whole millimetres keep ties exact. The added 1 breaks them by hops, and leaves no cycle free of cost.
            millimetres = round((link.length_km or 0.0) * 1e6) if by_length else 0
            for a, b in (link.ends, link.ends[::-1]):
                self._add_arc(self._entry[a] + 1, self._entry[b], millimetres * 2 * len(links) + 1, link.name)

    def _add_arc(self, tail: int, head: int, cost: int, name: str) -> None:
        for start, end, signed in ((tail, head, cost), (head, tail, -cost)):
            self._leaving[start].append(len(self._heads))
            self._heads.append(end)
            self._costs.append(signed)
            self._names.append(name)

    def disjoint_pair(self, a: str, b: str) -> RoutePair:
        """The pair of least total length that shares no node but its ends; failing that, no link."""
        if a == b:
            return RoutePair(((a,),), "single")
        if a not in self._entry or b not in self._entry:
            return RoutePair((), "none")
        start = self._entry[a] + 1
        goal = self._entry[b]
        room = [1, 0] * (len(self._heads) // 2)
        distances = self._send(start, goal, room, dict.fromkeys(range(len(self._leaving)), 0))
        if distances is None:
            return RoutePair((), "none")
        if self._send(start, goal, room, distances):
            return RoutePair(self._routes(start, goal, room, 2), "node-disjoint")
        for arc in self._entry.values():
            room[arc] += 1
        if self._send(start, goal, room, distances):
            return RoutePair(self._routes(start, goal, room, 2), "link-disjoint")
        return RoutePair(self._routes(start, goal, room, 1), "single")

    def _send(self, start: int, goal: int, room: list[int], potential: dict[int, int]) -> dict[int, int] | None:
        """Send one unit the cheapest way, and give every vertex's distance; None if there is no way.

        The first unit's distances, used as potentials, keep the second's costs from being negative.
        """
        distances: dict[int, int] = {}
        came_by: dict[int, int] = {}
        frontier = [(0, start, -1)]
        while frontier:
            distance, vertex, last = heapq.heappop(frontier)
            if vertex in distances:
                continue
            distances[vertex] = distance
            came_by[vertex] = last
            for arc in self._leaving[vertex]:
                if room[arc] and (head := self._heads[arc]) not in distances:
                    cost = self._costs[arc] + potential[vertex] - potential[head]
                    heapq.heappush(frontier, (distance + cost, head, arc))
        if goal not in distances:
            return None
        vertex = goal
        while vertex != start:
            arc = came_by[vertex]
            room[arc] -= 1
            room[arc ^ 1] += 1
            vertex = self._heads[arc ^ 1]
        return distances

    def _routes(self, start: int, goal: int, room: list[int], count: int) -> tuple[Route, ...]:
        """Follow the flow, which shows as room on the arcs that would undo it."""
        found = []
        for _ in range(count):
            vertex = start
            cost = 0
            names = [self._nodes[start // 2]]
            while vertex != goal:
                arc = next(arc for arc in self._leaving[vertex] if arc % 2 == 0 and room[arc + 1])
                room[arc + 1] -= 1
                vertex = self._heads[arc]
                cost = cost + self._costs[arc]
                names.append(self._names[arc])
            found.append((cost, (*names, self._nodes[goal // 2])))
        return tuple(route for _, route in sorted(found))
