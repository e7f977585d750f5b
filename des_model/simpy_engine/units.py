"""The life of a unit, a link or a member of a group."""

from typing import TYPE_CHECKING

import simpy

from des_model.model.distributions import NO_DELAY, Never
from des_model.plan import events, phases, stages
from des_model.plan.events import NOBODY
from des_model.plan.plan import MemberPlan, interval
from des_model.plan.seasons import aged_between, time_when_aged
from des_model.plan.states import FAILED, IN_SERVICE, RESTORED, STANDBY, SWITCHING, UNDER_MAINTENANCE
from des_model.plan.ticks import HOUR_TICKS, life_left, next_date, ticks, time_to_use
from des_model.random_streams import DETECTION, LIFE
from des_model.simpy_engine.draws import Streams
from des_model.simpy_engine.environment import Process

if TYPE_CHECKING:
    from des_model.simpy_engine.crews import Job
    from des_model.simpy_engine.groups import Group
    from des_model.simpy_engine.replication import Replication


class Unit:
    """One member. Its process is `live`; shocks, its group and its crew change its state and interrupt it."""

    switch_over: simpy.Process

    def __init__(self, world: "Replication", group: "Group", index: int, plan: MemberPlan, state: int) -> None:
        self.world = world
        self.env = world.env
        self.group = group
        self.index = index
        self.plan = plan
        self.spec = plan.unit
        self.streams = Streams(plan.keys, world.number)
        self.state = state
        self.age = self.spec.age
        self.age_kept = 1 - self.spec.age_removed
        self.pace = 0.0
        self.pace_since = 0
        self.job: Job | None = None
        self.interruptible = False
        self.hidden = self.found_by_call = self.maintenance_due = False
        self.failed_at = self.time_failed = self.repairs = self.visits = self.due_since = 0
        self.waiting_for = stages.UNDETECTED
        self.draw_life()
        self.set_pace()
        self.process = self.env.process(self.live())

    def live(self) -> Process:
        """Run, fail, wait to be noticed, wait for a part and a crew, be repaired; and again."""
        never_repaired = isinstance(self.spec.repair, Never)
        noticed_late = self.spec.detection != NO_DELAY
        while True:
            yield from self.operate()
            if self.state == FAILED:
                if self.hidden:
                    yield from self.lie_hidden()
                if never_repaired:
                    self.waiting_for = stages.REPAIR
                    self.job = None
                    return
                if noticed_late:
                    yield from self.go_unnoticed()
                if self.plan.store != NOBODY:
                    self.waiting_for = stages.PART
                    yield self.world.spares.request(self)
                self.job = self.world.dispatcher.request(self, self.plan.rank)
            assert self.job is not None
            pool = yield self.job.done
            self.restore(pool)

    def operate(self) -> Process:
        """Age until worn out, or until stopped by a shock, a failure on demand or maintenance."""
        while self.state < UNDER_MAINTENANCE:
            self.interruptible = True
            try:
                yield self.wearing_out()
            except simpy.Interrupt:  # it was stopped, or now ages at another pace
                continue
            self.interruptible = False
            self.fail(events.FAILS)

    def wearing_out(self) -> simpy.Event:
        """A timeout for the rest of its life at the present pace."""
        if not self.pace:
            return self.env.event()
        lasts = time_to_use(self.life_left, self.pace)
        seasons = self.spec.seasons
        end = time_when_aged(seasons, self.pace_since, lasts) if seasons else self.pace_since + lasts
        return self.env.until(end, phases.FAILURE, self.index)

    def lie_hidden(self) -> Process:
        """Wait for the next inspection, unless a call for a standby finds the failure first."""
        inspection = next_date(
            self.env.now, ticks(self.spec.first_inspection or 0), interval(self.spec.inspection or 0)
        )
        self.interruptible = True
        try:
            yield self.env.until(inspection, phases.INSPECTION, self.index)
        except simpy.Interrupt:
            return
        self.interruptible = False
        self.be_found()

    def go_unnoticed(self) -> Process:
        """Wait out the detection delay."""
        if delay := self.streams[DETECTION].time(self.spec.detection):
            yield self.env.until(self.env.now + delay, phases.DETECTION, self.index)
            self.env.note(events.FAILURE_DETECTED, self.index)

    def interrupt(self) -> None:
        """Have its process look at its state again. Once is enough, however much changes before it does."""
        if self.interruptible:
            self.interruptible = False
            self.process.interrupt()

    def fail(self, cause: int, shock: int = NOBODY) -> None:
        """Fail now, by wear, by a shock or on demand."""
        self.env.note(cause, self.index, shock)
        hides_on_standby = self.spec.hidden == "standby"
        self.found_by_call = hides_on_standby and self.state == STANDBY and cause != events.FAILS_ON_DEMAND
        self.hidden = self.found_by_call or (self.spec.inspection is not None and not hides_on_standby)
        self.failed_at = self.env.now
        self.waiting_for = stages.UNDETECTED
        self.group.maintenance.upset |= self.state <= SWITCHING
        self.become(FAILED)
        if self.group.maintenance.planned:
            self.group.maintenance.member_failed(self)
        self.interrupt()

    def stop_for_maintenance(self) -> None:
        """Go out of service, as the crew starts its work."""
        self.maintenance_due = self.group.maintenance.upset = False
        self.become(UNDER_MAINTENANCE)
        self.interrupt()

    def be_found(self) -> None:
        """Its hidden failure comes to light."""
        self.env.note(events.FAILURE_FOUND, self.index)
        self.hidden = self.found_by_call = False
        self.interrupt()

    def restore(self, pool: int) -> None:
        """Come back from repair or maintenance with a new life."""
        if self.state == FAILED:
            self.env.note(events.REPAIRED, self.index, pool)
            if self.env.now >= self.env.start:
                self.time_failed += self.env.inside_window(self.failed_at)
                self.repairs += 1
            self.age = self.age_kept * (self.age + (self.life - self.life_left) / HOUR_TICKS) if self.age_kept else 0.0
        else:
            self.env.note(events.MAINTAINED, self.index, pool)
            self.group.maintenance.visiting = None
            self.visits += self.env.now >= self.env.start
            self.age = 0.0
        self.draw_life()
        self.become(IN_SERVICE if self.group.lone else RESTORED)

    def draw_life(self) -> None:
        """A life lasts at least one tick."""
        self.life = self.life_left = self.streams[LIFE].time(self.spec.failure, self.age) or 1

    def become(self, state: int) -> None:
        """Change state. A switch-over that was under way is called off."""
        if self.state == SWITCHING and self.switch_over is not self.env.active_process:
            self.switch_over.interrupt()
        self.group.count[self.state] -= 1
        self.group.count[state] += 1
        self.state = state
        self.world.unsettle(self.group.index)
        self.set_pace()

    def set_pace(self) -> None:
        """Life is used up at full pace in service, at the standby's pace on standby, and otherwise not at all."""
        if self.state >= RESTORED or self.world.frozen:
            pace = 0.0
        else:
            pace = 1.0 if self.state == IN_SERVICE else self.spec.standby
        if pace != self.pace:
            now = self.env.now
            seasons = self.spec.seasons
            aged = aged_between(seasons, self.pace_since, now) if seasons else now - self.pace_since
            self.life_left = life_left(self.life_left, self.pace, aged)
            self.pace = pace
            self.pace_since = now
            self.interrupt()
