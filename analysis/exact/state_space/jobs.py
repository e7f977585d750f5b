"""A job at each stage of its course, with the clock that then runs. Jobs are numbered as met."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Declined
from analysis.exact.state_space.clocks import JOB, NO_CLOCK, Clocks
from analysis.exact.state_space.standby import Kind
from analysis.exact.structure.durations import Duration
from analysis.exact.structure.system import System
from des_model.model.distributions import NO_DELAY

# A visit with no journey is ARRIVING until its member has gone out of service, within the same instant.
REQUESTED, PREEMPTED, TRAVELLING, ARRIVING, WORKING, RETURNING, UNNOTICED = range(7)
NO_CREW = ""
DONE = -1


class Job(NamedTuple):
    """A repair or a maintenance `visit`. `pool` is None while it waits. `begun` marks work that was left part done."""

    kind: int
    visit: bool
    stage: int
    pool: str | None = None
    begun: bool = False


class Jobs(list[Job]):
    """A job's number is its place in this list. `clock` holds the label of each one's running clock."""

    def __init__(self, system: System, kinds: Sequence[Kind], clocks: Clocks) -> None:
        super().__init__()
        self.system = system
        self.kinds = kinds
        self.clocks = clocks
        self.clock: list[int] = []
        self._numbers: dict[Job, int] = {}

    def number(self, job: Job) -> int:
        """The job's number."""
        if job not in self._numbers:
            self._numbers[job] = len(self)
            self.append(job)
            self.clock.append(self._running(job))
        return self._numbers[job]

    def request(self, kind: int, visit: bool) -> int:
        """A new job. With no crew, it starts at once."""
        job = self.number(Job(kind, visit, REQUESTED))
        return job if self.kinds[kind].member.crew else self.taken(job, NO_CREW)

    def unnoticed(self, kind: int) -> int:
        """A failure that is yet to be detected. It needs no crew."""
        return self.number(Job(kind, False, UNNOTICED, NO_CREW))

    def taken(self, number: int, pool: str) -> int:
        """A crew of this pool sets out."""
        job = self[number]._replace(pool=pool)
        if self._journey(job).mean and self._whole(job) is None:
            return self.number(job._replace(stage=TRAVELLING))
        return self.number(job._replace(stage=ARRIVING if job.visit else WORKING, begun=False))

    def preempted(self, number: int) -> int:
        """The crew is taken away. Exponential work starts afresh at no loss, so it need not be marked as begun."""
        job = self[number]
        begun = job.begun or (job.stage == WORKING and self._work(job).stages != 1)
        return self.number(job._replace(stage=PREEMPTED, pool=None, begun=begun))

    def next_stage(self, number: int) -> int:
        """What a job becomes when its clock runs out, or DONE."""
        job = self[number]
        if job.stage in (TRAVELLING, ARRIVING):
            return self.number(job._replace(stage=WORKING, begun=False))
        return self.turned_back(number) if job.stage == WORKING else DONE

    def turned_back(self, number: int) -> int:
        """The crew drives back to its base, if it has one. A visit that is called off is charged the whole drive."""
        job = self[number]
        if not (job.pool and self._drive(job)):
            return DONE
        return self.number(Job(job.kind, False, RETURNING, job.pool))

    def rank(self, number: int) -> tuple[bool, float]:
        """The lower, the more urgent."""
        job = self[number]
        return job.visit, 0 if job.visit else self.kinds[job.kind].member.priority or math.inf

    def work_clock(self, job: Job) -> int:
        """The label of a job's work. It takes in a fixed journey, unless the crew may be taken away.

        Clocks of one label are only counted by phase, so each pool has its own. Work that may change hands cannot.
        """
        whole = self._whole(job)
        kind = self.kinds[job.kind]
        changes_hands = not job.visit and any(self.system.pools[name].preempt for name in kind.member.crew)
        lumped = kind.name != kind.member.name
        if changes_hands and lumped and len(kind.member.crew) > 1 and self._work(job).stages != 1:
            raise Declined(f'like repairs of "{kind.name}" may pass between pools, which phases confuse; {SIMULATE}')
        key = ("work", job.kind, job.visit, None if changes_hands else job.pool)
        return self._timer(key, "maintenance" if job.visit else "repair", job, whole or self._work(job))

    def hours_before_work(self, job: Job) -> float:
        """The mean of the journey that its work's clock leaves out."""
        return 0.0 if self._whole(job) else self._journey(job).mean

    def _running(self, job: Job) -> int:
        if job.stage == TRAVELLING:
            return self._timer(("travel", job.kind, job.visit, job.pool), "travel", job, self._journey(job))
        if job.stage == UNNOTICED:
            return self._timer(
                ("detection", job.kind), "detection", job, Duration.of(self.kinds[job.kind].member.detection)
            )
        if job.stage == RETURNING:
            return self._timer(("return", job.kind, job.pool), "drive back", job, Duration(self._drive(job)))
        return self.work_clock(job) if job.stage == WORKING else NO_CLOCK

    def _timer(self, key: object, words: str, job: Job, duration: Duration) -> int:
        kind = self.kinds[job.kind]
        return self.clocks.timer(key, JOB, f"{kind.name} {words}", duration, kind.item)

    def _drive(self, job: Job) -> float:
        return self.system.drive(self.kinds[job.kind].item, job.pool) if job.pool else 0.0

    def _journey(self, job: Job) -> Duration:
        return Duration.of(self.system.pools[job.pool].travel if job.pool else NO_DELAY, self._drive(job))

    def _work(self, job: Job) -> Duration:
        member = self.kinds[job.kind].member
        return Duration.of(member.maintenance.duration if job.visit and member.maintenance else member.repair)

    def _whole(self, job: Job) -> Duration | None:
        """The journey and the work as one time, where that needs fewer phases and loses nothing."""
        pools = self.kinds[job.kind].member.crew
        if job.visit or any(self.system.pools[name].preempt for name in pools) or not self._journey(job).mean:
            return None
        return self._journey(job).then(self._work(job))
