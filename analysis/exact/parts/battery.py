"""A battery behind a group that has a chain to itself. It needs no stages.

The group is down at time t if it has not worked since t - holdup. The chance of that, from each state, is a row sum of
the matrix exponential of the states in which it does not work.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, TooLarge
from analysis.exact.markov.transient import SQUARING_AT_NEED, Propagator
from analysis.exact.parts.markov_chain import MarkovChain
from analysis.exact.parts.part import Fold, fold_one
from analysis.exact.state_space.phases import Expanded
from analysis.exact.structure.layers import Layer


def past_holdup(chain: Expanded, holdup: float) -> Array:
    """For each state, the chance of not working from now until the battery is flat."""
    stopped = np.flatnonzero(~chain.all_up)
    chances = np.zeros(chain.size)
    if len(stopped) > SQUARING_AT_NEED:
        raise TooLarge(f"it has too many states in which its battery drains; {SIMULATE}")
    if len(stopped):
        rows = chain.rates[stopped]
        propagator = Propagator(rows[:, stopped], chain.space.rules.system.budget, rows @ chain.all_up)
        chances[stopped] = propagator.matrix(holdup).sum(axis=1)
    return chances


def battery_rewards(chain: Expanded, holdup: float) -> Array:
    """Three rows for each state: the chances of being up and down, and the rate of outages, one holdup later."""
    down = past_holdup(chain, holdup)
    return np.array([1 - down, down, chain.all_up * (chain.rates @ down)])


class BehindBattery(MarkovChain):
    """The group's chain without its battery, read `holdup` hours later."""

    def __init__(self, chain: Expanded, holdup: float) -> None:
        super().__init__(chain)
        self.holdup = holdup
        self.marks = [holdup]

    @cached_property
    def rewards(self) -> Array:
        """As `battery_rewards`."""
        return battery_rewards(self.chain, self.holdup)

    def fold(self, layers: Sequence[Layer]) -> Fold:
        """In the long run."""
        return fold_one(layers[0], (self.rewards @ self.limit)[:, None])

    def fold_at(self, layers: Sequence[Layer]) -> Callable[[Array], Fold]:
        """At some times. Until the first holdup has passed, the group is up."""
        expected = self.course.expected(self.rewards)

        def at(times: Array) -> Fold:
            rows = expected(np.maximum(times - self.holdup, 0))
            return fold_one(layers[0], np.where(times < self.holdup, [[1], [0], [0]], rows))

        return at
