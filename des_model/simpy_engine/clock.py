"""SimPy's clock, with the order of one instant built in."""

from collections.abc import Callable, Generator
from operator import attrgetter
from typing import Any

import simpy

from des_model import limits
from des_model.plan.batch import too_many_events
from des_model.plan.events import NOBODY

Process = Generator[simpy.Event, Any, None]

FIRST_TURN = 2  # SimPy's own priorities are 0 and 1, so an interrupt or a new process comes before any phase


class Signal(simpy.Event):
    """An event that wakes its process on the spot, with no turn in SimPy's queue."""

    def __init__(self, clock: "Clock") -> None:
        self.env, self.callbacks, self._ok, self._value = clock, [], True, None

    def give(self, value: object = None) -> None:
        callbacks, self.callbacks, self._value = self.callbacks, None, value  # type: ignore[assignment]
        for callback in callbacks:
            callback(self)

    def cancel(self) -> None:
        if self.callbacks:
            self.callbacks.clear()


class Clock(simpy.Environment):
    """Counts in ticks, and writes the history."""

    now: int = property(attrgetter("_now"))  # type: ignore[assignment]  # as SimPy's, but quicker

    def __init__(self, start: int, end: int, keep_history: bool) -> None:
        super().__init__()
        self.start, self.end = start, end
        self.events = 0
        self.history: list[tuple[int, int, int, int]] | None = [] if keep_history else None

    def at(self, time: int, phase: int, index: int = 0, action: Callable[[Any], None] | None = None) -> Signal:
        """Like a timeout, but it takes its turn within the instant by phase and file order."""
        moment = Signal(self)
        if action:
            moment.callbacks.append(action)
        if time < self.end:
            turn: Any = FIRST_TURN + (phase << 32) + index
            self.schedule(moment, turn, time - self.now)
        return moment

    def note(self, event: int, subject: int, other: int = NOBODY) -> None:
        self.events += 1
        if self.events > limits.EVENTS:
            raise too_many_events()
        if self.history is not None:
            self.history.append((self.now, event, subject, other))

    def inside_window(self, since: int) -> int:
        """How much of the time from `since` until now lies in the window."""
        return max(0, self.now - max(since, self.start))
