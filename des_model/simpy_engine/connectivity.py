"""Dynamic connectivity: the islands (connected components), kept up by searching around each edge that changes."""

from collections.abc import Iterator

from des_model.plan.circuit import Circuit


class Islands:
    """`of` holds, for each vertex, the set of vertices that it is joined to."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.edge_up = [True] * len(circuit.edges)
        islands: dict[int, set[int]] = {}
        self.of = [islands.setdefault(vertex.island, set()) for vertex in circuit.vertices]
        for index, island in enumerate(self.of):
            island.add(index)

    def set_edge(self, edge: int, up: bool) -> Iterator[int]:
        """Gives the pair signals that this joins or parts."""
        self.edge_up[edge] = up
        first, second = self.circuit.edges[edge].ends
        if up and self.of[first] is not self.of[second]:
            moved, home = sorted((self.of[first], self.of[second]), key=len)
            yield from self.pairs_between(moved, home)
            home |= moved
        elif not up and (moved := self.cut_off(first, second)):
            rest = self.of[first]
            home = moved
            rest -= moved
            yield from self.pairs_between(moved, rest)
        else:
            return
        for vertex in moved:
            self.of[vertex] = home

    def cut_off(self, first: int, second: int) -> set[int]:
        """Search from both ends in turn, until they meet or one side is found to stand alone."""
        sides = [({first}, [first]), ({second}, [second])]
        for step in range(len(self.of)):
            for (seen, order), (other, _) in (sides, sides[::-1]):
                if step == len(order):
                    return seen
                for edge, far in self.circuit.vertices[order[step]].edges:
                    if self.edge_up[edge] and far not in seen:
                        if far in other:
                            return set()
                        seen.add(far)
                        order.append(far)
        raise AssertionError("a search cannot outlast the graph")

    def pairs_between(self, island: set[int], other: set[int]) -> list[int]:
        """The pair signals with one vertex on each of two islands."""
        return [signal for vertex in island for signal, far in self.circuit.vertices[vertex].pairs if far in other]

    def smaller_first(self, pair: tuple[int, int]) -> tuple[int, int]:
        """A pair's vertices, with that on the smaller island first."""
        near, far = pair
        return (near, far) if len(self.of[near]) <= len(self.of[far]) else (far, near)

    def boundary(self, start: int) -> list[tuple[int, int]]:
        """The edges that part a vertex's island from the rest, each with the vertex beyond it."""
        island = self.of[start]
        edges = (edge for vertex in island for edge in self.circuit.vertices[vertex].edges)
        return [(edge, far) for edge, far in edges if far not in island]
