"""Modular decomposition: a service's logic with each independent part's layers side by side, ready to be combined."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, groupby

import numpy as np

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined
from analysis.exact.parts import product_form
from analysis.exact.parts.method_selection import Methods
from analysis.exact.parts.part import Fold, TimedPart, combine, worsening
from analysis.exact.quadrature import integrate
from analysis.exact.structure.calendar import repetition
from analysis.exact.structure.layers import Layer, Layers
from analysis.exact.structure.symmetry import Scope, scope_for
from analysis.exact.structure.system import Items

LAYER_OVERHEAD = 4_000  # the fixed cost of a layer, in array operations

FoldAt = Callable[[Array], Fold]


@dataclass(frozen=True)
class Decomposition:
    """`part_of` gives each item its part. Unless the logic is `symmetric` in like members, no chain may lump them."""

    methods: Methods
    logic: Layers
    part_of: dict[int, Items]
    symmetric: bool = True

    @classmethod
    def of(cls, methods: Methods, name: str) -> "Decomposition":
        """Of a service, node or group."""
        system = methods.system
        parts = system.parts(system.structure.reads(name))
        logic = system.structure.layers(name, tuple(item for part in parts for item in part))
        return cls(methods, logic, {item: part for part in parts for item in part}, methods.shortcuts)

    def with_logic(self, logic: Layers) -> "Decomposition":
        """Other logic over the same parts, which may name any item."""
        return replace(self, logic=logic, symmetric=False)

    def scope(self, items: Items) -> Scope:
        """The chain over some items that this logic needs."""
        return scope_for(self.methods.system, items, self.logic) if self.symmetric else Scope.whole(items)

    @cached_property
    def blocks(self) -> dict[Scope, list[Layer]]:
        """The parts that make a difference, each with its layers."""
        return {scope: run for scope, run in self._runs if scope is not None}

    @property
    def items(self) -> Items:
        """Those of the parts that make a difference."""
        return tuple(item for scope in self.blocks for item in scope.items)

    @cached_property
    def joint_scope(self) -> Scope:
        """One chain over all of them."""
        return self.scope(self.items)

    def factors(self) -> list["Decomposition"]:
        """Independent pieces of the logic that are in series."""
        cuts = accumulate(len(run) for _, run in self._runs)
        return [replace(self, logic=factor) for factor in self.logic.in_series(cuts)]

    def combined(self, folds: Mapping[Scope, FoldAt], times: Array) -> Array:
        """The chances of being up and down, and the rate of outages, at each of some times or cells."""
        self.methods.budget.check()
        work = 8 * len(times) * self.logic.cells + LAYER_OVERHEAD * len(self.logic.layers)
        self.methods.budget.spend_on_arrays(work, "evaluating its decision diagram")
        widest = max((len(layer.low) for layer in self.logic.layers), default=1)
        rows = []
        for some in np.array_split(times, min(len(times), len(times) * widest // 200_000 + 1)):
            each = [_idle(run) if scope is None else folds[scope](some) for scope, run in self._runs]
            rows.append(combine(each, self.logic.root, len(some)))
        return np.concatenate(rows, axis=1)

    def long_run(self) -> tuple[Array, str]:
        """The shares up and down, and outages per hour; and the method."""
        methods = self.methods
        dated = {scope: methods.rules(scope).calendar for scope in self.blocks if methods.has_calendar(scope)}
        steady = {scope: methods.steady(scope) for scope in self.blocks if scope not in dated}
        periodic = [methods.system.items[scope.items[0]].name for scope, part in steady.items() if part.periodic]
        if len(periodic) > 1:
            raise Declined(f'"{periodic[0]}" and "{periodic[1]}" run in fixed cycles, so they keep in step; {SIMULATE}')
        if periodic and dated:
            raise Declined(f'"{periodic[0]}" runs in fixed cycles, so it keeps in step with the calendar; {SIMULATE}')
        folds = {scope: constant(part.fold(self.blocks[scope])) for scope, part in steady.items()}
        if not dated:
            return self.combined(folds, np.zeros(1))[:, 0], method_of(part.method for part in steady.values())
        begin, period = repetition(list(dated.values()))
        repeating = {scope: methods.repeating(scope, begin, period) for scope in dated}
        folds |= {scope: part.fold_at(self.blocks[scope]) for scope, part in repeating.items()}
        rows = self._mean(folds, list(repeating.values()), begin, begin + period)
        return rows, method_of([part.method for part in steady.values()] + [part.method for part in repeating.values()])

    def window(self, start: float, end: float) -> Array:
        """The same three, as means between two times."""
        return self._mean(self._folds_at, list(self.timed.values()), start, end, self.only_decays)

    def at(self, times: Array) -> Array:
        """The same three, at each time."""
        return self.combined(self._folds_at, times)

    @cached_property
    def timed(self) -> dict[Scope, TimedPart]:
        """Each part's course in time."""
        return {scope: self.methods.timed(scope) for scope in self.blocks}

    @property
    def timed_method(self) -> str:
        """How those were solved."""
        return method_of(part.method for part in self.timed.values())

    @property
    def has_calendar(self) -> bool:
        """Whether any date bears on any part."""
        return any(map(self.methods.has_calendar, self.blocks))

    @property
    def is_product_form(self) -> bool:
        """Whether any part's long run has a product form."""
        return self.methods.shortcuts and any(product_form.applies(self.methods.system, s.items) for s in self.blocks)

    @property
    def only_decays(self) -> bool:
        """Whether nothing ever comes back up."""
        return all(part.only_decays for part in self.timed.values())

    @property
    def jumps(self) -> bool:
        """Whether something may fail at a set time."""
        return any(part.jumps for part in self.timed.values())

    @property
    def marks(self) -> set[float]:
        """The times that an integrator should know of."""
        return {mark for part in self.timed.values() for mark in part.marks}

    @cached_property
    def _runs(self) -> list[tuple[Scope | None, list[Layer]]]:
        """Each part's layers, with no scope where they make no difference."""
        runs = [list(run) for _, run in groupby(self.logic.layers, lambda layer: self.part_of[layer.item][0])]
        return [(self.scope(self.part_of[run[0].item]) if any(x.matters for x in run) else None, run) for run in runs]

    @cached_property
    def _folds_at(self) -> dict[Scope, FoldAt]:
        return {scope: part.fold_at(self.blocks[scope]) for scope, part in self.timed.items()}

    def _mean(
        self, folds: Mapping[Scope, FoldAt], parts: list[TimedPart], start: float, end: float, decays: bool = False
    ) -> Array:
        """Outages are the integral of their rate, and the steps up in the chance of being down on dates."""
        rows = np.full(3, np.nan)
        has_rate = not decays and not any(part.jumps for part in parts)
        wanted = 3 if has_rate and not np.isnan(self.combined(folds, np.array([end]))[2, 0]) else 2
        marks = {mark for part in parts for mark in part.marks}
        rows[:wanted] = integrate(lambda times: self.combined(folds, times)[:wanted], start, end, marks)
        if decays:
            rows[2] = worsening(*self.combined(folds, np.array([start, end])).T)
        dates = np.unique(np.concatenate([np.zeros(0), *(part.drops for part in parts)]))
        if len(dates := dates[(start <= dates) & (dates < end)]):
            rows[2] += worsening(self.combined(folds, np.nextafter(dates, -1)), self.combined(folds, dates)).sum()
        return rows / (end - start)


def constant(fold: Fold) -> FoldAt:
    """The fold of a part that is in its long run."""
    return lambda _: fold


def method_of(methods: Iterable[str]) -> str:
    """Name the way that some independent parts were solved and combined."""
    used = list(methods)
    if len(used) == 1:
        return used[0]
    others = sorted(set(used) - {"independent parts"})
    return "independent parts" + (f" ({', '.join(others)})" if others else "")


def _idle(run: list[Layer]) -> Fold:
    def fold(below: Array) -> Array:
        for layer in reversed(run):
            below = below[:, layer.high]
        return below

    return fold
