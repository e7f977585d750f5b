"""Planned maintenance of one group's members."""

from typing import TYPE_CHECKING

from des_model.model import units as model
from des_model.plan import events, phases
from des_model.plan.plan import MAINTENANCE_RANK, interval
from des_model.plan.roster import duty_at
from des_model.plan.states import FAILED, SWITCHING, UNDER_MAINTENANCE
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
        self.upset = False  # whether a member in service, or switching in, has failed since the last visit began
        self.opens_at = 0
        self.stops_alone = 0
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
                member.due_since = self.env.now
                self.world.unsettle(self.group.index)
            due += interval(plan.every)

    def next_member(self) -> Unit | None:
        """Members go one at a time, each only while the others are healthy."""
        if self.visiting or self.group.count[FAILED]:
            return None
        return next((member for member in self.group.members if member.maintenance_due), None)

    def request_next(self) -> None:
        """A visit that may have to wait is judged once every group has settled."""
        if member := self.next_member():
            if member.spec.maintenance and member.spec.maintenance.may_wait:
                self.world.held_back.add(self.group.index)
            else:
                self.request_visit(member)

    def request_visit(self, member: Unit) -> None:
        """Ask for a crew."""
        self.visiting = member
        member.job = self.world.dispatcher.request(member, MAINTENANCE_RANK)

    def review_visit(self) -> None:
        """Ask for a crew for the visit that is held back, if it may now begin."""
        member = self.next_member()
        if member and not self.may_begin(member):
            is_open, until = duty_at(member.plan.work_hours, self.env.now)
            if not is_open and until != self.opens_at:
                self.opens_at = until
                self.env.process(self.await_hours(until))
            return
        self.world.held_back.remove(self.group.index)
        if member:
            self.request_visit(member)

    def await_hours(self, time: int) -> Process:
        """Have the visit judged again when its hours open."""
        yield self.env.until(time, phases.WORK_HOURS, self.group.index)
        self.world.stir()

    def may_begin(self, member: Unit) -> bool:
        """Within its hours; and if it is `safe`, only while no more services would be down than it stops alone."""
        if not duty_at(member.plan.work_hours, self.env.now)[0]:
            return False
        if not (member.spec.maintenance and member.spec.maintenance.safe):
            return True
        self.world.refresh_bare()
        return self.down_during_visit() == self.stops_alone

    def down_during_visit(self) -> int:
        """How many services would be down, batteries apart, with one more member out."""
        services = self.world.services
        has_standby = len(self.group.members) > self.group.spec.need
        return services.bare_down if has_standby else services.bare_down_without(self.group.index)

    def turn_away(self) -> None:
        """The visit was refused on arrival, and is due still."""
        self.visiting = None
        self.world.unsettle(self.group.index)

    def mark_planned(self, working: bool) -> None:
        """Tell the planned layer whether the work under way would keep the group down with no member failed."""
        count = self.group.count
        switching = count[SWITCHING] > 0 and not self.upset
        no_standby = len(self.group.members) == self.group.spec.need
        stopped = not working and count[UNDER_MAINTENANCE] > 0 and (no_standby or switching)
        self.world.services.set_signal(self.world.plan.circuit.planned + self.group.index, not stopped)

    def member_failed(self, member: Unit) -> None:
        """A failure drops the member's own visit, and calls off any that has not begun."""
        if member.maintenance_due:
            self.env.note(events.MAINTENANCE_DROPPED, member.index)
            member.maintenance_due = False
        if self.visiting and self.visiting.job and self.visiting.state != UNDER_MAINTENANCE:
            self.world.dispatcher.call_off(self.visiting.job)
            self.visiting = None
