"""A decision diagram laid out as arrays, one layer to an item, so that whole layers are evaluated at once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.exact.budget import DIAGRAM_CELLS, SIMULATE
from analysis.exact.figure import Array, TooLarge
from analysis.exact.structure.diagram import DOWN, UP, Diagram


@dataclass(frozen=True)
class Layer:
    """For each node, its place in the next layer if the item is down (`low`) or up. Places 0 and 1 are DOWN and UP."""

    item: int
    low: Array
    high: Array

    @cached_property
    def matters(self) -> bool:
        """Whether the item's state ever changes the way through this layer."""
        return bool((self.low != self.high).any())


@dataclass(frozen=True)
class Layers:
    """A decision diagram as arrays, with one layer for each item."""

    layers: tuple[Layer, ...]
    root: int

    @classmethod
    def of(cls, diagram: Diagram, root: int, order: Sequence[int]) -> "Layers":
        """The layers of the diagram below `root`, whose levels test the items in `order`."""
        level = np.array(diagram.level)
        low = np.array(diagram.low)
        high = np.array(diagram.high)
        nodes = np.unique([DOWN, UP, root])
        layers = []
        cells = 0
        for depth, item in enumerate(order):
            tested = level[nodes] == depth
            children = np.concatenate([np.where(tested, side[nodes], nodes) for side in (low, high)])
            nodes, places = np.unique(children, return_inverse=True)
            layers.append(Layer(item, places[: len(tested)], places[len(tested) :]))
            cells += len(tested)
            if cells > DIAGRAM_CELLS:
                raise TooLarge(f"its decision diagram is past the limit of {DIAGRAM_CELLS:,} cells; {SIMULATE}")
        return cls(tuple(layers), min(root, 2))

    @cached_property
    def cells(self) -> int:
        """The number of nodes in all the layers."""
        return sum(len(layer.low) for layer in self.layers)

    @cached_property
    def identity(self) -> tuple[object, ...]:
        """Equal for equal logic, and hashable."""
        return self.root, *((layer.item, layer.low.tobytes(), layer.high.tobytes()) for layer in self.layers)

    @cached_property
    def deciding(self) -> set[int]:
        """The items that can make a difference."""
        return {layer.item for layer in self.layers if layer.matters}

    @cached_property
    def _lists(self) -> list[tuple[int, list[int], list[int]]]:
        return [(layer.item, layer.low.tolist(), layer.high.tolist()) for layer in self.layers]

    def is_up(self, down: Iterable[int]) -> bool:
        """Whether the service is up when just these items are down."""
        node = self.root
        failed = set(down)
        for item, low, high in self._lists:
            node = low[node] if item in failed else high[node]
            if node <= UP:
                break
        return node == UP

    @cached_property
    def single_points(self) -> set[int]:
        """The items whose failure alone brings the service down."""
        ends = [np.array([DOWN, UP])]
        for layer in reversed(self.layers):
            ends.append(ends[-1][layer.high])
        node = self.root
        found = set()
        for layer, end in zip(self.layers, ends[-2::-1], strict=True):
            if end[layer.low[node]] == DOWN:
                found.add(layer.item)
            node = layer.high[node]
        return found

    def holding(self, item: int, up: bool) -> "Layers":
        """The same logic, but blind to an item, which it takes to be always up or always down."""

        def held(layer: Layer) -> Layer:
            side = layer.high if up else layer.low
            return Layer(item, side, side)

        return replace(self, layers=tuple(held(layer) if layer.item == item else layer for layer in self.layers))

    def in_series(self, cuts: Iterable[int]) -> list["Layers"]:
        """Split the logic into factors in series, cutting only before the given depths."""
        allowed = set(cuts)
        factors = []
        first = 0
        root = self.root
        decided_up = self.root == UP
        for depth, layer in enumerate(self.layers, start=1):
            children = np.concatenate([layer.low[2:], layer.high[2:]])
            decided_up = decided_up or bool((children == UP).any())
            if depth in allowed and not decided_up and children.max(initial=0) == 2:
                last = Layer(layer.item, np.minimum(layer.low, UP), np.minimum(layer.high, UP))
                factors.append(Layers((*self.layers[first : depth - 1], last), root))
                first = depth
                root = 2
        return [*factors, Layers(self.layers[first:], root)]


def all_of(items: Sequence[int], up: Mapping[int, bool]) -> Layers:
    """The event that the items in `up` are in the given states, whatever the rest of `items` do."""
    layers = []
    for depth, item in enumerate(items, start=1):
        met = np.array([DOWN, UP, UP if depth == len(items) else 2])
        missed = np.array([DOWN, UP, DOWN])
        layers.append(Layer(item, missed if up.get(item, False) else met, met if up.get(item, True) else missed))
    return Layers(tuple(layers), 2)
