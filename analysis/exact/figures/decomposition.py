"""A service's logic with each independent part's layers side by side, ready to be combined."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby

import numpy as np

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined
from analysis.exact.parts.method_selection import Methods
from analysis.exact.parts.part import TimedPart, combine
from analysis.exact.structure.layers import Layer, Layers
from analysis.exact.structure.system import Items

LAYER_OVERHEAD = 4_000  # the fixed cost of a layer, in array operations


@dataclass(frozen=True)
class Decomposition:
    methods: Methods
    logic: Layers
    part_of: dict[int, Items]

    @classmethod
    def of(cls, methods: Methods, name: str) -> "Decomposition":
        system = methods.system
        parts = system.parts(system.structure.reads(name))
        logic = system.structure.layers(name, tuple(item for part in parts for item in part))
        return cls(methods, logic, {item: part for part in parts for item in part})

    def with_logic(self, logic: Layers) -> "Decomposition":
        return Decomposition(self.methods, logic, self.part_of)

    @cached_property
    def _runs(self) -> list[tuple[Items, list[Layer]]]:
        runs = (list(run) for _, run in groupby(self.logic.layers, lambda layer: self.part_of[layer.item][0]))
        return [(self.part_of[run[0].item], run) for run in runs]

    @cached_property
    def blocks(self) -> list[tuple[Items, list[Layer]]]:
        """The parts that make a difference, each with its layers."""
        return [(items, run) for items, run in self._runs if any(layer.matters for layer in run)]

    @property
    def items(self) -> Items:
        return tuple(item for items, _ in self.blocks for item in items)

    def factors(self) -> list["Decomposition"]:
        """Independent pieces of the logic that are in series."""
        cuts = accumulate(len(run) for _, run in self._runs)
        return [self.with_logic(factor) for factor in self.logic.in_series(cuts)]

    def _fold_idle(self, run: list[Layer]) -> Callable[[Array], Array]:
        def fold(below: Array) -> Array:
            for layer in reversed(run):
                below = below[:, layer.high]
            return below

        return fold

    def _spend(self, times: int) -> None:
        work = 8 * times * self.logic.cells + LAYER_OVERHEAD * len(self.logic.layers)
        self.methods.budget.spend_on_arrays(work, "evaluating its decision diagram")

    def long_run(self) -> tuple[Array, str]:
        """The shares up and down, and outages per hour; and the method."""
        parts = {items[0]: self.methods.steady(items) for items, _ in self.blocks}
        periodic = [self.methods.system.items[first].name for first, part in parts.items() if part.periodic]
        if len(periodic) > 1:
            raise Declined(f'"{periodic[0]}" and "{periodic[1]}" run in fixed cycles, so they keep in step; {SIMULATE}')
        self._spend(1)
        folds = [parts[items[0]].fold(run) if items[0] in parts else self._fold_idle(run) for items, run in self._runs]
        return combine(folds, self.logic.root)[:, 0], method_of(part.method for part in parts.values())

    @cached_property
    def timed(self) -> dict[int, TimedPart]:
        return {items[0]: self.methods.timed(items) for items, _ in self.blocks}

    @property
    def timed_method(self) -> str:
        return method_of(part.method for part in self.timed.values())

    @property
    def only_decays(self) -> bool:
        return all(part.only_decays for part in self.timed.values())

    @property
    def jumps(self) -> bool:
        return any(part.jumps for part in self.timed.values())

    @property
    def marks(self) -> set[float]:
        return {mark for part in self.timed.values() for mark in part.marks}

    @cached_property
    def _folds_at(self) -> dict[int, Callable[[Array], Callable[[Array], Array]]]:
        return {items[0]: self.timed[items[0]].fold_at(run) for items, run in self.blocks}

    def at(self, times: Array) -> Array:
        """The chances of being up and down, and the rate of outages, at each time."""
        self._spend(len(times))
        widest = max((len(layer.low) for layer in self.logic.layers), default=1)
        rows = []
        for some in np.array_split(times, min(len(times), len(times) * widest // 200_000 + 1)):
            folds = [
                self._folds_at[items[0]](some) if items[0] in self._folds_at else self._fold_idle(run)
                for items, run in self._runs
            ]
            rows.append(combine(folds, self.logic.root, len(some)))
        return np.concatenate(rows, axis=1)


def method_of(methods: Iterable[str]) -> str:
    """Name the way that some independent parts were solved and combined."""
    used = list(methods)
    if len(used) == 1:
        return used[0]
    others = sorted(set(used) - {"independent parts"})
    return "independent parts" + (f" ({', '.join(others)})" if others else "")
