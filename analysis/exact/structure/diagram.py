"""Reduced, ordered binary decision diagrams."""

import sys
from collections.abc import Sequence

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import TooLarge

DOWN = 0
UP = 1


class Diagram:
    """Nodes are numbers. A node tests the item at its `level`, and goes on to `low` if that is down, else `high`."""

    def __init__(self, most_steps: int) -> None:
        self.most_steps = most_steps
        self.level = [sys.maxsize] * 2
        self.low = [DOWN, UP]
        self.high = [DOWN, UP]
        self.steps = 0
        self._nodes: dict[tuple[int, int, int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}

    def node(self, level: int, low: int, high: int) -> int:
        """The one node that tests `level` and has these children. A test that decides nothing is left out."""
        self.steps += 1
        if self.steps > self.most_steps:
            raise TooLarge(f"its decision diagram is past the limit of {self.most_steps:,} steps; {SIMULATE}")
        if low == high:
            return low
        found = self._nodes.setdefault((level, low, high), len(self.level))
        if found == len(self.level):
            self.level.append(level)
            self.low.append(low)
            self.high.append(high)
        return found

    def choose(self, test: int, then: int, otherwise: int) -> int:
        """If-then-else. It keeps its own stack, as a diagram may be thousands of levels deep."""
        if (found := self._known((test, then, otherwise))) is not None:
            return found
        level = self.level
        low = self.low
        high = self.high
        stack = [(test, then, otherwise)]
        while stack:
            a, b, c = stack[-1]
            top = min(level[a], level[b], level[c])
            sides = [
                (
                    side[a] if level[a] == top else a,
                    side[b] if level[b] == top else b,
                    side[c] if level[c] == top else c,
                )
                for side in (low, high)
            ]
            if (if_down := self._known(sides[0])) is None:
                stack.append(sides[0])
            elif (if_up := self._known(sides[1])) is None:
                stack.append(sides[1])
            else:
                self._choices[stack.pop()] = self.node(top, if_down, if_up)
        return self._choices[test, then, otherwise]

    def _known(self, choice: tuple[int, int, int]) -> int | None:
        test, then, otherwise = choice
        if test == UP or then == otherwise:
            return then
        if test == DOWN:
            return otherwise
        level = self.level
        if self.low[test] == DOWN and self.high[test] == UP and level[then] > level[test] < level[otherwise]:
            return self.node(level[test], otherwise, then)
        return self._choices.get(choice)

    def at_least(self, need: int, inputs: Sequence[int]) -> int:
        """The node that is up while at least `need` of the inputs are."""
        inputs = sorted(inputs, key=self.level.__getitem__)
        count = len(inputs)
        wanting = {0: UP}  # by how many more of the inputs still to come must be up
        for index in reversed(range(count)):
            wanted = range(max(1, need - index), min(need, count - index) + 1)
            wanting = {0: UP} | {n: self.choose(inputs[index], wanting[n - 1], wanting.get(n, DOWN)) for n in wanted}
        return wanting[need]
