"""A part solved through its whole generated chain."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from analysis.exact.figure import Array
from analysis.exact.markov.stationary import long_run
from analysis.exact.markov.transient import Transient
from analysis.exact.parts.part import Fold, Load, worsening
from analysis.exact.state_space.explore import Space
from analysis.exact.structure.layers import Layer

METHOD = "generated chain"


class MarkovChain:
    method = METHOD
    periodic = False
    jumps = False
    marks: tuple[float, ...] = ()

    def __init__(self, space: Space) -> None:
        self.space = space
        self.budget = space.rules.system.budget
        groups = space.rules.groups.values()
        kinds = space.rules.kinds
        self.only_decays = not any(kind.repair.rate for kind in kinds) and not any(g.delay.rate for g in groups)

    @cached_property
    def limit(self) -> Array:
        self.budget.spend(3 * self.space.rates.nnz + 2_000)
        return long_run(self.space.rates, self.space.start)

    @cached_property
    def transient(self) -> Transient:
        return Transient(self.space.rates, self.space.start, self.budget)

    def fold(self, layers: Sequence[Layer]) -> Fold:
        lumps = _Lumps(self.space, layers)
        return lumps.fold((lumps.rewards @ self.limit)[:, None])

    def fold_at(self, layers: Sequence[Layer]) -> Callable[[Array], Fold]:
        lumps = _Lumps(self.space, layers)
        expected = self.transient.expected(lumps.rewards)
        return lambda times: lumps.fold(expected(times))

    def load(self, pool: str) -> Load:
        return Load(*crew_rewards(self.space, pool) @ self.limit)

    def busy_at(self, pool: str) -> Callable[[Array], Array]:
        expected = self.transient.expected(crew_rewards(self.space, pool)[:1])
        return lambda times: expected(times)[0]


def crew_rewards(space: Space, pool: str) -> Array:
    """The three rows of a `Load`, for each state."""
    rules = space.rules
    rows = []
    rules.system.budget.spend(5 * len(space.states))
    for state in space.states:
        busy = [rules.dispatcher.progress(job) for job in state.jobs if job.pool == pool]
        waiting = sum(job.never_taken and pool in rules.kinds[job.kind].pools for job in state.jobs)
        rows.append((len(busy), waiting, sum(rate for rate, after in busy if after is None)))
    return np.array(rows, float).T


class _Lumps:
    """States lumped by where they lead each node through the part's layers.

    The rows of `rewards` give the chance of each lump, and then the rate of each change for the worse between two.
    """

    def __init__(self, space: Space, layers: Sequence[Layer]) -> None:
        patterns, places = space.patterns
        self.budget = space.rules.system.budget
        self.budget.spend_on_arrays(len(patterns) * len(layers[0].low) * (len(layers) + 40), "combining its parts")
        down_in = defaultdict(list)
        for number, pattern in enumerate(patterns):
            for item in pattern:
                down_in[item].append(number)
        nodes = np.tile(np.arange(len(layers[0].low)), (len(patterns), 1))
        for layer in layers:
            failed = layer.low[nodes[down_in[layer.item]]]
            nodes = layer.high[nodes]
            nodes[down_in[layer.item]] = failed
        self.exits, lump = np.unique(nodes, axis=0, return_inverse=True)
        lump = lump.ravel()[places]
        count = len(self.exits)
        size = len(places)
        downs = np.array([len(pattern) for pattern in patterns])[places]
        moves = space.rates.tocoo()
        worse = (downs[moves.col] > downs[moves.row]) & (lump[moves.col] != lump[moves.row])
        pairs, pair = np.unique(lump[moves.row[worse]] * count + lump[moves.col[worse]], return_inverse=True)
        self.before = self.exits[pairs // count]
        self.after = self.exits[pairs % count]
        cells = (np.append(lump, count + pair), np.append(np.arange(size), moves.row[worse]))
        values = np.append(np.ones(size), moves.data[worse])
        self.rewards = sparse.csr_array((values, cells), shape=(count + len(pairs), size))

    def fold(self, expected: Array) -> Fold:
        chances = expected[: len(self.exits)]
        flows = expected[len(self.exits) :]
        self.budget.spend_on_arrays(10 * expected.size * self.exits.shape[1], "combining its parts")

        def fold(below: Array) -> Array:
            above = np.zeros((3, self.exits.shape[1], below.shape[2]))
            batch = max(1, 1_000_000 // above[0].size)
            for first in range(0, max(len(chances), len(flows)), batch):
                some = slice(first, first + batch)
                above += np.einsum("rlnt,lt->rnt", below[:, self.exits[some]], chances[some])
                critical = worsening(below[:, self.before[some]], below[:, self.after[some]])
                above[2] += np.einsum("lnt,lt->nt", critical, flows[some])
            return above

        return fold
