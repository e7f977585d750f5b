"""Who gets a crew. That is decided once an instant has settled, so it does not matter who asked first within it."""

from bisect import insort
from operator import attrgetter
from typing import TYPE_CHECKING

from des_model.plan import events
from des_model.plan.events import NOBODY
from des_model.plan.plan import MAINTENANCE_RANK
from des_model.plan.states import UNDER_MAINTENANCE
from des_model.simpy_engine.crews import Crew, Job, Pool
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
                chosen = self.most_restoring(pool) if pool.spec.dispatch == "impact" else job
                idle = pool.send_out()
                self.assign(chosen, idle)
                idle.called.succeed()
            elif crew := self.take_from_less_urgent(job):
                self.assign(job, crew)
            else:
                place += 1

    def assign(self, job: Job, crew: Crew) -> None:
        """The crew takes the job."""
        self.queue.remove(job)
        job.crew = crew
        crew.job = job
        self.env.note(events.JOB_TAKEN, job.unit.index, crew.pool.logged_as)
        if not job.taken_before and self.env.now >= self.env.start:
            crew.pool.jobs += 1
            crew.pool.wait += self.env.now - job.requested
        job.taken_before = True

    def first_free_pool(self, job: Job) -> Pool | None:
        """The first pool in the job's list that can come now."""
        for index in job.unit.plan.drives:
            if (pool := self.pools[index]).on_duty() and pool.free:
                return pool
        return None

    def most_restoring(self, pool: Pool) -> Job:
        """Of the jobs that this pool would get, the one with the greatest impact."""
        return max((job for job in self.queue if self.first_free_pool(job) is pool), key=self.impact)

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
            if least and (crew := least.crew) and least.rank > job.rank:
                self.env.note(events.JOB_PREEMPTED, least.unit.index, index)
                least.pause(pool)
                insort(self.queue, least, key=_TURN)
                crew.process.interrupt()
                return crew
        return None
