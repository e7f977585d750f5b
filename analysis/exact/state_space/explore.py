"""List a chain's states: all of them breadth first, or the likeliest first until a limit is reached."""

import heapq
import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable
from functools import cache

import numpy as np

from analysis.exact.budget import STATES, TRANSITIONS_PER_STATE
from analysis.exact.figure import Array
from analysis.exact.state_space.excursions import Excursions
from analysis.exact.state_space.rules import START, Move, Rules, State
from analysis.exact.state_space.space import Moves, Space
from analysis.exact.structure.calendar import Jump
from analysis.exact.structure.layers import Layers
from des_model.garbage import collector_paused

_STEPS_PER_MOVE = 24
_REPORT_EVERY = 4_096  # states
_OVERSHOOT = 3  # the moves that must be followed may add this many times the limit


def fewest_states(rules: Rules) -> float:
    """A count that the whole chain is sure to reach, to save exploring one that cannot fit."""
    if rules.system.freeze is not None:
        return 1
    wearing = [rules.kinds[group.members[0]] for group in rules.groups.values() if group.wear_rate(0)]
    members = [kind.member for kind in wearing if rules.clocks[kind.life].rate and not kind.member.spare]
    lines = Counter((m.crew, m.priority) for m in members if m.crew and not m.inspection)
    sizes = [(count, sum(rules.dispatcher.size[name] for name in pools)) for (pools, _), count in lines.items()]
    queues = [math.perm(count, min(int(count - crews), 30)) for count, crews in sizes if count > crews]
    return max([2 ** min(len(wearing), 100), *queues])


class _Listing:
    """The states found so far, and the moves between them. With `while_up`, all outages lead to one last state."""

    def __init__(self, rules: Rules, while_up: Layers | None) -> None:
        self.rules = rules
        self.states = [START]
        self.numbers = {START: 0}
        self.moves: list[tuple[int, int, float, int]] = []
        self.jumps: dict[Jump, list[tuple[int, int, float, int]]] = defaultdict(list)
        self.jump_rates = rules.jump_rates()
        self.outage: int | None = None
        self.is_up: Callable[[int], bool] | None = None
        if while_up is not None:
            self.is_up = cache(lambda changes: while_up.is_up(rules.down(changes)))
        self._paid = 0

    def add(self, state: State) -> int:
        """The number of a state that has none yet."""
        if self.is_up is not None and not self.is_up(state[0]):
            if self.outage is not None:
                return self.outage
            self.outage = len(self.states)
        self.numbers[state] = len(self.states)
        self.states.append(state)
        return len(self.states) - 1

    def dates_for(self, state: State) -> list[Jump]:
        """The jumps that can find the chain in this state."""
        duty = self.rules.supplies[state[2]].duty
        return [jump for jump in self.jump_rates if jump.before == duty]

    @property
    def moves_made(self) -> int:
        """Of both kinds."""
        return len(self.moves) + sum(map(len, self.jumps.values()))

    def pay(self, steps_each: float) -> None:
        """Charge the budget for the moves since it was last charged."""
        made = self.moves_made
        self.rules.system.budget.spend((made - self._paid) * (steps_each + self.rules.steps_per_move))
        self._paid = made

    def space(self, missed: Array, missed_share: Array) -> Space:
        """As it now stands."""
        jumps = {jump: _as_arrays(moves) for jump, moves in self.jumps.items()}
        return Space(self.rules, self.states.copy(), _as_arrays(self.moves), jumps, missed, missed_share)


@collector_paused()
def explore_whole(rules: Rules, limit: int, while_up: Layers | None = None) -> Space | None:
    """Breadth-first search. None if there are more than `limit` states."""
    listing = _Listing(rules, while_up)
    numbers = listing.numbers
    most_moves = max(limit, STATES // 50) * TRANSITIONS_PER_STATE

    def follow(source: int, moves: list[Move], into: list[tuple[int, int, float, int]]) -> None:
        for weight, clock, state in moves:
            if weight:
                target = numbers.get(state)
                into.append((source, listing.add(state) if target is None else target, weight, clock))

    causes_in = cache(lambda changes: [cause for cause in rules.causes if rules.can_act(changes, cause)])
    try:
        for source, state in enumerate(listing.states):
            if source == listing.outage:
                continue
            moves = rules.recoveries(state)
            for cause in causes_in(state[0]):
                moves += rules.failures(state, cause)
            follow(source, moves, listing.moves)
            for jump in listing.dates_for(state) if listing.jump_rates else ():
                follow(source, rules.jump(state, jump), listing.jumps[jump])
            if len(listing.states) > limit or len(listing.moves) > most_moves:
                return None
            if not source % _REPORT_EVERY:
                listing.pay(_STEPS_PER_MOVE)
    finally:
        listing.pay(_STEPS_PER_MOVE)
    return listing.space(*np.zeros((2, len(listing.states))))


class LikeliestFirst:
    """Best-first search, which can be carried further.

    Recoveries, shifts and inspections are followed at once. Failures, and maintenance falling due, are followed one
    cause at a time, where they lead to the most time. A state's weight is a rough chance of being in it.
    """

    def __init__(self, rules: Rules, while_up: Layers | None = None) -> None:
        self.rules = rules
        self.listing = _Listing(rules, while_up)
        self.excursions = Excursions(rules, self.listing.jump_rates)
        self.causes = self.excursions.causes
        self.wear = sum(cause.peak_rate for cause in rules.causes)
        self.weight: list[float] = []
        self.queued_weight: list[float] = []
        self.stay: list[float] = []
        self.next_cause: list[int] = []
        self.heap: list[tuple[float, int, int]] = []
        self.unfinished: deque[tuple[int, list[Move], dict[Jump, list[Move]]]] = deque()
        self.refused: dict[int, float] = defaultdict(float)
        self.limit = 0
        self._open(0)
        self.weight[0] = 1.0
        self._queue(0)

    @collector_paused()
    def grow(self, limit: int) -> Space:
        """The chain once it has about `limit` states, or all of them."""
        listing = self.listing
        self.limit = limit
        most_moves = max(limit, STATES // 50) * TRANSITIONS_PER_STATE
        try:
            self._finish()
            while self.heap and len(listing.states) < limit and len(listing.moves) < most_moves:
                _, source, cause = heapq.heappop(self.heap)
                if cause == self.next_cause[source]:
                    self._follow_next_cause(source)
                    self._finish()
                    if not len(listing.moves) % _REPORT_EVERY:
                        listing.pay(2 * _STEPS_PER_MOVE)
        finally:
            listing.pay(2 * _STEPS_PER_MOVE)
        missed, missed_share = self.excursions.unfollowed(listing.states, np.array(self.next_cause))
        space = listing.space(missed, missed_share)
        missed[list(self.refused)] += list(self.refused.values())
        missed_share[list(self.refused)] += np.array(list(self.refused.values())) * self.excursions.longest
        missed_share += missed * self.excursions.backlog(space)
        return space

    def _follow_next_cause(self, source: int) -> None:
        state = self.listing.states[source]
        followed = False
        while not followed and self.next_cause[source] < len(self.causes):
            cause = self.causes[self.next_cause[source]]
            self.next_cause[source] += 1
            if not isinstance(cause, Jump):
                followed = self._follow(source, self.rules.failures(state, cause), self.listing.moves)
            elif cause.before == self.rules.supplies[state[2]].duty:
                rate = self.listing.jump_rates[cause]
                followed = self._follow(source, self.rules.jump(state, cause), self.listing.jumps[cause], rate)
        self._queue(source)

    def _finish(self) -> None:
        while self.unfinished:
            source, moves, jumps = self.unfinished.popleft()
            self._follow(source, moves, self.listing.moves)
            for jump, outcomes in jumps.items():
                self._follow(source, outcomes, self.listing.jumps[jump], self.excursions.light_jumps[jump])

    def _follow(self, source: int, moves: list[Move], into: list, scale: float = 1.0) -> bool:
        listing = self.listing
        weight = self.weight
        for rate, clock, state in moves:
            if not rate:
                continue
            target = listing.numbers.get(state)
            if target is None and len(listing.states) >= _OVERSHOOT * self.limit + 100:
                self.refused[source] += rate * scale
                continue
            if target is None:
                target = listing.add(state)
                if target == len(weight):
                    self._open(target)
            into.append((source, target, rate, clock))
            if target != source:
                weight[target] = min(weight[target] + weight[source] * rate * scale * self.stay[target], 1e100)
                if weight[target] > 1.5 * self.queued_weight[target] or not weight[target]:
                    self._queue(target)
        return bool(moves)

    def _open(self, number: int) -> None:
        """Work out the moves that a new state must have."""
        state = self.listing.states[number]
        ends = number == self.listing.outage
        moves = [] if ends else self.rules.recoveries(state)
        leaving = self.wear + sum([rate for rate, _, _ in moves])
        jumps = {}
        duty = self.rules.supplies[state[2]].duty
        for jump, rate in self.excursions.light_jumps.items():
            if jump.before == duty and (outcomes := self.rules.jump(state, jump))[0][2] != state:
                jumps[jump] = outcomes
                leaving += rate
        self.unfinished.append((number, moves, jumps))
        self.stay.append(1 / (leaving or 1.0))
        self.weight.append(0.0)
        self.queued_weight.append(0.0)
        self.next_cause.append(len(self.causes) if ends else 0)

    def _queue(self, state: int) -> None:
        cause = self.next_cause[state]
        self.queued_weight[state] = self.weight[state]
        if cause < len(self.causes):
            heapq.heappush(self.heap, (-self.weight[state] * self.excursions.shares[cause], state, cause))


def _as_arrays(moves: list[tuple[int, int, float, int]]) -> Moves:
    table = np.array(moves, [("source", int), ("target", int), ("weight", float), ("clock", int)])
    return Moves(*(table[column].copy() for column in table.dtype.names or ()))
