"""Standby groups: who is in service, who is called, and how long the battery lasts. A lone unit is a group of one."""

from typing import TYPE_CHECKING

import simpy

from des_model.draws.streams import SWITCH_DELAY, SWITCH_FAILURE
from des_model.model import units as model
from des_model.plan import events, phases
from des_model.plan.states import FAILED, IN_SERVICE, RESTORED, STANDBY, SWITCHING
from des_model.plan.ticks import ticks
from des_model.simpy_engine.clock import Signal
from des_model.simpy_engine.maintenance import Maintenance
from des_model.simpy_engine.units import Unit

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


class Group:
    def __init__(self, world: "Replication", index: int, spec: model.Group, first_member: int) -> None:
        self.world, self.clock, self.index, self.spec = world, world.clock, index, spec
        self.lone = len(spec.members) == 1
        self.members = [
            Unit(world, self, number, world.plan.members[number], IN_SERVICE if place < spec.need else STANDBY)
            for place, number in enumerate(range(first_member, first_member + len(spec.members)))
        ]
        self.count = [0] * (FAILED + 1)
        self.count[IN_SERVICE], self.count[STANDBY] = spec.need, len(spec.members) - spec.need
        self.switching_in: dict[Unit, Signal] = {}
        self.maintenance = Maintenance(self)
        self.holdup = ticks(spec.holdup)
        self.working, self.working_since, self.flat_at = True, -1, 0
        self.battery: Signal | None = None

    @property
    def has_vacancy(self) -> bool:
        return self.count[IN_SERVICE] + self.count[SWITCHING] < self.spec.need

    @property
    def needs_one_repair(self) -> bool:
        return self.count[IN_SERVICE] + 1 == self.spec.need and not self.count[SWITCHING]

    def settle(self) -> None:
        if not self.lone:
            for member in self.members:
                if member.state == RESTORED:
                    self.place(member)
            self.call_standbys()
        if self.maintenance.planned:
            self.maintenance.request_next()
        working = self.count[IN_SERVICE] >= self.spec.need
        self.world.services.set_group(self.index, self.with_battery(working) if self.holdup else working)

    def place(self, restored: Unit) -> None:
        if self.spec.switch.revert and not self.has_vacancy:
            last = next(member for member in reversed(self.members) if member.state <= SWITCHING)
            if last.index > restored.index:
                self.move(last, STANDBY)
        self.move(restored, IN_SERVICE if self.has_vacancy else STANDBY)

    def call_standbys(self) -> None:
        for member in self.members:
            if not self.has_vacancy:
                return
            if member.state == STANDBY:
                self.call(member)
            elif member.found_by_call:
                member.be_found()

    def call(self, member: Unit) -> None:
        switch = self.spec.switch
        if switch.failure_probability and member.streams[SWITCH_FAILURE].chance(switch.failure_probability):
            member.fail(events.FAILS_ON_DEMAND)
        elif delay := member.streams[SWITCH_DELAY].time(switch.delay):
            self.clock.note(events.CALLED, member.index)
            member.become(SWITCHING)
            self.switch_in(member, self.clock.now + delay)
        else:
            self.move(member, IN_SERVICE)

    def switch_in(self, member: Unit, time: int) -> None:
        def arrive(moment: simpy.Event) -> None:
            # Meanwhile the member may have failed or been stood down, and even been called again.
            if member.state == SWITCHING and self.switching_in[member] is moment:
                self.move(member, IN_SERVICE)

        self.switching_in[member] = self.clock.at(time, phases.SWITCH_IN, member.index, arrive)

    def move(self, member: Unit, state: int) -> None:
        self.clock.note(events.ENTERS_SERVICE if state == IN_SERVICE else events.GOES_ON_STANDBY, member.index)
        member.become(state)

    def with_battery(self, working: bool) -> bool:
        """Whether the group counts as up. Working for no length of time does not fill the battery."""
        now = self.clock.now
        if working and not self.working:
            self.working_since = now
            if self.battery:
                self.battery.cancel()
        elif self.working and not working:
            if self.working_since < now:
                self.flat_at = now + self.holdup
            if self.flat_at > now:
                self.battery = self.clock.at(self.flat_at, phases.BATTERY, self.index, self.run_flat)
        self.working = working
        return working or now < self.flat_at

    def run_flat(self, _: simpy.Event) -> None:
        self.clock.note(events.BATTERY_FLAT, self.index)
        self.world.unsettled.add(self.index)
