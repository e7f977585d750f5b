"""Jobs, the crews that do them, and the pools that crews belong to."""

from typing import TYPE_CHECKING

import simpy

from des_model.model.distributions import NO_DELAY
from des_model.plan import events, phases, stages
from des_model.plan.events import NOBODY
from des_model.plan.plan import MAINTENANCE_RANK
from des_model.plan.roster import after_duty, duty_at, rostered_by
from des_model.plan.ticks import NEVER
from des_model.random_streams import MAINTENANCE, REPAIR, TRAVEL
from des_model.simpy_engine.environment import Process
from des_model.simpy_engine.units import Unit

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


class Job:
    """A repair or a maintenance visit. The lower its `turn`, the sooner it is taken."""

    def __init__(self, unit: Unit, rank: int) -> None:
        self.unit = unit
        self.rank = rank
        self.requested = unit.env.now
        self.turn = (rank, self.requested, unit.index)
        self.done = unit.env.event()
        self.crew: Crew | None = None
        self.taken_before = False
        self.work_left: int | None = None
        self.working_since: int | None = None
        unit.waiting_for = stages.CREW

    def start_work(self) -> int:
        """How much work there is to do: all of it, or what was left when the crew was taken away."""
        unit = self.unit
        self.working_since = unit.env.now
        unit.waiting_for = stages.REPAIR
        if self.work_left is not None:
            return self.work_left
        if self.rank == MAINTENANCE_RANK and unit.spec.maintenance:
            self.work_left = unit.streams[MAINTENANCE].time(unit.spec.maintenance.duration)
            unit.stop_for_maintenance()
        else:
            self.work_left = unit.streams[REPAIR].time(unit.spec.repair)
        return self.work_left

    def pause(self, pool: "Pool") -> None:
        """The crew is taken away, and what is left of the work is kept."""
        if self.work_left is not None and self.working_since is not None:
            self.work_left -= pool.worked_since(self.working_since)
        self.crew = self.working_since = None
        self.unit.waiting_for = stages.CREW


class Crew:
    """One crew of a pool. Its process is `work`."""

    def __init__(self, pool: "Pool") -> None:
        self.pool = pool
        self.env = pool.env
        self.called = self.env.event()
        self.job: Job | None = None
        self.site: Unit | None = None  # where it stands, between one job and the next
        self.busy_since: int | None = None
        self.process = self.env.process(self.work())

    def work(self) -> Process:
        """Wait to be called, travel, do the job, drive back; and again."""
        pool = self.pool
        while True:
            yield self.called
            self.busy_since = self.env.now
            drive_back = 0
            while job := self.job:
                drive = drive_back = job.unit.plan.drives[pool.index]
                left_base_at = arrives_at = self.env.now
                if self.site:
                    left_base_at -= self.site.plan.drives[pool.index]
                    arrives_at += self.drive_to(job.unit)
                try:  # noqa: SIM105  # a context manager for each job is slow
                    yield from self.attend(job, drive)
                except simpy.Interrupt:  # sent to a more urgent job, called off, or at the end of its shift
                    pass
                if not job.done.triggered:  # it drives back as far as it had come, or between sites by the shorter way
                    drive_back = min(self.env.now - left_base_at, max(0, arrives_at - self.env.now) + drive)
                elif pool.spec.next_job and pool.on_duty():
                    yield self.stay_on_site(job.unit)
            if drive_back:
                yield self.env.until(pool.end_of(drive_back), phases.DELIVERY, pool.index)
                self.env.note(events.CREW_BACK, pool.index)
            pool.busy += self.busy_since, self.env.now
            self.called = self.env.event()
            self.busy_since = None
            pool.take_back(self)

    def attend(self, job: Job, drive: int) -> Process:
        """Travel to the job, and do it."""
        pool = self.pool
        unit = job.unit
        if self.site:
            journey = self.drive_to(unit)
            self.site = None
        else:
            journey = drive + (unit.streams[TRAVEL].time(pool.spec.travel) if pool.travels else 0)
        # Maintenance takes a unit out of service, so even with no journey it waits for the instant's next round.
        if journey or job.rank == MAINTENANCE_RANK:
            yield self.env.until(pool.end_of(journey), phases.WORK, unit.index)
            if job.rank == MAINTENANCE_RANK and job.work_left is None and not unit.group.maintenance.may_begin(unit):
                self.env.note(events.JOB_CALLED_OFF, unit.index, pool.logged_as)
                unit.group.maintenance.turn_away()
                self.job = None
                return
            self.env.note(events.WORK_STARTS, unit.index, pool.logged_as)
        yield self.env.until(pool.end_of(job.start_work()), phases.WORK, unit.index)
        self.job = None
        job.done.succeed(pool.logged_as)

    def stay_on_site(self, unit: Unit) -> simpy.Event:
        """Count as free until this instant's jobs have been given out."""
        self.site = unit
        self.called = self.env.event()
        self.pool.free += 1
        self.pool.world.dispatcher.on_site.append(self)
        self.pool.world.stir()
        return self.called

    def drive_to(self, unit: Unit) -> int:
        """From the site at which it stands."""
        assert self.site is not None
        return self.pool.world.plan.drive_between(self.pool.index, self.site.index, unit.index)


class Pool:
    """Like crews. It is no `simpy.Resource`, since a job may go to any of several pools, by roster and by impact."""

    def __init__(self, world: "Replication", index: int) -> None:
        self.world = world
        self.env = world.env
        self.index = index
        self.spec = world.plan.pools[index]
        self.roster = world.plan.rosters[index]
        self.logged_as = index if index < len(world.plan.model.crews) else NOBODY
        self.travels = self.spec.travel != NO_DELAY
        self.free = NEVER if self.spec.size is None else self.spec.size
        self.crews: list[Crew] = []
        self.idle: list[Crew] = []
        self.duty = True
        self.duty_until = NEVER if self.spec.hours is None else 0
        self.busy: list[int] = []  # start, end, start, end...
        self.jobs = self.wait = self.callouts = 0
        self.awaits_handover = False

    def on_duty(self) -> bool:
        """Whether crews may take a job now."""
        if self.env.now >= self.duty_until:
            self.duty, self.duty_until = duty_at(self.roster, self.env.now)
            if not self.duty:
                self.env.process(self.await_shift())
        return self.duty

    def await_shift(self) -> Process:
        """Have the waiting jobs looked at again when the next shift starts."""
        yield self.env.until(self.duty_until, phases.SHIFT, self.index)
        self.world.stir()

    def end_of(self, duration: int) -> int:
        """When something that starts now ends, with any rests between shifts."""
        now = self.env.now
        return now + duration if self.spec.overtime else after_duty(self.roster, now, duration)

    def worked_since(self, time: int) -> int:
        """The time since then, less any rests between shifts."""
        now = self.env.now
        return now - time if self.spec.overtime else rostered_by(self.roster, now) - rostered_by(self.roster, time)

    def send_out(self) -> Crew:
        """A crew's process starts when it is first needed, since a pool may be unlimited."""
        if not self.idle:
            self.crews.append(Crew(self))
            self.idle.append(self.crews[-1])
        self.free -= 1
        return self.idle.pop()

    def take_back(self, crew: Crew) -> None:
        """The crew is at its base, and free."""
        self.idle.append(crew)
        self.free += 1
        self.world.stir()
