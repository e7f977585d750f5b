"""The event that a minimal cut set which holds some item is down, as a decision diagram."""

import numpy as np

from analysis.exact.figure import TooLarge
from analysis.exact.structure.diagram import DOWN, UP
from analysis.exact.structure.layers import Layer, Layers

_MOST_PAIRS = 300_000
_Pairs = frozenset[tuple[int, int]]


def cut_through(logic: Layers, item: int) -> tuple[Layers, int]:
    """Logic that is down while such a cut is; and the work that it took.

    That is so if, of the items that are down, some leave the service up by themselves and down with this item. The
    diagram follows every such subset at once, as a pair of places in `logic`: with the item up, and with it down.
    """
    nodes: list[_Pairs] = [frozenset({(logic.root, logic.root)})]
    layers = []
    is_past = False
    work = 0
    for layer in logic.layers:
        is_past |= layer.item == item
        places: dict[_Pairs, int] = {}
        sides = []
        for is_down in (True, False):
            onward = (_stepped(pairs, layer, layer.item == item, is_down, is_past) for pairs in nodes)
            sides.append(
                [
                    DOWN if (UP, DOWN) in pairs else places.setdefault(pairs, len(places) + 2) if pairs else UP
                    for pairs in onward
                ]
            )
        layers.append(Layer(layer.item, *(np.array([DOWN, UP, *side]) for side in sides)))
        nodes = list(places)
        if (work := work + sum(map(len, nodes))) > _MOST_PAIRS:
            raise TooLarge("it has too many minimal cut sets")
    return Layers(tuple(layers), 2), work


def _stepped(pairs: _Pairs, layer: Layer, is_the_item: bool, is_down: bool, is_past: bool) -> _Pairs:
    if is_the_item:
        moves = [(layer.high, layer.low)] if is_down else []
    else:
        moves = [(layer.high, layer.high), (layer.low, layer.low)][: 1 + is_down]
    onward = ((int(first[mended]), int(second[broken])) for first, second in moves for mended, broken in pairs)
    return frozenset(
        (mended, broken)
        for mended, broken in onward
        if mended != DOWN and broken != UP and not (is_past and mended == broken)
    )
