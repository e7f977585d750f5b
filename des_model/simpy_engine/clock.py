"""SimPy's clock, with the order of one instant built in."""

from collections.abc import Callable, Generator
from typing import Any

import simpy

from des_model import limits
from des_model.plan.batch import too_many_events
from des_model.plan.events import NOBODY, Event, Phase

Process = Generator[simpy.Event, Any, None]


class Moment(simpy.Event):
    """Like a timeout, but it takes its turn within the instant by phase and file order."""

    def __init__(self, clock: "Clock") -> None:
        self.env = clock
        self.callbacks = []
        self._ok, self._value = True, None

    def cancel(self) -> None:
        if self.callbacks:
            self.callbacks.clear()


class Clock(simpy.Environment):
    """Counts in ticks, and writes the history."""

    def __init__(self, start: int, end: int, keep_history: bool) -> None:
        super().__init__()
        self.start, self.end = start, end
        self.events = 0
        self.history: list[tuple[int, int, int, int]] | None = [] if keep_history else None

    now: int

    def at(self, time: int, phase: Phase, index: int = 0, moment: Moment | None = None) -> Moment:
        moment = moment or Moment(self)
        if time < self.end:
            # SimPy's own priorities are 0 and 1, so a process that is woken runs before the next moment comes.
            turn: Any = 2 + (phase << 32) + index
            self.schedule(moment, turn, time - self.now)
        return moment

    def call_at(self, time: int, phase: Phase, index: int, action: Callable[[simpy.Event], None]) -> Moment:
        moment = self.at(time, phase, index)
        moment.callbacks.append(action)
        return moment

    def note(self, event: Event, subject: int, other: int = NOBODY) -> None:
        self.events += 1
        if self.events > limits.EVENTS:
            raise too_many_events()
        if self.history is not None:
            self.history.append((self.now, event, subject, other))

    def inside_window(self, since: int) -> int:
        """How much of the time from `since` until now lies in the window."""
        return max(0, self.now - max(since, self.start))


class Bell:
    """Wakes a process in one phase of the present instant, once, however often it is rung."""

    def __init__(self, clock: Clock, phase: Phase) -> None:
        self.clock, self.phase = clock, phase
        self.waiting: Moment | None = None

    def wait(self) -> Moment:
        self.waiting = Moment(self.clock)
        return self.waiting

    def ring(self) -> None:
        if self.waiting is not None:
            self.clock.at(self.clock.now, self.phase, moment=self.waiting)
            self.waiting = None
