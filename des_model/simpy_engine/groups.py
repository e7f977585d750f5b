"""Standby groups: who is in service, and who is called. A lone unit is a group of one."""

from typing import TYPE_CHECKING

import simpy

from des_model.model import units as model
from des_model.plan import events, phases
from des_model.plan.states import FAILED, IN_SERVICE, RESTORED, STANDBY, SWITCHING, UNDER_MAINTENANCE
from des_model.plan.ticks import ticks
from des_model.random_streams import SWITCH_DELAY, SWITCH_FAILURE
from des_model.simpy_engine.batteries import Battery
from des_model.simpy_engine.environment import Process
from des_model.simpy_engine.maintenance import Maintenance
from des_model.simpy_engine.units import Unit

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


class Group:
    """Its `members`, with a `count` of how many are in each state."""

    def __init__(self, world: "Replication", index: int, spec: model.Group, first_member: int) -> None:
        self.world = world
        self.env = world.env
        self.index = index
        self.spec = spec
        self.lone = len(spec.members) == 1
        self.members = [
            Unit(world, self, number, world.plan.members[number], IN_SERVICE if place < spec.need else STANDBY)
            for place, number in enumerate(range(first_member, first_member + len(spec.members)))
        ]
        self.count = [0] * (FAILED + 1)
        self.count[IN_SERVICE] = spec.need
        self.count[STANDBY] = len(spec.members) - spec.need
        self.maintenance = Maintenance(self)
        self.battery = Battery(world, index) if ticks(spec.holdup) and not spec.requires else None

    @property
    def has_vacancy(self) -> bool:
        """Whether fewer than `need` are in service or switching in."""
        return self.count[IN_SERVICE] + self.count[SWITCHING] < self.spec.need

    @property
    def needs_one_repair(self) -> bool:
        """Whether one more member would bring the group back."""
        return self.count[IN_SERVICE] + 1 == self.spec.need and not self.count[SWITCHING]

    @property
    def has_enough_healthy(self) -> bool:
        """Whether it is up, or will be once its standbys have switched in."""
        return len(self.members) - self.count[FAILED] - self.count[UNDER_MAINTENANCE] >= self.spec.need

    def settle(self) -> None:
        """Fill vacant places, ask for any maintenance that is due, and tell the services."""
        if not self.lone:
            for member in self.members:
                if member.state == RESTORED:
                    self.place(member)
            self.call_standbys()
        working = self.count[IN_SERVICE] >= self.spec.need
        self.world.services.set_group(self.index, self.battery.with_battery(working) if self.battery else working)
        if self.maintenance.planned:
            self.maintenance.request_next()
            self.maintenance.mark_planned(working)

    def place(self, restored: Unit) -> None:
        """A restored member takes a vacant place, or with `revert` that of a less preferred member."""
        if self.spec.switch.revert and not self.has_vacancy:
            last = next(member for member in reversed(self.members) if member.state <= SWITCHING)
            if last.index > restored.index:
                self.move(last, STANDBY)
        self.move(restored, IN_SERVICE if self.has_vacancy else STANDBY)

    def call_standbys(self) -> None:
        """In order of preference. A call finds the hidden failures that it passes."""
        for member in self.members:
            if not self.has_vacancy:
                return
            if member.state == STANDBY:
                self.call(member)
            elif member.found_by_call:
                member.be_found()

    def call(self, member: Unit) -> None:
        """A standby fails on demand, or switches in."""
        switch = self.spec.switch
        if switch.failure_probability and member.streams[SWITCH_FAILURE].chance(switch.failure_probability):
            member.fail(events.FAILS_ON_DEMAND)
        elif delay := member.streams[SWITCH_DELAY].time(switch.delay):
            self.env.note(events.CALLED, member.index)
            member.become(SWITCHING)
            member.switch_over = self.env.process(self.switch_in(member, delay))
        else:
            self.move(member, IN_SERVICE)

    def switch_in(self, member: Unit, delay: int) -> Process:
        """Enter service after the delay, unless the member fails or is stood down first."""
        try:
            yield self.env.until(self.env.now + delay, phases.SWITCH_IN, member.index)
        except simpy.Interrupt:
            return
        self.move(member, IN_SERVICE)

    def move(self, member: Unit, state: int) -> None:
        """Into service, or onto standby."""
        self.env.note(events.ENTERS_SERVICE if state == IN_SERVICE else events.GOES_ON_STANDBY, member.index)
        member.become(state)
