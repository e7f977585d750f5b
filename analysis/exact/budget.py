"""Limits on the work of a solution. They count steps, not seconds, so an answer does not depend on the machine."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from analysis.exact.figure import TooLarge

STATES = 250_000
MOST_STATES = 5_000_000  # that a user may ask for
FIRST_TRUNCATION = 20_000  # states kept at first, where the whole chain is out of reach
TRANSITIONS_PER_STATE = 8  # on average, at the state limit
PHASES = 50
SHOCK_OUTCOMES = 4_096
CALENDAR_DATES = 60_000
WRITTEN_STATES = 300  # of a hand-written chain whose rates vary with time
FRONTIER_STATES = 1_000_000
DIAGRAM_STEPS = 3_000_000
DIAGRAM_CELLS = 20_000_000
ARRAY_WORK = 2_000_000_000  # array elements touched by one numerical method
TOTAL_STEPS = 60_000_000  # once these are spent, no further figure is begun
ELEMENTS_PER_STEP = 100

SIMULATE = "simulate it with `repairnet run`"


@dataclass
class Budget:
    """A step is about the cost of one dictionary look-up and the lines around it.

    `effort` scales the limits on work, and `refining` the share of it that an approximation may take.
    `progress` is called with the steps spent and allowed.
    """

    max_states: int = STATES
    first_states: int = FIRST_TRUNCATION
    effort: float = 1.0
    refining: float = 1.0
    progress: Callable[[int, int], None] | None = None
    spent: float = 0.0
    _reported: float = 0.0
    _ceiling: float = math.inf
    _overtime: float = 0.0

    @property
    def total(self) -> float:
        """The steps allowed for a whole solution."""
        return TOTAL_STEPS * self.effort * max(1, self.max_states / STATES)

    @property
    def left(self) -> float:
        """The steps that are still allowed."""
        return self.total + self._overtime - self.spent

    @property
    def array_work(self) -> float:
        """The array elements that one numerical method may touch."""
        return ARRAY_WORK * self.effort

    def spend(self, steps: float) -> None:
        """Count work that has been done."""
        self.spent += steps
        if self.progress and self.spent - self._reported > self.total / 500:
            self._reported = self.spent
            self.progress(int(min(self.spent, self.total)), int(self.total))

    def spend_on_arrays(self, elements: float, job: str) -> None:
        """Count work that is about to be done, or refuse it."""
        if elements > self.array_work:
            raise TooLarge(f"{job} is past the limit of {self.array_work:.0e} array operations; {SIMULATE}")
        self.spend(elements / ELEMENTS_PER_STEP)

    @contextmanager
    def within(self, share: float) -> Iterator[None]:
        """Let one method take only this share of the work, so that some is left for the next."""
        ceiling = self._ceiling
        self._ceiling = min(ceiling, self.spent + share * self.total)
        try:
            yield
        finally:
            self._ceiling = ceiling

    @contextmanager
    def overtime(self, steps: float, after: float = 0.0) -> Iterator[float]:
        """Up to so many more `steps` for one long method, `after` its usual ones. Yields the steps granted.

        They are left out of the count, so later figures can still be had. All overtime is at most the total.
        """
        granted = min(steps, self.total - self._overtime) if self.effort >= 1 else 0.0
        before = self.spent
        self._overtime += granted
        try:
            yield granted
        finally:
            self._overtime -= granted - min(max(self.spent - before - after, 0.0), granted)

    def check(self) -> None:
        """Refuse to begin more once all is spent."""
        if self.spent > self._ceiling:
            raise TooLarge(f"it is past the limit on work for one method; {SIMULATE}")
        if self.left < 0:
            raise TooLarge(f"the work allowed for one solution is spent; ask for fewer with --service, or {SIMULATE}")
