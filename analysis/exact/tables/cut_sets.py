"""Minimal cut sets: the smallest sets of units and groups whose loss stops a service."""

import numpy as np
import pandas as pd

from analysis.exact.figure import TooLarge
from analysis.exact.solution import Solution
from analysis.exact.structure.diagram import DOWN
from analysis.exact.tables.moment import decomposition
from des_model.errors import InputError

MOST_STEPS = 10_000_000
MOST_SETS = 100_000


def cut_sets(solution: Solution, service: str, order: int = 2) -> pd.DataFrame:
    """Those of up to `order` names, smallest first. Columns: `order` and `units` (names)."""
    if order < 1:
        raise InputError(f"the order of cut sets must be 1 or more, not {order}")
    system = solution.methods.system
    logic = decomposition(solution, service).logic
    system.budget.check()
    fewest = [np.array([0, np.inf])]  # by layer and node, the failures still needed to bring the service down
    for layer in reversed(logic.layers):
        fewest.append(np.minimum(fewest[-1][layer.high], fewest[-1][layer.low] + 1))
    fewest.reverse()
    found: list[list[int]] = []
    steps = 0
    # Beside each path go those that leave out one of its failures. If one of them joins it, that failure is idle.
    paths: list[tuple[int, int, tuple[int, ...], list[int]]] = [(0, logic.root, (), [])]
    while paths:
        depth, node, failed, without_one = paths.pop()
        steps += 1 + len(failed)
        if steps > MOST_STEPS or len(found) > MOST_SETS:
            system.budget.spend(steps)
            raise TooLarge(f"there are too many cut sets up to order {order} to list; choose a lower order")
        if node in without_one or len(failed) + fewest[depth][node] > order:
            continue
        if node == DOWN and depth == len(logic.layers):
            found.append(sorted(failed))
            continue
        layer = logic.layers[depth]
        paths.append((depth + 1, layer.high[node], failed, [layer.high[other] for other in without_one]))
        others = [*(layer.low[other] for other in without_one), layer.high[node]]
        paths.append((depth + 1, layer.low[node], (*failed, layer.item), others))
    system.budget.spend(steps)
    found.sort(key=lambda items: (len(items), items))
    names = [tuple(system.items[item].name for item in items) for items in found]
    return pd.DataFrame({"order": [len(items) for items in found], "units": names})
