"""Planned maintenance of one group's members."""

from typing import TYPE_CHECKING

from des_model.model import units as model
from des_model.plan import events, phases
from des_model.plan.plan import MAINTENANCE_RANK, interval
from des_model.plan.states import FAILED, UNDER_MAINTENANCE
from des_model.plan.ticks import ticks
from des_model.simpy_engine.environment import Process
from des_model.simpy_engine.units import Unit

if TYPE_CHECKING:
    from des_model.simpy_engine.groups import Group


class Maintenance:
    """A group's visits. `visiting` is the member whose job has been asked for."""

    def __init__(self, group: "Group") -> None:
        self.group = group
        self.env = group.env
        self.world = group.world
        self.visiting: Unit | None = None
        self.planned = False
        for member in group.members:
            if member.spec.maintenance:
                self.planned = True
                self.env.process(self.keep_calendar(member, member.spec.maintenance))

    def keep_calendar(self, member: Unit, plan: model.Maintenance) -> Process:
        """Mark the member as due at each date, unless it is out of service or due already."""
        due = ticks(plan.first_due)
        while True:
            yield self.env.until(due, phases.MAINTENANCE, member.index)
            if member.state >= UNDER_MAINTENANCE or member.maintenance_due:
                self.env.note(events.MAINTENANCE_DROPPED, member.index)
            else:
                self.env.note(events.MAINTENANCE_DUE, member.index)
                member.maintenance_due = True
                self.world.unsettle(self.group.index)
            due += interval(plan.every)

    def request_next(self) -> None:
        """Members go one at a time, each only while the others are healthy."""
        if self.visiting is None and not self.group.count[FAILED]:
            self.visiting = next((member for member in self.group.members if member.maintenance_due), None)
            if self.visiting:
                self.visiting.job = self.world.dispatcher.request(self.visiting, MAINTENANCE_RANK)

    def member_failed(self, member: Unit) -> None:
        """A failure drops the member's own visit, and calls off any that has not begun."""
        if member.maintenance_due:
            self.env.note(events.MAINTENANCE_DROPPED, member.index)
            member.maintenance_due = False
        if self.visiting and self.visiting.state != UNDER_MAINTENANCE:
            self.world.dispatcher.call_off(self.visiting.job)
            self.visiting = None
