"""Which crew takes which job, as a function from one queue to the next."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from analysis.exact.state_space.standby import Kind
from analysis.exact.structure.features import phases
from des_model.model.resources import Pool

NO_CREW = ""


class Job(NamedTuple):
    """`pool` is None while the job waits. `travel` and `work` count the stages left."""

    kind: int
    pool: str | None
    travel: int
    work: int
    never_taken: bool = False


class Dispatcher:
    """A queue holds every job in order of priority and then of request, wherever that order can still matter."""

    def __init__(self, kinds: Sequence[Kind], pools: Mapping[str, Pool], queueing: set[str]) -> None:
        self.kinds = kinds
        self.pools = {name: pools[name] for kind in kinds for name in kind.pools}
        self.travel = {name: phases(pool.travel) for name, pool in self.pools.items()}
        self.size = {name: (pool.size or 0) if name in queueing else math.inf for name, pool in self.pools.items()}
        self.preempting = {name for name, pool in self.pools.items() if pool.preempt and name in queueing}
        self.by_impact = [name for name, pool in self.pools.items() if pool.dispatch == "impact" and name in queueing]
        lines = DisjointSet([NO_CREW, *self.pools])
        for kind in kinds:
            for name in kind.pools[1:]:
                lines.merge(kind.pools[0], name)
        self._line = [lines[kind.pools[0]] if kind.pools else NO_CREW for kind in kinds]
        self._keeps_order = {lines[name] for name in self.preempting}
        self.request = cache(self._request)
        self.progress = cache(self._progress)
        self._taken = cache(self._take)
        self._place = cache(self._place_in_queue)

    def _request(self, kind: int) -> Job:
        work = self.kinds[kind].repair.stages
        return Job(kind, None, 0, work, True) if self.kinds[kind].pools else Job(kind, NO_CREW, 0, work)

    def _take(self, job: Job, pool: str) -> Job:
        return Job(job.kind, pool, self.travel[pool].stages, job.work)

    def _progress(self, job: Job) -> tuple[float, Job | None]:
        """The rate at which a job ends its present stage, and what it then becomes; None when it is done."""
        if job.pool is None:
            return 0.0, job
        if job.travel:
            return self.travel[job.pool].rate, job._replace(travel=job.travel - 1)
        return self.kinds[job.kind].repair.rate, job._replace(work=job.work - 1) if job.work > 1 else None

    def _place_in_queue(self, job: Job) -> tuple[object, ...]:
        line = self._line[job.kind]
        if job.pool is None or line in self._keeps_order:
            return line, 1, self.kinds[job.kind].priority
        return line, 0, job

    def settle(self, jobs: list[Job], restores: Callable[[int], int]) -> tuple[Job, ...]:
        """Let the crews take jobs. New requests come last in `jobs`; `restores` gives a kind's impact."""
        place = self._place
        jobs.sort(key=place)
        pools = [job.pool for job in jobs]
        if None not in pools:
            return tuple(jobs)
        stuck: set[tuple[str, ...]] = set()  # lists of pools that have failed a more urgent job than those to come
        for index in range(len(jobs)):
            while pools[index] is None and (wanted := self.kinds[jobs[index].kind].pools) not in stuck:
                pool = self._free_crew(wanted, pools) or self._preempt(jobs, pools, index)
                if pool is None:
                    stuck.add(wanted)
                    continue
                chosen = self._most_restoring(jobs, pools, pool, restores) if pool in self.by_impact else index
                jobs[chosen] = self._taken(jobs[chosen], pool)
                pools[chosen] = pool
        jobs.sort(key=place)
        return tuple(jobs)

    def _free_crew(self, wanted: tuple[str, ...], pools: list[str | None]) -> str | None:
        for name in wanted:
            if pools.count(name) < self.size[name]:
                return name
        return None

    def _most_restoring(
        self, jobs: list[Job], pools: list[str | None], pool: str, restores: Callable[[int], int]
    ) -> int:
        waiting = (n for n, job in enumerate(jobs) if job.pool is None)
        offered = [n for n in waiting if self._free_crew(self.kinds[jobs[n].kind].pools, pools) == pool]
        return offered[0] if len(offered) == 1 else max(offered, key=lambda n: restores(jobs[n].kind))

    def _preempt(self, jobs: list[Job], pools: list[str | None], index: int) -> str | None:
        kind = self.kinds[jobs[index].kind]
        for name in kind.pools:
            if name in self.preempting and name in pools:
                last = len(pools) - 1 - pools[::-1].index(name)
                if self.kinds[jobs[last].kind].priority > kind.priority:
                    jobs[last] = jobs[last]._replace(pool=None, travel=0)
                    pools[last] = None
                    return name
        return None
