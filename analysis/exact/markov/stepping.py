"""A large, stiff or time-varying chain, followed approximately through cells of time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from analysis.exact.budget import ELEMENTS_PER_STEP, SIMULATE, Budget
from analysis.exact.figure import Array, TooLarge

_DRIFT = 2e-4  # the most that may be lost by letting one run of cells stand for its later likes
_SWEEP_COST = 0.5  # of an element in compiled code, in array operations


@dataclass(frozen=True)
class Timetable:
    """By cell: its `hours`, its `mode`, the number of the `jump` at its start or -1, and its `block`.

    Rates are constant within a block. `runs` holds the first cell of each stretch that may repeat, such as a week.
    """

    hours: Array
    mode: Array
    jump: Array
    block: Array
    runs: Array


class Stepper:
    """A chain whose moves each belong to a channel, with a factor on each channel's rates in each block of time.

    `onward` marks the moves that make no cycle, such as those of recovery. The states are put in their order, so that
    one sweep follows all of them. Each state belongs to one of the `modes`, and only a jump leads to another.
    """

    def __init__(
        self, moves: Sequence[Array], onward: Array, modes: Array, jumps: Sequence[sparse.csr_array], budget: Budget
    ) -> None:
        sources, targets, rates, channels = moves
        size = len(modes)
        self.budget = budget
        budget.spend_on_arrays(40 * len(sources) + 30 * size * (1 + len(jumps)) + 300_000, "ordering its states")
        graph = sparse.csr_array((np.ones(onward.sum()), (sources[onward], targets[onward])), shape=(size, size))
        # SciPy numbers strong components in reverse topological order. Were it not so, sweeps would only be slower.
        self.order = np.lexsort((-connected_components(graph, connection="strong")[1], modes))
        self.modes = modes[self.order]
        place = np.argsort(self.order)
        real = np.flatnonzero(sources != targets)
        real = real[np.argsort(place[targets[real]], kind="stable")]
        self.sources = place[sources[real]]
        self.backward = self.sources > place[targets[real]]
        self.starts = np.searchsorted(place[targets[real]], np.arange(size + 1)).astype(np.uint32)
        self.sources = self.sources.astype(np.uint32)
        self.rates = rates[real]
        self.channels = channels[real]
        stacked = [jump[self.order][:, self.order].T for jump in jumps] or [sparse.csr_array((1, size))]
        self.jumps = _rows(sparse.vstack(stacked))

    def means(
        self, start: Array, timetable: Timetable, factors: Array, rewards: sparse.csr_array, most: float
    ) -> Array:
        """The mean of each row of `rewards` in each cell. `factors` has a row to a block. `most` limits the steps."""
        from analysis.exact.markov.sweeps import march  # Numba is slow to import

        ranges = [np.searchsorted(self.modes, timetable.mode, side=side) for side in ("left", "right")]
        cells = np.column_stack([timetable.hours, timetable.jump, *ranges])
        factors, kinds = np.unique(factors, axis=0, return_inverse=True)
        blocks = kinds.ravel()[timetable.block]
        firsts = np.union1d(timetable.runs, np.flatnonzero(np.diff(blocks)) + 1).tolist()
        runs = [slice(*ends) for ends in pairwise([*firsts, len(cells)])]
        keys = [(blocks[run.start], cells[run].round(6).tobytes()) for run in runs]
        left = Counter(keys)
        observed = _rows(rewards[:, self.order])
        means = np.zeros((len(cells), rewards.shape[0]))
        shares = start[self.order]
        earlier: dict[object, tuple[Array, Array, slice]] = {}
        block = None
        limit = self.budget.spent + most
        for run, key in zip(runs, keys, strict=True):
            self.budget.spend(30)
            before, after, like = earlier.get(key, (None, shares, run))
            if before is shares or (before is not None and _drift(before, shares) * left[key] < _DRIFT):
                means[run] = means[like]
                earlier[key] = shares, after, like
            else:
                if key[0] != block:
                    block = key[0]
                    generator = self._generator(factors[block])
                after = shares.copy()
                allowed = (limit - self.budget.spent) * ELEMENTS_PER_STEP / _SWEEP_COST
                work = march(*generator, self.jumps, observed, cells[run], after, means[run], allowed)
                self.budget.spend(work * _SWEEP_COST / ELEMENTS_PER_STEP + 100 + len(shares) / 30)
                if work >= allowed:
                    raise TooLarge(
                        f"following its {len(shares):,} states in time is past the limit on work; {SIMULATE}"
                    )
                if left[key] > 1:
                    earlier[key] = shares, after, run
            left[key] -= 1
            shares = after
        return means.T  # an overshoot below zero is made up in the next cells, so it must not be clipped

    def _generator(self, factors: Array) -> tuple[tuple[Array, Array, Array], Array, float]:
        rates = self.rates * factors[self.channels]
        size = len(self.order)
        self.budget.spend(len(rates) / 25 + 60)
        slow_rate = np.bincount(self.sources, rates * self.backward, size).max()
        leaving = np.bincount(self.sources, rates, size).astype(float)
        return (self.starts, self.sources, rates), leaving, float(slow_rate)


def _rows(matrix: sparse.sparray) -> tuple[Array, Array, Array]:
    rows = sparse.csr_array(matrix)
    return rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32), rows.data.astype(float)


def _drift(before: Array, after: Array) -> float:
    return float((np.abs(after - before) / (np.abs(after) + 1e-30)).max())
