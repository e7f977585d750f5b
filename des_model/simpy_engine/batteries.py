"""The battery behind a unit or group with a holdup."""

from typing import TYPE_CHECKING

import simpy

from des_model.plan import events, phases
from des_model.plan.ticks import recharged, ticks
from des_model.simpy_engine.environment import Process

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


class Battery:
    """Keeps a group up for `holdup` ticks after it stops working, or for what `charge` it has by then.

    One in the planned layer is not `real`, and leaves no mark on the history.
    """

    def __init__(self, world: "Replication", group: int, real: bool = True) -> None:
        self.world = world
        self.env = world.env
        self.group = group
        self.real = real
        self.holdup = self.charge = ticks(world.plan.model.groups[group].holdup)
        self.recharge = ticks(world.plan.model.groups[group].recharge)
        self.working = True
        self.working_since = -1
        self.flat_at = 0
        self.draining: simpy.Process | None = None

    def with_battery(self, working: bool) -> bool:
        """Whether the group counts as up. Working for no length of time does not fill the battery."""
        now = self.env.now
        if working and not self.working:
            self.working_since = now
            self.charge = max(0, self.flat_at - now)
            if self.draining and self.draining.is_alive:
                self.draining.interrupt()
        elif self.working and not working:
            self.flat_at = now + recharged(self.charge, self.holdup, self.recharge, now - self.working_since)
            if self.flat_at > now:
                self.draining = self.env.process(self.drain())
        self.working = working
        return working or now < self.flat_at

    def drain(self) -> Process:
        """Run flat, unless the group works again first."""
        try:
            yield self.env.until(self.flat_at, phases.BATTERY if self.real else phases.PLANNED_BATTERY, self.group)
        except simpy.Interrupt:
            return
        if self.real:
            self.env.note(events.BATTERY_FLAT, self.group)
        self.world.services.share_down_time()
        self.world.unsettle(self.group)
