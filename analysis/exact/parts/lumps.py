"""What a service's logic needs to know of a chain: its states lumped by where they lead through the diagram."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from analysis.exact.figure import Array
from analysis.exact.parts.part import Fold, worsening
from analysis.exact.state_space.phases import Expanded
from analysis.exact.structure.diagram import UP
from analysis.exact.structure.layers import Layer
from analysis.exact.structure.system import Items


class Lumps:
    """The rows of `rewards` give the chance of each lump, and then the rate of each change for the worse between two.

    Moves of unlike `channels` get rows of their own, and `row_channels` says which each row has.
    """

    def __init__(self, chain: Expanded, layers: Sequence[Layer], channels: Array | None = None) -> None:
        patterns, places = chain.space.patterns
        self.budget = chain.space.rules.system.budget
        work = len(patterns) * len(layers[0].low) * (len(layers) + 40) + 20 * len(chain.moves.sources)
        self.budget.spend_on_arrays(work, "combining its parts")
        self.exits, lump_of = np.unique(_exits(patterns, layers), axis=0, return_inverse=True)
        pattern = places[chain.origin]
        lump = lump_of.ravel()[pattern]
        sources, targets, rates, _ = chain.moves
        changing = np.flatnonzero(lump[sources] != lump[targets])
        worse, also_better = _directions(patterns, pattern[sources[changing]], pattern[targets[changing]])
        self.budget.spend(len(changing) / 4)
        mixed = changing[worse & also_better]
        moves = changing[worse]
        channel = np.zeros(len(moves), int) if channels is None else channels[moves]
        count = len(self.exits)
        codes, row = np.unique(
            (channel * count + lump[sources[moves]]) * count + lump[targets[moves]], return_inverse=True
        )
        self.before = self.exits[codes // count % count]
        self.after = self.exits[codes % count]
        self.row_channels = np.append(np.zeros(count, int), codes // count**2)
        cells = (np.append(lump, count + row), np.append(np.arange(chain.size), sources[moves]))
        values = np.append(np.ones(chain.size), rates[moves])
        self.rewards = sparse.csr_array((values, cells), shape=(count + len(codes), chain.size))
        # Where one item comes back as another goes, the chance of an outage does not follow from those of the two ends.
        before = self.exits[lump[sources[mixed]]]
        after = self.exits[lump[targets[mixed]]]
        self.counts_outages = not ((before != after) & (before > UP) & (after > UP)).any()

    def fold(self, expected: Array) -> Fold:
        """From the expected value of each row of `rewards`, at each time."""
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
            if not self.counts_outages:
                above[2] = np.nan
            return above

        return fold


def _exits(patterns: list[Items], layers: Sequence[Layer]) -> Array:
    """By pattern and node above the layers, the node below them."""
    down_in = defaultdict(list)
    for number, pattern in enumerate(patterns):
        for item in pattern:
            down_in[item].append(number)
    nodes = np.tile(np.arange(len(layers[0].low)), (len(patterns), 1))
    for layer in layers:
        failed = layer.low[nodes[down_in[layer.item]]]
        nodes = layer.high[nodes]
        nodes[down_in[layer.item]] = failed
    return nodes


def _directions(patterns: list[Items], before: Array, after: Array) -> tuple[Array, Array]:
    """For some changes of pattern: whether an item goes down, and whether one comes up."""
    pairs, places = np.unique(before * len(patterns) + after, return_inverse=True)
    items = np.array([item for pattern in patterns for item in pattern], int)
    sizes = np.array(list(map(len, patterns)))
    down = sparse.csr_array(
        (np.ones(len(items)), items, np.append(0, sizes.cumsum())), (len(sizes), items.max(initial=0) + 1)
    )
    first, second = np.divmod(pairs, len(patterns))
    shared = down[first].multiply(down[second]).sum(axis=1)
    return (sizes[second] > shared)[places], (sizes[first] > shared)[places]
