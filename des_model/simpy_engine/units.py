"""The life of a unit, a span or a member of a group."""

from typing import TYPE_CHECKING

import simpy

from des_model.draws.streams import LIFE
from des_model.model.laws import Never
from des_model.plan.events import FAILED, IN_SERVICE, NOBODY, RESTORED, STANDBY, UNDER_MAINTENANCE, Event, Phase
from des_model.plan.plan import MemberPlan, interval
from des_model.plan.ticks import HOUR, life_left, next_multiple, time_to_use
from des_model.simpy_engine.clock import Moment, Process
from des_model.simpy_engine.draws import Streams

if TYPE_CHECKING:
    from des_model.simpy_engine.crews import Job
    from des_model.simpy_engine.groups import Group
    from des_model.simpy_engine.replication import Replication


class Unit:
    job: "Job"

    def __init__(self, world: "Replication", group: "Group", index: int, plan: MemberPlan, state: int) -> None:
        self.world, self.clock, self.group, self.index = world, world.clock, group, index
        self.plan, self.spec = plan, plan.unit
        self.streams = Streams(plan.keys, world.number)
        self.state, self.age = state, self.spec.age
        self.pace, self.pace_since = 0.0, 0
        self.wearing_out: Moment | None = None
        self.inspection: Moment | None = None
        self.found_by_call = self.maintenance_due = False
        self.failed_at = self.time_failed = self.repairs = 0
        self.draw_life()
        self.set_pace()
        self.clock.process(self.live())

    def live(self) -> Process:
        """Run, fail, wait to be noticed, wait for a part and a crew, be repaired; and again."""
        while True:
            self.stopped = self.clock.event()
            hidden = yield self.stopped
            if self.state == FAILED:
                if hidden:
                    yield self.lie_hidden()
                if isinstance(self.spec.repair, Never):
                    return
                if self.plan.store != NOBODY:
                    yield self.world.spares.request(self)
                self.job = self.world.dispatcher.request(self, self.plan.rank)
            pool = yield self.job.done
            self.restore(pool)

    def wear_out(self, _: simpy.Event) -> None:
        self.fail(Event.FAILS)

    def fail(self, cause: Event, shock: int = NOBODY) -> None:
        self.clock.note(cause, self.index, shock)
        self.found_by_call = self.spec.hidden == "standby" and self.state == STANDBY and cause != Event.FAILS_ON_DEMAND
        self.failed_at = self.clock.now
        self.become(FAILED)
        self.group.maintenance.member_failed(self)
        self.stopped.succeed(self.found_by_call or (self.spec.inspection and self.spec.hidden != "standby"))

    def stop_for_maintenance(self) -> None:
        self.maintenance_due = False
        self.become(UNDER_MAINTENANCE)
        self.stopped.succeed()

    def lie_hidden(self) -> simpy.Event:
        inspection = next_multiple(self.clock.now, interval(self.spec.inspection or 0))
        self.inspection = self.clock.call_at(inspection, Phase.INSPECTION, self.index, self.be_found)
        self.found = self.clock.event()
        return self.found

    def be_found(self, _: simpy.Event | None = None) -> None:
        self.clock.note(Event.FAILURE_FOUND, self.index)
        self.found_by_call = False
        if self.inspection:
            self.inspection.cancel()
        self.found.succeed()

    def restore(self, pool: int) -> None:
        if self.state == FAILED:
            self.clock.note(Event.REPAIRED, self.index, pool)
            self.time_failed += self.clock.inside_window(self.failed_at)
            self.repairs += self.clock.now >= self.clock.start
            self.age = (1 - self.spec.age_removed) * (self.age + (self.life - self.life_left) / HOUR)
        else:
            self.clock.note(Event.MAINTAINED, self.index, pool)
            self.group.maintenance.visiting = None
            self.age = 0.0
        self.draw_life()
        self.become(RESTORED)

    def draw_life(self) -> None:
        self.life = self.life_left = max(1, self.streams[LIFE].time(self.spec.failure, self.age))

    def become(self, state: int) -> None:
        self.group.member_changed(self.state, state)
        self.state = state
        self.set_pace()

    def set_pace(self) -> None:
        """Life is used up at full pace in service, at the standby's pace on standby, and otherwise not at all."""
        if self.state >= RESTORED or self.world.frozen:
            pace = 0.0
        else:
            pace = 1.0 if self.state == IN_SERVICE else self.spec.standby
        if pace == self.pace:
            return
        now = self.clock.now
        self.life_left = life_left(self.life_left, self.pace, now - self.pace_since)
        self.pace, self.pace_since = pace, now
        if self.wearing_out:
            self.wearing_out.cancel()
        if pace > 0:
            end_of_life = now + time_to_use(self.life_left, pace)
            self.wearing_out = self.clock.call_at(end_of_life, Phase.FAILURE, self.index, self.wear_out)
