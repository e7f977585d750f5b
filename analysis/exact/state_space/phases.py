"""Phase-type expansion: each state becomes one state for every way in which its clocks may stand.

Like clocks are only counted by phase. A move's expansion is then a Kronecker product of small operators, one for each
label, and moves of one shape share it. That keeps Python out of the large loop.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order
from scipy.special import gammaln, xlogy

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, TooLarge
from analysis.exact.markov.stationary import rate_matrix
from analysis.exact.phase_type.coxian import Coxian
from analysis.exact.state_space.clocks import NO_CLOCK
from analysis.exact.state_space.excursions import without_maintenance
from analysis.exact.state_space.numbering import Numbering
from analysis.exact.state_space.space import Moves, Running, Space
from analysis.exact.structure.calendar import Jump


@dataclass(eq=False)
class Expanded:
    """A Markov chain. `origin` holds the state of `space` that each of its states stands for.

    A move from one phase to the next has NO_CLOCK. `start` is the distribution at time 0. `stages` gives the
    label and the phase of each clock in a state.
    """

    space: Space
    origin: Array
    moves: Moves
    jump_moves: dict[Jump, Moves]
    start: Array
    stages: Callable[[int], list[tuple[int, int]]] = lambda _: []

    @property
    def size(self) -> int:
        """The number of states."""
        return len(self.origin)

    @cached_property
    def rates(self) -> sparse.csr_array:
        """The generator, without its diagonal."""
        return rate_matrix(*self.moves[:3], self.size)

    @cached_property
    def all_up(self) -> Array:
        """Whether no item is down, in each state."""
        patterns, places = self.space.patterns
        return np.array([not pattern for pattern in patterns])[places[self.origin]]

    def crew_load(self, pool: str) -> Array:
        """As the space's, for each state.

        Only the long-run mean of the jobs done holds, as it takes no note of phases.
        """
        return self.space.crew_load(pool)[:, self.origin]

    def jump_matrix(self, jump: Jump) -> sparse.csr_array:
        """The chance that a date leads from each state to each other."""
        sources = np.arange(self.size)
        matrix = sparse.csr_array((np.ones(self.size), (sources, sources)))
        for kind in dict.fromkeys([without_maintenance(jump), jump]):
            if (moves := self.jump_moves.get(kind)) is not None:
                listed = sparse.csr_array((moves.weights, (moves.sources, moves.targets)), shape=matrix.shape)
                matrix = listed + sparse.diags_array(np.maximum(1 - listed.sum(axis=1), 0).round(12)) @ matrix
        return matrix.tocsr()


def expand(space: Space, phases: Mapping[int, Coxian], most_states: int) -> Expanded:
    """Give the clocks their `phases`, by label. Any other clock stays exponential."""
    phases = {label: coxian for label, coxian in phases.items() if coxian.order > 1}
    if not phases:
        return Expanded(space, np.arange(len(space.states)), space.moves, space.jumps, _only_first(len(space.states)))
    return _Expansion(space, phases, most_states).run()


class _Operator(NamedTuple):
    """Entries of a small matrix, each with the phase that it acts on."""

    sources: Array
    targets: Array
    weights: Array
    phases: Array


class _Expansion:
    def __init__(self, space: Space, phases: Mapping[int, Coxian], most_states: int) -> None:
        self.space = space
        self.phases = phases
        self.budget = space.rules.system.budget
        sets, places = space.running
        self.sets = Numbering[Running]()
        self.set_of = np.array([self.sets.number(tuple(r for r in rows if r[0] in phases)) for rows in sets])[places]
        self.budget.spend(sum(map(len, sets)) + 5 * len(sets))
        counts = [math.prod(_ways(phases[label].order, count) for label, count, _ in rows) for rows in self.sets]
        if np.array(counts, float)[self.set_of].sum() > most_states:
            raise TooLarge(f"with its phases, its chain is past the limit of {most_states:,} states; {SIMULATE}")
        self.sizes = np.array(counts)[self.set_of]
        self.offsets = np.cumsum(self.sizes) - self.sizes
        # By label and phase. The last row serves NO_CLOCK.
        shape = (len(space.rules.clocks) + 1, max(coxian.order for coxian in phases.values()))
        self.hazards = np.ones(shape)
        self.onward = np.zeros(shape)
        for label, coxian in phases.items():
            self.hazards[label, : coxian.order] = coxian.exit_rates / space.rules.clocks[label].rate
            self.onward[label, : coxian.order] = coxian.onward_rates

    def run(self) -> Expanded:
        moves = _joined([self._moves(self.space.moves), *self._phase_changes()])
        jumps = {jump: self._moves(listed) for jump, listed in self.space.jumps.items()}
        start = np.zeros(self.sizes.sum())
        start[: self.sizes[0]] = self._start()
        self.budget.spend_on_arrays(60 * len(moves.sources), "giving its clocks phases")
        kept = _reachable(start, _joined([moves, *jumps.values()]))
        origin = np.repeat(np.arange(len(self.sizes)), self.sizes)
        jumps = {jump: _within(listed, kept) for jump, listed in jumps.items()}
        numbers = np.flatnonzero(kept)

        def stages(state: int) -> list[tuple[int, int]]:
            return self._stages(origin[numbers[state]], numbers[state])

        return Expanded(self.space, origin[kept], _within(moves, kept), jumps, start[kept], stages)

    def _stages(self, state: int, number: int) -> list[tuple[int, int]]:
        rows = self.sets[self.set_of[state]]
        standings = [list(_standings(self.phases[label].order, count)) for label, count, _ in rows]
        places = np.unravel_index(number - self.offsets[state], list(map(len, standings))) if rows else ()
        return [
            (row[0], phase) for row, ways, place in zip(rows, standings, places, strict=True) for phase in ways[place]
        ]

    def _start(self) -> Array:
        chances = np.ones(1)
        for label, count, _ in self.sets[self.set_of[0]]:
            coxian = self.phases[label]
            counts = _counts(coxian.order, count)
            multinomial = np.exp(gammaln(count + 1) + (xlogy(counts, coxian.start) - gammaln(counts + 1)).sum(axis=1))
            chances = np.outer(chances, multinomial).ravel()
        return chances

    def _moves(self, moves: Moves) -> Moves:
        fired = np.where(np.isin(moves.clocks, list(self.phases)), moves.clocks, NO_CLOCK)
        codes = (self.set_of[moves.sources] * len(self.sets) + self.set_of[moves.targets]) * len(self.hazards) + fired
        _, examples, kinds = np.unique(codes, return_index=True, return_inverse=True)
        shapes = Numbering[tuple]()
        rows = (self.set_of[moves.sources[examples]], self.set_of[moves.targets[examples]], fired[examples])
        numbers = [shapes.number(self._shape(*row)) for row in zip(*(row.tolist() for row in rows), strict=True)]
        self.budget.spend(25 * len(examples) + 400 * len(shapes))
        found = []
        for shape, these in zip(shapes, _grouped(np.array(numbers, int)[kinds], len(shapes)), strict=True):
            operator = _move_operator(shape)
            weights = moves.weights[these, None] * self.hazards[fired[these, None], operator.phases]
            found.append(
                self._placed(operator, moves.sources[these], moves.targets[these], weights, moves.clocks[these])
            )
        return _joined(found)

    def _shape(self, source: int, target: int, fired: int) -> tuple[tuple[int, int, int, bool], ...]:
        """For each label: its order, the number of its clocks before and after, and whether one of them ran out."""
        before = {label: count for label, count, _ in self.sets[source]}
        after = {label: count for label, count, _ in self.sets[target]}
        return tuple(
            [
                (self.phases[label].order, before.get(label, 0), after.get(label, 0), label == fired)
                for label in sorted(before.keys() | after.keys())
            ]
        )

    def _phase_changes(self) -> list[Moves]:
        alike = defaultdict(list)
        for rows, states in zip(self.sets, _grouped(self.set_of, len(self.sets)), strict=True):
            shape = tuple((self.phases[label].order, count) for label, count, _ in rows)
            for place, (label, _, speed) in enumerate(rows):
                alike[shape, place].append((states, label, speed))
        self.budget.spend(10 * sum(map(len, alike.values())) + 400 * len(alike))
        found = []
        for (shape, place), entries in alike.items():
            operator = _phase_operator(shape, place)
            states = np.concatenate([entry[0] for entry in entries])
            lengths = [len(entry[0]) for entry in entries]
            labels, speeds = (np.repeat([entry[column] for entry in entries], lengths) for column in (1, 2))
            weights = speeds[:, None] * self.onward[labels[:, None], operator.phases]
            found.append(self._placed(operator, states, states, weights, np.full(len(states), NO_CLOCK)))
        return found

    def _placed(self, operator: _Operator, sources: Array, targets: Array, weights: Array, clocks: Array) -> Moves:
        """One copy of an operator for each pair of states."""
        weights = weights * operator.weights
        real = weights > 0
        return Moves(
            (self.offsets[sources, None] + operator.sources)[real],
            (self.offsets[targets, None] + operator.targets)[real],
            weights[real],
            np.broadcast_to(clocks[:, None], real.shape)[real],
        )


def _ways(order: int, count: int) -> int:
    return math.comb(order + count - 1, count)


@lru_cache(maxsize=1024)
def _standings(order: int, count: int) -> dict[tuple[int, ...], int]:
    """The ways in which like clocks may stand, as their phases in rising order, each with its number."""
    return {phases: number for number, phases in enumerate(combinations_with_replacement(range(order), count))}


def _counts(order: int, count: int) -> Array:
    return np.array([np.bincount(phases, minlength=order) for phases in _standings(order, count)])


@lru_cache(maxsize=4096)
def _label_operator(order: int, before: int, after: int, fired: bool) -> _Operator:
    """One clock runs out, if `fired`. Then any too many are stopped at random, and any too few start in phase 0."""
    entries = [(number, phases, 1.0, 0) for phases, number in _standings(order, before).items()]
    for step, count in enumerate(range(before, min(after, before - fired), -1)):
        entries = [
            (
                number,
                _without(phases, phase),
                weight * phases.count(phase) / count,
                acted if step or not fired else phase,
            )
            for number, phases, weight, acted in entries
            for phase in set(phases)
        ]
    numbers = _standings(order, after)
    rows = [(number, numbers[(0,) * (after - len(left)) + left], *rest) for number, left, *rest in entries]
    return _Operator(*map(np.array, zip(*rows, strict=True)))


def _without(phases: tuple[int, ...], phase: int) -> tuple[int, ...]:
    place = phases.index(phase)
    return phases[:place] + phases[place + 1 :]


def _move_operator(shape: Sequence[tuple[int, int, int, bool]]) -> _Operator:
    return _kronecker([(_label_operator(*row), _ways(row[0], row[1]), _ways(row[0], row[2])) for row in shape])


def _phase_operator(shape: Sequence[tuple[int, int]], place: int) -> _Operator:
    """One clock of the label at `place` goes on to its next phase."""
    operators = [_label_operator(order, count, count, False) for order, count in shape]
    operators[place] = _onward_operator(*shape[place])
    return _kronecker([(operator, _ways(*row), _ways(*row)) for operator, row in zip(operators, shape, strict=True)])


@lru_cache(maxsize=1024)
def _onward_operator(order: int, count: int) -> _Operator:
    numbers = _standings(order, count)
    rows = [
        (number, numbers[tuple(sorted((*_without(phases, phase), phase + 1)))], phases.count(phase), phase)
        for phases, number in numbers.items()
        for phase in set(phases) - {order - 1}
    ]
    return _Operator(*map(np.array, zip(*rows, strict=True)))


def _kronecker(factors: list[tuple[_Operator, int, int]]) -> _Operator:
    """Each factor comes with its numbers of rows and columns. At most one acts on a phase other than 0."""
    sources = targets = phases = np.zeros(1, int)
    weights = np.ones(1)
    for operator, rows, columns in factors:
        sources = np.add.outer(sources * rows, operator.sources).ravel()
        targets = np.add.outer(targets * columns, operator.targets).ravel()
        weights = np.outer(weights, operator.weights).ravel()
        phases = np.add.outer(phases, operator.phases).ravel()
    return _Operator(sources, targets, weights, phases)


def _grouped(numbers: Array, count: int) -> list[Array]:
    """The places that hold each number from 0 to `count` - 1."""
    return np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers, minlength=count)))[:-1]


def _joined(parts: list[Moves]) -> Moves:
    empty = Moves(np.zeros(0, int), np.zeros(0, int), np.zeros(0), np.zeros(0, int))
    return Moves(*map(np.concatenate, zip(empty, *parts, strict=True)))


def _reachable(start: Array, moves: Moves) -> Array:
    size = len(start)
    first = np.flatnonzero(start)
    edges = (np.append(moves.sources, np.full(len(first), size)), np.append(moves.targets, first))
    graph = sparse.csr_array((np.ones(len(edges[0])), edges), shape=(size + 1, size + 1))
    kept = np.zeros(size + 1, bool)
    kept[breadth_first_order(graph, size, return_predecessors=False)] = True
    return kept[:size]


def _within(moves: Moves, kept: Array) -> Moves:
    numbers = np.cumsum(kept) - 1
    real = kept[moves.sources]
    return Moves(numbers[moves.sources[real]], numbers[moves.targets[real]], moves.weights[real], moves.clocks[real])


def _only_first(size: int) -> Array:
    return np.eye(1, size)[0]
