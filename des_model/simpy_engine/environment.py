"""A SimPy environment in which the events of one instant happen in the order that the rules give.

SimPy breaks a tie in time by priority. Its own events (a process starting, an interrupt, `succeed`) have priorities 0
and 1. Ours come after those, by phase and then by file order, so every reaction is over before the next thing is due.
"""

from collections.abc import Callable, Generator
from functools import partial
from typing import Any

import simpy
from simpy.events import NORMAL, EventPriority

from des_model import limits
from des_model.plan.batch import too_many_events
from des_model.plan.events import NOBODY

Process = Generator[simpy.Event, Any, None]

_AFTER_REACTIONS = EventPriority(NORMAL + 1)


class OrderedEvent(simpy.Event):
    """An event that, once triggered, waits for its turn in the instant."""

    def __init__(self, env: "Environment", phase: int) -> None:
        simpy.Event.__init__(self, env)
        self.priority = priority_of(phase, 0)


class OrderedTimeout(simpy.Timeout):
    """A timeout with a priority of its own."""

    def __init__(self, env: "Environment", delay: int, priority: EventPriority) -> None:
        self.priority = priority
        simpy.Timeout.__init__(self, env, delay)


class Environment(simpy.Environment):
    """Counts time in ticks, and writes the history. `start` and `end` are those of the window."""

    now: int

    def __init__(self, start: int, end: int, keep_history: bool) -> None:
        super().__init__()
        self.event = partial(simpy.Event, self)  # type: ignore[method-assign]  # SimPy binds it anew in a subclass
        self.start = start
        self.end = end
        self.events = 0
        self.history: list[tuple[int, int, int, int]] | None = [] if keep_history else None
        self.before_change: Callable[[], None] | None = None

    def schedule(self, event: simpy.Event, priority: EventPriority = NORMAL, delay: float = 0) -> None:
        """As SimPy's, but an ordered event brings its own priority."""
        simpy.Environment.schedule(self, event, getattr(event, "priority", priority), delay)

    def until(self, time: int, phase: int, index: int = 0) -> simpy.Event:
        """A timeout that ends at `time`, in its phase and file order. Nothing happens from the window's end on."""
        if time >= self.end:
            return simpy.Event(self)
        return OrderedTimeout(self, time - self.now, priority_of(phase, index))

    def after_reactions(self) -> simpy.Event:
        """Let every process that was just woken or interrupted react, but nothing else that is due."""
        return OrderedTimeout(self, 0, _AFTER_REACTIONS)

    def note(self, event: int, subject: int, other: int = NOBODY) -> None:
        """Count an event, and add it to the history. Every change of state comes after a note in its instant."""
        if self.before_change:
            self.before_change()
        self.events += 1
        if self.events > limits.EVENTS:
            raise too_many_events()
        if self.history is not None:
            self.history.append((self.now, event, subject, other))

    def inside_window(self, since: int) -> int:
        """How much of the time from `since` until now lies in the window."""
        inside = self.now - (since if since > self.start else self.start)
        return inside if inside > 0 else 0


def priority_of(phase: int, index: int) -> Any:
    """SimPy's priority for a phase, and a place in it."""
    return _AFTER_REACTIONS + 1 + (phase << 32) + index
