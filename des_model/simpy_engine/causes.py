"""The causes of an outage: the groups that belong to a minimal cut among those that are down.

A search from the service through what is down finds the suspects. A suspect is in a minimal cut exactly if, for some
choice of the others to mend, mending it too makes the difference. So the service is worked out for every choice at
once, as a truth table in the bits of one integer.
"""

from des_model.plan.circuit import MOST_SUSPECTS, Circuit
from des_model.simpy_engine.connectivity import Islands


def find_causes(circuit: Circuit, up: list[bool], islands: Islands, output: int) -> list[int]:
    """The groups, by number, that keep the signal `output` down."""
    search = _Search(circuit, up, islands, output, wide=True)
    if len(search.suspects) > MOST_SUSPECTS:
        search = _Search(circuit, up, islands, output, wide=False)
    if search.tangled and 1 < len(search.suspects) <= MOST_SUSPECTS:
        return search.deciding()
    return search.suspects


class _Search:
    """All that is down under one signal. Unless it is `tangled`, that is a tree, in which every suspect is a cause.

    A `wide` search follows broken edges from island to island. A narrow one stops at those around the smaller side.
    """

    def __init__(self, circuit: Circuit, up: list[bool], islands: Islands, output: int, wide: bool) -> None:
        self.circuit = circuit
        self.up = up
        self.islands = islands
        self.output = output
        self.wide = wide
        self.tangled = False
        self.signals: dict[int, None] = {}
        self.broken_edges: set[int] = set()
        self.searched_islands: set[int] = set()
        frontier = [output]
        for index in frontier:
            if index in self.signals:
                self.tangled = True
            elif not up[index]:
                self.signals[index] = None
                signal = circuit.signals[index]
                frontier += self.between(signal.pair) if signal.pair else signal.inputs
        self.suspects = [index for index in self.signals if index < circuit.source_count]

    def between(self, pair: tuple[int, int]) -> list[int]:
        """The signals of the broken edges that may lie between a pair's vertices."""
        self.tangled = True
        near, far = self.islands.smaller_first(pair)
        if self.wide and not self.searched_islands:
            self.searched_islands.add(id(self.islands.of[far]))  # any one island's edges are met from their other ends
        found = []
        frontier = [near, far] if self.wide else [near]
        for vertex in frontier:
            if id(self.islands.of[vertex]) not in self.searched_islands:
                self.searched_islands.add(id(self.islands.of[vertex]))
                for edge, beyond in self.islands.boundary(vertex):
                    self.broken_edges.add(edge)
                    found.append(self.circuit.edges[edge].signal)
                    if self.wide:
                        frontier.append(beyond)
        return found

    def deciding(self) -> list[int]:
        """The suspects on which the truth table depends. In row r, suspect n is mended if bit n of r is set."""
        self.always = (1 << (1 << len(self.suspects))) - 1
        self.tables: dict[int, int] = {}
        for place, suspect in enumerate(self.suspects):
            self.tables[suspect] = self.always ^ self.always // ((1 << (1 << place)) + 1)
        table = self.table(self.output)
        return [
            suspect
            for place, suspect in enumerate(self.suspects)
            if (table ^ table << (1 << place)) & self.tables[suspect]
        ]

    def table(self, index: int) -> int:
        """The rows in which a signal is up."""
        if self.up[index]:
            return self.always
        if index not in self.tables:
            signal = self.circuit.signals[index]
            self.tables[index] = self.joined(signal.pair) if signal.pair else self.at_least(signal.need, signal.inputs)
        return self.tables[index]

    def at_least(self, need: int, inputs: tuple[int, ...]) -> int:
        """The rows in which a gate is up."""
        down = [self.table(index) for index in inputs if not self.up[index]]
        lacking = need - (len(inputs) - len(down))
        mended = [self.always] + [0] * lacking  # the rows in which at least so many are
        for table in down:
            for count in range(lacking, 0, -1):
                mended[count] |= mended[count - 1] & table
        return mended[lacking]

    def joined(self, pair: tuple[int, int]) -> int:
        """The rows in which a pair is joined. After a narrow search, any way off the smaller island counts."""
        of = self.islands.of
        near, far = self.islands.smaller_first(pair)
        if not self.wide:
            ways_off = [self.circuit.edges[edge].signal for edge, _ in self.islands.boundary(near)]
            return self.at_least(1, tuple(ways_off))
        reached = {id(of[near]): self.always}
        spreading = True
        while spreading:
            spreading = False
            for edge in (self.circuit.edges[number] for number in self.broken_edges):
                for here, there in (edge.ends, edge.ends[::-1]):
                    if id(of[here]) not in reached:
                        continue  # it may be another connection's edge, and require this one
                    if gained := reached[id(of[here])] & self.table(edge.signal) & ~reached.get(id(of[there]), 0):
                        reached[id(of[there])] = reached.get(id(of[there]), 0) | gained
                        spreading = True
        return reached.get(id(of[far]), 0)
