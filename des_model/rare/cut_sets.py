"""The likeliest minimal cut sets of a signal, by branch and bound on proofs that it is up.

A proof is a set of groups that keeps the signal up: enough inputs of a gate, or one path between a pair. Every cut has
a group in every proof. So the search branches on one proof's groups, and disjoint proofs bound a cut's likelihood.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from des_model.plan.circuit import Circuit

FREE, DOWN, SOUND = range(3)
_MOST_SETS_OF_A_GATE = 300
_LARGEST_CUT = 24


class OutOfWork(Exception):
    """The limit on the search is reached."""


@dataclass
class Pruned:
    """What a search left out: the `likeliest` bound on one cut, the sum of such bounds, and a bound on `all` of it."""

    likeliest: float = 0.0
    bounds: float = 0.0
    all: float = 0.0

    def add(self, one: float, many: float) -> None:
        """A branch that is not followed."""
        self.likeliest = max(self.likeliest, one)
        self.bounds += one
        self.all += many


@dataclass
class Work:
    """Steps of the search, each about one look at a signal or an edge."""

    limit: float
    spent: float = 0.0

    def spend(self, steps: float) -> None:
        """Count work, and stop the search at the limit."""
        self.spent += steps
        if self.spent > self.limit:
            raise OutOfWork


class CutSets:
    """A leaf is a group, or a `wide` gate: a k-of-n of plain groups, with too many cuts to list."""

    def __init__(self, circuit: Circuit, plain: Sequence[bool], work: Work) -> None:
        self.circuit = circuit
        self.work = work
        self.wide: dict[int, list[int]] = {}
        self._series: dict[int, list[int]] = {}
        for number in range(circuit.group_count, len(circuit.signals)):
            self._note_if_wide(number, plain)
        self._edges_of: dict[int, list[int]] = {}
        parts = [self.in_series(edge.signal) for edge in circuit.edges]
        self._edge_groups = [[part for part in its if self._is_leaf(part)] for its in parts]
        self._edge_logic = [[part for part in its if not self._is_leaf(part)] for its in parts]
        self._graph_leaves: dict[int, set[int]] = {}
        for number, groups in enumerate(self._edge_groups):
            for group in groups:
                self._edges_of.setdefault(group, []).append(number)
        self._reset()

    def in_series(self, number: int) -> list[int]:
        """The signals that must all be up for this one to be."""
        if number not in self._series:
            signal = self.circuit.signals[number]
            if number < self.circuit.group_count or signal.pair or signal.need < len(signal.inputs):
                self._series[number] = [number]
            else:
                parts = (part for source in signal.inputs for part in self.in_series(source))
                self._series[number] = list(dict.fromkeys(parts))
        return self._series[number]

    def leaves(self, number: int) -> set[int]:
        """Those that bear on a signal. For a pair, it is all that bear on any edge that it can reach."""
        signal = self.circuit.signals[number]
        if self._is_leaf(number):
            return {number}
        found = self._leaves_around(signal.pair[0]) if signal.pair else set().union(*map(self.leaves, signal.inputs))
        self.work.spend(len(found) / 4)
        return found

    def likeliest(self, root: int, shares: dict[int, float], least: float, pruned: Pruned) -> list[tuple[int, ...]]:
        """The minimal cuts whose leaves' `shares` multiply to the `least` or more."""
        sound = [leaf for leaf, share in shares.items() if not share]
        self._set(sound, SOUND)
        found = list(self._search(root, shares, (), 1.0, least, pruned))
        self._set(sound, FREE)
        return found

    def after_stop(self) -> None:
        """Forget a search that ran out of work."""
        self._reset()

    def _is_leaf(self, number: int) -> bool:
        return number < self.circuit.group_count or number in self.wide

    def _leaves_around(self, vertex: int) -> set[int]:
        vertices = self.circuit.vertices
        island = vertices[vertex].island
        if island not in self._graph_leaves:
            edges = {edge for other in vertices if other.island == island for edge, _ in other.edges}
            parts = {part for edge in edges for part in (*self._edge_groups[edge], *self._edge_logic[edge])}
            self._graph_leaves[island] = set().union(*map(self.leaves, parts))
        return self._graph_leaves[island]

    def _reset(self) -> None:
        self._status = [FREE] * len(self.circuit.signals)
        self._down_on = [0] * len(self._edge_groups)
        self._free_on = [len(groups) for groups in self._edge_groups]

    def _note_if_wide(self, number: int, plain: Sequence[bool]) -> None:
        gate = self.circuit.signals[number]
        if gate.pair or not 1 < gate.need < len(gate.inputs):
            return
        groups = [group for source in gate.inputs for group in self.in_series(source)]
        simple = len(set(groups)) == len(groups) and all(group < len(plain) and plain[group] for group in groups)
        if simple and math.comb(len(groups), len(gate.inputs) - gate.need + 1) > _MOST_SETS_OF_A_GATE:
            self.wide[number] = groups

    def _search(
        self, root: int, shares: dict[int, float], cut: tuple[int, ...], share: float, least: float, pruned: Pruned
    ) -> Iterator[tuple[int, ...]]:
        proofs = self._disjoint_proofs(root)
        if not proofs:
            if self._is_minimal(root, cut):
                yield cut
            return
        if not proofs[-1]:
            return
        first, *others = proofs
        best = share * math.prod(max(shares[leaf] for leaf in proof) for proof in others)
        every = share * math.prod(min(1.0, sum(shares[leaf] for leaf in proof)) for proof in others)
        for leaf in first:
            if best * shares[leaf] >= least and len(cut) < _LARGEST_CUT:
                self._set([leaf], DOWN)
                yield from self._search(root, shares, (*cut, leaf), share * shares[leaf], least, pruned)
            else:
                pruned.add(best * shares[leaf], every * shares[leaf])
            self._set([leaf], SOUND)
        self._set(first, FREE)

    def _disjoint_proofs(self, root: int) -> list[list[int]]:
        """As many as are found greedily. If the last is empty, nothing can cut the signal."""
        proofs: list[list[int]] = []
        while (not proofs or proofs[-1]) and (proof := self._proof(root, {})) is not None:
            proofs.append(proof)
            self._set(proof, DOWN)
        for proof in proofs:
            self._set(proof, FREE)
        return proofs

    def _is_minimal(self, root: int, cut: tuple[int, ...]) -> bool:
        for leaf in cut[:-1]:
            self._set([leaf], FREE)
            needed = self._proof(root, {}) is not None
            self._set([leaf], DOWN)
            if not needed:
                return False
        return True

    def _set(self, leaves: Sequence[int], status: int) -> None:
        self.work.spend(len(leaves))
        for leaf in leaves:
            before = self._status[leaf]
            self._status[leaf] = status
            for edge in self._edges_of.get(leaf, ()):
                self._down_on[edge] += (status == DOWN) - (before == DOWN)
                self._free_on[edge] += (status == FREE) - (before == FREE)

    def _proof(self, number: int, known: dict[int, list[int] | None]) -> list[int] | None:
        """Its free leaves, as few as can readily be found; or None if the signal is down."""
        if self._is_leaf(number):
            return ([number], None, [])[self._status[number]]
        if number not in known:
            signal = self.circuit.signals[number]
            if signal.pair:
                known[number] = self._path(*signal.pair, known)
            else:
                self.work.spend(3 * len(signal.inputs) + 5)
                proofs = [proof for source in signal.inputs if (proof := self._proof(source, known)) is not None]
                chosen = sorted(proofs, key=len)[: signal.need]
                leaves = dict.fromkeys(leaf for proof in chosen for leaf in proof)
                known[number] = list(leaves) if len(chosen) == signal.need else None
        return known[number]

    def _path(self, start: int, goal: int, known: dict[int, list[int] | None]) -> list[int] | None:
        """By breadth-first search, in which an edge that is sure to be up adds no length."""
        vertices = self.circuit.vertices
        down_on = self._down_on
        free_on = self._free_on
        logic = self._edge_logic
        came_by = {start: (-1, start)}
        frontier = deque([start])
        while frontier and goal not in came_by:
            here = frontier.popleft()
            for edge, far in vertices[here].edges:
                if far not in came_by and not down_on[edge]:
                    if logic[edge] and any(self._proof(part, known) is None for part in logic[edge]):
                        continue
                    came_by[far] = edge, here
                    if free_on[edge]:
                        frontier.append(far)
                    else:
                        frontier.appendleft(far)
        self.work.spend(2 * len(came_by) + 5)
        if goal not in came_by:
            return None
        leaves = []
        while goal != start:
            edge, goal = came_by[goal]
            leaves += [group for group in self._edge_groups[edge] if self._status[group] == FREE]
            leaves += [leaf for part in logic[edge] for leaf in self._proof(part, known) or ()]
        return list(dict.fromkeys(reversed(leaves)))
