"""The life of a unit, a span or a member of a group."""

from typing import TYPE_CHECKING

import simpy

from des_model.draws.streams import LIFE
from des_model.model.laws import Never
from des_model.plan import events, phases
from des_model.plan.events import NOBODY
from des_model.plan.plan import MemberPlan, interval
from des_model.plan.states import FAILED, IN_SERVICE, RESTORED, STANDBY, UNDER_MAINTENANCE
from des_model.plan.ticks import HOUR, life_left, next_multiple, time_to_use
from des_model.simpy_engine.clock import Process, Signal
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
        self.state, self.age, self.age_kept = state, self.spec.age, 1 - self.spec.age_removed
        self.has_costs = bool(self.spec.down_cost or self.spec.repair_cost)
        self.pace, self.pace_since = 0.0, 0
        self.wearing_out: Signal | None = None
        self.inspection: Signal | None = None
        self.found_by_call = self.maintenance_due = False
        self.failed_at = self.time_failed = self.repairs = 0
        self.draw_life()
        self.set_pace()
        self.clock.process(self.live())

    def live(self) -> Process:
        """Run, fail, wait to be noticed, wait for a part and a crew, be repaired; and again."""
        repairable = not isinstance(self.spec.repair, Never)
        while True:
            self.stopped = Signal(self.clock)
            hidden = yield self.stopped  # by wear, a shock, a failed call, or for maintenance
            if self.state == FAILED:
                if hidden:
                    yield self.lie_hidden()
                if not repairable:
                    return
                if self.plan.store != NOBODY:
                    yield self.world.spares.request(self)
                self.job = self.world.dispatcher.request(self, self.plan.rank)
            pool = yield self.job.done
            self.restore(pool)

    def wear_out(self, _: simpy.Event) -> None:
        self.wearing_out = None
        self.fail(events.FAILS)

    def fail(self, cause: int, shock: int = NOBODY) -> None:
        self.clock.note(cause, self.index, shock)
        self.found_by_call = self.spec.hidden == "standby" and self.state == STANDBY and cause != events.FAILS_ON_DEMAND
        self.failed_at = self.clock.now
        self.become(FAILED)
        if self.group.maintenance.planned:
            self.group.maintenance.member_failed(self)
        hidden = self.found_by_call or (self.spec.inspection is not None and self.spec.hidden != "standby")
        self.stopped.give(hidden)

    def stop_for_maintenance(self) -> None:
        self.maintenance_due = False
        self.become(UNDER_MAINTENANCE)
        self.stopped.give()

    def lie_hidden(self) -> simpy.Event:
        inspection = next_multiple(self.clock.now, interval(self.spec.inspection or 0))
        self.inspection = self.clock.at(inspection, phases.INSPECTION, self.index, self.be_found)
        self.found = Signal(self.clock)
        return self.found

    def be_found(self, _: simpy.Event | None = None) -> None:
        self.clock.note(events.FAILURE_FOUND, self.index)
        self.found_by_call = False
        if self.inspection:
            self.inspection.cancel()
        self.found.give()

    def restore(self, pool: int) -> None:
        if self.state == FAILED:
            self.clock.note(events.REPAIRED, self.index, pool)
            if self.has_costs:
                self.time_failed += self.clock.inside_window(self.failed_at)
                self.repairs += self.clock.now >= self.clock.start
            self.age = self.age_kept * (self.age + (self.life - self.life_left) / HOUR) if self.age_kept else 0.0
        else:
            self.clock.note(events.MAINTAINED, self.index, pool)
            self.group.maintenance.visiting = None
            self.age = 0.0
        self.draw_life()
        self.become(IN_SERVICE if self.group.lone else RESTORED)

    def draw_life(self) -> None:
        self.life = self.life_left = self.streams[LIFE].time(self.spec.failure, self.age) or 1

    def become(self, state: int) -> None:
        group = self.group
        group.count[self.state] -= 1
        group.count[state] += 1
        self.state = state
        self.world.unsettled.add(group.index)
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
        if self.pace:
            self.life_left = life_left(self.life_left, self.pace, now - self.pace_since)
        self.pace, self.pace_since = pace, now
        if self.wearing_out:
            self.wearing_out.cancel()
            self.wearing_out = None
        if pace > 0:
            end_of_life = now + time_to_use(self.life_left, pace)
            self.wearing_out = self.clock.at(end_of_life, phases.FAILURE, self.index, self.wear_out)
