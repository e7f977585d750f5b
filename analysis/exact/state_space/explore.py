"""List a chain's states, likeliest first, until they are all found or the limit is reached."""

import heapq
import math
from array import array
from collections import Counter, defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import sparse

from analysis.exact.budget import STATES, TRANSITIONS_PER_STATE
from analysis.exact.figure import Array
from analysis.exact.markov.stationary import rate_matrix
from analysis.exact.state_space.rules import Move, Rules, State
from analysis.exact.structure.layers import Layers

STEPS_PER_TRANSITION = 12


@dataclass
class Space:
    """State 0 is the start. `stopped` is each state's rate into an outage, where exploring stops at outages.

    `missed` is its rate of moves that were not followed, or a little more, and is all zero if `complete`.
    """

    rules: Rules
    states: list[State]
    rates: sparse.csr_array
    stopped: Array
    missed: Array
    complete: bool

    @property
    def start(self) -> Array:
        return np.eye(1, len(self.states))[0]

    @cached_property
    def patterns(self) -> tuple[list[tuple[int, ...]], Array]:
        """The distinct sets of items that are down, and each state's place among them."""
        numbers: dict[tuple[int, ...], int] = {}
        places = [numbers.setdefault(self.rules.down(state.changed), len(numbers)) for state in self.states]
        return list(numbers), np.array(places)

    def up(self, logic: Layers) -> Array:
        patterns, places = self.patterns
        self.rules.system.budget.spend(len(patterns) * (2 + len(logic.layers) / 10))
        return np.array([logic.is_up(down) for down in patterns])[places]


def fewest_states(rules: Rules) -> float:
    """A count that the whole chain is sure to reach, to save exploring one that cannot fit."""
    if rules.system.freeze is not None:
        return 1
    wearing = [group for group in rules.groups.values() if group.wear_rate(0)]
    kinds = [rules.kinds[group.members[0]] for group in wearing]
    lines = Counter((k.pools, k.priority) for k in kinds if k.pools and k.life.rate and not k.spare)
    sizes = [(n, sum(rules.dispatcher.size[name] for name in pools)) for (pools, _), n in lines.items()]
    queues = [math.perm(n, min(int(n - crews), 30)) for n, crews in sizes if n > crews]
    return max([2 ** min(len(wearing), 100), *queues])


def explore(rules: Rules, limit: int, while_up: Layers | None = None) -> Space:
    """With `while_up`, states in which that logic fails are not entered."""
    return _Search(rules, limit, None if while_up is None else cache(while_up.is_up)).run()


class _Search:
    """Recoveries are followed at once. Failures are followed one cause at a time, where the flow is largest."""

    def __init__(self, rules: Rules, limit: int, is_up: Callable[[tuple[int, ...]], bool] | None) -> None:
        self.rules = rules
        self.limit = limit
        self.is_up = is_up
        self.peaks = [cause.peak_rate for cause in rules.causes]
        self.wear = sum(self.peaks)
        self.numbers = {State(): 0}
        self.states = [State()]
        self.weight = [1.0]
        self.queued_weight = [0.0]
        self.stay = [0.0]  # rough chances, and mean stays
        self.next_cause = [0]
        self.heap: list[tuple[float, int, int]] = []
        self.recovering: deque[tuple[int, list[Move]]] = deque()
        self.sources = array("q")
        self.targets = array("q")
        self.rates = array("d")
        self.stopped: dict[int, float] = defaultdict(float)
        self.refused: dict[int, float] = defaultdict(float)
        self.steps = 0.0
        self.most_steps = max(limit, STATES // 50) * TRANSITIONS_PER_STATE * STEPS_PER_TRANSITION

    def run(self) -> Space:
        rules = self.rules
        heap = self.heap
        self._queue(0)
        try:
            while heap and not self.refused:
                _, source, cause = heapq.heappop(heap)
                if cause != self.next_cause[source]:
                    continue
                moves: list[Move] = []
                while not moves and cause < len(self.peaks):
                    moves = rules.failures(self.states[source], rules.causes[cause])
                    cause += 1
                    self.steps += 2
                self.next_cause[source] = cause
                self._queue(source)
                self._follow(source, moves)
                while self.recovering:
                    self._follow(*self.recovering.popleft())
        finally:
            rules.system.budget.spend(self.steps)
        size = len(self.states)
        stopped = np.zeros(size)
        missed = self._unfollowed()
        stopped[list(self.stopped)] = list(self.stopped.values())
        missed[list(self.refused)] += list(self.refused.values())
        rates = rate_matrix(self.sources, self.targets, self.rates, size)
        return Space(rules, self.states, rates, stopped, missed, not missed.any())

    def _queue(self, state: int) -> None:
        cause = self.next_cause[state]
        self.queued_weight[state] = self.weight[state]
        if cause < len(self.peaks):
            heapq.heappush(self.heap, (-self.weight[state] * self.peaks[cause], state, cause))

    def _follow(self, source: int, moves: list[Move]) -> None:
        weight = self.weight
        for rate, state in moves:
            self.steps += STEPS_PER_TRANSITION + (len(state.jobs) + len(state.changed) + len(state.orders)) / 4
            if not rate:
                continue
            target = self.numbers.get(state)
            if target is None and self.is_up is not None and not self.is_up(self.rules.down(state.changed)):
                self.stopped[source] += rate
                continue
            if self.steps > self.most_steps or (target is None and len(self.states) >= self.limit):
                self.refused[source] += rate
                continue
            if target is None:
                target = self._add(state)
            self.sources.append(source)
            self.targets.append(target)
            self.rates.append(rate)
            weight[target] = min(weight[target] + weight[source] * rate * self.stay[target], 1e100)
            if weight[target] > 1.5 * self.queued_weight[target] or not weight[target]:
                self._queue(target)

    def _add(self, state: State) -> int:
        number = self.numbers[state] = len(self.states)
        moves = self.rules.recoveries(state)
        self.states.append(state)
        self.recovering.append((number, moves))
        self.stay.append(1 / (sum([rate for rate, _ in moves]) + self.wear))
        self.weight.append(0.0)
        self.queued_weight.append(0.0)
        self.next_cause.append(0)
        return number

    def _unfollowed(self) -> Array:
        """Each state's total rate of the causes that were not followed from it."""
        rules = self.rules
        causes = self.rules.causes
        at_start = [cause.peak_rate if cause.hits else rules.groups[cause.item].wear_rate(0) for cause in causes]
        from_cause = np.append(np.cumsum(at_start[::-1])[::-1], 0.0)
        place = {cause.item: index for index, cause in enumerate(causes)}
        rates = from_cause[self.next_cause]
        for number in np.flatnonzero(np.array(self.next_cause) < len(causes)).tolist():
            state = self.states[number]
            first = self.next_cause[number]
            if rules.frozen(state):
                rates[number] = sum(cause.peak_rate for cause in causes[first:] if cause.hits)
                continue
            later = [(rules.groups[item], own) for item, own in state.changed if place.get(item, -1) >= first]
            if later:
                change = sum([group.wear_rate(own) - group.wear_rate(0) for group, own in later])
                rates[number] += change + 1e-14 * rates[number]  # so that rounding cannot hide a small rate
        return rates
