"""Who gets a crew. That is decided once an instant has settled, so it does not matter who asked first within it."""

from bisect import insort
from operator import attrgetter
from typing import TYPE_CHECKING

from des_model.errors import InputError
from des_model.model.own_code import name_of
from des_model.plan import events, phases, stages
from des_model.plan.events import NOBODY
from des_model.plan.plan import MAINTENANCE_RANK
from des_model.plan.states import UNDER_MAINTENANCE
from des_model.plan.ticks import HOUR_TICKS
from des_model.simpy_engine.crews import Crew, Job, Pool
from des_model.simpy_engine.environment import Process
from des_model.simpy_engine.own_code import WaitingJob, World
from des_model.simpy_engine.units import Unit

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication

_TURN = attrgetter("turn")


class Dispatcher:
    """The pools, and the one `queue` of jobs that wait for them."""

    def __init__(self, world: "Replication") -> None:
        self.world = world
        self.env = world.env
        self.pools = [Pool(world, index) for index in range(len(world.plan.pools))]
        self.queue: list[Job] = []
        self.on_site: list[Crew] = []
        self.rule_worlds: dict[int, World] = {}

    def request(self, unit: Unit, rank: int) -> Job:
        """Queue a repair or a maintenance visit."""
        job = Job(unit, rank)
        insort(self.queue, job, key=_TURN)
        self.world.stir()
        return job

    def call_off(self, job: Job) -> None:
        """Drop a visit that has not begun. A crew on its way turns back."""
        crew = job.crew
        self.env.note(events.JOB_CALLED_OFF, job.unit.index, crew.pool.logged_as if crew else NOBODY)
        if crew:
            crew.job = None
            crew.process.interrupt()
        else:
            self.queue.remove(job)

    def dispatch(self) -> None:
        """Give each waiting job, in turn, a free crew or that of a less urgent job."""
        place = 0
        while place < len(self.queue):
            job = self.queue[place]
            if pool := self.first_free_pool(job):
                chosen = job if pool.spec.dispatch == "fifo" else self.choose(pool)
                idle = (self.on_site and self.nearest_on_site(pool, chosen)) or pool.send_out()
                self.assign(chosen, idle)
                idle.called.succeed()
            elif crew := self.take_from_less_urgent(job):
                self.assign(job, crew)
            else:
                place += 1
        if self.on_site:
            self.send_home()

    def nearest_on_site(self, pool: Pool, job: Job) -> Crew | None:
        """Of the pool's crews that have just ended a job, and go straight to the next."""
        crews = (crew for crew in self.on_site if crew.pool is pool)
        crew = min(crews, key=lambda crew: crew.drive_to(job.unit), default=None)
        if crew:
            self.on_site.remove(crew)
            pool.free -= 1
        return crew

    def send_home(self) -> None:
        """Those that found no next job."""
        for crew in self.on_site:
            crew.site = None
            crew.pool.free -= 1
            crew.called.succeed()
        self.on_site.clear()

    def hand_over(self, pool: Pool) -> Process:
        """At the end of the shift, the pool's jobs go back to the queue."""
        while pool.on_duty():
            yield self.env.until(pool.duty_until, phases.HANDOVER, pool.index)
        pool.awaits_handover = False
        for job in sorted((crew.job for crew in pool.crews if crew.job), key=lambda job: job.unit.index):
            self.env.note(events.JOB_HANDED_OVER, job.unit.index, pool.index)
            self.take_crew_from(job).job = None
            self.world.stir()

    def take_crew_from(self, job: Job) -> Crew:
        """The job waits again, with its request time and what is left of its work."""
        crew = job.crew
        assert crew is not None
        job.pause(crew.pool)
        insort(self.queue, job, key=_TURN)
        crew.process.interrupt()
        return crew

    def assign(self, job: Job, crew: Crew) -> None:
        """The crew takes the job."""
        pool = crew.pool
        now = self.env.now
        self.queue.remove(job)
        job.crew = crew
        crew.job = job
        self.env.note(events.JOB_TAKEN, job.unit.index, pool.logged_as)
        job.unit.waiting_for = stages.TRAVEL
        if now >= self.env.start:
            pool.callouts += 1
            if not job.taken_before:
                pool.jobs += 1
                pool.wait += now - job.requested
        job.taken_before = True
        if pool.spec.hands_over and not pool.awaits_handover:
            pool.awaits_handover = True
            self.env.process(self.hand_over(pool))

    def comes_for(self, pool: Pool, job: Job) -> bool:
        """A pool that is only for outages takes no maintenance, and no repair that can wait."""
        if job.rank == MAINTENANCE_RANK:
            return not pool.spec.only_for and self.world.plan.takes_visits(pool.index, job.unit.plan)
        return not pool.spec.only_for or self.world.services.causes_an_outage(job.unit.group.index)

    def first_free_pool(self, job: Job) -> Pool | None:
        """The first pool in the job's list that can come now."""
        for index in job.unit.plan.drives:
            if (pool := self.pools[index]).on_duty() and pool.free and self.comes_for(pool, job):
                return pool
        return None

    def choose(self, pool: Pool) -> Job:
        """Of the jobs that this pool would get, the one with the greatest impact, or that a user's rule picks."""
        jobs = [job for job in self.queue if self.first_free_pool(job) is pool]
        rule = pool.spec.dispatch
        if not callable(rule):
            return max(jobs, key=self.impact)
        shown = {self.as_shown(job): job for job in jobs}
        if pool.index not in self.rule_worlds:
            self.rule_worlds[pool.index] = World(self.world, f"{name_of(rule)} of {pool.spec.name}")
        chosen = rule(list(shown), self.rule_worlds[pool.index])
        if not isinstance(chosen, WaitingJob) or chosen not in shown:
            raise InputError(f'the rule "{name_of(rule)}" must return one of the jobs that it is given, not {chosen!r}')
        return shown[chosen]

    def as_shown(self, job: Job) -> WaitingJob:
        """A job as a user's rule sees it."""
        unit = job.unit.spec
        return WaitingJob(
            unit.name, job.requested / HOUR_TICKS, unit.priority, job.rank == MAINTENANCE_RANK, self.impact(job)
        )

    def impact(self, job: Job) -> int:
        """How many services this job alone would restore."""
        group = job.unit.group
        if job.rank == MAINTENANCE_RANK or not group.needs_one_repair:
            return 0
        return self.world.services.restored_by(group.index)

    def take_from_less_urgent(self, job: Job) -> Crew | None:
        """Maintenance that has begun is finished, since leaving it would keep a sound unit out of service."""
        for index in job.unit.plan.drives:
            pool = self.pools[index]
            if not (pool.spec.preempt and pool.on_duty()):
                continue
            jobs = (crew.job for crew in pool.crews if crew.job and crew.job.unit.state != UNDER_MAINTENANCE)
            least = max(jobs, key=_TURN, default=None)
            if least and least.rank > job.rank and self.comes_for(pool, job):
                self.env.note(events.JOB_PREEMPTED, least.unit.index, index)
                return self.take_crew_from(least)
        return None
