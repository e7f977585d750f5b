"""Which vertices are joined, kept up to date as edges go down and up."""

from collections.abc import Iterator

from des_model.plan.circuit import Circuit


class Islands:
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
            rest, home = self.of[first], moved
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
        return [signal for vertex in island for signal, far in self.circuit.vertices[vertex].pairs if far in other]

    def cut_around(self, pair: tuple[int, int]) -> list[int]:
        """The signals of the edges that part the smaller of a pair's two islands from the rest."""
        island = min((self.of[vertex] for vertex in pair), key=len)
        edges = (edge for vertex in island for edge, far in self.circuit.vertices[vertex].edges if far not in island)
        return [self.circuit.edges[edge].signal for edge in edges]
