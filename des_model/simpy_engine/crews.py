"""Jobs, the crews that do them, and the pools that crews belong to."""

from typing import TYPE_CHECKING

import simpy

from des_model.draws.streams import MAINTENANCE, REPAIR, TRAVEL
from des_model.model.laws import NO_DELAY
from des_model.plan import events, phases
from des_model.plan.events import NOBODY
from des_model.plan.plan import MAINTENANCE_RANK
from des_model.plan.roster import after_duty, duty_at, rostered_by
from des_model.plan.ticks import NEVER
from des_model.simpy_engine.clock import Process, Signal
from des_model.simpy_engine.units import Unit

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


class Job:
    """A repair or a maintenance visit. The lower its `turn`, the sooner it is taken."""

    def __init__(self, unit: Unit, rank: int) -> None:
        self.unit, self.rank, self.requested = unit, rank, unit.clock.now
        self.turn = (rank, self.requested, unit.index)
        self.done = Signal(unit.clock)
        self.crew: Crew | None = None
        self.taken_before = False
        self.work_left: int | None = None
        self.working_since: int | None = None

    def start_work(self) -> int:
        """How much work there is to do: all of it, or what was left when the crew was taken away."""
        unit = self.unit
        self.working_since = unit.clock.now
        if self.work_left is not None:
            return self.work_left
        if self.rank == MAINTENANCE_RANK and unit.spec.maintenance:
            self.work_left = unit.streams[MAINTENANCE].time(unit.spec.maintenance.duration)
            unit.stop_for_maintenance()
        else:
            self.work_left = unit.streams[REPAIR].time(unit.spec.repair)
        return self.work_left

    def pause(self, pool: "Pool") -> None:
        if self.work_left is not None and self.working_since is not None:
            self.work_left -= pool.worked_since(self.working_since)
        self.crew = self.working_since = None


class Crew:
    def __init__(self, pool: "Pool") -> None:
        self.pool, self.clock = pool, pool.clock
        self.called = Signal(self.clock)
        self.job: Job | None = None
        self.busy_since: int | None = None
        self.process = self.clock.process(self.work())

    def work(self) -> Process:
        """Wait to be called, travel, do the job, drive back; and again."""
        pool = self.pool
        while True:
            yield self.called
            self.busy_since, drive_back = self.clock.now, 0
            while job := self.job:
                set_out, drive = self.clock.now, job.unit.plan.drives[pool.index]
                try:
                    yield from self.attend(job, drive)
                    drive_back = drive
                except simpy.Interrupt:  # sent to a more urgent job, or called off
                    drive_back = min(drive, self.clock.now - set_out)
                    if self.job is None:
                        pool.world.dispatcher.turning_back -= 1
            if drive_back:
                yield self.clock.at(pool.end_of(drive_back), phases.DELIVERY, pool.index)
                self.clock.note(events.CREW_BACK, pool.index)
            pool.busy += self.busy_since, self.clock.now
            self.called, self.busy_since = Signal(self.clock), None
            pool.take_back(self)

    def attend(self, job: Job, drive: int) -> Process:
        pool, unit = self.pool, job.unit
        journey = drive + (unit.streams[TRAVEL].time(pool.spec.travel) if pool.travels else 0)
        # Maintenance takes a unit out of service, so even with no journey it waits for the instant's next round.
        if journey or job.rank == MAINTENANCE_RANK:
            yield self.clock.at(pool.end_of(journey), phases.WORK, unit.index)
            self.clock.note(events.WORK_STARTS, unit.index, pool.logged_as)
        yield self.clock.at(pool.end_of(job.start_work()), phases.WORK, unit.index)
        self.job = None
        job.done.give(pool.logged_as)


class Pool:
    def __init__(self, world: "Replication", index: int) -> None:
        self.world, self.clock, self.index = world, world.clock, index
        self.spec, self.roster = world.plan.pools[index], world.plan.rosters[index]
        self.logged_as = index if index < len(world.plan.model.crews) else NOBODY
        self.travels = self.spec.travel != NO_DELAY
        self.free = NEVER if self.spec.size is None else self.spec.size
        self.crews: list[Crew] = []
        self.idle: list[Crew] = []
        self.duty, self.duty_until = True, (NEVER if self.spec.hours is None else 0)
        self.busy: list[int] = []  # start, end, start, end...
        self.jobs = self.wait = 0

    def on_duty(self) -> bool:
        """A pool that is asked off duty marks the start of its next shift, so that jobs are looked at again then."""
        if self.clock.now >= self.duty_until:
            self.duty, self.duty_until = duty_at(self.roster, self.clock.now)
            if not self.duty:
                self.clock.at(self.duty_until, phases.SHIFT, self.index)
        return self.duty

    def end_of(self, duration: int) -> int:
        now = self.clock.now
        return now + duration if self.spec.overtime else after_duty(self.roster, now, duration)

    def worked_since(self, time: int) -> int:
        now = self.clock.now
        return now - time if self.spec.overtime else rostered_by(self.roster, now) - rostered_by(self.roster, time)

    def send_out(self) -> Crew:
        """A crew's process starts when it is first needed, since a pool may be unlimited."""
        if not self.idle:
            self.crews.append(Crew(self))
            self.idle.append(self.crews[-1])
        self.free -= 1
        return self.idle.pop()

    def take_back(self, crew: Crew) -> None:
        self.idle.append(crew)
        self.free += 1
