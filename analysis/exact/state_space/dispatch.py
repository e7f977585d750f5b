"""Which crew takes which job, as a function from one queue to the next."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

from scipy.cluster.hierarchy import DisjointSet

from analysis.exact.state_space.jobs import NO_CREW, RETURNING, WORKING, Jobs

Impact = Callable[[int], int]  # of a job, by its number


class _Memo(dict[int, object]):
    """Looked up for every job in every move, so it is a dictionary, not a function."""

    def __init__(self, work: Callable[[int], object]) -> None:
        self.work = work

    def __missing__(self, key: int) -> object:
        self[key] = self.work(key)
        return self[key]


class Dispatcher:
    """A queue holds every job in order of priority and then of request, wherever that order can still matter."""

    def __init__(self, jobs: Jobs) -> None:
        self.jobs = jobs
        queueing = jobs.system.queueing
        self.pools = {name: jobs.system.pools[name] for kind in jobs.kinds for name in kind.member.crew}
        self.size = {name: (pool.size or 0) if name in queueing else math.inf for name, pool in self.pools.items()}
        self.preempting = {name for name, pool in self.pools.items() if pool.preempt and name in queueing}
        self.by_impact = {name for name, pool in self.pools.items() if pool.dispatch == "impact" and name in queueing}
        self._lines = DisjointSet([NO_CREW, *self.pools])
        for kind in jobs.kinds:
            for name in kind.member.crew[1:]:
                self._lines.merge(kind.member.crew[0], name)
        self._keeps_order = {self._lines[name] for name in self.preempting}
        self._needs: dict[object, int] = {}
        self._place: Callable[[int], tuple] = _Memo(self._place_in_queue).__getitem__  # type: ignore[assignment]
        self._need = _Memo(self._need_of).__getitem__
        self._decisions: dict[object, tuple[bool, list[tuple[int, str | None]]]] = {}
        self._taken = cache(jobs.taken)

    def settle(self, queue: list[int], duty: frozenset[str], impact: Impact | None) -> tuple[int, ...]:
        """Let the crews take jobs. New requests come last in `queue`. `duty` holds the rostered pools now on duty."""
        # Queues of many orders lead to one decision, since it rests only on what each place needs.
        key = (duty, *map(self._need, queue))
        decision = self._decisions.get(key)
        if decision is None or impact:
            ordered = sorted(queue, key=self._place)
            in_order = all(self._place(first) <= self._place(second) for first, second in pairwise(queue))
            decision = self._decisions[key] = in_order, self._decide(ordered, duty, impact)
        in_order, changes = decision
        if not in_order:
            queue.sort(key=self._place)
        if changes:
            for place, pool in changes:
                queue[place] = self.jobs.preempted(queue[place]) if pool is None else self._taken(queue[place], pool)
            queue.sort(key=self._place)
        return tuple(queue)

    def on_duty(self, pool: str, duty: frozenset[str]) -> bool:
        """Whether a pool may take a job."""
        return pool in duty or self.pools[pool].hours is None

    def _place_in_queue(self, number: int) -> tuple[object, ...]:
        job = self.jobs[number]
        line = self._lines[next(iter(self._wanted(number)), NO_CREW)]
        if job.pool is None or (line in self._keeps_order and job.stage < RETURNING):
            return line, 1, *self.jobs.rank(number)
        return line, 0, number

    def _need_of(self, number: int) -> int:
        need = (self.jobs[number].pool, self._wanted(number), self.jobs.rank(number), self._may_give_way(number))
        return self._needs.setdefault((need, self._place(number)), len(self._needs))

    def _wanted(self, number: int) -> tuple[str, ...]:
        return self.jobs.kinds[self.jobs[number].kind].member.crew

    def _may_give_way(self, number: int) -> bool:
        job = self.jobs[number]
        return job.pool in self.preempting and job.stage != RETURNING and not (job.visit and job.stage == WORKING)

    def _decide(self, queue: list[int], duty: frozenset[str], impact: Impact | None) -> list[tuple[int, str | None]]:
        """Each place in the queue that gets a crew of some pool, or loses its crew, in the order in which they do."""
        pools = [self.jobs[number].pool for number in queue]
        changes: list[tuple[int, str | None]] = []
        stuck: set[tuple[str, ...]] = set()  # lists of pools that have failed a more urgent job than those to come
        for place, number in enumerate(queue):
            while pools[place] is None and (wanted := self._wanted(number)) not in stuck:
                chosen = place
                pool = self._free_crew(wanted, pools, duty)
                if pool is None and (loser := self._less_urgent(queue, pools, place, duty)) is not None:
                    pool = pools[loser]
                    pools[loser] = None
                    changes.append((loser, None))
                elif pool is None:
                    stuck.add(wanted)
                    continue
                elif impact and pool in self.by_impact:
                    chosen = self._most_restoring(queue, pools, pool, duty, impact)
                pools[chosen] = pool
                changes.append((chosen, pool))
        return changes

    def _free_crew(self, wanted: Sequence[str], pools: list[str | None], duty: frozenset[str]) -> str | None:
        for name in wanted:
            if self.on_duty(name, duty) and pools.count(name) < self.size[name]:
                return name
        return None

    def _most_restoring(
        self, queue: list[int], pools: list[str | None], pool: str, duty: frozenset[str], impact: Impact
    ) -> int:
        waiting = (place for place, held in enumerate(pools) if held is None)
        offered = [place for place in waiting if self._free_crew(self._wanted(queue[place]), pools, duty) == pool]
        return offered[0] if len(offered) == 1 else max(offered, key=lambda place: impact(queue[place]))

    def _less_urgent(self, queue: list[int], pools: list[str | None], place: int, duty: frozenset[str]) -> int | None:
        """The place of the job that must give its crew to the one at `place`."""
        for name in self._wanted(queue[place]):
            if name in self.preempting and self.on_duty(name, duty):
                held = [n for n, pool in enumerate(pools) if pool == name and self._may_give_way(queue[n])]
                if held and self.jobs.rank(queue[held[-1]]) > self.jobs.rank(queue[place]):
                    return held[-1]
        return None
