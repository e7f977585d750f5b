"""Service logic as a circuit, so that a change touches only what depends on it.

Every signal starts up. The first signals are the groups; the rest are gates and pairs. A gate is up while `need` of its
inputs are. A pair is up while its two vertices are joined through edges whose own signals are up.

Some rules ask what the services would do in another state. For those the circuit holds further copies of the logic,
called layers, each with its own signals for the groups:

- In the *bare* layer a group is up while it has enough healthy members, and there are no batteries.
- In the *planned* layer a group is down only while maintenance alone would keep it down. Its batteries are its own,
  so no failure drains them.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from des_model.model.chains import Chain
from des_model.model.model import Model
from des_model.model.network import Link, islands_of, usable_links
from des_model.model.services import AtLeast, Connect, Logic
from des_model.plan.events import NOBODY
from des_model.plan.ticks import ticks

MOST_SUSPECTS = 12  # the search for the minimal cuts behind an outage tries every subset of this many groups
_MOST_PATH_INPUTS = 100_000
_WIDEST_SERIES = 64


@dataclass
class Signal:
    """One point of the circuit that is up or down: its inputs, and what it feeds."""

    need: int = 0
    inputs: tuple[int, ...] = ()
    pair: tuple[int, int] | None = None
    gates: list[int] = field(default_factory=list)
    edges: list[int] = field(default_factory=list)
    services: list[int] = field(default_factory=list)
    bare_services: int = 0  # how many have it as their output in the bare layer
    feeds_battery: bool = False
    charged: bool = False  # a battery's charge stands for one more input

    @property
    def slack(self) -> int:
        """How many inputs a gate can lose from the start."""
        return len(self.inputs) + self.charged - self.need


@dataclass
class Vertex:
    """A node as one set of usable links sees it. `edges` holds (edge, far vertex), and `pairs` (signal, far vertex)."""

    island: int
    edges: list[tuple[int, int]] = field(default_factory=list)
    pairs: list[tuple[int, int]] = field(default_factory=list)


@dataclass(frozen=True)
class Edge:
    """Its signal is the link and both its nodes in series, so a node that is down needs no rule of its own."""

    ends: tuple[int, int]
    signal: int


@dataclass(frozen=True)
class Battery:
    """A group's battery in one layer. Its `gate` is up while its `feed` is, or it has charge."""

    group: int
    feed: int
    gate: int
    real: bool


class Circuit:
    """The first `source_count` signals are the groups, layer by layer. `bare` and `planned` are where those layers'
    begin, or 0 where there is no such layer. Each of the `batteries` comes after any that feeds it. A real battery
    behind a group that requires nothing is not among them, but is part of the group's own signal.
    """

    def __init__(self, model: Model, layered: bool = True) -> None:
        visits = [member.maintenance for member in model.members if member.maintenance]
        has_bare = any(plan.safe for plan in visits) or any(pool.only_for for pool in model.crews)
        self.group_count = count = len(model.groups)
        self.bare = count if layered and has_bare else 0
        self.planned = self.bare + count if layered and visits else 0
        self.source_count = max(self.bare, self.planned) + count
        self.signals = [Signal() for _ in range(self.source_count)]
        self.vertices: list[Vertex] = []
        self.edges: list[Edge] = []
        self.batteries: list[Battery] = []
        self.outputs = _Layer(self, model, 0).outputs()
        self.bare_outputs = _Layer(self, model, self.bare).outputs() if self.bare else []
        self.planned_outputs = _Layer(self, model, self.planned).outputs() if self.planned else []
        for service, output in enumerate(self.outputs):
            if output != NOBODY:
                self.signals[output].services.append(service)
            if output != NOBODY and self.bare:
                self.signals[self.bare_outputs[service]].bare_services += 1
            if output != NOBODY and self.planned and model.services[service].excludes_planned:
                self.signals[self.planned_outputs[service]].services.append(service)


class _Layer:
    """Builds one copy of the logic, on the groups' signals from the number `first` on."""

    def __init__(self, circuit: Circuit, model: Model, first: int) -> None:
        self.circuit = circuit
        self.signals = circuit.signals
        self.vertices = circuit.vertices
        self.edges = circuit.edges
        self._model = model
        self._first = first
        self._numbers = {group.name: index for index, group in enumerate(model.groups)}
        self._named: dict[str, int] = {}
        self._logic = {s.name: s.logic for s in model.services if not isinstance(s.logic, Chain)}
        self._known: dict[object, int] = {}
        self._vertex_of: dict[tuple[str, ...] | None, dict[str, int]] = {}
        self._trees: dict[tuple[str, ...] | None, list[Link] | None] = {}
        self._path_inputs = 0

    def outputs(self) -> list[int]:
        for group in self._model.groups:
            self._signal(group.name)  # a battery runs down even if no service needs it
        return [self._signal(s.name) if s.name in self._logic else NOBODY for s in self._model.services]

    def _signal(self, logic: Logic) -> int:
        if isinstance(logic, AtLeast):
            return self._gate(logic.need, [self._signal(part) for part in logic.of])
        if isinstance(logic, Connect):
            return self._connect(logic)
        if logic not in self._named:
            if logic in self._numbers:
                self._named[logic] = self._supplied(self._numbers[logic])
            else:
                is_service = logic in self._logic
                self._named[logic] = self._signal(self._logic[logic]) if is_service else self._all_of([logic])
        return self._named[logic]

    def _supplied(self, number: int) -> int:
        """A group in series with what it requires, and then its battery."""
        group = self._model.groups[number]
        feed = self._first + number
        if group.requires:
            feed = self._gate(2, [feed, self._signal(group.requires)])
        real = not self._first
        has_gate = bool(group.requires) if real else self._first == self.circuit.planned
        if not (has_gate and ticks(group.holdup)):
            return feed
        self.signals[feed].feeds_battery = True
        self.signals[feed].gates.append(len(self.signals))
        self.circuit.batteries.append(Battery(number, feed, len(self.signals), real))
        self.signals.append(Signal(1, (feed,), charged=True))
        return len(self.signals) - 1

    def _all_of(self, names: list[str], more: tuple[int, ...] = ()) -> int:
        """These links and nodes, and any further signals, in series."""
        groups = {self._signal(group) for name in names for group in self._model.needed_by_node.get(name, (name,))}
        return self._gate(len(groups) + len(more), [*sorted(groups), *more])

    def _gate(self, need: int, inputs: list[int]) -> int:
        if need == len(inputs) == 1:
            return inputs[0]
        if need == len(inputs) > _WIDEST_SERIES:
            # As a tree, so that finding the few inputs that are down does not mean reading them all.
            parts = [inputs[n : n + _WIDEST_SERIES] for n in range(0, need, _WIDEST_SERIES)]
            return self._gate(len(parts), [self._gate(len(part), part) for part in parts])
        key = (need, *sorted(inputs))
        if key not in self._known:
            self._known[key] = len(self.signals)
            self.signals.append(Signal(need, key[1:]))
            for source in inputs:
                self.signals[source].gates.append(self._known[key])
        return self._known[key]

    def _connect(self, logic: Connect) -> int:
        tree = self._tree(logic.via)
        if tree is not None and self._path_inputs < _MOST_PATH_INPUTS:
            # With no loop there is one route, and counting along it is cheaper than searching.
            self._path_inputs += len(tree)
            return self._all_of([name for link in _pruned(tree, logic.nodes) for name in (link.name, *link.ends)])
        first, *others = (self._vertices(logic.via)[node] for node in logic.nodes)
        return self._all_of(list(logic.nodes), tuple(self._pair(first, other) for other in others))

    def _tree(self, via: tuple[str, ...] | None) -> list[Link] | None:
        """The usable links, if they form no loop."""
        if via not in self._trees:
            links = usable_links(self._model.links, via)
            nodes = self._model.nodes
            islands = len(set(islands_of(nodes, links).values()))
            self._trees[via] = links if len(links) == len(nodes) - islands else None
        return self._trees[via]

    def _vertices(self, via: tuple[str, ...] | None) -> dict[str, int]:
        if via not in self._vertex_of:
            links = usable_links(self._model.links, via)
            nodes = self._model.nodes
            vertex = self._vertex_of[via] = {node.name: len(self.vertices) + n for n, node in enumerate(nodes)}
            island = islands_of(nodes, links)
            self.vertices += [Vertex(vertex[island[node.name]]) for node in nodes]
            for link in links:
                edge = Edge((vertex[link.ends[0]], vertex[link.ends[1]]), self._all_of([link.name, *link.ends]))
                self.signals[edge.signal].edges.append(len(self.edges))
                for here, there in (edge.ends, edge.ends[::-1]):
                    self.vertices[here].edges.append((len(self.edges), there))
                self.edges.append(edge)
        return self._vertex_of[via]

    def _pair(self, first: int, second: int) -> int:
        key = ("pair", first, second)
        if key not in self._known:
            signal = self._known[key] = len(self.signals)
            self.signals.append(Signal(pair=(first, second)))
            self.vertices[first].pairs.append((signal, second))
            self.vertices[second].pairs.append((signal, first))
        return self._known[key]


def _pruned(tree: list[Link], terminals: tuple[str, ...]) -> list[Link]:
    """The links that remain once every branch that leads to no terminal is cut off."""
    touching = defaultdict(set)
    for link in tree:
        for end in link.ends:
            touching[end].add(link)
    kept = set(terminals)
    loose = list(touching)
    while loose:
        node = loose.pop()
        if node not in kept and len(touching[node]) == 1:
            (link,) = touching[node]
            for end in link.ends:
                touching[end].remove(link)
                loose.append(end)
    return [link for link in tree if link in touching[link.ends[0]]]
